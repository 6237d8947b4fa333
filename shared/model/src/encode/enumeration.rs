//! A model as the paper's problem, whose polyhedra of safe schedules are all listed.
//!
//! There is one case for each number of runs and each placing of their switches in the tariff's
//! steps, where the cost is one polynomial.

use pumpsynth_optimize::{AdversaryRange, Case, Problem, Quadratic};
use pumpsynth_qe::Affine;

use crate::encode::constraints::{allowed_schedules, domain};
use crate::encode::corridor::Corridor;
use crate::encode::cost::{self, count_placings};
use crate::encode::variables::{OUTER, switch_count};
use crate::model::Model;

/// Each run multiplies the faces of a polyhedron by about this.
const FACES_A_RUN: f64 = 4.0;
/// Up to this work, listing the polyhedra takes a fraction of a second.
const QUICK_WORK: f64 = 10_000.0;
/// Up to this, it beats a pass for every cell.
const GRID_WORK: f64 = 1_500_000.0;

pub(super) fn problem(model: &Model) -> Problem {
    problem_of(model, cost::cases(model, allowed_schedules(model)))
}

/// The feasible set of [`Model::problem`], in one case for each number of runs, at no cost.
pub(crate) fn costless_problem(model: &Model) -> Problem {
    let cases = allowed_schedules(model).into_iter().map(|feasible| Case {
        feasible,
        cost: Quadratic::from(&Affine::from(0)),
    });
    problem_of(model, cases.collect())
}

fn problem_of(model: &Model, cases: Vec<Case>) -> Problem {
    let inner = switch_count(model);
    Problem::new(OUTER, inner, domain(model), AdversaryRange::Domain, cases)
        .expect("a checked model fits the limits")
}

/// Whether the enumeration is the quicker way to find the best cell, or to evaluate `every_cell`.
pub(crate) fn is_enumerated(model: &Model, every_cell: bool) -> bool {
    let has_price_changes = model.cost.tariff.len() > 1;
    let most_work = match (has_price_changes, every_cell) {
        (false, false) => QUICK_WORK,
        (false, true) => GRID_WORK,
        // A tariff's steps make many cases with many ties, which do not slow the chain.
        (true, false) => 0.0,
        (true, true) => QUICK_WORK,
    };
    !model.seeks_best_start() && work(model) <= most_work
}

/// The work of listing the polyhedra and their faces, counted in polyhedra of two runs.
pub(super) fn work(model: &Model) -> f64 {
    polyhedra(model) * FACES_A_RUN.powi(model.pump.activations as i32 - 2)
}

/// About how many polyhedra the problem has, counting those that turn out to be empty.
fn polyhedra(model: &Model) -> f64 {
    let corridor = Corridor::of(model);
    let lower_slabs = corridor.lower_limit.turned().concave_stretches().len();
    let upper_slabs = corridor.upper_limit.concave_stretches().len();
    let tariff_steps = model.price_curve().lines().count();
    // Each switch on takes a slab of the lower limit, and each switch off one of the upper.
    let with_runs = |runs: usize| {
        count_placings(runs, lower_slabs)
            * count_placings(runs, upper_slabs)
            * count_placings(2 * runs, tariff_steps)
    };
    (0..=model.pump.activations).map(with_runs).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;

    #[test]
    fn a_tariff_multiplies_the_cases_but_not_the_costless_ones() {
        let text = "
            tank = { min = 0, max = 10 }
            pump = { rate = 2, power = 1, activations = 2, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 8, rate = 1 }]
            cost.tariff = [{ until = 4, price = 1 }, { until = 8, price = 2 }]";
        let model = Model::read(&Source::new(text)).unwrap();
        assert_eq!(model.problem().cases().len(), 1 + 3 + 5);
        assert_eq!(polyhedra(&model).round(), 9.0);
        assert_eq!(costless_problem(&model).cases().len(), 3);
    }
}
