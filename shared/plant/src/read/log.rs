//! `demand.log`: a log becomes one band for each start that may be tried, and the highest rates on the clock.

use num_traits::{One, Signed, Zero};
use pumpsynth_logs::{Reading, Subject};
use pumpsynth_qe::{Rational, approximate};

use super::file::{self, FORM_KEYS, NAMING_KEYS};
use crate::model::band::{BandRow, DrawBand, Peak};
use crate::model::cycle::{Start, multiples, thinned};
use crate::model::logged::FileKeys;
use crate::read::field::Table;
use crate::{Cost, DemandLog, LoggedCycle, LoggedCycles, ModelError};

/// With a guard, the plan holds this many of a hundred cycles unless `demand.keep` is given.
/// The benchmark's section `kept_days` compares the bills of several shares.
const GUARDED_KEEP: i32 = 2;
/// So many cycles are kept for a picture: with each band, and with all bands together.
const SAMPLES_A_BAND: usize = 40;
const SAMPLES_IN_ALL: usize = 1200;

/// These say what the values of a demand file are.
pub(super) const MEASURE_KEYS: [&str; 2] = ["unit", "holds"];
/// These say what a gap is.
pub(super) const GAP_KEYS: [&str; 2] = ["max_gap", "negative"];

pub(super) fn keep(table: &Table<'_>, is_guarded: bool) -> Result<Rational, ModelError> {
    let is_share = |share: &Rational| share.is_positive() && *share <= Rational::one();
    match table.optional("keep") {
        Some(keep) => keep.number_that(is_share, "above 0 and at most 1 (90% is written 0.9)"),
        None if is_guarded => Ok(Rational::new(GUARDED_KEEP.into(), 100.into())),
        None => Ok(Rational::one()),
    }
}

fn starts(log: &DemandLog, start: &Start, cost: &Cost) -> Vec<Rational> {
    let period = log.period();
    match start {
        Start::At(time) => vec![time.clone()],
        Start::Best { step: Some(step) } => multiples(step, &period),
        Start::Best { step: None } => {
            let of_price = cost.tariff.iter().map(|band| &band.until % &period);
            thinned(
                log.boundaries()
                    .into_iter()
                    .chain(of_price)
                    .chain([Rational::zero()])
                    .collect(),
            )
        }
    }
}

/// At least one band. A start from which the log has no complete cycle is left out.
pub(super) fn bands(
    log: &DemandLog,
    start: &Start,
    cost: &Cost,
    keep: &Rational,
) -> Result<Vec<DrawBand>, ModelError> {
    let starts = starts(log, start, cost);
    let samples = SAMPLES_A_BAND.min(SAMPLES_IN_ALL / starts.len());
    let mut bands = Vec::new();
    let mut first_error = None;
    for start in starts {
        match log.band(&start, keep, samples) {
            Ok(band) => bands.push(draw_band(start, band)),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    match first_error {
        Some(error) if bands.is_empty() => Err(file::fault(Subject::Demand, error)),
        _ => Ok(bands),
    }
}

fn draw_band(start: Rational, band: pumpsynth_logs::Band) -> DrawBand {
    let floats = |numbers: &[Rational]| numbers.iter().map(approximate).collect();
    let samples = band.samples.into_iter();
    let samples = samples.map(|cycle| LoggedCycle {
        drawn: floats(&cycle.drawn),
        date: cycle.date,
        kept: cycle.is_kept,
    });
    let logged = LoggedCycles {
        cycles: band.cycles,
        skipped: band.skipped,
        kept: band.kept,
        times: floats(&band.times),
        samples: samples.collect(),
    };
    let rows = band.rows.into_iter();
    let rows = rows.map(|row| BandRow {
        until: row.until,
        least: row.least,
        mean: row.mean,
        most: row.most,
    });
    DrawBand {
        start,
        rows: rows.collect(),
        logged: Some(logged),
    }
}

pub(super) fn peaks(log: &DemandLog) -> Vec<Peak> {
    log.peaks()
        .into_iter()
        .map(|peak| Peak {
            until: peak.until,
            rate: peak.rate,
            seen: peak.seen,
        })
        .collect()
}

/// The keys that hold for any log of the same meter.
pub(super) fn lasting_keys() -> Vec<&'static str> {
    [&NAMING_KEYS[..], &MEASURE_KEYS, &FORM_KEYS, &GAP_KEYS].concat()
}

/// Those of them that a table has.
pub(super) fn keys_in(table: &Table<'_>) -> Result<FileKeys, ModelError> {
    let given = lasting_keys()
        .into_iter()
        .filter_map(|key| Some((key, table.optional(key)?)));
    given
        .map(|(key, field)| Ok((key.to_owned(), field.written()?)))
        .collect()
}

/// The same with the heading that was read. A column that was chosen by its number may share its heading.
pub(super) fn keys_as_read(table: &Table<'_>, reading: &Reading) -> Result<FileKeys, ModelError> {
    let mut keys = keys_in(table)?;
    if keys
        .get("column")
        .is_none_or(|column| column.parse::<usize>().is_err())
    {
        keys.insert("column".to_owned(), reading.column.clone());
    }
    Ok(keys)
}
