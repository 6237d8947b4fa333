//! All that the machine holds, and what can be read from it.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use prost::Message;
use pumpsynth_memory::Limit;
use pumpsynth_proto::latest::{JobStatus, Overview, WorkerStatus};

use super::Millis;
use super::action::Action;
use super::progress::{Elimination, Job};
use super::unit::{Knows, Lease};
use crate::config::Config;
use crate::key::{Change, JobId, Key, PolicyId, ProblemId};
use crate::shelving::shelved;

/// The state of one coordinator. Its events are the methods in `events`.
pub(crate) struct Machine {
    pub(super) config: Config,
    /// Whether every cell's value is wanted, which rules out reuse.
    pub(super) listing: bool,
    /// Whether the store's disk has room for more work.
    pub(super) has_room: bool,

    pub(super) jobs: BTreeMap<JobId, Job>,
    /// The jobs that this process is to carry to their end.
    pub(super) active: BTreeSet<JobId>,
    pub(super) problems: BTreeMap<ProblemId, Elimination>,
    pub(super) leases: BTreeMap<u64, Lease>,
    pub(super) workers: BTreeMap<u64, Worker>,
    /// The last lease or edition. It starts at random, so none from before a restart is live.
    serial: u64,
    pub(super) leases_granted: u64,
    pub(crate) counters: Counters,

    /// The jobs whose records have changed since the last [`Machine::drain`].
    pub(super) unsaved: BTreeSet<JobId>,
    /// The changes to all other records since then.
    pub(super) changes: Vec<Change>,
    pub(super) actions: Vec<Action>,
}

/// A worker that has been heard from lately.
#[derive(Debug)]
pub(super) struct Worker {
    pub(super) status: WorkerStatus,
    pub(super) knows: Knows,
    pub(super) last_heard: Millis,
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

impl Machine {
    /// A machine with no jobs, whose leases are numbered after `seed`.
    pub(super) fn new(config: Config, listing: bool, seed: u64) -> Machine {
        Machine {
            config,
            listing,
            has_room: true,
            jobs: BTreeMap::new(),
            active: BTreeSet::new(),
            problems: BTreeMap::new(),
            leases: BTreeMap::new(),
            workers: BTreeMap::new(),
            serial: seed,
            leases_granted: 0,
            counters: Counters::default(),
            unsaved: BTreeSet::new(),
            changes: vec![],
            actions: vec![],
        }
    }

    /// What must be committed, and what must be done after that.
    pub(crate) fn drain(&mut self) -> (Vec<Change>, Vec<Action>) {
        for id in mem::take(&mut self.unsaved) {
            // A job that has been deleted has no record, which removes the stored one.
            let job = self.jobs.get(&id);
            let record = job.map(|job| shelved(job.to_record()).encode_to_vec());
            self.changes.push((Key::Job(id), record));
        }
        (mem::take(&mut self.changes), mem::take(&mut self.actions))
    }

    pub(crate) fn memory(&self) -> &Limit {
        &self.config.memory
    }

    pub(crate) fn status(&self, id: &JobId) -> Option<JobStatus> {
        self.jobs.get(id).map(|job| self.job_status(job))
    }

    /// Every job in the order of submission, and every worker.
    pub(crate) fn overview(&self, now: Millis) -> Overview {
        let mut jobs: Vec<&Job> = self.jobs.values().collect();
        jobs.sort_by_key(|job| job.record.sequence);
        let workers = self.workers.iter();
        Overview {
            jobs: jobs.into_iter().map(|job| self.job_status(job)).collect(),
            workers: workers
                .map(|(id, worker)| self.worker_status(*id, worker, now))
                .collect(),
        }
    }

    fn job_status(&self, job: &Job) -> JobStatus {
        job.status(self.problems.get(&job.problem))
    }

    fn worker_status(&self, id: u64, worker: &Worker, now: Millis) -> WorkerStatus {
        let held = self.leases.values().filter(|lease| lease.worker == id);
        WorkerStatus {
            leases: held.count() as u32,
            silent_millis: now.saturating_sub(worker.last_heard),
            ..worker.status.clone()
        }
    }

    /// What to call a worker in a message. One that has been forgotten goes by its id.
    pub(super) fn worker_name(&self, id: u64) -> String {
        match self.workers.get(&id) {
            Some(worker) => worker.status.name.clone(),
            None => format!("{id:x}"),
        }
    }

    pub(super) fn lease_millis(&self) -> Millis {
        self.config.lease.as_millis() as Millis
    }

    pub(super) fn next_serial(&mut self) -> u64 {
        self.serial = self.serial.wrapping_add(1);
        self.serial
    }

    /// The active jobs that share a problem's units.
    pub(super) fn active_on(&self, problem: &ProblemId) -> Vec<JobId> {
        self.active
            .iter()
            .filter(|id| self.jobs[*id].problem == *problem)
            .cloned()
            .collect()
    }

    /// Stores an encoded problem with all its units still to do, unless it is known already.
    pub(super) fn add_problem(&mut self, id: &ProblemId, shares: u32, encoded: Vec<u8>) {
        if self.problems.contains_key(id) {
            return;
        }
        let elimination = Elimination::new(shares, self.next_serial());
        self.problems.insert(id.clone(), elimination);
        self.changes.push((Key::Problem(id.clone()), Some(encoded)));
        self.save_shares(id, shares);
    }

    pub(super) fn save_shares(&mut self, id: &ProblemId, shares: u32) {
        let record = shares.to_be_bytes().to_vec();
        self.changes.push((Key::Shares(id.clone()), Some(record)));
    }

    /// Removes a problem's stable set and pieces. Returns how many shares it has.
    pub(super) fn drop_elimination(&mut self, id: &ProblemId) -> Option<u32> {
        let dropped = self.problems.remove(id)?;
        for unit in dropped.units() {
            self.changes.push((Elimination::key(id, &unit), None));
        }
        Some(dropped.shares)
    }

    pub(super) fn drop_policy_if_unused(&mut self, policy: PolicyId) {
        if self.jobs.values().all(|job| job.policy() != Some(&policy)) {
            self.changes.push((Key::Policy(policy), None));
        }
    }
}
