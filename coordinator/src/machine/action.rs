//! What the machine asks its owner to do, and what comes of that.

use std::sync::Arc;

use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::{Cell, Outcome, Problem};
use pumpsynth_qe::{Budget, Rational};

use crate::error::Refutation;
use crate::key::{JobId, Key, PolicyId, ProblemId};

/// Work that is too slow for the machine itself. Its result comes back as an event.
#[derive(Debug)]
pub(crate) enum Action {
    /// Number the cells, then call `Machine::planned`.
    Plan(Planning),
    /// Check a job's answer and write its document, then call `Machine::finished`.
    Finish(JobId, Ending),
    /// Hand on the next cells' values.
    List(Vec<Cell>),
    /// There may be new units to lease, or a job has ended.
    Wake,
}

/// A job whose stable set is known, and which now needs its grid.
#[derive(Debug)]
pub(crate) struct Planning {
    pub(crate) job: JobId,
    pub(crate) problem: ProblemId,
    /// How many outer variables the problem has.
    pub(crate) outer: usize,
    /// Without a step there are no cells.
    pub(crate) step: Option<Rational>,
}

/// What a job's document is written from.
#[derive(Debug)]
pub(crate) enum Ending {
    Search(Box<SearchEnd>),
    Tuning(TuningEnd),
    Sweep(SweepEnd),
}

/// A job whose search is over, or has been stopped.
#[derive(Debug)]
pub(crate) struct SearchEnd {
    pub(crate) problem: ProblemId,
    /// The problem as it was submitted.
    pub(crate) statement: Arc<Problem>,
    pub(crate) best: Option<Cell>,
    /// The record of the best cell's policy, if a worker sent that too.
    pub(crate) policy: Option<PolicyId>,
    /// Whether the pieces themselves are the answer.
    pub(crate) explicit: bool,
    /// All that is known without the store.
    pub(crate) outcome: Outcome,
    /// Cancelled if the job ends in the meantime.
    pub(crate) budget: Budget,
}

/// A job whose tuning is over, has been stopped, or was not needed.
#[derive(Debug)]
pub(crate) struct TuningEnd {
    /// The record of the finished table, if there is one.
    pub(crate) finished_in: Option<Key>,
    /// The table to publish otherwise.
    pub(crate) fallback: Option<Tuned>,
    /// The limit that was reached, in words.
    pub(crate) stopped_by: Option<String>,
}

/// A sweep whose points are all in the store.
#[derive(Debug)]
pub(crate) struct SweepEnd {
    pub(crate) problem: ProblemId,
    pub(crate) points: u32,
    /// How many came from earlier sweeps.
    pub(crate) reused: u32,
}

/// How [`Action::Finish`] ended, unless it failed.
#[derive(Debug)]
pub(crate) enum Finished {
    Document(String),
    /// The whole answer did not fit in memory. This is what could be said without it.
    Partial {
        document: String,
        message: String,
    },
    /// What the workers reported is not true.
    Refuted(Refutation),
}
