//! The guard's decision, in all its cases.

use pumpsynth_control::{Language, decide, source_code};

use crate::interpreter::Instance;
use crate::wild;

#[test]
fn the_decision_is_what_the_proof_needs_and_otherwise_the_least_change() {
    for ([wanted, running, duty], verdict) in wild::guard_cases() {
        let is_refused = match wanted > running {
            true => verdict.lacks_room,
            false => verdict.lacks_reserve,
        };
        let expected = match (verdict.is_too_high, verdict.is_too_low) {
            (true, _) => 0,
            (false, true) => duty,
            (false, false) if is_refused => running,
            (false, false) => wanted,
        };
        let stage = decide(wanted, running, duty, verdict);
        assert_eq!(stage, expected, "{wanted}, {running}, {duty}: {verdict:?}");
    }
}

#[test]
fn structured_text_decides_the_same() {
    let code = source_code(&wild::settings(0), Language::StructuredText);
    let mut rules = Instance::new(&code, "StationRules");
    for ([wanted, running, duty], verdict) in wild::guard_cases() {
        rules.call(&[
            ("WANTED", wanted as f64),
            ("RUNNING", running as f64),
            ("ALLOWED", duty as f64),
            ("LACKSROOM", verdict.lacks_room.into()),
            ("LACKSRESERVE", verdict.lacks_reserve.into()),
            ("TOOLOW", verdict.is_too_low.into()),
            ("TOOHIGH", verdict.is_too_high.into()),
        ]);
        let stage = decide(wanted, running, duty, verdict);
        assert_eq!(rules.get("STATIONRULES"), [stage as f64], "{verdict:?}");
    }
}
