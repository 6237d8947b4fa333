//! A replay on a market's prices, with a new table each day from only what was known then.

use jiff::civil::{Date, Time};
use pumpsynth_logs::Log;
use pumpsynth_qe::Rational;
use rayon::prelude::*;

use super::next::{NextTableError, NextTuner};
use crate::levels::LevelController;
use crate::market::Market;
use crate::replay::daily::DailyTables;
use crate::replay::{Replay, ReplayError, ReplayTrace};

impl LevelController<'_> {
    /// As [`LevelController::replay`], on a market's prices. Each day at `tune_at` a table is made and
    /// loaded, which knows the prices to the end of the next day, and the demand of the days before.
    ///
    /// # Errors
    /// As there. Also if the period is no day or week, the log has no dates, or a day of it lacks a price.
    pub fn replay_on_market(
        &self,
        log: &Log,
        start: &Rational,
        market: &Market,
        tune_at: Time,
        trace: Option<ReplayTrace<'_>>,
    ) -> Result<Replay, ReplayError> {
        let refuse = |cause: NextTableError| ReplayError::Prices(cause.to_string());
        self.as_filling(|filling| {
            let tuner = NextTuner::new(filling, Some(market), Some(log)).map_err(refuse)?;
            let dates = filling.replayed_dates(log, market)?;
            let table = |date: &Date, time: Time, last_day: Date| {
                match tuner.table(date.to_datetime(time), last_day) {
                    Ok(made) => Ok(made.words),
                    // Until a day has been seen, the built-in table serves.
                    Err(NextTableError::NoDemand(_)) => Ok(Vec::new()),
                    Err(cause) => Err(refuse(cause)),
                }
            };
            let daily = |date: &Date| table(date, tune_at, date.tomorrow().unwrap_or(*date));
            let first = dates
                .first()
                .map(|date| table(date, Time::midnight(), *date));
            let share = tune_at.duration_since(Time::midnight()).as_secs_f64() / 86_400.0;
            let tables = DailyTables {
                market,
                first: first.transpose()?.unwrap_or_default(),
                at: share * filling.model.day_length(),
                each_day: dates.par_iter().map(daily).collect::<Result<_, _>>()?,
            };
            filling.replay_with(log, start, Some(&tables), trace)
        })
    }
}
