//! The two things that the coordinator computes itself: the grid, and the published answer.

use pumpsynth_optimize::{Grid, Problem};
use pumpsynth_proto::Wire;
use pumpsynth_qe::{Polyhedron, Rational};

use crate::Frontend;
use crate::key::{Key, ProblemId};
use crate::machine::{Finished, Finishing};
use crate::store::Store;

fn load(store: &Store, id: &ProblemId) -> Result<(Problem, Vec<Polyhedron>), String> {
    let problem = store.read(&Key::Problem(id.clone()), Wire::from_bytes).map_err(|cause| cause.to_string())?;
    let stable_set = store.read(&Key::StableSet(id.clone()), Wire::from_bytes).map_err(|cause| cause.to_string())?;
    Ok((problem, stable_set))
}

pub(crate) fn plan(store: &Store, problem: &ProblemId, step: &Rational) -> Result<Grid, String> {
    let (problem, stable_set) = load(store, problem)?;
    Grid::new(&stable_set, problem.outer(), step).map_err(|cause| cause.to_string())
}

/// Derives the winning cell again from the problem alone, using nothing that a worker computed, so
/// the published policy is feasible and its value is true whatever the workers said.
pub(crate) fn finish(store: &Store, frontend: &dyn Frontend, finishing: Finishing) -> Result<Finished, String> {
    let Finishing { job, problem, best, mut outcome, budget } = finishing;
    let (problem, stable_set) = load(store, &problem)?;
    outcome.stable_set = Some(stable_set);
    if let Some(best) = best {
        if best.point.len() == problem.outer() {
            outcome.policy = problem.solve_cell(&best.point, &budget).map_err(|cause| cause.to_string())?.policy();
        }
        let value = outcome.policy.as_ref().map(|policy| &policy.value);
        if value != Some(&best.value) {
            let point: Vec<String> = best.point.iter().map(ToString::to_string).collect();
            return Ok(Finished::Refuted(format!(
                "a worker reported the value {} for the cell ({}), but recomputing it gives {}. All that workers said \
                 about this problem was discarded; remove the faulty worker and submit again",
                best.value,
                point.join(", "),
                value.map_or("no value".to_owned(), ToString::to_string)
            )));
        }
    }
    let request = store.message(&Key::Request(job)).map_err(|cause| cause.to_string())?;
    frontend.present(&request, outcome).map(Finished::Document)
}
