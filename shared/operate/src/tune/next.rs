//! A new table for a result's unchanged guard.
//!
//! Under a market it is tuned over the next three days, on the latest stretches of demand like them,
//! and its first day is kept. The later ones give what is left in the tank its worth. Under a tariff
//! it is tuned as the built-in table was, for the prices of the month in hand and the latest demand.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use pumpsynth_control::WordFormat;
use pumpsynth_feedback::{Levels, Problem, Row};
use pumpsynth_logs::Log;
use pumpsynth_model::LevelRow;
use pumpsynth_qe::Budget;
use serde::Serialize;

use super::history::History;
use super::outlook::Outlook;
use super::present::{in_units, merged_rows};
use super::problem::{on_a_day, one_cycle, with_rows};
use crate::day::{DAYS_A_WEEK, Day};
use crate::levels::LevelController;
use crate::market::Market;
use crate::pricing::{prices_on, season_end};

/// Under a market: how many days are looked ahead, and on how many stretches of demand.
const DAYS_AHEAD: usize = 3;
const STRETCHES: usize = 16;
/// Under a tariff: on how many days.
const RECENT_DAYS: usize = 84;
/// A table outlives its time by this share of a day, for a late job and for a day of 25 hours.
const GRACE: f64 = 2.0 / 24.0;
/// A market's last prices may be so many days old.
const STALEST: i32 = 7;
const SECONDS_A_DAY: f64 = 86_400.0;
/// A table's stamp counts the days from this one.
const EPOCH: Date = Date::constant(2000, 1, 1);

/// A table to load into a running controller. It is tuned, and nothing is proved of it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NextTable {
    /// The local time that it is made for.
    pub at: String,
    /// For how long it lasts once it is loaded, in the model's unit.
    pub lifetime: f64,
    /// When that ends, if it is loaded at once.
    pub expires: String,
    /// If a market's prices end while it lasts: the time from which those of recent days are assumed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumed_from: Option<String>,
    /// The date of the latest demand that it was tuned on, if that has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latest_demand: Option<String>,
    /// Its rows, from 0 on the controller's clock.
    pub levels: Vec<LevelRow>,
    /// The same for the controller's `load`.
    pub words: Vec<u16>,
}

/// Why no table can be made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NextTableError {
    /// The model's clock cannot be set by a date.
    #[error("a table by date needs a model whose period is a day or a week")]
    Period,
    /// All the demand is later than the table.
    #[error("no whole day of demand is known from before {0}; give an earlier log with --log")]
    NoDemand(String),
    /// The market's prices are too old, or begin later.
    #[error(
        "the prices have no whole day from {0} until the day after the table's; fetch new ones"
    )]
    NoPrices(String),
    /// Some are missing between others.
    #[error("the prices have a hole {0}")]
    Hole(String),
}

impl LevelController<'_> {
    /// A table for one period from a local time. Of the demand in the result and in the log, it uses
    /// only the days before that time's. The controller must have been verified.
    ///
    /// # Errors
    /// If the period has no place in the calendar, or too little is known.
    pub fn next_table(
        &self,
        at: DateTime,
        market: Option<&Market>,
        log: Option<&Log>,
    ) -> Result<NextTable, NextTableError> {
        let mut table = self.as_filling(|filling| {
            let tuner = NextTuner::new(filling, market, log)?;
            let made = tuner.table(at, Date::MAX)?;
            let lifetime = f64::from(made.lifetime) * tuner.cycle.step;
            Ok(NextTable {
                at: in_words(at),
                lifetime,
                expires: in_words(tuner.later(at, lifetime)),
                assumed_from: made.assumed_from.map(in_words),
                latest_demand: made.latest_demand.map(|date| date.to_string()),
                levels: merged_rows(filling.model, &filling.model.level_unit(), &made.levels),
                words: made.words,
            })
        })?;
        table.levels = self.model.true_rows(table.levels);
        Ok(table)
    }
}

fn in_words(time: DateTime) -> String {
    time.strftime("%Y-%m-%d %H:%M").to_string()
}

/// All that is the same from one day's table to the next.
pub(super) struct NextTuner<'a> {
    /// For pumps that fill a tank.
    controller: &'a LevelController<'a>,
    market: Option<&'a Market>,
    history: History,
    format: WordFormat,
    /// The problem of one period, with no days.
    cycle: Problem,
    rows_a_day: usize,
}

/// One table.
pub(super) struct Made {
    /// In units above the tank's minimum.
    levels: Vec<[u16; 2]>,
    pub(super) words: Vec<u16>,
    /// In rows.
    lifetime: u32,
    assumed_from: Option<DateTime>,
    latest_demand: Option<Date>,
}

/// The rows to tune over, in true time.
struct Horizon {
    /// The days that they lie in.
    days: Vec<Day>,
    /// Each with its place on the clock, counted from the first day's midnight.
    rows: Vec<(usize, Row)>,
    /// The places that the table is taken from.
    kept: std::ops::Range<usize>,
    stretches: usize,
    assumed_from: Option<DateTime>,
}

impl<'a> NextTuner<'a> {
    pub(super) fn new(
        controller: &'a LevelController<'a>,
        market: Option<&'a Market>,
        log: Option<&Log>,
    ) -> Result<NextTuner<'a>, NextTableError> {
        let model = controller.model;
        let days = model
            .whole_days()
            .filter(|days| [1, DAYS_A_WEEK].contains(days));
        Ok(NextTuner {
            rows_a_day: model.loaded_rows() / days.ok_or(NextTableError::Period)?,
            controller,
            market,
            history: History::new(model, log),
            format: controller.word_format(controller.fingerprint()),
            cycle: one_cycle(model, controller.guard, model.loaded_rows()),
        })
    }

    /// The table for a time at which a market's prices are known up to some last day.
    pub(super) fn table(&self, at: DateTime, last_day: Date) -> Result<Made, NextTableError> {
        let horizon = match self.market {
            Some(market) => self.under_market(market, at, last_day)?,
            None => self.under_tariff(at.date()),
        };
        let rows = horizon.rows.iter().map(|(_, row)| *row);
        let mut problem = with_rows(&self.cycle, rows.collect());
        let count = horizon.stretches.min(problem.most_days()).max(1);
        let stretches = self.history.stretches(&horizon.days, count, at.date());
        let stretches = stretches.ok_or_else(|| NextTableError::NoDemand(at.date().to_string()))?;
        for days in &stretches.drawn {
            let drawn =
                |(place, _): &(usize, Row)| days[place / self.rows_a_day][place % self.rows_a_day];
            problem.drawn.extend(horizon.rows.iter().map(drawn));
        }

        let tuned = pumpsynth_feedback::tune(&problem, 1, &Budget::unlimited(), &mut drop);
        let LevelController { model, guard, .. } = self.controller;
        let table = self.on_clock(&horizon, &tuned.table);
        let levels = in_units(model, guard, &model.level_unit(), &table);
        let lifetime = self.lifetime(at);
        let days = (at.date() - EPOCH).get_days().rem_euclid(1 << 15);
        let stamp = [days as u16, at.hour() as u16 * 60 + at.minute() as u16];
        Ok(Made {
            words: self.format.encode(stamp, lifetime, &levels),
            levels,
            lifetime,
            assumed_from: horizon.assumed_from,
            latest_demand: stretches.latest,
        })
    }

    /// The rows of a day of the week, before they have its prices.
    fn rows_of(&self, day: Day) -> &[Row] {
        let first = day.weekday * self.rows_a_day % self.cycle.rows.len();
        &self.cycle.rows[first..][..self.rows_a_day]
    }

    /// The row of the day that a time is in.
    fn row_at(&self, time: Time) -> usize {
        let seconds = time.duration_since(Time::midnight()).as_secs() as usize;
        seconds * self.rows_a_day / SECONDS_A_DAY as usize
    }

    /// A time so much later, in the model's unit.
    fn later(&self, time: DateTime, length: f64) -> DateTime {
        let seconds = length / self.controller.model.day_length() * SECONDS_A_DAY;
        time.saturating_add(SignedDuration::from_secs(seconds.round() as i64))
    }

    fn under_market(
        &self,
        market: &Market,
        at: DateTime,
        last_day: Date,
    ) -> Result<Horizon, NextTableError> {
        let today = Day::on(at.date());
        let days = Vec::from_iter((0..=DAYS_AHEAD).map(|later| today.after(later)));
        let dates = Vec::from_iter(days.iter().filter_map(|day| day.date));
        let last_day = last_day.min(dates[DAYS_AHEAD]);
        if let Some(hole) = market.hole_after(at, last_day) {
            return Err(NextTableError::Hole(hole));
        }
        let oldest = at.date().saturating_sub(jiff::Span::new().days(STALEST));
        let is_fresh = oldest
            .series(jiff::Span::new().days(1))
            .take_while(|date| *date <= last_day)
            .any(|date| market.whole_day(date).is_some());
        let step = self.cycle.step;
        let outlook = Outlook::new(
            self.controller.model,
            market,
            last_day,
            self.rows_of(today),
            step,
        );
        let outlook = outlook
            .filter(|_| is_fresh)
            .ok_or_else(|| NextTableError::NoPrices(oldest.to_string()))?;

        let mut rows = Vec::new();
        let mut assumed_from = None;
        for (index, date) in dates.into_iter().enumerate() {
            let (prices, guessed_from) = outlook.day(date);
            let midnight = date.to_datetime(Time::midnight());
            assumed_from =
                assumed_from.or(guessed_from.map(|time| self.later(midnight, time).max(at)));
            let of_day = on_a_day(self.rows_of(days[index]), &prices, step);
            rows.extend(of_day.map(|(place, row)| (index * self.rows_a_day + place, row)));
        }
        let first = self.row_at(at.time());
        rows.retain(|(place, _)| (first..first + DAYS_AHEAD * self.rows_a_day).contains(place));
        let next_job = at.saturating_add(SignedDuration::from_hours(24));
        Ok(Horizon {
            days,
            rows,
            kept: first..first + self.format.rows.min(2 * self.rows_a_day),
            stretches: STRETCHES,
            assumed_from: assumed_from.filter(|time| *time < next_job),
        })
    }

    /// One pass through the table, on days of a date's month.
    fn under_tariff(&self, date: Date) -> Horizon {
        let span = self.format.rows / self.rows_a_day;
        let first = Day::on(date.first_of_month());
        let monday = first.after((DAYS_A_WEEK - first.weekday) % DAYS_A_WEEK);
        let days = Vec::from_iter((0..span).map(|later| monday.after(later)));
        let mut rows = Vec::new();
        for day in &days {
            let prices = prices_on(self.controller.model, *day);
            rows.extend(on_a_day(self.rows_of(*day), &prices, self.cycle.step).map(|(_, row)| row));
        }
        Horizon {
            days,
            kept: 0..rows.len(),
            rows: rows.into_iter().enumerate().collect(),
            stretches: RECENT_DAYS / span,
            assumed_from: None,
        }
    }

    /// The levels that are kept of a horizon's, in the order of the controller's clock.
    fn on_clock(&self, horizon: &Horizon, tuned: &[Levels]) -> Vec<Levels> {
        let duty = self.cycle.duty();
        let kept = &horizon.kept;
        let first = horizon.days[0].weekday * self.rows_a_day + kept.start;
        let levels = |row: usize| {
            let ahead = (row + DAYS_A_WEEK * self.format.rows - first) % self.format.rows;
            // The rest of a week repeats the last day that is kept.
            let last_day = kept.len() - self.rows_a_day;
            let place = kept.start + ahead.min(last_day + ahead % self.rows_a_day);
            // An hour that comes twice gets its later levels, and one that is skipped those before it.
            let found = horizon.rows.iter().rposition(|(own, _)| *own == place);
            let before = || horizon.rows.iter().rposition(|(own, _)| *own < place);
            &tuned[found.or_else(before).unwrap_or(0) * duty..][..duty]
        };
        (0..self.format.rows).flat_map(levels).copied().collect()
    }

    /// In rows: a day under a market, the rest of a tariff's season, or else one pass through the table.
    fn lifetime(&self, at: DateTime) -> u32 {
        let season_end = season_end(self.controller.model, at.date());
        let rows = match (self.market, season_end) {
            (Some(_), _) => self.rows_a_day,
            (None, None) => self.format.rows,
            (None, Some(end)) => {
                let days = (end - at.date()).get_days() as usize;
                days * self.rows_a_day - self.row_at(at.time())
            }
        };
        (rows as f64 + GRACE * self.rows_a_day as f64).round() as u32
    }
}
