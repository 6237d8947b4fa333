//! Asking for a job's grid: at first, and again each time that a gap needs a finer one.

use pumpsynth_optimize::Grid;
use pumpsynth_qe::Int;

use crate::key::JobId;
use crate::machine::action::{Action, Planning};
use crate::machine::early_stop::EarlyStop;
use crate::machine::progress::Stage;
use crate::machine::state::Machine;

/// How much finer each grid on the way to a gap is. Ten keeps decimal steps decimal.
const REFINEMENT: u32 = 10;

impl Machine {
    /// Asks for an idle job's grid, once its stable set is known.
    pub(super) fn plan_if_ready(&mut self, id: &JobId) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        if !self.problems[&job.problem].has_stable_set() {
            return;
        }
        job.stage = Stage::Planning;
        self.actions.push(Action::Plan(Planning {
            job: id.clone(),
            problem: job.problem.clone(),
            outer: job.statement.as_ref().map_or(0, |problem| problem.outer()),
            step: (!job.record.explicit).then(|| job.step.clone()),
        }));
    }

    /// Starts over on a finer grid, of which the cells so far are a part, because a gap is still
    /// open.
    pub(super) fn refine(&mut self, id: &JobId, grid: &Grid) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        if !grid.can_be_refined(REFINEMENT) {
            let step = job.step.clone();
            return self.finish(id, Some(EarlyStop::FinestStep { step }));
        }
        job.forget_cells();
        job.step = &job.step / Int::from(REFINEMENT);
        job.record.step = job.step.to_string();
        job.record.coarser = Some(REFINEMENT.into());
        job.stage = Stage::Idle;
        self.unsaved.insert(id.clone());
        self.plan_if_ready(id);
    }
}
