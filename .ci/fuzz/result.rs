//! Any result that reads can be checked and run, and one that verifies is safe in a run.

#![no_main]

use pumpsynth_plant::{Controller, Document, Language, Noise, Trial, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = Document::from_json(&decode(bytes).0) else {
        return;
    };
    let Some(controller) = Controller::of(&document) else {
        return;
    };
    controller.certificate();
    let mut trial = Trial::new(controller.low.clone());
    (trial.cycles, trial.noise) = (3, Noise::Worst);
    let violations = controller.simulate(&trial, None).violations;
    if controller.verify().is_ok() {
        assert!(violations == 0 || controller.covers_errors().is_err());
        controller.schedule(controller.high).unwrap();
        controller.export(Language::C);
    }
});
