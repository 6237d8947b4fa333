//! Handing units out, with what a worker must know of their jobs, and renewing their leases.

use std::ops::Range;

use pumpsynth_optimize::chain::OpenBox;
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::assignment::{
    self, Bound, Cells, Explore, StableSet, Tune, explore::Goal,
};
use pumpsynth_proto::latest::{Assignment, JobState, Passes, WorkerInfo, WorkerStatus};
use pumpsynth_qe::{Int, Rational};

use crate::key::JobId;
use crate::machine::Millis;
use crate::machine::progress::{Job, Phase, Stage};
use crate::machine::state::{Machine, Worker};
use crate::machine::unit::{Knows, Lease, Unit};

/// Keeps a report that lists every value to a few megabytes.
const MAX_LISTED_CELLS: u64 = 20_000;
const MAX_WORKERS: usize = 10_000;
const MAX_NAME_CHARS: usize = 100;
/// A lower bound is refined well below the step, so that an open gap is mostly the grid's fault.
const BOUND_BOXES_PER_STEP: u32 = 64;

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

/// A unit as a worker is told it. With `list`, the worker is to report every cell's value. `None`
/// if the job has no such unit.
fn describe_unit(unit: &Unit, job: &Job, list: bool, now: Millis) -> Option<assignment::Unit> {
    Some(match unit {
        Unit::StableSet => assignment::Unit::StableSet(StableSet {}),
        Unit::Pieces(share) => assignment::Unit::Pieces(*share),
        Unit::Point(index) => assignment::Unit::Point(*index),
        Unit::Cells(cells) => assignment::Unit::Cells(describe_cells(cells, job, list)),
        Unit::Scout => {
            let Stage::Enumerating(enumeration) = &job.stage else {
                return None;
            };
            assignment::Unit::Scout(describe_cells(&enumeration.cells, job, list))
        }
        Unit::Bound => assignment::Unit::Bound(describe_bound(job)?),
        Unit::Explore(open_box) => assignment::Unit::Explore(describe_box(open_box, job, list)?),
        Unit::Tuning => assignment::Unit::Tune(Tune {
            millis_left: job.deadline().map(|deadline| deadline.saturating_sub(now)),
        }),
    })
}

fn describe_cells(cells: &Range<u64>, job: &Job, list: bool) -> Cells {
    let prune = job.record.is_pruned;
    let to_beat = job.best.as_ref().filter(|_| prune);
    Cells {
        step: job.record.step.clone(),
        start: cells.start,
        end: cells.end,
        coarser: job.record.coarser,
        list,
        prune,
        best: to_beat.map(Wire::to_wire),
    }
}

fn describe_bound(job: &Job) -> Option<Bound> {
    let smallest_box = &job.step / Int::from(BOUND_BOXES_PER_STEP);
    Some(Bound {
        resolution: smallest_box.to_string(),
        gap: job.gap.as_ref()?.to_string(),
        best: job.best.as_ref().map(Wire::to_wire),
    })
}

fn describe_box(open_box: &OpenBox, job: &Job, list: bool) -> Option<Explore> {
    let search = job.chain_search.as_ref()?;
    let proof = search.proof.as_ref();
    let goal = match proof {
        Some(_) => Goal::Above,
        None if list => Goal::Listed,
        None if job.record.is_pruned => Goal::Best,
        None => Goal::Every,
    };
    // What the box's corners count in.
    let step = match proof {
        Some(_) => job.square_size().to_string(),
        None => job.step.to_string(),
    };
    let bound = proof.and_then(|proof| proof.bound.as_ref());
    Some(Explore {
        open_box: Some(open_box.to_wire()),
        step,
        goal: goal.into(),
        best: search.rank().map(Wire::to_wire),
        bound: bound.map(Rational::to_string),
    })
}
