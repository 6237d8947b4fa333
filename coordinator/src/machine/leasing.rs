//! Handing units out, and taking them back.

use pumpsynth_proto::v1::assignment::{self, Cells, StableSet};
use pumpsynth_proto::v1::{Assignment, JobState, WorkerInfo, WorkerStatus};

use super::job::{Job, Stage, size};
use super::{Action, Lease, Machine, Millis, Unit, Worker, elimination};

/// A unit fails its job at this many strikes.
const STRIKES_OUT: u32 = 12;
/// A reported failure is likely to repeat, so it weighs more than a lost worker.
pub(super) const STRIKES_FOR_FAILURE: u32 = 4;
const STRIKES_FOR_EXPIRY: u32 = 1;
/// Keeps a report that lists every value to a few megabytes.
const MAX_LISTED_CELLS: u64 = 20_000;
const MAX_WORKERS: usize = 10_000;
const MAX_NAME_CHARS: usize = 100;
/// An idle worker asks for work at least this often.
const IDLE_MILLIS: Millis = 10_000;

impl Machine {
    fn lease_millis(&self) -> Millis {
        self.config.lease.as_millis() as Millis
    }

    fn see(&mut self, info: &WorkerInfo, now: Millis) {
        if self.workers.len() < MAX_WORKERS || self.workers.contains_key(&info.id) {
            let name = || info.name.chars().take(MAX_NAME_CHARS).collect();
            let joining = || Worker {
                status: WorkerStatus { name: name(), threads: info.threads, ..WorkerStatus::default() },
                seen: now,
            };
            self.workers.entry(info.id).or_insert_with(joining).seen = now;
        }
    }

    fn has_work(&self, job: &Job) -> bool {
        let elimination = &self.problems[&job.problem];
        match &job.stage {
            Stage::Finishing(_) => false,
            Stage::Searching(search) if elimination.is_complete() => !search.todo.is_empty(),
            _ => elimination.has_work(),
        }
    }

    /// A unit of the job that holds the fewest leases and, of those, has waited longest. Units take
    /// about the same time, so jobs get equal shares of the workers.
    pub(crate) fn lease(&mut self, worker: &WorkerInfo, now: Millis) -> Option<Assignment> {
        self.see(worker, now);
        let ready = self.active.iter().map(|id| (id, &self.jobs[id])).filter(|(_, job)| self.has_work(job));
        let id = ready.min_by_key(|(_, job)| (job.leases, job.turn, job.record.sequence))?.0.clone();
        let threads = self.workers.values().map(|worker| u64::from(worker.status.threads)).sum();
        let (serial, lease_millis) = (self.next_serial(), self.lease_millis());
        let job = self.jobs.get_mut(&id)?;
        let elimination = self.problems.get_mut(&job.problem)?;
        let unit = match &mut job.stage {
            Stage::Searching(search) if elimination.is_complete() => {
                let wanted =
                    self.config.unit_size.map_or_else(|| search.pace.next_size(size(&search.todo), threads), u64::from);
                let wanted = if self.listing { wanted.min(MAX_LISTED_CELLS) } else { wanted };
                let free = search.todo.first()?;
                let cells = free.start..free.end.min(free.start.saturating_add(wanted));
                search.todo.remove(cells.clone());
                Unit::Cells(cells)
            }
            _ => elimination.take()?,
        };
        let described = match &unit {
            Unit::StableSet => assignment::Unit::StableSet(StableSet {}),
            Unit::Pieces(share) => assignment::Unit::Pieces(*share),
            Unit::Cells(cells) => assignment::Unit::Cells(Cells {
                step: job.record.step.clone(),
                start: cells.start,
                end: cells.end,
                coarser: job.record.coarser,
                list: self.listing,
            }),
        };
        self.turn += 1;
        (job.leases, job.turn) = (job.leases + 1, self.turn);
        job.record.set_state(JobState::Running);
        self.leases.insert(
            serial,
            Lease { job: id, problem: job.problem.clone(), unit, worker: worker.id, expires: now + lease_millis },
        );
        Some(Assignment {
            lease: serial,
            lease_millis: lease_millis.try_into().unwrap_or(u32::MAX),
            problem_id: job.problem.0.clone(),
            shares: elimination.shares,
            edition: elimination.edition,
            unit: Some(described),
        })
    }

    /// Extends a worker's leases, and returns those that it no longer has.
    pub(crate) fn heartbeat(&mut self, worker: &WorkerInfo, leases: &[u64], now: Millis) -> Vec<u64> {
        self.see(worker, now);
        let expires = now + self.lease_millis();
        let mut extend = |id: &u64| {
            self.leases.get_mut(id).filter(|lease| lease.worker == worker.id).map(|lease| lease.expires = expires)
        };
        leases.iter().copied().filter(|id| extend(id).is_none()).collect()
    }

    /// Takes units back from silent workers, and forgets workers that have left.
    pub(crate) fn tick(&mut self, now: Millis) {
        let expired: Vec<u64> =
            self.leases.iter().filter(|(_, lease)| lease.expires <= now).map(|(id, _)| *id).collect();
        for id in expired {
            if let Some(lease) = self.close(id) {
                self.counters.leases_expired += 1;
                tracing::warn!(job = lease.job.0, unit = ?lease.unit, "a lease ran out; the unit goes to another worker");
                self.retry(&lease, STRIKES_FOR_EXPIRY, "each worker that took it went silent", now);
            }
        }
        let patience = self.lease_millis().max(IDLE_MILLIS);
        self.workers.retain(|_, worker| now.saturating_sub(worker.seen) < patience);
    }

    pub(super) fn close(&mut self, id: u64) -> Option<Lease> {
        let lease = self.leases.remove(&id)?;
        if let Some(job) = self.jobs.get_mut(&lease.job) {
            job.leases -= 1;
        }
        Some(lease)
    }

    pub(super) fn revoke(&mut self, unwanted: impl Fn(&Lease) -> bool) {
        let ids: Vec<u64> = self.leases.iter().filter(|(_, lease)| unwanted(lease)).map(|(id, _)| *id).collect();
        for id in ids {
            if let Some(lease) = self.close(id) {
                self.put_back(&lease, 0);
            }
        }
    }

    /// Makes a unit available again, and returns its strikes.
    fn put_back(&mut self, lease: &Lease, strikes: u32) -> Option<u32> {
        let total = if let Unit::Cells(cells) = &lease.unit {
            let Stage::Searching(search) = &mut self.jobs.get_mut(&lease.job)?.stage else { return None };
            search.todo.insert(cells.clone());
            search.strikes.entry(cells.start).or_default()
        } else {
            let elimination = self.problems.get_mut(&lease.problem)?;
            elimination.put_back(&lease.unit);
            elimination.strikes.entry(elimination::slot(&lease.unit).into()).or_default()
        };
        *total += strikes;
        self.actions.push(Action::Wake);
        Some(*total)
    }

    /// Offers a unit again, unless it has failed so often that the jobs waiting for it should.
    pub(super) fn retry(&mut self, lease: &Lease, strikes: u32, reason: &str, now: Millis) {
        if self.put_back(lease, strikes).is_none_or(|total| total < STRIKES_OUT) {
            return;
        }
        let (jobs, unit) = match &lease.unit {
            Unit::Cells(cells) => {
                (vec![lease.job.clone()], format!("the unit of cells {} to {}", cells.start, cells.end - 1))
            }
            Unit::StableSet => (self.active_on(&lease.problem), "the stable set's unit".to_owned()),
            Unit::Pieces(share) => (self.active_on(&lease.problem), format!("elimination unit {share}")),
        };
        for id in jobs {
            self.end(&id, JobState::Failed, format!("{unit} kept failing: {reason}"), now);
        }
    }
}
