//! The minimum of any quadratic cost on a polyhedron, by visiting every face that can hold it.
//!
//! The variables are numbered anew: first the *clearance*, and then only those that occur.

use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Int, PointSearch, Polyhedron, Rational, Row, Stopped, Var,
};

use super::polyhedron::{Minimum, point_with, variables};
use crate::algebra::{Quadratic, renumber};
use crate::kkt::for_each_candidate;

/// How far inside each strict constraint a point must be.
const CLEARANCE: Var = Var(0);

/// The minimum on a polyhedron that is not empty.
pub(super) fn minimum(
    polyhedron: &Polyhedron,
    cost: &Polynomial,
    budget: &Budget,
) -> Result<Minimum, Stopped> {
    let vars = variables(polyhedron.constraints(), cost);
    let mut sources = vec![None];
    sources.extend(vars.iter().copied().map(Some));
    let cost = renumber::cost(cost, &sources);
    let inner: Vec<Var> = (1..=vars.len()).map(Var).collect();
    let point_at = |optimiser: &[Affine], clearance: &[Rational]| {
        point_with(&vars, optimiser.iter().map(|law| law.at(clearance)))
    };

    // The cheapest candidate of the closure.
    let closure = renumber::polyhedron(&polyhedron.closed(), &sources);
    let mut least: Option<(Rational, Vec<Affine>)> = None;
    let is_bounded = for_each_candidate(&closure, &cost, &inner, budget, |candidate| {
        let value = candidate.cost().at(&[]);
        if least.as_ref().is_none_or(|(so_far, _)| value < *so_far) {
            least = Some((value, candidate.optimiser()));
        }
    })?;
    let Some((value, optimiser)) = least.filter(|_| is_bounded) else {
        return Ok(Minimum::Unbounded);
    };
    let point = point_at(&optimiser, &[]);
    if polyhedron.contains(&point) {
        return Ok(Minimum::Attained(point));
    }

    // Another minimum may be inside. Then it is the minimum at every small clearance too.
    let value = Quadratic::from(&Affine::from(&value));
    let shrunk = with_clearance(polyhedron, &sources);
    let mut inside = None;
    for_each_candidate(&shrunk, &cost, &inner, budget, |candidate| {
        if *candidate.cost() == value {
            inside = Some((candidate.interior(), candidate.optimiser()));
        }
    })?;
    let Some((clearances, optimiser)) = inside else {
        return Ok(Minimum::Approached(point));
    };
    let clearance = PointSearch::new(&Formula::from(&clearances), budget)?.find()?;
    let clearance = clearance.expect("a candidate's region has an interior");
    Ok(Minimum::Attained(point_at(&optimiser, &clearance)))
}

/// The closure, renumbered, with each strict constraint moved inwards by the clearance.
fn with_clearance(polyhedron: &Polyhedron, sources: &[Option<Var>]) -> Polyhedron {
    let moved_in = |constraint: &Constraint| {
        let mut entries = renumber::entries(constraint.row(), sources);
        if constraint.is_strict() {
            entries[CLEARANCE.0 + 1] = Int::from(-1);
        }
        Constraint::non_negative(&Row::new(entries))
    };
    let is_not_negative = Constraint::non_negative(Affine::from(CLEARANCE).numerator());
    let moved = polyhedron.constraints().iter().map(moved_in);
    moved.chain([is_not_negative]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::minimum::polyhedron::example;

    fn of_product(constraints: &str) -> Minimum {
        example(constraints, "(* x y)", |polyhedron, cost| {
            minimum(polyhedron, cost, &Budget::unlimited()).unwrap()
        })
    }

    #[test]
    fn a_saddle_is_least_at_a_corner_which_may_be_left_out() {
        let corner = [2, -3].map(|value| Int::from(value).into()).to_vec();
        let closed = of_product("(and (<= -1 x 2) (<= -3 y 1))");
        assert_eq!(closed, Minimum::Attained(corner.clone()));
        let open = of_product("(and (<= -1 x 2) (< -3 y 1))");
        assert_eq!(open, Minimum::Approached(corner));
        assert_eq!(of_product("(<= -1 x 2)"), Minimum::Unbounded);
    }

    #[test]
    fn a_minimum_is_found_between_corners_that_are_left_out() {
        let Minimum::Attained(point) = of_product("(and (<= 0 x 1) (< 1 y 2))") else {
            panic!("every point with x = 0 is a minimum");
        };
        let [zero, one, two] = [0, 1, 2].map(|value| Rational::from(Int::from(value)));
        assert!(point[0] == zero && one < point[1] && point[1] < two);
    }
}
