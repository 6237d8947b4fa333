//! The controller in Rust against the exported Structured Text, call by call.

use std::collections::HashSet;

use pumpsynth_control::{Alarms, Language, Policy, source_code};

use crate::interpreter::Instance;
use crate::wild::{self, Call, digits};

/// A signal that is NaN is flagged as bad, and the block must then never look at it.
fn outputs(block: &mut Instance, call: &Call, has_table: bool) -> String {
    let loads = !call.words.is_empty();
    if loads {
        let signed = call.words.iter().map(|word| f64::from(word.cast_signed()));
        block.set("WORDS", &Vec::from_iter(signed));
    }
    if has_table {
        block.set("LOAD", &[f64::from(loads)]);
    }
    let available = Vec::from_iter(call.available.iter().map(|is| f64::from(*is)));
    block.set("AVAILABLE", &available);
    block.call(&[
        ("CLOCK", call.clock),
        ("CLOCKISGOOD", f64::from(!call.clock.is_nan())),
        ("ELAPSED", call.elapsed),
        ("VOLUME", call.volume),
        ("VOLUMEISGOOD", f64::from(!call.volume.is_nan())),
        ("RESET", f64::from(call.is_reset)),
    ]);
    let alarms = Alarms::default().by_name().map(|(name, _)| name);
    let names = ["run", "guarding", "fault"].into_iter().chain(alarms);
    let values = names.flat_map(|name| block.get(&name.replace('_', "").to_uppercase()));
    let is_taken = loads && block.get("TABLEREFUSED") == [0.0];
    digits([is_taken]) + &digits(values.map(|value| *value == 1.0))
}

#[test]
fn structured_text_agrees_at_every_call_and_never_uses_a_nan() {
    let mut seen = HashSet::new();
    for seed in 0..24 {
        let settings = wild::settings(seed);
        let code = source_code(&settings, Language::StructuredText);
        let mut cold = Instance::new(&code, "StationController");
        cold.trap_nan();
        let mut block = cold.clone();
        for (index, call) in wild::calls(&settings, seed, 4000).iter().enumerate() {
            if call.is_restart {
                block = cold.clone();
            }
            let outputs = outputs(
                &mut block,
                call,
                matches!(settings.policy, Policy::Levels(_)),
            );
            assert_eq!(outputs, call.outputs, "seed {seed}, call {index}: {call:?}");
            seen.extend(outputs.chars().rev().enumerate());
        }
    }
    // A load, and each of three pumps, two flags and eleven alarms, has been both ways.
    assert_eq!(seen.len(), 2 * 17);
}
