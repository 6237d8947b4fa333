//! `demand.bands` and `demand.peaks`: what a log becomes, and how a result stores it.

use std::ops::Range;

use num_traits::{Signed, ToPrimitive, Zero};
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::band::{BandRow, DrawBand};
use crate::model::cycle::Start;
use crate::model::demand::{Peak, Segment};
use crate::model::logged::{LoggedCycle, LoggedCycles};
use crate::read::error::ModelError;
use crate::read::field::Field;
use crate::read::size::MAX_ROWS;
use crate::read::stored::{unless_empty, without_nulls};
use crate::read::tables::cycle::MAX_STARTS;

/// The most sample cycles of a band, and the most times in one.
const MAX_SAMPLES: usize = 200;
/// The times and volumes of samples lie in this.
const SAMPLE_RANGE: Range<f64> = 0.0..1e100;

/// At least one band. All have the same period, and they are in order of their starts.
pub(super) fn read_bands(list: &Field<'_>) -> Result<Vec<DrawBand>, ModelError> {
    let mut bands = Vec::new();
    for field in list.some_rows(MAX_STARTS as usize)? {
        bands.push(read_band(field, &bands)?);
    }
    Ok(bands)
}

fn read_band(field: Field<'_>, earlier: &[DrawBand]) -> Result<DrawBand, ModelError> {
    let table = field.table(&["start", "rows", "logged"])?;
    let rows = read_rows(&table.required("rows")?)?;
    let period = &rows[rows.len() - 1].until;
    if let Some(first) = earlier.first()
        && first.period() != period
    {
        let complaint = format!(
            "must end at {}, as the first band does",
            readable(first.period())
        );
        return Err(table.field().error(complaint));
    }

    let is_next = |start: &Rational| match earlier.last() {
        Some(last) => *start > last.start,
        None => !start.is_negative(),
    };
    let must_be = format!(
        "before the period's end, {}, and after the start of the band before",
        readable(period)
    );
    let start = table
        .required("start")?
        .time_that(|start| is_next(start) && start < period, &must_be)?;

    let band = DrawBand {
        start,
        rows,
        logged: table.read_optional("logged", read_logged)?,
    };
    let slopes = band.segments();
    table
        .field()
        .check_denominators(slopes.iter().flat_map(Segment::numbers))?;
    Ok(band)
}

fn read_rows(list: &Field<'_>) -> Result<Vec<BandRow>, ModelError> {
    let mut rows = Vec::new();
    let mut previous = BandRow::default();
    for field in list.some_rows(MAX_ROWS)? {
        let table = field.table(&["until", "least", "mean", "most"])?;
        let until = table
            .required("until")?
            .time_after(&previous.until, "rows")?;
        let at_least = |key: &str, bound: &Rational| {
            let must_be = format!(
                "at least {}: a draw never falls, and least <= mean <= most",
                readable(bound)
            );
            table
                .required(key)?
                .number_that(|drawn| drawn >= bound, &must_be)
        };
        let least = at_least("least", &previous.least)?;
        let mean = at_least("mean", (&previous.mean).max(&least))?;
        let most = at_least("most", (&previous.most).max(&mean))?;
        previous = BandRow {
            until,
            least,
            mean,
            most,
        };
        rows.push(previous.clone());
    }
    Ok(rows)
}

fn read_logged(field: Field<'_>) -> Result<LoggedCycles, ModelError> {
    let table = field.table(&["cycles", "skipped", "kept", "times", "samples"])?;
    let times_field = table.required("times")?;
    let times = read_floats(&times_field)?;
    if times[0] == 0.0 || !times.is_sorted_by(|time, next| time < next) {
        return Err(times_field.error("must rise from above zero"));
    }
    let mut samples = Vec::new();
    for sample in table.required("samples")?.some_rows(MAX_SAMPLES)? {
        samples.push(read_sample(sample, &times)?);
    }
    Ok(LoggedCycles {
        cycles: read_count(&table.required("cycles")?)?,
        skipped: read_count(&table.required("skipped")?)?,
        kept: read_count(&table.required("kept")?)?,
        times,
        samples,
    })
}

fn read_sample(field: Field<'_>, times: &[f64]) -> Result<LoggedCycle, ModelError> {
    let table = field.table(&["date", "kept", "drawn"])?;
    let drawn = read_floats(&table.required("drawn")?)?;
    if drawn.len() != times.len() {
        return Err(table
            .field()
            .error("must have one volume for each of the times"));
    }
    Ok(LoggedCycle {
        date: table.required("date")?.text()?.to_owned(),
        kept: table.required("kept")?.boolean()?,
        drawn,
    })
}

fn read_count(field: &Field<'_>) -> Result<usize, ModelError> {
    let number = field.number()?;
    match number.numer().to_usize() {
        Some(count) if number.is_integer() => Ok(count),
        _ => Err(field.error("must be a count")),
    }
}

/// The numbers of a picture are kept in one text, with spaces between, so that a result stays
/// short.
fn read_floats(field: &Field<'_>) -> Result<Vec<f64>, ModelError> {
    let float = |word: &str| {
        word.parse()
            .ok()
            .filter(|number| SAMPLE_RANGE.contains(number))
    };
    let numbers: Option<Vec<f64>> = field.text()?.split(' ').map(float).collect();
    match numbers {
        Some(numbers) if numbers.len() <= MAX_SAMPLES => Ok(numbers),
        _ => Err(field.error(format!(
            "must be from 1 to {MAX_SAMPLES} numbers with spaces between, none negative"
        ))),
    }
}

/// The band for the model's first start. A band holds for no other start than its own.
pub(super) fn for_first_start<'a>(
    list: &Field<'_>,
    bands: &'a [DrawBand],
    start: &Start,
) -> Result<&'a DrawBand, ModelError> {
    let Start::At(time) = start else {
        return Ok(&bands[0]);
    };
    let band = bands.iter().find(|band| band.start == *time);
    band.ok_or_else(|| {
        list.error(format!(
            "has no band for cycles that start at {}; make one from the log",
            readable(time)
        ))
    })
}

/// Rows that cover the clock.
pub(super) fn read_peaks(list: &Field<'_>, period: &Rational) -> Result<Vec<Peak>, ModelError> {
    let mut peaks = Vec::new();
    let mut until = Rational::zero();
    for field in list.some_rows(MAX_ROWS)? {
        let table = field.table(&["until", "rate", "seen"])?;
        until = table.required("until")?.time_after(&until, "rows")?;
        peaks.push(Peak {
            until: until.clone(),
            rate: table.required("rate")?.non_negative()?,
            logged_at: table.read_optional("seen", |seen| seen.text().map(str::to_owned))?,
        });
    }
    if until != *period {
        return Err(list.error(format!(
            "must end at the period, {}, but ends at {}",
            readable(period),
            readable(&until)
        )));
    }
    list.check_denominators(peaks.iter().flat_map(|peak| [&peak.until, &peak.rate]))?;
    Ok(peaks)
}

pub(super) fn store_band(band: &DrawBand) -> Value {
    without_nulls(json!({
        "start": readable(&band.start),
        "rows": unless_empty(&band.rows, store_row),
        "logged": band.logged.as_ref().map(store_logged),
    }))
}

/// How long a band is in a model's text.
pub(super) fn written_bytes(band: &DrawBand) -> usize {
    let keys = json!({ "demand": { "bands": [store_band(band)] } });
    toml::to_string(&keys).map_or(0, |text| text.len())
}

fn store_row(row: &BandRow) -> Value {
    json!({
        "until": readable(&row.until),
        "least": readable(&row.least),
        "mean": readable(&row.mean),
        "most": readable(&row.most),
    })
}

fn store_logged(logged: &LoggedCycles) -> Value {
    json!({
        "cycles": logged.cycles,
        "skipped": logged.skipped,
        "kept": logged.kept,
        "times": store_floats(&logged.times),
        "samples": unless_empty(&logged.samples, store_sample),
    })
}

fn store_sample(cycle: &LoggedCycle) -> Value {
    json!({ "date": cycle.date, "kept": cycle.kept, "drawn": store_floats(&cycle.drawn) })
}

fn store_floats(numbers: &[f64]) -> String {
    let words: Vec<String> = numbers.iter().map(f64::to_string).collect();
    words.join(" ")
}

pub(super) fn store_peak(peak: &Peak) -> Value {
    without_nulls(json!({
        "until": readable(&peak.until),
        "rate": readable(&peak.rate),
        "seen": peak.logged_at,
    }))
}
