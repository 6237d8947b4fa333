//! The memory limit of each kind of process.
//!
//! A worker and a coordinator stop their work at the limit, and carry on. A command that runs once also ends
//! itself a little above the limit, in case a stage that cannot be stopped takes it there.

use std::num::NonZeroU64;

use pumpsynth_memory::{Allowance, Exceeded, Limit, MEGABYTE};
use pumpsynth_qe::{Budget, Stopped};

use crate::exit::Failure;

/// With less, the program with a store open could not even say what it has found.
const LEAST_TO_ANSWER: u64 = 64 * MEGABYTE;
/// The share of the limit, in percent, at which a command stops preparing a job or writing its answer. It is
/// above that of the search, so that a search that is stopped still gets its answer.
const ANSWER_PERCENT: u64 = 110;
/// The same for ending the process.
const END_PERCENT: u64 = 120;

/// What a process may have.
#[derive(Clone, Copy)]
pub(crate) struct Memory(Option<Allowance>);

impl Memory {
    pub(crate) fn new(megabytes: Option<NonZeroU64>) -> Memory {
        Memory(Allowance::for_this_process(megabytes))
    }

    /// The same for a command that runs once. From now on, the process ends if it goes well past the limit.
    pub(crate) fn for_command(megabytes: Option<NonZeroU64>) -> Memory {
        let memory = Memory::new(megabytes);
        memory
            .raised(END_PERCENT)
            .when_passed(|limit| std::process::exit(stopped_at(limit).report() as i32));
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
        work(watch.budget()).map_err(|stopped| {
            watch
                .exceeded()
                .map_or_else(|| Failure::stopped(stopped), stopped_at)
        })
    }

    /// The same for a reader, which gives an error of its own when it is stopped.
    pub(crate) fn read_within_limit<T, E>(
        self,
        read: impl FnOnce(&Budget) -> Result<T, E>,
    ) -> Result<Result<T, E>, Failure> {
        self.within_limit(|budget| match read(budget) {
            Err(error) => budget.check().map(|()| Err(error)),
            read => Ok(read),
        })
    }

    fn raised(self, percent: u64) -> Limit {
        let raise = |allowance: Allowance| {
            Limit::at(
                (allowance.bytes().max(LEAST_TO_ANSWER) / 100).saturating_mul(percent),
                allowance,
            )
        };
        self.0.map(raise).unwrap_or_default()
    }
}

fn stopped_at(limit: Exceeded) -> Failure {
    Failure::stopped(format!(
        "stopped at {limit}. To go on, run it again with more memory (see --memory-limit)"
    ))
}
