//! A script that reads can be solved, and what is printed for it reads again.

#![no_main]

use pumpsynth_optimize::{Program, Questions};
use pumpsynth_qe::Budget;
use pumpsynth_qe::smtlib::Script;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let budget = || Budget::unlimited().limited_to(300);
    let Ok(script) = Script::read(&text) else {
        return;
    };
    if let Ok(term) = script.eliminated(&budget()) {
        let declarations: String = script
            .symbols()
            .iter()
            .map(|symbol| format!("(declare-const {symbol} {:?})", symbol.sort))
            .collect();
        if let Err(error) = Script::read(&format!("{declarations}(assert {term})")) {
            assert!(error.message.contains("digits"), "{term}: {error}");
        }
    }
    if let Ok(questions) = Questions::read(&text, &Budget::unlimited()) {
        for index in (0..questions.count()).filter(|index| !questions.has_roles(*index)) {
            questions.solve(index, None, &budget());
        }
    }
    let Ok(program) = Program::read(&text) else {
        return;
    };
    if let Ok(problem) = program.problem(&budget()) {
        problem
            .solve_cell(&vec![Default::default(); problem.outer()], &budget())
            .ok();
    }
});
