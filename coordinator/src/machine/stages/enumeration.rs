//! The search of a problem that is not along chains.
//!
//! A pruned search of a large problem first scouts one cell, and goes on with the problem under
//! that cutoff. Then come the pieces and the cells. With a gap, a lower bound follows, and if it is
//! not close enough the cells start again on a finer grid.

use std::sync::Arc;

use prost::Message;
use pumpsynth_optimize::Grid;
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::SearchMode;

use crate::key::{JobId, ProblemId};
use crate::machine::action::Action;
use crate::machine::progress::{Job, Phase, Stage};
use crate::machine::state::Machine;

/// `auto` searches this many cells exhaustively.
const MAX_AUTO_EXHAUSTIVE: u64 = 100_000;
/// A problem with fewer shares is eliminated whole in a fraction of a second, and then serves every
/// later job.
const LEAST_SHARES_TO_SCOUT: u32 = 8;

impl Machine {
    pub(super) fn start_enumeration(&mut self, id: &JobId, grid: Arc<Grid>) {
        // The job leaves the map while it looks at the others.
        let Some(mut job) = self.jobs.remove(id) else {
            return;
        };
        let is_new_grid = job.record.cells.is_none();
        if is_new_grid && !self.listing && !job.record.explicit {
            job.record.is_pruned = should_prune(&job, &grid);
            if job.best.is_none() {
                job.inherit_enumeration(self.jobs.values());
            }
        }

        let wants_cutoff = self.wants_cutoff(&job, &grid);
        let phase = if wants_cutoff && job.best.is_none() {
            Phase::Scouting
        } else {
            Phase::Cells
        };
        job.start_enumerating(grid, phase);
        self.jobs.insert(id.clone(), job);
        if wants_cutoff {
            self.apply_cutoff(id);
        }
    }

    /// Whether a job has no cutoff yet, and would be spared many pieces by one.
    fn wants_cutoff(&self, job: &Job, grid: &Grid) -> bool {
        let whole = &self.problems[&job.origin()];
        let has_cells = !job.cells_of(grid).is_empty();
        let has_cutoff = job.record.origin_id.is_some();
        let has_much_to_eliminate = whole.shares >= LEAST_SHARES_TO_SCOUT && !whole.is_complete();
        job.record.is_pruned && has_cells && !has_cutoff && has_much_to_eliminate
    }

    /// If a job has a best cell, moves it to its problem with that value as the cutoff.
    pub(in crate::machine) fn apply_cutoff(&mut self, id: &JobId) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let (Some(statement), Some(best)) = (&job.statement, &job.best) else {
            return;
        };
        let problem = statement.under(best.value.clone());
        let encoded = problem.to_wire().encode_to_vec();
        let problem_id = ProblemId::of(&encoded);
        job.move_to(problem_id.clone());
        self.add_problem(&problem_id, problem.shares(), encoded);
    }

    /// Once all its cells are done, takes a job to its answer, its lower bound or a finer grid.
    pub(super) fn advance_enumeration(&mut self, id: &JobId) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let lacks_pieces = job.record.explicit && !self.problems[&job.problem].is_complete();
        if !job.is_searched() || lacks_pieces {
            return;
        }
        let has_open_gap = job.has_open_gap();
        let Stage::Enumerating(enumeration) = &mut job.stage else {
            return;
        };
        if !has_open_gap || enumeration.grid.is_void() {
            return self.finish(id, None);
        }
        match enumeration.phase {
            Phase::Cells if job.best.is_some() => {
                enumeration.start_bounding();
                self.actions.push(Action::Wake);
            }
            Phase::Bounding => {}
            // No cell is stable, or the bound has come and is not close enough.
            Phase::Scouting | Phase::Cells | Phase::Bounded => {
                let grid = enumeration.grid.clone();
                self.refine(id, &grid);
            }
        }
    }
}

/// Whether to pass over the cells that cannot win. Only a monotone problem allows it.
fn should_prune(job: &Job, grid: &Grid) -> bool {
    let is_monotone = job
        .statement
        .as_ref()
        .is_some_and(|problem| problem.is_monotone());
    let is_wanted = match job.options().mode() {
        SearchMode::Auto => grid.cells() > MAX_AUTO_EXHAUSTIVE,
        mode => mode == SearchMode::Pruned,
    };
    is_monotone && is_wanted
}
