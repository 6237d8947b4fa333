//! A model that reads can be encoded, and survives its own result document.

#![no_main]

use pumpsynth_plant::{Document, Model, Source, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = Model::read(&Source::new(&decode(bytes).0)) else {
        return;
    };
    if model.pump().activations <= 3 {
        model.to_smtlib();
    }
    let document = model.present(Default::default());
    assert_eq!(Document::from_json(&document.to_json()), Ok(document));
});
