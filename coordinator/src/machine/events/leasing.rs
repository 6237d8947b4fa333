//! Handing units out, and renewing their leases.

use pumpsynth_proto::latest::{Assignment, JobState, Passes, WorkerInfo, WorkerStatus};

use super::assignment::describe_unit;
use crate::key::JobId;
use crate::machine::clock::Millis;
use crate::machine::progress::{Job, Phase, Stage};
use crate::machine::state::{Machine, Worker};
use crate::machine::unit::{Knows, Lease, Unit};

/// Keeps a report that lists every value to a few megabytes.
const MAX_LISTED_CELLS: u64 = 20_000;
const MAX_WORKERS: usize = 10_000;
const MAX_NAME_CHARS: usize = 100;

impl Machine {
    /// Gives a worker a unit, if there is one that it can do.
    pub(crate) fn lease(&mut self, worker: &WorkerInfo, now: Millis) -> Option<Assignment> {
        self.hear_from(worker, now);
        let (job, offered) = self.fairest_unit(worker)?;
        let unit = self.take_unit(&job, offered)?;
        self.grant(job, unit, worker.id, now)
    }

    /// Extends a worker's leases, and returns those that it no longer has.
    pub(crate) fn heartbeat(
        &mut self,
        worker: &WorkerInfo,
        leases: &[u64],
        now: Millis,
    ) -> Vec<u64> {
        self.hear_from(worker, now);
        let expires = now + self.lease_millis();
        let mut ended = Vec::new();
        for id in leases {
            match self.leases.get_mut(id) {
                Some(lease) if lease.worker == worker.id => lease.expires = expires,
                _ => ended.push(*id),
            }
        }
        ended
    }

    /// Notes how far a worker's tunings have come, by their leases. That is shown, and not stored.
    pub(crate) fn note_passes(
        &mut self,
        worker: &WorkerInfo,
        passes: impl IntoIterator<Item = (u64, Passes)>,
    ) {
        for (id, passes) in passes {
            if let Some(lease) = self.leases.get(&id)
                && lease.worker == worker.id
                && passes.done <= passes.total
                && let Some(job) = self.jobs.get_mut(&lease.job)
                && let Some(tuning) = &mut job.tuning
            {
                tuning.under_way = Some(passes);
            }
        }
    }

    /// Notes that a worker is alive, and lists it if it is new.
    fn hear_from(&mut self, info: &WorkerInfo, now: Millis) {
        if let Some(worker) = self.workers.get_mut(&info.id) {
            worker.last_heard = now;
        } else if self.workers.len() < MAX_WORKERS {
            let worker = Worker {
                status: WorkerStatus {
                    name: info.name.chars().take(MAX_NAME_CHARS).collect(),
                    threads: info.threads,
                    ..WorkerStatus::default()
                },
                knows: Knows::of(info),
                last_heard: now,
            };
            self.workers.insert(info.id, worker);
        }
    }

    /// A unit of the job that holds the fewest leases and, of those, has waited longest. Units take
    /// about the same time, so jobs get equal shares of the workers.
    fn fairest_unit(&self, worker: &WorkerInfo) -> Option<(JobId, Unit)> {
        if !self.has_room {
            return None;
        }
        let (id, _, unit) = self
            .active
            .iter()
            .map(|id| (id, &self.jobs[id]))
            .filter(|(_, job)| job.suits(worker.id, Knows::of(worker)))
            .filter_map(|(id, job)| Some((id, job, self.next_unit(job)?)))
            .min_by_key(|(_, job, _)| (job.leases, job.last_turn, job.record.sequence))?;
        Some((id.clone(), unit))
    }

    /// The unit that a job has to give next. For cells, it is the whole of the first free range.
    fn next_unit(&self, job: &Job) -> Option<Unit> {
        let elimination = &self.problems[&job.problem];
        match &job.stage {
            Stage::Idle if job.tuning.is_some() => (job.leases == 0).then_some(Unit::Tuning),
            Stage::Idle if job.is_sweep() => elimination.next_point(),
            // Which pieces are needed is not known until the grid is.
            Stage::Idle => elimination.next().filter(|unit| *unit == Unit::StableSet),
            Stage::Enumerating(enumeration) => {
                // All but the scout work from the pieces.
                if enumeration.phase == Phase::Scouting || elimination.is_complete() {
                    enumeration.next()
                } else {
                    elimination.next()
                }
            }
            Stage::Exploring(exploring) => {
                let open_box = exploring.next(job.chain_search.as_ref()?)?;
                Some(Unit::Explore(open_box))
            }
            Stage::Planning | Stage::Finishing { .. } => None,
        }
    }

    /// Takes a job's next unit off its list, after cutting a range of cells to size.
    fn take_unit(&mut self, id: &JobId, mut unit: Unit) -> Option<Unit> {
        let job = self.jobs.get_mut(id)?;
        match (&mut unit, &mut job.stage) {
            (Unit::Cells(cells), Stage::Enumerating(enumeration)) => {
                let threads_of = |worker: &Worker| u64::from(worker.status.threads);
                let mut size = match self.config.unit_size {
                    Some(fixed) => fixed.get(),
                    None => enumeration.paced_size(self.workers.values().map(threads_of).sum()),
                };
                if self.listing {
                    size = size.min(MAX_LISTED_CELLS);
                }
                cells.end = cells.end.min(cells.start.saturating_add(size));
                enumeration.take_cells(cells.clone());
            }
            (Unit::Scout | Unit::Bound, Stage::Enumerating(enumeration)) => {
                enumeration.take_phase_unit();
            }
            (Unit::Explore(open_box), Stage::Exploring(exploring)) => exploring.take(open_box),
            (Unit::Tuning, _) => job.tuning.as_mut()?.under_way = Some(Passes::default()),
            (shared, _) => self.problems.get_mut(&job.problem)?.take(shared),
        }
        Some(unit)
    }

    /// Opens a lease on a unit that has been taken.
    fn grant(&mut self, id: JobId, unit: Unit, worker: u64, now: Millis) -> Option<Assignment> {
        let serial = self.next_serial();
        let lease_millis = self.lease_millis();
        let job = self.jobs.get_mut(&id)?;
        let elimination = self.problems.get(&job.problem)?;
        let assignment = Assignment {
            lease: serial,
            lease_millis: lease_millis.try_into().unwrap_or(u32::MAX),
            problem_id: job.problem.0.clone(),
            shares: elimination.shares,
            edition: elimination.edition,
            unit: describe_unit(&unit, job, self.listing, now),
        };

        self.leases_granted += 1;
        job.leases += 1;
        job.last_turn = self.leases_granted;
        job.record.set_state(JobState::Running);
        let lease = Lease {
            job: id,
            problem: job.problem.clone(),
            unit,
            worker,
            expires: now + lease_millis,
            spans_long_pause: false,
        };
        self.leases.insert(serial, lease);
        Some(assignment)
    }
}
