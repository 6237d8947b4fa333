//! The two things that the coordinator computes itself: the grid, and the published answer.

use num_traits::One;
use pumpsynth_optimize::{Grid, Piece, Problem};
use pumpsynth_proto::Wire;
use pumpsynth_proto::v1::Union;
use pumpsynth_qe::{Polyhedron, Rational};

use crate::Frontend;
use crate::key::{Key, ProblemId};
use crate::machine::{Finished, Finishing};
use crate::store::Store;

const DISCARDED: &str =
    "All that workers said about this problem was discarded; remove the faulty worker and submit again";

fn load<T: Wire>(store: &Store, key: Key) -> Result<T, String> {
    store.read(&key, Wire::from_bytes).map_err(|cause| cause.to_string())
}

pub(crate) fn plan(store: &Store, id: &ProblemId, step: Option<&Rational>) -> Result<Grid, String> {
    let problem: Problem = load(store, Key::Problem(id.clone()))?;
    let stable_set: Vec<Polyhedron> = load(store, Key::StableSet(id.clone()))?;
    let grid =
        step.map_or_else(|| Grid::new(&[], 0, &Rational::one()), |step| Grid::new(&stable_set, problem.outer(), step));
    grid.map_err(|cause| cause.to_string())
}

/// Derives the winning cell again from the problem alone, using nothing that a worker computed, so
/// the published policy is feasible and its value is true whatever the workers said.
///
/// Along chains that could take longer than a timeout allows. There the worker's own policy goes to
/// the frontend, whose check of it proves the same two things.
pub(crate) fn finish(store: &Store, frontend: &dyn Frontend, finishing: Finishing) -> Result<Finished, String> {
    let Finishing { job, problem: id, best, policy, explicit, mut outcome, budget } = finishing;
    let problem: Problem = load(store, Key::Problem(id.clone()))?;
    for share in (0..problem.shares()).filter(|_| explicit) {
        for piece in load::<Vec<Piece>>(store, Key::Pieces(id.clone(), share))? {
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
    // A job may be stopped before its stable set is known.
    let union = store.message::<Union>(&Key::StableSet(id)).ok().filter(|union| !union.is_enclosure);
    outcome.stable_set = union.and_then(|union| Wire::from_wire(&union).ok());
    let request = store.message(&Key::Request(job)).map_err(|cause| cause.to_string())?;
    if let Some(policy) = policy {
        outcome.policy = Some(load(store, Key::Policy(policy))?);
        let refuted = |cause| Finished::Refuted(format!("a worker's policy was refused: {cause}. {DISCARDED}"));
        return Ok(frontend.present(&request, outcome).map_or_else(refuted, Finished::Document));
    }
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
    frontend.present(&request, outcome).map(Finished::Document)
}
