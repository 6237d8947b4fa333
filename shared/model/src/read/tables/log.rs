//! `demand.log`: a log becomes one band for each start that may be tried, and the highest rates on
//! the clock.

use num_traits::{One, Signed, Zero};
use pumpsynth_logs::{Interpretation, Log};
use pumpsynth_qe::{Rational, approximate};

use crate::model::band::{BandRow, DrawBand};
use crate::model::cost::Cost;
use crate::model::cycle::{Start, starts_at_changes, starts_at_steps};
use crate::model::demand::Peak;
use crate::model::logged::{FileKeys, LoggedCycle, LoggedCycles};
use crate::read::data_file::{given_keys, in_demand, meter_keys};
use crate::read::error::{ModelError, Place};
use crate::read::field::Table;
use crate::read::tables::band::written_bytes;

/// With a guard, the plan holds this many of a hundred cycles unless `demand.keep` is given.
/// The benchmark's section `kept_days` compares the bills of several shares.
const GUARDED_KEEP: i32 = 2;
/// So many cycles are kept for a picture: with each band, and with all bands together.
const SAMPLES_A_BAND: usize = 40;
const SAMPLES_IN_ALL: usize = 1200;
/// A model is sent as text of at most 14 MiB. Bands whose estimated size is this far beyond that are
/// refused before they are made.
const MAX_BANDS_BYTES: usize = 16 << 20;

/// The share of the log's cycles that a band must hold.
pub(super) fn read_keep(table: &Table<'_>, is_guarded: bool) -> Result<Rational, ModelError> {
    let is_share = |share: &Rational| share.is_positive() && *share <= Rational::one();
    match table.optional("keep") {
        Some(keep) => keep.number_that(is_share, "above 0 and at most 1 (90% is written 0.9)"),
        None if is_guarded => Ok(Rational::new(GUARDED_KEEP.into(), 100.into())),
        None => Ok(Rational::one()),
    }
}

/// The starts for which a band is made.
fn starts(log: &Log, start: &Start, cost: &Cost) -> Vec<Rational> {
    let period = log.period();
    match start {
        Start::At(time) => vec![time.clone()],
        Start::Best { step: Some(step) } => starts_at_steps(step, &period),
        Start::Best { step: None } => {
            let mut changes = vec![Rational::zero()];
            changes.extend(log.segment_starts());
            changes.extend(cost.tariff.iter().map(|step| &step.until % &period));
            starts_at_changes(changes)
        }
    }
}

/// At least one band. A start from which the log has no complete cycle is left out.
pub(super) fn bands(
    log: &Log,
    start: &Start,
    cost: &Cost,
    keep: &Rational,
) -> Result<Vec<DrawBand>, ModelError> {
    let starts = starts(log, start, cost);
    let samples = SAMPLES_A_BAND.min(SAMPLES_IN_ALL / starts.len());
    let mut bands = Vec::new();
    let mut first_error = None;
    let mut band_bytes = None;
    for start in &starts {
        match log.band(start, keep, samples) {
            Ok(band) => bands.push(draw_band(start.clone(), band)),
            Err(error) => first_error = first_error.or(Some(error)),
        }
        if let Some(first) = bands.first() {
            let bytes = *band_bytes.get_or_insert_with(|| written_bytes(first));
            check_size(&bands, bytes, starts.len())?;
        }
    }
    match first_error {
        Some(error) if bands.is_empty() => Err(in_demand(error)),
        _ => Ok(bands),
    }
}

/// Fails as soon as the bands made so far, of about `band_bytes` each, show that those for all the
/// `starts` would be too large.
fn check_size(bands: &[DrawBand], band_bytes: usize, starts: usize) -> Result<(), ModelError> {
    // Two complete cycles in a row hold one from every start, so none will be left out.
    let has_two_in_a_row = |logged: &LoggedCycles| logged.cycles > logged.skipped + 1;
    let is_each_start_kept = bands[0].logged.as_ref().is_some_and(has_two_in_a_row);
    let count = if is_each_start_kept {
        starts
    } else {
        bands.len()
    };
    if count * band_bytes <= MAX_BANDS_BYTES {
        return Ok(());
    }
    Err(Place::Elsewhere.error(format!(
        "`cycle.start = \"best\"` tries {starts} starts, each with a band of {} rows. That would \
         make the model larger than the limit of 14 MiB; try fewer starts with a longer \
         `cycle.step`, or a coarser `demand.resolution`",
        bands[0].rows.len()
    )))
}

/// The reader's band, as a model holds it.
fn draw_band(start: Rational, band: pumpsynth_logs::Band) -> DrawBand {
    let floats = |numbers: &[Rational]| numbers.iter().map(approximate).collect();
    let samples = band.samples.into_iter().map(|cycle| LoggedCycle {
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
    let rows = band.rows.into_iter().map(|row| BandRow {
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

pub(super) fn peaks(log: &Log) -> Vec<Peak> {
    let peaks = log.peaks().into_iter().map(|peak| Peak {
        until: peak.until,
        rate: peak.rate,
        logged_at: peak.logged_at,
    });
    peaks.collect()
}

/// The [`meter_keys`] that a table has, with the heading that was read. A column that was chosen by
/// its number keeps that, because it may share its heading.
pub(super) fn keys_as_read(
    table: &Table<'_>,
    interpretation: &Interpretation,
) -> Result<FileKeys, ModelError> {
    let mut keys = given_keys(table, &meter_keys())?;
    let column = keys.get("column");
    let is_numbered = column.is_some_and(|column| column.parse::<usize>().is_ok());
    if !is_numbered && !keys.contains_key("level") {
        keys.insert("column".to_owned(), interpretation.column.clone());
    }
    Ok(keys)
}
