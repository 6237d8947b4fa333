//! The `[demand]` table: segments, a file of one cycle, a log, or the bands that a log became.

use num_traits::{One, Zero};
use pumpsynth_logs::{Cycle, Days, Log, Subject, Vessel};
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::Model;
use crate::model::band::DrawBand;
use crate::model::control::Policy;
use crate::model::cost::Cost;
use crate::model::cycle::Start;
use crate::model::demand::{Peak, Segment};
use crate::model::logged::FileKeys;
use crate::model::units::Units;
use crate::model::warnings::Notes;
use crate::read::data_file::{self, DATE_KEYS, GAP_KEYS, STATION_KEYS, in_demand, meter_keys};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::size::MAX_ROWS;
use crate::read::source::Source;
use crate::read::stored::{if_given, unless_empty, without_nulls};
use crate::read::tables::{band, days, log};

/// Each of these gives the whole demand.
const FORM_KEYS: [&str; 4] = ["segments", "csv", "log", "bands"];
/// These say how a log becomes a band.
const BAND_KEYS: [&str; 2] = ["resolution", "keep"];
/// These hold what a model keeps of a log, beside its bands.
const KEPT_KEYS: [&str; 3] = ["peaks", "days", "source"];

/// These say how `demand.csv` or `demand.log` is read.
fn file_keys() -> Vec<&'static str> {
    [&meter_keys()[..], &DATE_KEYS].concat()
}

/// The demand as far as it can be read before the start of the cycle is known.
pub(crate) struct StatedDemand<'a> {
    table: Table<'a>,
    form: Form,
}

enum Form {
    Segments(Vec<Segment>),
    Bands(Vec<DrawBand>),
    Log(Box<Log>),
}

/// The fields of a [`Model`] that come from this table.
pub(crate) struct Demand {
    pub(crate) segments: Vec<Segment>,
    pub(crate) bands: Vec<DrawBand>,
    pub(crate) peaks: Vec<Peak>,
    pub(crate) days: Option<Days>,
    pub(crate) log_keys: FileKeys,
}

impl<'a> StatedDemand<'a> {
    pub(crate) fn read(
        root: &Table<'a>,
        units: &Units,
        vessel: Vessel,
        source: &Source<'_>,
        notes: &mut Notes,
    ) -> Result<StatedDemand<'a>, ModelError> {
        let keys = [
            &FORM_KEYS[..],
            &["period"],
            &file_keys(),
            &BAND_KEYS,
            &KEPT_KEYS,
        ]
        .concat();
        let table = root.required("demand")?.table(&keys)?;
        let Some((form_key, field)) = table.one_of(&FORM_KEYS)? else {
            let sentence = "`demand.segments` is missing; give it, `demand.csv` or `demand.log`";
            return Err(table.field().error_sentence(sentence));
        };
        refuse_keys_of_other_forms(&table, form_key)?;

        let mut options = data_file::options(Subject::Demand, units, &|key| table.optional(key))?;
        options.vessel = vessel;
        let form = match form_key {
            "segments" => Form::Segments(read_segments(&field, options.scale.as_ref())?),
            "bands" => Form::Bands(band::read_bands(&field)?),
            "csv" => {
                let file = data_file::open(&field, source.demand, source, &options)?;
                let cycle = Cycle::read(&file, &options).map_err(in_demand)?;
                notes.demand = Some(cycle.interpretation);
                let segments = cycle.steps.into_iter().map(|step| Segment {
                    until: step.until,
                    rate: step.value,
                    low: None,
                    high: None,
                });
                Form::Segments(segments.collect())
            }
            _log => {
                let file = data_file::open(&field, source.log, source, &options)?;
                let log = Log::read(&file, &options).map_err(in_demand)?;
                notes.demand = Some(log.interpretation().clone());
                Form::Log(Box::new(log))
            }
        };

        let stated = StatedDemand { table, form };
        if let Some(given) = stated.table.optional("period") {
            let period = stated.period();
            let must_be = format!("where the demand ends, {}, or left out", readable(&period));
            given.time_that(|given| *given == period, &must_be)?;
        }
        Ok(stated)
    }

    pub(crate) fn period(&self) -> Rational {
        match &self.form {
            Form::Segments(segments) => segments[segments.len() - 1].until.clone(),
            Form::Bands(bands) => bands[0].period().clone(),
            Form::Log(log) => log.period(),
        }
    }

    /// The demand for cycles that begin at `start`.
    pub(crate) fn cut(
        self,
        start: &Start,
        cost: &Cost,
        is_guarded: bool,
        policy: Policy,
    ) -> Result<Demand, ModelError> {
        let period = self.period();
        let StatedDemand { table, form } = self;
        let peaks = table.read_optional("peaks", |list| band::read_peaks(&list, &period))?;
        let peaks = peaks.unwrap_or_default();
        let days = table.read_optional("days", days::read)?;
        let days = days.filter(|_| policy == Policy::Levels);
        let log_keys = match table.optional_table("source", &meter_keys())? {
            Some(source) => data_file::given_keys(&source, &meter_keys())?,
            None => FileKeys::new(),
        };
        let demand = match form {
            Form::Segments(segments) => Demand {
                segments: Segment::joined(segments),
                bands: vec![],
                peaks,
                days,
                log_keys,
            },
            Form::Bands(bands) => Demand {
                segments: band::for_first_start(&table.required("bands")?, &bands, start)?
                    .segments(),
                bands,
                peaks,
                days,
                log_keys,
            },
            Form::Log(log) => {
                let keep = log::read_keep(&table, is_guarded)?;
                // Under levels the band only describes the log, so it holds every cycle.
                let keep = if policy == Policy::Plan {
                    keep
                } else {
                    Rational::one()
                };
                let bands = log::bands(&log, start, cost, &keep)?;
                Demand {
                    segments: bands[0].segments(),
                    bands,
                    peaks: log::peaks(&log),
                    days: (policy == Policy::Levels).then(|| log.days()),
                    log_keys: log::keys_as_read(&table, log.interpretation())?,
                }
            }
        };
        demand.check_sizes(table.field())?;
        Ok(demand)
    }
}

fn refuse_keys_of_other_forms(table: &Table<'_>, form_key: &str) -> Result<(), ModelError> {
    if form_key == "log" {
        return table.refuse(&KEPT_KEYS, "is made from `demand.log`, so leave it out");
    }
    let log_keys = [BAND_KEYS, GAP_KEYS, STATION_KEYS].concat();
    table.refuse(&log_keys, "is for a log, but there is no `demand.log`")?;
    if form_key == "csv" {
        return Ok(());
    }
    let mut file_keys = file_keys();
    if form_key == "segments" {
        // Segments can be scaled as a file is.
        file_keys.retain(|key| *key != "scale");
    }
    table.refuse(
        &file_keys,
        "is for a file, but there is no `demand.csv` or `demand.log`",
    )
}

impl Demand {
    /// Converting and scaling may lengthen numbers past what a result can store.
    fn check_sizes(&self, field: &Field<'_>) -> Result<(), ModelError> {
        // A result stores the bands if there are any, and else the segments.
        let stores_segments = self.bands.is_empty();
        if stores_segments && self.segments.len() > MAX_ROWS {
            return Err(field.error(format!(
                "may have at most {MAX_ROWS} segments, counted from 0 on the clock"
            )));
        }
        let of_segments = || self.segments.iter().flat_map(Segment::numbers);
        field.check_denominators(of_segments())?;
        if stores_segments {
            field.check_storable(of_segments())?;
        }
        let rows = self.bands.iter().flat_map(|band| &band.rows);
        field
            .check_storable(rows.flat_map(|row| [&row.until, &row.least, &row.mean, &row.most]))?;
        field.check_storable(self.days.iter().map(|days| &days.unit))?;
        field.check_storable(self.peaks.iter().map(|peak| &peak.rate))
    }
}

/// `demand.segments`, with every rate times `scale` if there is one.
fn read_segments(list: &Field<'_>, scale: Option<&Rational>) -> Result<Vec<Segment>, ModelError> {
    let scaled = |rate: Rational| match scale {
        Some(scale) => rate * scale,
        None => rate,
    };
    let mut segments = Vec::new();
    let mut until = Rational::zero();
    for row in list.some_rows(MAX_ROWS)? {
        let row = row.table(&["until", "rate", "low", "high"])?;
        until = row.required("until")?.time_after(&until, "segments")?;
        let rate = row.required("rate")?.non_negative()?;
        let low = row.read_optional("low", |low| {
            low.non_negative()?;
            let must_be = format!("at most the rate, {}", readable(&rate));
            low.number_that(|low| *low <= rate, &must_be)
        })?;
        let high = row.read_optional("high", |high| {
            let must_be = format!("at least the rate, {}", readable(&rate));
            high.number_that(|high| *high >= rate, &must_be)
        })?;
        segments.push(Segment {
            until: until.clone(),
            rate: scaled(rate),
            low: low.map(scaled),
            high: high.map(scaled),
        });
    }
    Ok(segments)
}

pub(crate) fn store(model: &Model) -> Value {
    let segments: &[Segment] = if model.is_banded() {
        &[]
    } else {
        &model.demand
    };
    without_nulls(json!({
        "segments": unless_empty(segments, store_segment),
        "bands": unless_empty(&model.bands, band::store_band),
        "peaks": unless_empty(&model.peaks, band::store_peak),
        "days": model.days.as_deref().map(days::store),
        "source": data_file::store_keys(&model.log_keys),
    }))
}

fn store_segment(segment: &Segment) -> Value {
    without_nulls(json!({
        "until": readable(&segment.until),
        "rate": readable(&segment.rate),
        "low": if_given(&segment.low),
        "high": if_given(&segment.high),
    }))
}
