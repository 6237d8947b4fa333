//! Wild calls as a file for another program to read, and what it must print.

use std::path::Path;
use std::process::Command;

use pumpsynth_control::{Language, Policy, Settings, source_code};

use crate::interpreter::Instance;
use crate::wild::{self, digits};

/// The inputs and the outputs of some calls, a line for each.
pub(crate) struct Transcript {
    /// Whether to restart and to reset, the clock, the time elapsed, the reading, a digit for
    /// each pump that says whether it is available, how many words to load, and those.
    inputs: String,
    /// Those of [`wild::Call::outputs`]. With a plan for one pump, the three of `PumpController` follow.
    outputs: Vec<String>,
}

impl Transcript {
    pub(crate) fn new(settings: &Settings, seed: u64, count: usize) -> Transcript {
        let code = source_code(settings, Language::StructuredText);
        let has_wrapper = Transcript::c_flag(settings) == "-DWRAPPER";
        let cold_wrapper = has_wrapper.then(|| Instance::new(&code, "PumpController"));
        let mut wrapper = cold_wrapper.clone();
        let mut inputs = String::new();
        let mut outputs = Vec::new();
        for mut call in wild::calls(settings, seed, count) {
            if call.is_restart {
                wrapper = cold_wrapper.clone();
            }
            if let Some(wrapper) = &mut wrapper {
                call.outputs += &digits(wrapper.step(call.clock, call.volume));
            }
            inputs += &format!(
                "{} {} {:?} {:?} {:?} {} {}{}\n",
                u8::from(call.is_restart),
                u8::from(call.is_reset),
                call.clock,
                call.elapsed,
                call.volume,
                digits(call.available),
                call.words.len(),
                String::from_iter(call.words.iter().map(|word| format!(" {word}")))
            );
            outputs.push(call.outputs);
        }
        Transcript { inputs, outputs }
    }

    /// The flag that tells a main program in C whether to call `PumpController` too, or to load tables.
    pub(crate) fn c_flag(settings: &Settings) -> &'static str {
        match (&settings.policy, settings.pumps.count) {
            (Policy::Plan(_), 1) => "-DWRAPPER",
            (Policy::Plan(_), _) => "-UWRAPPER",
            (Policy::Levels(_), _) => "-DLEVELS",
        }
    }

    /// Runs a program on a file of the inputs, and panics at the first line that it gets wrong.
    pub(crate) fn check(&self, program: &mut Command, folder: &Path) {
        let file = folder.join("calls");
        std::fs::write(&file, &self.inputs).unwrap();
        let printed = output_of(program.arg(file));
        assert_eq!(printed.lines().count(), self.outputs.len(), "{program:?}");
        let calls = self.inputs.lines().zip(&self.outputs).enumerate();
        for (line, (index, (call, expected))) in printed.lines().zip(calls) {
            assert_eq!(line, expected, "{program:?}, call {index}: {call}");
        }
    }
}

/// What a program prints. It must succeed.
pub(crate) fn output_of(program: &mut Command) -> String {
    let output = program.output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program:?}: {complaint}");
    String::from_utf8(output.stdout).unwrap()
}
