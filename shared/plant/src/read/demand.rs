//! The `[demand]` table: segments, a file of one cycle, a log, or the bands that a log became.

use num_traits::Zero;
use pumpsynth_logs::{Cycle, Subject};
use pumpsynth_qe::{Rational, readable};

use super::file::{self, DATE_KEYS, refuse_keys};
use super::log::{self, GAP_KEYS};
use super::{MAX_SEGMENTS, band, check_denominators};
use crate::model::Notes;
use crate::model::band::{DrawBand, Peak};
use crate::model::cycle::Start;
use crate::model::logged::FileKeys;
use crate::read::field::{Field, Table, oversized};
use crate::{Cost, DemandLog, ModelError, Segment, Source, Units};

/// Each of these gives the whole demand.
const FORMS: [&str; 4] = ["segments", "csv", "log", "bands"];
/// These say how a log becomes a band.
const BAND_KEYS: [&str; 2] = ["resolution", "keep"];

/// The demand as far as it can be read before the start of the cycle is known.
pub(super) struct Stated<'a> {
    field: Field<'a>,
    table: Table<'a>,
    form: Form,
}

enum Form {
    Segments(Vec<Segment>),
    Bands(Vec<DrawBand>),
    Log(Box<DemandLog>),
}

/// The fields of the same names in a model.
pub(super) struct Demand {
    pub(super) segments: Vec<Segment>,
    pub(super) bands: Vec<DrawBand>,
    pub(super) peaks: Vec<Peak>,
    pub(super) log_keys: FileKeys,
}

impl<'a> Stated<'a> {
    pub(super) fn read(
        root: &Table<'a>,
        units: &Units,
        source: &Source<'_>,
        notes: &mut Notes,
    ) -> Result<Stated<'a>, ModelError> {
        let field = root.required("demand")?;
        let file_keys = [&log::lasting_keys()[..], &DATE_KEYS].concat();
        let table = field.clone().table(
            &[
                &FORMS[..],
                &["period"],
                &file_keys,
                &BAND_KEYS,
                &["peaks", "source"],
            ]
            .concat(),
        )?;
        let mut given = FORMS
            .into_iter()
            .filter_map(|key| Some((key, table.optional(key)?)));
        let Some((key, value)) = given.next() else {
            return Err(
                field.blame("`demand.segments` is missing; give it, `demand.csv` or `demand.log`")
            );
        };
        if let Some((_, other)) = given.next() {
            return Err(other.error(format!("and `demand.{key}` cannot both be given")));
        }
        match key {
            "log" => refuse_keys(
                &table,
                &["peaks", "source"],
                "is made from `demand.log`, so leave it out",
            )?,
            _ => refuse_keys(
                &table,
                &[BAND_KEYS, GAP_KEYS].concat(),
                "is for a log, but there is no `demand.log`",
            )?,
        }
        if key == "segments" || key == "bands" {
            let unheeded: Vec<&str> = file_keys
                .into_iter()
                .filter(|name| (key, *name) != ("segments", "scale"))
                .collect();
            refuse_keys(
                &table,
                &unheeded,
                "is for a file, but there is no `demand.csv` or `demand.log`",
            )?;
        }

        let options = file::options(Subject::Demand, units, &|key| table.optional(key))?;
        let in_file = |error| file::fault(Subject::Demand, error);
        let form = match key {
            "segments" => Form::Segments(segments(&value, options.scale.as_ref())?),
            "bands" => Form::Bands(band::bands(&value)?),
            "csv" => {
                let cycle = Cycle::read(
                    &file::open(&value, source.demand, source, &options)?,
                    &options,
                )
                .map_err(in_file)?;
                notes.demand = Some(cycle.reading);
                let steps = cycle.steps.into_iter();
                Form::Segments(
                    steps
                        .map(|step| Segment {
                            until: step.until,
                            rate: step.value,
                            low: None,
                            high: None,
                        })
                        .collect(),
                )
            }
            _ => {
                let log =
                    DemandLog::read(&file::open(&value, source.log, source, &options)?, &options)
                        .map_err(in_file)?;
                notes.demand = Some(log.reading().clone());
                Form::Log(Box::new(log))
            }
        };
        let stated = Stated { field, table, form };
        if let Some(given) = stated.table.optional("period") {
            let period = stated.period();
            let must_be = format!("where the demand ends, {}, or left out", readable(&period));
            given.time_that(|given| *given == period, &must_be)?;
        }
        Ok(stated)
    }

    pub(super) fn period(&self) -> Rational {
        match &self.form {
            Form::Segments(segments) => segments[segments.len() - 1].until.clone(),
            Form::Bands(bands) => bands[0].period().clone(),
            Form::Log(log) => log.period(),
        }
    }

    /// The demand for cycles that begin at `start`.
    pub(super) fn cut(
        self,
        start: &Start,
        cost: &Cost,
        is_guarded: bool,
    ) -> Result<Demand, ModelError> {
        let period = self.period();
        let Stated { field, table, form } = self;
        let peaks = table
            .optional("peaks")
            .map(|list| band::peaks(&list, &period))
            .transpose()?;
        let source = table
            .optional("source")
            .map(|source| log::keys_in(&source.table(&log::lasting_keys())?));
        let mut demand = Demand {
            segments: vec![],
            bands: vec![],
            peaks: peaks.unwrap_or_default(),
            log_keys: source.transpose()?.unwrap_or_default(),
        };
        match form {
            Form::Segments(segments) => demand.segments = Segment::joined(segments),
            Form::Bands(bands) => {
                demand.segments =
                    bands[band::band_for(&table.required("bands")?, &bands, start)?].segments();
                demand.bands = bands;
            }
            Form::Log(log) => {
                demand.bands = log::bands(&log, start, cost, &log::keep(&table, is_guarded)?)?;
                demand.segments = demand.bands[0].segments();
                demand.peaks = log::peaks(&log);
                demand.log_keys = log::keys_as_read(&table, log.reading())?;
            }
        }
        demand.check_sizes(&field)?;
        Ok(demand)
    }
}

impl Demand {
    /// Converting and scaling may lengthen numbers past what a result can store.
    fn check_sizes(&self, field: &Field<'_>) -> Result<(), ModelError> {
        if self.segments.len() > MAX_SEGMENTS && self.bands.is_empty() {
            return Err(field.error(format!(
                "may have at most {MAX_SEGMENTS} segments, counted from 0 on the clock"
            )));
        }
        let of_segments = self.segments.iter();
        let of_segments = of_segments.flat_map(|row| {
            [&row.until, &row.rate]
                .into_iter()
                .chain(&row.low)
                .chain(&row.high)
        });
        check_denominators(field, of_segments.clone())?;
        let rows = self.bands.iter().flat_map(|band| &band.rows);
        let of_bands = rows.flat_map(|row| [&row.until, &row.least, &row.mean, &row.most]);
        let of_peaks = self.peaks.iter().map(|peak| &peak.rate);
        let mut stored = of_segments
            .filter(|_| self.bands.is_empty())
            .chain(of_bands)
            .chain(of_peaks);
        stored.find_map(oversized).map_or(Ok(()), |cause| {
            Err(field.error(format!("comes to a number that is {cause}")))
        })
    }
}

fn segments(list: &Field<'_>, scale: Option<&Rational>) -> Result<Vec<Segment>, ModelError> {
    let scaled = |rate: Rational| scale.map_or_else(|| rate.clone(), |scale| &rate * scale);
    let mut segments = Vec::new();
    let mut start = Rational::zero();
    for row in list.some_rows(MAX_SEGMENTS)? {
        let row = row.table(&["until", "rate", "low", "high"])?;
        let must_be = format!(
            "later than {}, because segments go in order of time",
            readable(&start)
        );
        start = row
            .required("until")?
            .time_that(|until| *until > start, &must_be)?;
        let rate = row.required("rate")?.non_negative()?;
        let low = row.optional("low").map(|low| {
            low.non_negative()?;
            low.number_that(
                |low| *low <= rate,
                &format!("at most the rate, {}", readable(&rate)),
            )
        });
        let high = row.optional("high").map(|high| {
            high.number_that(
                |high| *high >= rate,
                &format!("at least the rate, {}", readable(&rate)),
            )
        });
        let low = low.transpose()?.map(scaled);
        let high = high.transpose()?.map(scaled);
        segments.push(Segment {
            until: start.clone(),
            rate: scaled(rate),
            low,
            high,
        });
    }
    Ok(segments)
}
