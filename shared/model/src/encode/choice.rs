//! The choice between listing a model's polyhedra and searching along its chain. It goes by the
//! enumeration's estimated [work](enumeration::work).

use pumpsynth_optimize::Problem;
use pumpsynth_qe::{Budget, Stopped};

use crate::encode::{chain, enumeration};
use crate::model::Model;

/// Up to this many segments times activations, the stable set takes a second or less.
const QUICK_STABLE_SET: usize = 200;
/// Up to this many it is tried too, if the demand is smooth enough to keep to [`SMOOTH_WORK`].
const SMOOTH_STABLE_SET: usize = 600;
const SMOOTH_WORK: f64 = 1e9;

pub(super) fn problem_to_search(
    model: &Model,
    every_cell: bool,
    budget: &Budget,
) -> Result<Problem, Stopped> {
    if enumeration::is_enumerated(model, every_cell) {
        return Ok(enumeration::problem(model));
    }
    let cases = if seeks_stable_set(model) {
        enumeration::costless_problem(model).cases().to_vec()
    } else {
        vec![]
    };
    let chains = chain::for_each_start(model, budget)?;
    Ok(Problem::along(chains, cases).expect("a checked model fits the limits"))
}

/// A search along the chain needs no stable set, so it is sought only where that adds little.
fn seeks_stable_set(model: &Model) -> bool {
    let size = model.demand.len() * model.pump.activations;
    let is_smooth = size <= SMOOTH_STABLE_SET && enumeration::work(model) <= SMOOTH_WORK;
    !model.seeks_best_start() && (size <= QUICK_STABLE_SET || is_smooth)
}
