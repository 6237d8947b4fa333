//! What must hold of any file that reads, for the targets `log`, `prices` and `workbook`.
#![allow(dead_code)]

use pumpsynth_logs::{
    Calendar, Cycle, File, Holds, Log, Moment, Options, PriceSeries, Stamps, Subject, Survey, Unit,
    Vessel, Zone,
};
use pumpsynth_qe::{Int, Rational};

fn whole(number: i32) -> Rational {
    Int::from(number).into()
}

/// Each bit of `choice` sets one option.
pub fn options(choice: usize) -> Options {
    let is_set = |bit: u32| choice >> bit & 1 == 1;
    let mut options = Options::default();
    options.period = is_set(0).then(|| whole(24));
    options.volume_unit = Unit::parse("m3").filter(|_| is_set(1));
    options.time_unit = Unit::parse("h").filter(|_| is_set(1));
    options.interval = is_set(2).then(|| whole(12));
    options.holds = is_set(3).then_some(Holds::Total);
    options.stamps = is_set(4).then_some(Stamps::End);
    options.zone = Zone::named("Europe/Rome").filter(|_| is_set(5));
    options.from = Moment::parse("2024-03-05").filter(|_| is_set(6));
    options.watt_hours = is_set(1).then(|| whole(1000));
    if is_set(7) && is_set(5) {
        options.zone = Zone::named("America/New_York to Europe/Rome");
    }
    options
}

/// A log's stretches last a while and draw nothing negative, and its band is in order.
/// So it is for a level in the second column and a pump in the third.
pub fn check_log(file: &File<'_>, options: &Options) {
    check_demand(file, options);
    let mut station = options.clone();
    station.level = Some("2".into());
    station.pumps = vec!["3".into()];
    station.vessel = Vessel {
        shape: vec![[0.0, 0.0], [1.0, 80.0]],
        level_unit: Some("m"),
        limits: [0.0, 400.0],
        stages: vec![vec![72.0]],
        ..Vessel::default()
    };
    check_demand(file, &station);
    if let Ok(Some(survey)) = Survey::of(file, options) {
        assert!(survey.levels[0] <= survey.levels[1]);
    }
}

fn check_demand(file: &File<'_>, options: &Options) {
    let Ok(log) = Log::read(file, options) else {
        return;
    };
    assert!(
        log.stretches()
            .all(|stretch| stretch.duration > 0.0 && stretch.rate.is_none_or(|rate| rate >= 0.0))
    );
    assert_eq!(log.peaks().last().unwrap().until, log.period());
    let Ok(band) = log.band(&whole(0), &(whole(2) / whole(3)), 4) else {
        return;
    };
    assert!(
        band.rows
            .iter()
            .all(|row| whole(0) <= row.least && row.least <= row.mean && row.mean <= row.most)
    );
    assert!(band.rows.is_sorted_by(|a, b| a.until < b.until
        && a.least <= b.least
        && a.mean <= b.mean
        && a.most <= b.most));
    assert_eq!(band.rows.last().unwrap().until, log.period());
}

/// Prices are in order, and cover the period.
pub fn check_prices(file: &File<'_>, options: &Options) {
    let mut options = options.clone();
    options.subject = Subject::Prices;
    if let Ok(PriceSeries { steps, .. }) = PriceSeries::read(file, &options) {
        assert!(steps.iter().all(|step| step.millis > 0));
        assert!(steps[0].price.is_some() && steps[steps.len() - 1].price.is_some());
    }
    if let Ok(Some(calendar)) = Calendar::read(file, &options) {
        assert!(calendar.kinds.iter().all(|(_, steps)| steps.last().unwrap().until == whole(24)));
    }
    options.period = Some(whole(24));
    let Ok(cycle) = Cycle::read(file, &options) else {
        return;
    };
    assert!(cycle.steps[0].until > whole(0) && cycle.steps.is_sorted_by(|a, b| a.until < b.until));
    assert_eq!(cycle.steps.last().unwrap().until, whole(24));
}
