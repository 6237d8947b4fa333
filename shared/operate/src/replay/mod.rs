//! Running the whole controller through a log, beside two level switches.
//!
//! A replay is a measurement and proves nothing. Like the exported code that it stands for, it runs
//! in floats.
//!
//! | File | Job |
//! |---|---|
//! | `cycles` | The log, cut at the readings |
//! | `experiment` | The runs of one replay, in order |
//! | `bench` | Running any table or plan on it, through the one controller |
//! | `tune` | The search for the baselines' levels |
//! | `floor` | The least bill with all demand known |
//! | `beyond` | Whether a cycle drew more than the guard allows for |
//! | `daily` | The tables that are loaded on the way |
//! | `outcome` | The figures, or why there are none |
//! | `sampled` | The same bench on the model's own demand, for levels |

mod bench;
pub(crate) mod beyond;
pub(crate) mod cycles;
pub(crate) mod daily;
mod experiment;
mod floor;
pub(crate) mod outcome;
pub(crate) mod sampled;
mod tune;

use pumpsynth_logs::Log;
use pumpsynth_qe::{Rational, approximate};

use self::bench::Bench;
use self::daily::DailyTables;
use self::experiment::Experiment;
pub use self::outcome::{
    FixedTable, Replay, ReplayError, ReplayTrace, ReplayedBaseline, ReplayedController,
    ReplayedCycle, TriggerLevels,
};
use crate::controller::Controller;
use crate::levels::LevelController;
use crate::settings::fallback_levels;
use crate::simulate::thresholds;

impl Controller<'_> {
    /// Runs the controller as exported, from a true volume, through the whole cycles of a log. It
    /// must have been verified.
    ///
    /// # Errors
    /// If the log has no whole cycle, or too many.
    pub fn replay(
        &self,
        log: &Log,
        start: &Rational,
        trace: Option<ReplayTrace<'_>>,
    ) -> Result<Replay, ReplayError> {
        let bench = Bench::new(self.model, &fallback_levels(self), self.settings());
        let widest = match self.guard {
            Some(_) => bench.widest_levels(),
            None => thresholds(self.model),
        };
        let [low, high] = [self.low, self.high].map(approximate);
        let experiment = Experiment {
            interval: low - bench.plant.tolerance..=high + bench.plant.tolerance,
            bench,
            log,
            start,
            widest,
            daily: None,
        };
        experiment.run(trace)
    }
}

impl LevelController<'_> {
    /// As [`Controller::replay`].
    ///
    /// # Errors
    /// If the log has no whole cycle, or too many.
    pub fn replay(
        &self,
        log: &Log,
        start: &Rational,
        trace: Option<ReplayTrace<'_>>,
    ) -> Result<Replay, ReplayError> {
        self.as_filling(|filling| filling.replay_with(log, start, None, trace))
    }

    /// For pumps that fill a tank.
    pub(crate) fn replay_with(
        &self,
        log: &Log,
        start: &Rational,
        daily: Option<&DailyTables<'_>>,
        trace: Option<ReplayTrace<'_>>,
    ) -> Result<Replay, ReplayError> {
        let bench = self.bench();
        let experiment = Experiment {
            widest: bench.widest_levels(),
            interval: f64::MIN..=f64::MAX,
            bench,
            log,
            start,
            daily,
        };
        experiment.run(trace)
    }
}
