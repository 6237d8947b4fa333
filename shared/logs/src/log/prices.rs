//! Dated prices, which are gathered, put in order and searched for gaps as a log of demand is.

use pumpsynth_exact::Rational;

use super::findings::Findings;
use super::sample::Sample;
use super::spacing::{ROWS_OF_A_BEAT, Spacing};
use super::ticks::Ticks;
use super::{ClippedSample, clip, gather, spacing, true_time};
use crate::cells::moment::Moment;
use crate::error::Error;
use crate::file::File;
use crate::interpretation::Interpretation;
use crate::options::{Options, Subject};
use crate::table::Table;
use crate::table::columns::ReadAs;
use crate::table::measure::Measure;

/// A message names at most so many holes.
const MAX_NAMED: usize = 3;

/// The prices of many days, between the dates.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct PriceSeries {
    /// In order of true time, with nothing left out. The first and the last have a price.
    pub steps: Vec<DatedPrice>,
    /// How the file was read. Its warnings name the holes.
    pub interpretation: Interpretation,
}

/// A stretch of time with one price.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DatedPrice {
    /// When it begins on the wall clock, which may skip an hour or show one twice.
    pub start: Moment,
    /// How long it truly lasts.
    pub millis: i64,
    /// Nothing, for a hole.
    pub price: Option<Rational>,
}

impl DatedPrice {
    /// When it ends, on the clock that it began on.
    pub(crate) fn end(&self) -> Moment {
        Moment(self.start.0 + self.millis)
    }
}

impl PriceSeries {
    /// Reads the prices that lie between the options' dates.
    ///
    /// # Errors
    /// If the rows have no dates, no price lies between those, or something must be asked.
    pub fn read(file: &File<'_>, options: &Options) -> Result<PriceSeries, Error> {
        let mut options = options.clone();
        options.subject = Subject::Prices;
        options.period = None;
        options.is_series = true;
        let rewritten = file.with_plain_times(&options)?;
        let table = Table::find(rewritten.as_ref().unwrap_or(file), &options, ReadAs::Log)?;
        if !table.timing().is_dated() {
            return Err(table.error(format!(
                "the rows have no dates. Name their column in {}; the prices of one cycle go in \
                 `cost.csv`",
                options.key("time_column")
            )));
        }
        let mut series = PriceRows::gather(&table)?.into_series(&table)?;
        series.steps.dedup_by(|next, kept| {
            let are_holes = next.price.is_none() && kept.price.is_none();
            kept.millis += if are_holes { next.millis } else { 0 };
            are_holes
        });
        series.steps.pop_if(|last| last.price.is_none());
        if series.steps[0].price.is_none() {
            series.steps.remove(0);
        }
        let [first, last] = [&series.steps[0], &series.steps[series.steps.len() - 1]];
        let span = format!("from {} until {}", first.start, last.end());
        series.interpretation.remarks.insert(0, span);
        let warning = name_holes(&series.steps).map(|holes| format!("the price file has {holes}"));
        series.interpretation.warnings.extend(warning);
        Ok(series)
    }

    /// The series with any holes at its ends, if the table's rows are dated and keep a market's beat.
    pub(crate) fn of_market(table: &Table<'_>) -> Result<Option<PriceSeries>, Error> {
        if !table.timing().is_dated() || table.row_count <= ROWS_OF_A_BEAT {
            return Ok(None);
        }
        let rows = PriceRows::gather(table)?;
        let has_beat = Spacing::of_market(&rows.samples).is_some();
        has_beat.then(|| rows.into_series(table)).transpose()
    }
}

/// As in "no price from 2024-03-04 01:00 until 2024-03-04 06:00", if there is a hole.
pub(crate) fn name_holes(steps: &[DatedPrice]) -> Option<String> {
    let runs = steps.chunk_by(|a, b| a.price.is_none() == b.price.is_none());
    let holes = Vec::from_iter(runs.filter(|run| run[0].price.is_none()));
    let span = |hole: &&[DatedPrice]| {
        let end = hole[hole.len() - 1].end();
        format!("from {} until {end}", hole[0].start)
    };
    let mut spans = Vec::from_iter(holes.iter().take(MAX_NAMED).map(span));
    if holes.len() > MAX_NAMED {
        spans.push(format!("in {} more", holes.len() - MAX_NAMED));
    }
    (!holes.is_empty()).then(|| format!("no price {}", spans.join(", nor ")))
}

/// The first of some rising times, in milliseconds, after which a market's beat misses a row. It
/// comes with the length of that beat.
pub(crate) fn first_missed_beat(times: &[i64]) -> Option<(usize, i64)> {
    let samples = Sample::rows_at(times);
    let spacing = Spacing::of_market(&samples)?;
    let index = (0..times.len()).find(|index| spacing.is_gap(&samples, *index))?;
    Some((index, spacing.usual))
}

/// A table's rows in order of true time.
struct PriceRows {
    samples: Vec<Sample>,
    /// What the samples' values stand for.
    prices: Vec<Rational>,
    ticks: Ticks,
    findings: Findings,
}

impl PriceRows {
    fn gather(table: &Table<'_>) -> Result<PriceRows, Error> {
        let ticks = Ticks::new(table)?;
        let mut findings = Findings {
            subject: Subject::Prices,
            ..Findings::default()
        };
        let gathered = gather::samples(table, &ticks, &mut findings)?;
        if gathered.prices.is_empty() {
            return Err(no_prices(table, &findings));
        }
        let mut samples = gathered.samples;
        let has_offsets = gathered.has_offsets;
        true_time::put_in_order(&mut samples, table, &ticks, has_offsets, &mut findings)?;
        Ok(PriceRows {
            samples,
            prices: gathered.prices,
            ticks,
            findings,
        })
    }

    /// Some step has a price.
    fn into_series(self, table: &Table<'_>) -> Result<PriceSeries, Error> {
        let PriceRows {
            mut samples,
            prices,
            ticks,
            mut findings,
        } = self;
        let options = table.options;
        let is_inferred = options.max_gap.is_none() && !table.timing().gives_lengths();
        let spacing = match Spacing::of_market(&samples).filter(|_| is_inferred) {
            Some(spacing) => spacing,
            None => Spacing::of(&samples, table, &ticks)?,
        };
        findings
            .warnings
            .extend(spacing.doubt_of_unevenness(options, &ticks));
        spacing::mark_gaps(&mut samples, &spacing, table, &ticks, &mut findings);

        let step = |ClippedSample { sample, wall, .. }: ClippedSample<'_>| DatedPrice {
            start: Moment(wall.start),
            millis: wall.end - wall.start,
            price: sample
                .is_known()
                .then(|| prices[sample.value as usize].clone()),
        };
        let mut steps = Vec::from_iter(clip(&samples, ticks.dates).map(step));
        let known = || steps.iter().filter_map(|step| step.price.as_ref());
        if known().next().is_none() {
            return Err(no_prices(table, &findings));
        }
        let Measure {
            factor,
            mut interpretation,
        } = Measure::of_prices(table, known(), known().count())?;
        for price in steps.iter_mut().filter_map(|step| step.price.as_mut()) {
            *price = &*price * &factor;
        }
        interpretation.remarks.extend(findings.remarks);
        interpretation.warnings.extend(findings.warnings);
        Ok(PriceSeries {
            steps,
            interpretation,
        })
    }
}

fn no_prices(table: &Table<'_>, findings: &Findings) -> Error {
    table.error(format!(
        "no row between the dates has a price: {}",
        findings.joined()
    ))
}
