//! The coordinator's core: a state machine with no I/O. Events and the time go in, as method calls;
//! changes to the store and [`Action`]s come out.
//!
//! Invariants, which the simulation checks under loss, duplication, reordering and restarts:
//! - Each cell of a job is in exactly one of: to do, one live lease, done.
//! - Only a report on a live lease counts, and it ends that lease. So none counts twice.
//! - The changes of one event go to the store together, before anyone is answered.

mod chain_search;
mod elimination;
mod exploring;
mod inherit;
mod job;
mod leasing;
mod lifecycle;
mod pace;
mod reports;
mod restore;
mod stages;
#[cfg(any(test, fuzzing))]
#[cfg_attr(fuzzing, allow(unused))]
pub(crate) mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use prost::Message;
use pumpsynth_memory::Limit;
use pumpsynth_optimize::chain::OpenBox;
use pumpsynth_optimize::{Cell, Outcome, Problem};
use pumpsynth_proto::v1::{JobStatus, Overview, WorkerStatus};
use pumpsynth_qe::{Budget, Rational};

use crate::Config;
use crate::key::{JobId, Key, PolicyId, ProblemId};
use crate::store::Change;
use elimination::Elimination;
use job::Job;
pub(crate) use lifecycle::{Refusal, Submission};
pub(crate) use stages::Finished;

/// Milliseconds since 1970, from a clock that never runs backwards.
pub(crate) type Millis = u64;

/// Work that is too slow for the machine itself. Its result comes back as an event.
#[derive(Debug)]
pub(crate) enum Action {
    /// Number the cells, of which there are none without a step, then call [`Machine::planned`].
    Plan {
        job: JobId,
        problem: ProblemId,
        outer: usize,
        step: Option<Rational>,
    },
    /// Recompute the winner and write the document, then call [`Machine::finished`].
    Finish(Box<Finishing>),
    /// Hand on the next cells' values.
    List(Vec<Cell>),
    /// There may be new units to lease, or a job has ended.
    Wake,
}

/// A job whose search is over, or has been stopped.
#[derive(Debug)]
pub(crate) struct Finishing {
    pub(crate) job: JobId,
    pub(crate) problem: ProblemId,
    pub(crate) statement: Arc<Problem>,
    pub(crate) best: Option<Cell>,
    /// The record of the best cell's policy, if a worker sent that too.
    pub(crate) policy: Option<PolicyId>,
    pub(crate) explicit: bool,
    /// All that is known without the store.
    pub(crate) outcome: Outcome,
    pub(crate) budget: Budget,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Unit {
    StableSet,
    Pieces(u32),
    Cells(Range<u64>),
    Scout,
    Bound,
    Explore(OpenBox),
}

impl Unit {
    /// Whether it serves every job on its problem, and not just one.
    fn is_shared(&self) -> bool {
        matches!(self, Unit::StableSet | Unit::Pieces(_))
    }
}

#[derive(Debug)]
struct Lease {
    /// The job whose turn it was. An elimination also serves the other jobs on its problem.
    job: JobId,
    problem: ProblemId,
    unit: Unit,
    worker: u64,
    expires: Millis,
    /// Whether the coordinator paused for so long that an expiry would say nothing of the worker or the unit.
    is_excused: bool,
}

#[derive(Debug)]
struct Worker {
    status: WorkerStatus,
    knows_chains: bool,
    seen: Millis,
}

/// Totals since the process started.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Counters {
    pub(crate) units_done: u64,
    pub(crate) units_failed: u64,
    pub(crate) leases_expired: u64,
    pub(crate) reports_ignored: u64,
    pub(crate) cells_evaluated: u64,
}

pub(crate) struct Machine {
    config: Config,
    /// Whether every cell's value is wanted, which rules out reuse.
    listing: bool,
    /// Whether the store's disk has room for more work.
    has_room: bool,
    jobs: BTreeMap<JobId, Job>,
    /// The jobs that this process is to carry to their end.
    active: BTreeSet<JobId>,
    problems: BTreeMap<ProblemId, Elimination>,
    leases: BTreeMap<u64, Lease>,
    workers: BTreeMap<u64, Worker>,
    /// The last lease or edition. It starts at random, so none from before a restart is live.
    serial: u64,
    /// How many leases have been granted.
    turn: u64,
    pub(crate) counters: Counters,
    unsaved: BTreeSet<JobId>,
    changes: Vec<Change>,
    actions: Vec<Action>,
}

impl Machine {
    /// What must be committed, and what must be done after that.
    pub(crate) fn drain(&mut self) -> (Vec<Change>, Vec<Action>) {
        for id in std::mem::take(&mut self.unsaved) {
            let record = self
                .jobs
                .get(&id)
                .map(|job| job.to_record().encode_to_vec());
            self.changes.push((Key::Job(id), record));
        }
        (
            std::mem::take(&mut self.changes),
            std::mem::take(&mut self.actions),
        )
    }

    pub(crate) fn memory(&self) -> &Limit {
        &self.config.memory
    }

    pub(crate) fn status(&self, id: &JobId) -> Option<JobStatus> {
        self.jobs
            .get(id)
            .map(|job| job.status(self.problems.get(&job.problem)))
    }

    pub(crate) fn overview(&self, now: Millis) -> Overview {
        let mut jobs: Vec<&Job> = self.jobs.values().collect();
        jobs.sort_by_key(|job| job.record.sequence);
        let worker = |(id, worker): (&u64, &Worker)| WorkerStatus {
            leases: self
                .leases
                .values()
                .filter(|lease| lease.worker == *id)
                .count() as u32,
            silent_millis: now.saturating_sub(worker.seen),
            ..worker.status.clone()
        };
        Overview {
            jobs: jobs
                .into_iter()
                .map(|job| job.status(self.problems.get(&job.problem)))
                .collect(),
            workers: self.workers.iter().map(worker).collect(),
        }
    }

    fn next_serial(&mut self) -> u64 {
        self.serial = self.serial.wrapping_add(1);
        self.serial
    }

    fn active_on(&self, problem: &ProblemId) -> Vec<JobId> {
        self.active
            .iter()
            .filter(|id| self.jobs[*id].problem == *problem)
            .cloned()
            .collect()
    }
}
