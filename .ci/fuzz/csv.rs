//! Demand that reads is in order, and never negative.

#![no_main]

use pumpsynth_plant::{Model, Source, decode};

const MODEL: &str = "tank = { min = 0, max = 9 }
pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
demand.csv = 'd.csv'
";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (csv, _) = decode(bytes);
    for text in [MODEL.to_owned(), format!("{MODEL}demand.period = 24")] {
        let mut source = Source::new(&text);
        source.demand = Some(&csv);
        let Ok(model) = Model::read(&source) else { continue };
        let (segments, zero) = (model.demand(), Default::default());
        assert!(segments[0].until > zero && segments.is_sorted_by(|a, b| a.until < b.until));
        assert!(segments.iter().all(|segment| segment.rate >= zero));
    }
});
