//! Demand that reads is in order, and never negative. Prices that read cover the period.

#![no_main]

use pumpsynth_plant::{Model, Source, decode};

const MODEL: &str = "tank = { min = 0, max = 9 }
pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
demand.csv = 'd.csv'
";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (csv, _) = decode(bytes);
    let priced = MODEL.replace(
        "demand.csv",
        "demand.segments = [{ until = 24, rate = 1 }]\ncost.csv",
    );
    let priced = priced.replace("rate = 2,", "rate = 2, power = 1,");
    let mut source = Source::new(&priced);
    source.prices = Some(&csv);
    if let Ok(model) = Model::read(&source) {
        let bands = &model.cost().tariff;
        assert!(
            bands.is_sorted_by(|a, b| a.until < b.until)
                && bands[bands.len() - 1].until == *model.period()
        );
    }
    for text in [MODEL.to_owned(), format!("{MODEL}demand.period = 24")] {
        let mut source = Source::new(&text);
        source.demand = Some(&csv);
        let Ok(model) = Model::read(&source) else {
            continue;
        };
        let segments = model.demand();
        let zero = Default::default();
        assert!(segments[0].until > zero && segments.is_sorted_by(|a, b| a.until < b.until));
        assert!(segments.iter().all(|segment| segment.rate >= zero));
    }
});
