//! The memory limit of each kind of process.
//!
//! A call, a worker and a coordinator stop their work at the limit, and the process carries on. The
//! binary also ends a command that runs once a little above the limit, in case a stage that cannot
//! be stopped takes it there.

use std::num::NonZeroU64;

use pumpsynth_memory::{Allowance, Exceeded, Limit, MEGABYTE, Watch};
use pumpsynth_qe::{Budget, Stopped};

use crate::error::Error;

/// With less, the program with a store open could not even say what it has found.
const LEAST_TO_ANSWER: u64 = 64 * MEGABYTE;
/// The share of the limit, in percent, at which a command stops preparing a job or writing its
/// answer. It is above that of the search, so that a search that is stopped still gets its answer.
const ANSWER_PERCENT: u64 = 110;
/// The same for ending the process.
const END_PERCENT: u64 = 120;

/// What a process may have.
#[derive(Clone, Copy)]
pub struct Memory(Option<Allowance>);

impl Memory {
    /// The allowance of `--memory-limit`, or else a share of what the machine has.
    pub fn new(megabytes: Option<NonZeroU64>) -> Memory {
        Memory(Allowance::for_this_process(megabytes))
    }

    /// For work that is inside other work, whose limit holds for both.
    pub(crate) fn unlimited() -> Memory {
        Memory(None)
    }

    /// Calls `end_process` if the process ever goes well past the limit.
    pub fn when_far_past(self, end_process: fn(Error)) {
        self.raised(END_PERCENT)
            .when_passed(move |limit| end_process(stopped_at(limit)));
    }

    /// The limit at which work is stopped.
    pub fn limit(self) -> Limit {
        self.0.map(Limit::new).unwrap_or_default()
    }

    /// For a coordinator that shares its process with a worker.
    pub(crate) fn limit_beside_worker(self) -> Limit {
        self.raised(ANSWER_PERCENT)
    }

    /// For the log of a process that starts.
    pub fn megabytes(self) -> Option<u64> {
        self.0.map(|allowance| allowance.bytes() / MEGABYTE)
    }

    /// Does a call's own work.
    pub(crate) fn within_limit<T>(
        self,
        work: impl FnOnce(&Budget) -> Result<T, Stopped>,
    ) -> Result<T, Error> {
        let watch = self.limit().watch(&Budget::unlimited());
        work(watch.budget()).map_err(|stopped| why_stopped(&watch, stopped))
    }

    /// The same for a reader, which gives an error of its own when it is stopped.
    pub(crate) fn read_within_limit<T, E>(
        self,
        read: impl FnOnce(&Budget) -> Result<T, E>,
    ) -> Result<Result<T, E>, Error> {
        self.within_limit(|budget| {
            let result = read(budget);
            if result.is_err() {
                // If the limit was reached, the reader's error says nothing of its input.
                budget.check()?;
            }
            Ok(result)
        })
    }

    /// A limit at so many percent of the allowance, or of [`LEAST_TO_ANSWER`] if that is more.
    fn raised(self, percent: u64) -> Limit {
        let Some(allowance) = self.0 else {
            return Limit::default();
        };
        let one_percent = allowance.bytes().max(LEAST_TO_ANSWER) / 100;
        Limit::at(one_percent.saturating_mul(percent), allowance)
    }
}

/// The error for watched work that has stopped.
pub(crate) fn why_stopped(watch: &Watch, stopped: Stopped) -> Error {
    match watch.exceeded() {
        Some(limit) => stopped_at(limit),
        None => Error::stopped(stopped),
    }
}

fn stopped_at(limit: Exceeded) -> Error {
    Error::stopped(format!(
        "stopped at {limit}. To go on, run it again with more memory (see --memory-limit)"
    ))
}
