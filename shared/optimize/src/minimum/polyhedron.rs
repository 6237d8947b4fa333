//! What the two methods for one polyhedron have in common: their answer, and their variables.

use std::collections::BTreeSet;

use num_traits::Zero;
use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{Constraint, Rational, Var};

/// Where the cost is least on a polyhedron that is not empty.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Minimum {
    Unbounded,
    /// At this point of the polyhedron.
    Attained(Vec<Rational>),
    /// At this point of its closure, and at none of the polyhedron itself.
    Approached(Vec<Rational>),
}

/// The variables that occur in some constraints or in a cost, in order.
pub(super) fn variables<'a>(
    constraints: impl IntoIterator<Item = &'a Constraint>,
    cost: &Polynomial,
) -> Vec<Var> {
    let mut vars = BTreeSet::new();
    for constraint in constraints {
        vars.extend(constraint.row().terms().map(|(var, _)| var));
    }
    vars.extend(cost.linear.numerator().terms().map(|(var, _)| var));
    vars.extend(cost.products.keys().flat_map(|(x, y)| [*x, *y]));
    vars.into_iter().collect()
}

/// The point at which some variables, in order, have these values, and the others are zero.
pub(super) fn point_with(
    vars: &[Var],
    values: impl IntoIterator<Item = Rational>,
) -> Vec<Rational> {
    let length = vars.last().map_or(0, |last| last.0 + 1);
    let mut point = vec![Rational::zero(); length];
    for (var, value) in vars.iter().zip(values) {
        point[var.0] = value;
    }
    point
}

/// The minimum of a cost under some linear constraints on `x` and `y`, by one of the methods.
#[cfg(test)]
pub(super) fn example(
    constraints: &str,
    cost: &str,
    method: impl Fn(&pumpsynth_qe::Polyhedron, &Polynomial) -> Minimum,
) -> Minimum {
    use pumpsynth_qe::Budget;
    use pumpsynth_qe::smtlib::Dialogue;

    let declarations = "(declare-const x Real) (declare-const y Real)";
    let text = format!("{declarations} (assert {constraints}) (minimize {cost})");
    let script = Dialogue::read(&text, &Budget::unlimited()).unwrap();
    let context = script.context(&script.end);
    let (_, cost) = &context.objectives[0].value.cost[0];
    method(&context.asserted().atoms().into_iter().collect(), cost)
}
