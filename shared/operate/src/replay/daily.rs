//! The tables that a replay on a market's prices loads, and the days that it needs prices for.

use std::collections::VecDeque;

use jiff::civil::Date;
use pumpsynth_logs::Log;
use pumpsynth_model::Model;
use pumpsynth_qe::approximate;

use super::bench::MAX_CYCLES;
use super::cycles::{self, Row};
use super::outcome::ReplayError;
use crate::day::Day;
use crate::levels::LevelController;
use crate::market::Market;

/// Each table is given as its words.
pub(crate) struct DailyTables<'a> {
    pub(crate) market: &'a Market,
    /// That in force as the log begins.
    pub(crate) first: Vec<u16>,
    /// The time of day at which the others are loaded.
    pub(crate) at: f64,
    /// One for each day of the log.
    pub(crate) each_day: Vec<Vec<u16>>,
}

impl DailyTables<'_> {
    /// Those to load in one cycle of the log, each with its time.
    pub(super) fn in_cycle(&self, model: &Model, cycle: usize) -> VecDeque<(f64, &[u16])> {
        let days = model.whole_days().unwrap_or(1);
        let mut tables = VecDeque::from_iter((cycle == 0).then_some((0.0, &self.first[..])));
        for (day, words) in self.each_day[cycle * days..][..days].iter().enumerate() {
            tables.push_back((day as f64 * model.day_length() + self.at, words));
        }
        tables
    }
}

impl LevelController<'_> {
    /// The days of a log's whole cycles, for all of which the market must have every price.
    pub(crate) fn replayed_dates(
        &self,
        log: &Log,
        market: &Market,
    ) -> Result<Vec<Date>, ReplayError> {
        let refuse = ReplayError::Prices;
        let period = approximate(self.model.period());
        let mut dates = Vec::new();
        for cycle in cycles::cycles(log.stretches().map(Row::from), 0.0, period) {
            let first = Day::labelled(&log.date(cycle.begins));
            let first =
                first.ok_or_else(|| refuse("it has no dates to match the prices by".to_owned()))?;
            let days = 0..self.model.whole_days().unwrap_or(1);
            dates.extend(days.filter_map(|later| first.after(later).date));
            if dates.len() as u64 > MAX_CYCLES {
                return Err(ReplayError::TooLong(MAX_CYCLES));
            }
        }
        match dates.iter().find_map(|date| market.lack_on(*date)) {
            Some(lack) => Err(refuse(format!(
                "there is no price {lack}; choose dates that have prices with --from and --until"
            ))),
            None => Ok(dates),
        }
    }
}
