//! An active job's way to its answer.
//!
//! The stable set gives the grid. A pruned search of a large problem then scouts one cell, and goes on
//! with the problem under that ceiling. Then come the pieces and the cells. With a gap, a lower bound
//! follows, and if it is not close enough the cells start again on a finer grid.
//!
//! A problem along chains has no pieces, and its cells and its bound are [explored](super::exploring).

use std::sync::Arc;

use prost::Message;
use pumpsynth_optimize::{Grid, Outcome, Summary};
use pumpsynth_proto::Wire;
use pumpsynth_proto::v1::{JobResult, JobState, SearchMode};
use pumpsynth_qe::{Budget, Int, readable};

use super::job::{Phase, Stage, size};
use super::{Action, Finishing, Machine, Millis, Unit};
use crate::key::{JobId, Key, ProblemId};

/// `auto` searches this many cells exhaustively.
const MAX_AUTO_EXHAUSTIVE: u64 = 100_000;
/// A problem with fewer shares is eliminated whole in a fraction of a second, and then serves every
/// later job.
const LEAST_SHARES_TO_SCOUT: u32 = 8;
/// How much finer each grid on the way to a gap is. Ten keeps decimal steps decimal.
const REFINEMENT: u32 = 10;

/// How [`Action::Finish`] ended.
#[derive(Debug)]
pub(crate) enum Finished {
    Document(String),
    /// The whole answer did not fit in memory. This is what could be said without it.
    Partial {
        document: String,
        reason: String,
    },
    /// The recomputed winner is not what the workers reported.
    Refuted(String),
    Failed(String),
}

impl Machine {
    /// Starts an active job's next stage, if it is ready for it.
    pub(super) fn advance(&mut self, id: &JobId) {
        let Some(job) = self.jobs.get_mut(id).filter(|_| self.active.contains(id)) else {
            return;
        };
        let elimination = &self.problems[&job.problem];
        let is_searched = job.is_searched() && (!job.record.explicit || elimination.is_complete());
        let is_open = job.gap.is_some() && !job.is_within_gap();
        match &mut job.stage {
            Stage::Idle if elimination.has_stable_set() => {
                job.stage = Stage::Planning;
                let step = (!job.record.explicit).then(|| job.step.clone());
                let outer = job.statement.as_ref().map_or(0, |problem| problem.outer());
                self.actions.push(Action::Plan {
                    job: id.clone(),
                    problem: job.problem.clone(),
                    outer,
                    step,
                });
            }
            Stage::Exploring(_) => self.advance_exploring(id),
            Stage::Searching(search) if is_searched => match search.phase {
                _ if !is_open || search.grid.is_void() => self.finish(id, None),
                Phase::Cells if job.best.is_some() => {
                    (search.phase, search.errand) = (Phase::Bounding, Some(Unit::Bound));
                    self.actions.push(Action::Wake);
                }
                Phase::Bounding => {}
                _ => {
                    let grid = search.grid.clone();
                    self.refine(id, &grid);
                }
            },
            _ => {}
        }
    }

    /// Starts over on a finer grid, of which the cells so far are a part, because a gap is still open.
    pub(super) fn refine(&mut self, id: &JobId, grid: &Grid) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        if !grid.can_be_refined(REFINEMENT) {
            let limit = format!(
                "The step cannot be made finer than {}, and the gap is still open.",
                readable(&job.step)
            );
            return self.finish(id, Some(limit));
        }
        job.forget_cells();
        job.step = &job.step / Int::from(REFINEMENT);
        job.record.step = job.step.to_string();
        job.record.coarser = Some(REFINEMENT.into());
        job.stage = Stage::Idle;
        self.unsaved.insert(id.clone());
        self.advance(id);
    }

    pub(crate) fn planned(&mut self, id: &JobId, grid: Result<Grid, String>, now: Millis) {
        if !self
            .jobs
            .get(id)
            .is_some_and(|job| matches!(job.stage, Stage::Planning))
        {
            return;
        }
        let grid = match grid {
            Ok(grid) => grid,
            Err(reason) => return self.end(id, JobState::Failed, reason, now),
        };
        if let Some(chains) = self.jobs[id].chains().cloned() {
            return self.start_exploring(id, &chains, Arc::new(grid));
        }
        let Some(mut job) = self.jobs.remove(id) else {
            return;
        };
        let origin = &self.problems[&job.origin()];
        if job.record.cells.is_none() && !self.listing && !job.record.explicit {
            job.record.is_pruned = job
                .statement
                .as_ref()
                .is_some_and(|problem| problem.is_monotone())
                && match job.options().mode() {
                    SearchMode::Auto => grid.cells() > MAX_AUTO_EXHAUSTIVE,
                    mode => mode == SearchMode::Pruned,
                };
            if job.best.is_none() {
                job.inherit(self.jobs.values());
            }
        }
        let has_cells = !job.cells_of(&grid).is_empty();
        let wants_ceiling = job.record.is_pruned
            && has_cells
            && job.record.origin_id.is_none()
            && origin.shares >= LEAST_SHARES_TO_SCOUT
            && !origin.is_complete();
        job.start_search(
            Arc::new(grid),
            if wants_ceiling && job.best.is_none() {
                Phase::Scouting
            } else {
                Phase::Cells
            },
        );
        self.jobs.insert(id.clone(), job);
        if wants_ceiling {
            self.lower_ceiling(id);
        }
        self.unsaved.insert(id.clone());
        self.actions.push(Action::Wake);
        self.advance(id);
    }

    /// Moves a job that has a best cell to its problem under that value.
    pub(super) fn lower_ceiling(&mut self, id: &JobId) {
        let Some((job, best)) = self
            .jobs
            .get(id)
            .and_then(|job| Some((job, job.best.as_ref()?)))
        else {
            return;
        };
        let Some(problem) = job
            .statement
            .as_ref()
            .map(|problem| problem.under(best.value.clone()))
        else {
            return;
        };
        let encoded = problem.to_wire().encode_to_vec();
        let lowered = ProblemId::of(&encoded);
        self.register(&lowered, problem.shares(), encoded);
        self.jobs
            .entry(id.clone())
            .and_modify(|job| job.move_to(lowered));
    }

    /// Stops the jobs whose time is up.
    pub(super) fn enforce_timeouts(&mut self, now: Millis) {
        let overdue = |id: &JobId| {
            let record = &self.jobs[id].record;
            let allowed = record.search.as_ref()?.timeout_millis?;
            (now.saturating_sub(record.submitted_unix_millis) >= allowed)
                .then(|| (id.clone(), allowed))
        };
        for (id, allowed) in self.active.iter().filter_map(overdue).collect::<Vec<_>>() {
            self.stop(
                &id,
                &format!("the timeout of {} s", allowed as f64 / 1000.0),
                None,
            );
        }
    }

    /// Publishes the best so far as a partial result, because a limit was reached.
    pub(super) fn stop(&mut self, id: &JobId, limit: &str, advice: Option<&str>) {
        let Some(job) = self.jobs.get(id).filter(|_| self.active.contains(id)) else {
            return;
        };
        let progress = match job.record.cells {
            _ if matches!(job.stage, Stage::Finishing(..)) => return,
            Some(cells) if !job.record.explicit => {
                format!(", after {} of {cells} cells", size(&job.done))
            }
            _ => String::new(),
        };
        let advice = advice
            .map(|advice| format!(" {advice}"))
            .unwrap_or_default();
        self.finish(
            id,
            Some(format!("The search stopped at {limit}{progress}.{advice}")),
        );
    }

    pub(super) fn finish(&mut self, id: &JobId, stopped: Option<String>) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let Some(statement) = job.statement.clone() else {
            return;
        };
        let (mut outcome, budget, record) = (Outcome::default(), Budget::unlimited(), &job.record);
        outcome.search = Summary::new(
            job.step.to_string(),
            record.evaluated,
            record.reused,
            record.pruned,
        );
        (outcome.lower_bound, outcome.stopped) = (job.lower_bound.clone(), stopped.clone());
        outcome.chain = job.best_chain().unwrap_or(0);
        // A shard that was stopped is no part of anything, so its bound would be taken for the grid's.
        outcome.grid_bound = job
            .grid_bound()
            .filter(|_| stopped.is_none() || job.options().shard.is_none());
        match (&job.stage, &stopped) {
            (Stage::Searching(search), None) => outcome.shard = job.shard(&search.grid),
            (Stage::Exploring(exploring), None) => {
                outcome.shard = job.shard(&exploring.grid);
                // The cells that are still open cannot win by more than the tolerance.
                let pruned = record.cells.unwrap_or(0) - record.evaluated - record.reused;
                outcome.search = Summary::new(
                    job.step.to_string(),
                    record.evaluated,
                    record.reused,
                    pruned,
                );
            }
            _ => {}
        }
        self.actions.push(Action::Finish(Box::new(Finishing {
            job: id.clone(),
            problem: job.origin(),
            statement,
            best: job.best.clone(),
            policy: job.policy().cloned(),
            explicit: record.explicit && stopped.is_none(),
            outcome,
            budget: budget.clone(),
        })));
        job.stage = Stage::Finishing(budget, stopped);
        self.release(id);
    }

    pub(crate) fn finished(&mut self, id: &JobId, finished: Finished, micros: u64, now: Millis) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let Stage::Finishing(_, stopped) = &job.stage else {
            return;
        };
        let (stopped, problem) = (stopped.clone(), job.problem.clone());
        job.times().finish = micros;
        let (document, stopped) = match finished {
            Finished::Document(document) => (document, stopped),
            Finished::Partial { document, reason } => (document, Some(reason)),
            Finished::Failed(reason) => return self.end(id, JobState::Failed, reason, now),
            Finished::Refuted(reason) => return self.distrust(&problem, &reason, now),
        };
        self.changes.push((
            Key::Result(id.clone()),
            Some(JobResult { document }.encode_to_vec()),
        ));
        let state = if stopped.is_some() {
            JobState::Stopped
        } else {
            JobState::Done
        };
        self.end(id, state, stopped.unwrap_or_default(), now);
    }
}
