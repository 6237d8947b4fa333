//! The two things that the coordinator computes itself: the grid, and the published answer.

use num_traits::One;
use pumpsynth_optimize::{Grid, Piece, Problem};
use pumpsynth_proto::Wire;
use pumpsynth_qe::{Polyhedron, Rational};

use crate::Frontend;
use crate::key::{Key, ProblemId};
use crate::machine::{Finished, Finishing};
use crate::store::Store;

const DISCARDED: &str =
    "All that workers said about this problem was discarded; remove the faulty worker and submit again";

fn load(store: &Store, id: &ProblemId) -> Result<(Problem, Vec<Polyhedron>), String> {
    let problem = store.read(&Key::Problem(id.clone()), Wire::from_bytes).map_err(|cause| cause.to_string())?;
    let stable_set = store.read(&Key::StableSet(id.clone()), Wire::from_bytes).map_err(|cause| cause.to_string())?;
    Ok((problem, stable_set))
}

pub(crate) fn plan(store: &Store, problem: &ProblemId, step: Option<&Rational>) -> Result<Grid, String> {
    let (problem, stable_set) = load(store, problem)?;
    let grid =
        step.map_or_else(|| Grid::new(&[], 0, &Rational::one()), |step| Grid::new(&stable_set, problem.outer(), step));
    grid.map_err(|cause| cause.to_string())
}

/// Derives the winning cell again from the problem alone, using nothing that a worker computed, so
/// the published policy is feasible and its value is true whatever the workers said.
pub(crate) fn finish(store: &Store, frontend: &dyn Frontend, finishing: Finishing) -> Result<Finished, String> {
    let Finishing { job, problem: id, best, explicit, mut outcome, budget } = finishing;
    let (problem, stable_set) = load(store, &id)?;
    for share in (0..problem.shares()).filter(|_| explicit) {
        let pieces: Vec<Piece> =
            store.read(&Key::Pieces(id.clone(), share), Wire::from_bytes).map_err(|cause| cause.to_string())?;
        for piece in pieces {
            match problem.confirm(piece, &budget).map_err(|cause| cause.to_string())? {
                Some(piece) => outcome.pieces.push(piece),
                None => {
                    return Ok(Finished::Refuted(format!(
                        "a worker reported a region that is not feasible. {DISCARDED}"
                    )));
                }
            }
        }
    }
    outcome.pieces.sort();
    outcome.pieces.dedup();
    outcome.stable_set = Some(stable_set);
    if let Some(best) = best {
        if best.point.len() == problem.outer() {
            outcome.policy = problem.solve_cell(&best.point, &budget).map_err(|cause| cause.to_string())?.policy();
        }
        let value = outcome.policy.as_ref().map(|policy| &policy.value);
        if value != Some(&best.value) {
            let point: Vec<String> = best.point.iter().map(ToString::to_string).collect();
            return Ok(Finished::Refuted(format!(
                "a worker reported the value {} for the cell ({}), but recomputing it gives {}. {DISCARDED}",
                best.value,
                point.join(", "),
                value.map_or("no value".to_owned(), ToString::to_string)
            )));
        }
    }
    let request = store.message(&Key::Request(job)).map_err(|cause| cause.to_string())?;
    frontend.present(&request, outcome).map(Finished::Document)
}
