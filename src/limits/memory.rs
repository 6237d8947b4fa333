//! The memory limit of each kind of process.
//!
//! A worker and a coordinator stop their work at the limit, and carry on. A command that runs once
//! also ends itself a little above the limit, in case a stage that cannot be stopped takes it
//! there.

use std::num::NonZeroU64;

use pumpsynth_memory::{Allowance, Exceeded, Limit, MEGABYTE};
use pumpsynth_qe::{Budget, Stopped};

use crate::exit::Failure;
use crate::output;

/// With less, the program with a store open could not even say what it has found.
const LEAST_TO_ANSWER: u64 = 64 * MEGABYTE;
/// The share of the limit, in percent, at which a command stops preparing a job or writing its
/// answer. It is above that of the search, so that a search that is stopped still gets its answer.
const ANSWER_PERCENT: u64 = 110;
/// The same for ending the process.
const END_PERCENT: u64 = 120;

/// What a process may have.
#[derive(Clone, Copy)]
pub(crate) struct Memory(Option<Allowance>);

impl Memory {
    /// The allowance of `--memory-limit`, or else a share of what the machine has.
    pub(crate) fn new(megabytes: Option<NonZeroU64>) -> Memory {
        Memory(Allowance::for_this_process(megabytes))
    }

    /// The same for a command that runs once. From now on, the process ends if it goes well past
    /// the limit.
    pub(crate) fn for_command(megabytes: Option<NonZeroU64>) -> Memory {
        let memory = Memory::new(megabytes);
        memory.raised(END_PERCENT).when_passed(|limit| {
            let exit = output::tell_failure(stopped_at(limit));
            std::process::exit(exit as i32)
        });
        memory
    }

    pub(crate) fn limit(self) -> Limit {
        self.0.map(Limit::new).unwrap_or_default()
    }

    /// For a coordinator that shares its process with a worker.
    pub(crate) fn limit_beside_worker(self) -> Limit {
        self.raised(ANSWER_PERCENT)
    }

    /// For the log of a process that starts.
    pub(crate) fn megabytes(self) -> Option<u64> {
        self.0.map(|allowance| allowance.bytes() / MEGABYTE)
    }

    /// Does a command's own work.
    pub(crate) fn within_limit<T>(
        self,
        work: impl FnOnce(&Budget) -> Result<T, Stopped>,
    ) -> Result<T, Failure> {
        let watch = self.limit().watch(&Budget::unlimited());
        work(watch.budget()).map_err(|stopped| match watch.exceeded() {
            Some(limit) => stopped_at(limit),
            None => Failure::stopped(stopped),
        })
    }

    /// The same for a reader, which gives an error of its own when it is stopped.
    pub(crate) fn read_within_limit<T, E>(
        self,
        read: impl FnOnce(&Budget) -> Result<T, E>,
    ) -> Result<Result<T, E>, Failure> {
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

fn stopped_at(limit: Exceeded) -> Failure {
    Failure::stopped(format!(
        "stopped at {limit}. To go on, run it again with more memory (see --memory-limit)"
    ))
}
