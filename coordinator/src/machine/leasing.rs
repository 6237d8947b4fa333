//! Handing units out, and taking them back.

use std::ops::Range;

use pumpsynth_proto::Wire;
use pumpsynth_proto::v1::assignment::{self, Bound, Cells, StableSet};
use pumpsynth_proto::v1::{Assignment, JobState, WorkerInfo, WorkerStatus};
use pumpsynth_qe::Int;

use super::job::{Job, Phase, Stage, size};
use super::{Action, Lease, Machine, Millis, Unit, Worker, elimination};
use crate::finish::MORE_MEMORY;
use crate::key::JobId;

/// A unit fails its job at this many strikes.
const STRIKES_OUT: u32 = 12;
/// A reported failure is likely to repeat, so it weighs more than a lost worker.
pub(super) const STRIKES_FOR_FAILURE: u32 = 4;
const STRIKES_FOR_EXPIRY: u32 = 1;
/// Keeps a report that lists every value to a few megabytes.
const MAX_LISTED_CELLS: u64 = 20_000;
/// A lower bound is refined well below the step, so that an open gap is mostly the grid's fault.
const BOXES_A_STEP: u32 = 64;
const MAX_WORKERS: usize = 10_000;
const MAX_NAME_CHARS: usize = 100;
/// An idle worker asks for work at least this often.
const IDLE_MILLIS: Millis = 10_000;
/// Workers that were started together do not all arrive at once.
const WAIT_FOR_A_LARGER_WORKER: Millis = 1000;

impl Machine {
    fn lease_millis(&self) -> Millis {
        self.config.lease.as_millis() as Millis
    }

    fn see(&mut self, info: &WorkerInfo, now: Millis) {
        if self.workers.len() < MAX_WORKERS || self.workers.contains_key(&info.id) {
            let name = || info.name.chars().take(MAX_NAME_CHARS).collect();
            let joining = || Worker {
                status: WorkerStatus {
                    name: name(),
                    threads: info.threads,
                    ..WorkerStatus::default()
                },
                knows_chains: info.knows_chains,
                seen: now,
            };
            self.workers.entry(info.id).or_insert_with(joining).seen = now;
        }
    }

    /// The unit that a job has to give next. For cells, it is the whole of the first free range.
    fn next_unit(&self, job: &Job, worker: &WorkerInfo) -> Option<Unit> {
        let elimination = &self.problems[&job.problem];
        match &job.stage {
            _ if !self.has_room || !job.suits(worker.id, worker.knows_chains) => None,
            Stage::Exploring(exploring) => exploring
                .next(job.chain_search.as_ref()?)
                .map(Unit::Explore),
            // Which pieces are needed is not known until the grid is.
            Stage::Idle => elimination.next().filter(|unit| *unit == Unit::StableSet),
            Stage::Planning | Stage::Finishing(..) => None,
            Stage::Searching(search)
                if search.phase != Phase::Scouting && !elimination.is_complete() =>
            {
                elimination.next()
            }
            Stage::Searching(search) if search.phase == Phase::Cells => {
                search.todo.first().cloned().map(Unit::Cells)
            }
            Stage::Searching(search) => search.errand.clone(),
        }
    }

    /// A unit of the job that holds the fewest leases and, of those, has waited longest. Units take
    /// about the same time, so jobs get equal shares of the workers.
    pub(crate) fn lease(&mut self, worker: &WorkerInfo, now: Millis) -> Option<Assignment> {
        self.see(worker, now);
        let ready = self
            .active
            .iter()
            .filter_map(|id| Some((id, &self.jobs[id], self.next_unit(&self.jobs[id], worker)?)));
        let (id, _, mut unit) =
            ready.min_by_key(|(_, job, _)| (job.leases, job.turn, job.record.sequence))?;
        let id = id.clone();
        let threads = self
            .workers
            .values()
            .map(|worker| u64::from(worker.status.threads))
            .sum();
        let (serial, lease_millis) = (self.next_serial(), self.lease_millis());
        let job = self.jobs.get_mut(&id)?;
        let elimination = self.problems.get_mut(&job.problem)?;
        match (&mut unit, &mut job.stage) {
            (Unit::Cells(cells), Stage::Searching(search)) => {
                let wanted = self.config.unit_size.map_or_else(
                    || search.pace.next_size(size(&search.todo), threads),
                    u64::from,
                );
                let wanted = if self.listing {
                    wanted.min(MAX_LISTED_CELLS)
                } else {
                    wanted
                };
                cells.end = cells.end.min(cells.start.saturating_add(wanted));
                search.todo.remove(cells.clone());
            }
            (Unit::Scout | Unit::Bound, Stage::Searching(search)) => search.errand = None,
            (Unit::Explore(open_box), Stage::Exploring(exploring)) => exploring.take(open_box),
            (shared, _) => elimination.take(shared),
        }
        let described = describe(&unit, job, self.listing);
        self.turn += 1;
        (job.leases, job.turn) = (job.leases + 1, self.turn);
        job.record.set_state(JobState::Running);
        self.leases.insert(
            serial,
            Lease {
                job: id,
                problem: job.problem.clone(),
                unit,
                worker: worker.id,
                expires: now + lease_millis,
                is_excused: false,
            },
        );
        Some(Assignment {
            lease: serial,
            lease_millis: lease_millis.try_into().unwrap_or(u32::MAX),
            problem_id: job.problem.0.clone(),
            shares: elimination.shares,
            edition: elimination.edition,
            unit: described,
        })
    }

    /// Extends a worker's leases, and returns those that it no longer has.
    pub(crate) fn heartbeat(
        &mut self,
        worker: &WorkerInfo,
        leases: &[u64],
        now: Millis,
    ) -> Vec<u64> {
        self.see(worker, now);
        let expires = now + self.lease_millis();
        let mut extend = |id: &u64| {
            self.leases
                .get_mut(id)
                .filter(|lease| lease.worker == worker.id)
                .map(|lease| lease.expires = expires)
        };
        leases
            .iter()
            .copied()
            .filter(|id| extend(id).is_none())
            .collect()
    }

    /// Stops overdue jobs, takes units back from silent workers, and forgets workers that have left.
    pub(crate) fn tick(&mut self, now: Millis) {
        self.enforce_timeouts(now);
        let expired: Vec<u64> = self
            .leases
            .iter()
            .filter(|(_, lease)| lease.expires <= now)
            .map(|(id, _)| *id)
            .collect();
        for id in expired {
            if let Some(lease) = self.close(id) {
                self.counters.leases_expired += 1;
                let worker = self.name_of(lease.worker);
                tracing::warn!(job = lease.job.0, unit = ?lease.unit, worker, "a lease ran out; the unit goes to another worker");
                let strikes = if lease.is_excused {
                    0
                } else {
                    STRIKES_FOR_EXPIRY
                };
                self.retry(
                    &lease,
                    strikes,
                    &format!("each worker that took it went silent, the last being {worker:?}"),
                    now,
                );
            }
        }
        let patience = self.lease_millis().max(IDLE_MILLIS);
        self.workers
            .retain(|_, worker| now.saturating_sub(worker.seen) < patience);
        self.stop_jobs_too_big_for_all(now);
    }

    /// Allows for a time in which the coordinator itself did not run, and so could hear no worker.
    pub(crate) fn excuse_pause(&mut self, pause: Millis) {
        // After a long pause a worker may need longer than its lease to connect again.
        let is_long = pause >= self.lease_millis() / 2;
        for lease in self.leases.values_mut() {
            lease.expires = lease.expires.saturating_add(pause);
            lease.is_excused |= is_long;
        }
        for worker in self.workers.values_mut() {
            worker.seen = worker.seen.saturating_add(pause);
        }
    }

    /// Tells whether the store's disk has room. Without it, no job is accepted and no unit is handed out.
    pub(crate) fn set_room(&mut self, has_room: bool) {
        match (self.has_room, has_room) {
            (true, false) => {
                tracing::warn!(
                    "the store's disk is nearly full; jobs wait until some are deleted or space is freed"
                )
            }
            (false, true) => {
                tracing::info!("the store's disk has room again");
                self.actions.push(Action::Wake);
            }
            _ => {}
        }
        self.has_room = has_room;
    }

    pub(super) fn name_of(&self, worker: u64) -> String {
        self.workers.get(&worker).map_or_else(
            || format!("{worker:x}"),
            |worker| worker.status.name.clone(),
        )
    }

    /// Leaves a lease's jobs to other workers, because this one has reached a limit of its own.
    pub(super) fn pass_over(&mut self, lease: &Lease, limit: String, now: Millis) {
        let worker = self.name_of(lease.worker);
        for id in self.waiting_for(lease) {
            let Some(job) = self.jobs.get_mut(&id) else {
                continue;
            };
            tracing::info!(
                job = id.0,
                worker,
                limit,
                "a worker reached a limit; the job is left to any others"
            );
            job.too_big_for.insert(lease.worker);
            job.limit = Some((limit.clone(), now));
        }
    }

    /// Stops the jobs on which a worker has reached a limit, and which no other worker could take.
    fn stop_jobs_too_big_for_all(&mut self, now: Millis) {
        let stranded = |id: &JobId| {
            let job = &self.jobs[id];
            let (limit, _) = job
                .limit
                .as_ref()
                .filter(|(_, reached)| now >= reached + WAIT_FOR_A_LARGER_WORKER)?;
            let has_hope = self
                .workers
                .iter()
                .any(|(id, worker)| job.suits(*id, worker.knows_chains));
            (!has_hope).then(|| (id.clone(), limit.clone()))
        };
        for (id, limit) in self.active.iter().filter_map(stranded).collect::<Vec<_>>() {
            self.stop(&id, &limit, Some(MORE_MEMORY));
        }
    }

    pub(super) fn close(&mut self, id: u64) -> Option<Lease> {
        let lease = self.leases.remove(&id)?;
        if let Some(job) = self.jobs.get_mut(&lease.job) {
            job.leases -= 1;
        }
        Some(lease)
    }

    pub(super) fn revoke(&mut self, unwanted: impl Fn(&Lease) -> bool) {
        let ids: Vec<u64> = self
            .leases
            .iter()
            .filter(|(_, lease)| unwanted(lease))
            .map(|(id, _)| *id)
            .collect();
        for id in ids {
            if let Some(lease) = self.close(id) {
                self.put_back(&lease, 0);
            }
        }
    }

    /// Makes a unit available again, and returns its strikes.
    pub(super) fn put_back(&mut self, lease: &Lease, strikes: u32) -> Option<u32> {
        let total = if lease.unit.is_shared() {
            let elimination = self.problems.get_mut(&lease.problem)?;
            elimination.put_back(&lease.unit);
            elimination
                .strikes
                .entry(elimination::slot(&lease.unit).into())
                .or_default()
        } else if let Unit::Explore(open_box) = &lease.unit {
            let Stage::Exploring(exploring) = &mut self.jobs.get_mut(&lease.job)?.stage else {
                return None;
            };
            exploring.put_back(open_box)
        } else {
            let Stage::Searching(search) = &mut self.jobs.get_mut(&lease.job)?.stage else {
                return None;
            };
            let first = if let Unit::Cells(cells) = &lease.unit {
                search.todo.insert(cells.clone());
                cells.start
            } else {
                search.errand = Some(lease.unit.clone());
                search.cells.end
            };
            search.strikes.entry(first).or_default()
        };
        *total += strikes;
        self.actions.push(Action::Wake);
        Some(*total)
    }

    /// Offers a unit again, unless it has failed so often that the jobs waiting for it should.
    pub(super) fn retry(&mut self, lease: &Lease, strikes: u32, reason: &str, now: Millis) {
        if self
            .put_back(lease, strikes)
            .is_none_or(|total| total < STRIKES_OUT)
        {
            return;
        }
        let unit = match &lease.unit {
            Unit::Cells(cells) => format!("the unit of cells {} to {}", cells.start, cells.end - 1),
            Unit::StableSet => "the stable set's unit".to_owned(),
            Unit::Pieces(share) => format!("elimination unit {share}"),
            Unit::Scout => "the search for a first cell".to_owned(),
            Unit::Bound => "the lower bound's unit".to_owned(),
            Unit::Explore(open_box) => format!(
                "the unit of the cells from {:?} to {:?} steps",
                open_box.low, open_box.high
            ),
        };
        for id in self.waiting_for(lease) {
            self.end(
                &id,
                JobState::Failed,
                format!("{unit} kept failing: {reason}"),
                now,
            );
        }
    }

    /// The jobs that cannot go on without a lease's unit.
    pub(super) fn waiting_for(&self, lease: &Lease) -> Vec<JobId> {
        if lease.unit.is_shared() {
            self.active_on(&lease.problem)
        } else {
            vec![lease.job.clone()]
        }
    }
}

/// A job's unit, as a worker is told it.
fn describe(unit: &Unit, job: &Job, list: bool) -> Option<assignment::Unit> {
    let best = job.best.as_ref().map(Wire::to_wire);
    let cells = |cells: &Range<u64>| Cells {
        step: job.record.step.clone(),
        start: cells.start,
        end: cells.end,
        coarser: job.record.coarser,
        list,
        prune: job.record.is_pruned,
        best: best.clone().filter(|_| job.record.is_pruned),
    };
    Some(match (unit, &job.stage) {
        (Unit::StableSet, _) => assignment::Unit::StableSet(StableSet {}),
        (Unit::Pieces(share), _) => assignment::Unit::Pieces(*share),
        (Unit::Cells(range), _) => assignment::Unit::Cells(cells(range)),
        (Unit::Scout, Stage::Searching(search)) => assignment::Unit::Scout(cells(&search.cells)),
        (Unit::Scout, _) => return None,
        (Unit::Explore(open_box), _) => {
            assignment::Unit::Explore(job.describe_region(open_box, list)?)
        }
        (Unit::Bound, _) => assignment::Unit::Bound(Bound {
            resolution: (&job.step / Int::from(BOXES_A_STEP)).to_string(),
            gap: job.gap.as_ref()?.to_string(),
            best,
        }),
    })
}
