//! Leaving out the branches that cost more than a known value.
//!
//! Once some cell is known to have the value `V`, a piece that costs more cannot be the cheapest in
//! any cell that is as good. So while the disjunctions of a case are decided one by one, the least
//! cost under the choices so far is found exactly, with the outer variables at their loosest and
//! the open disjunctions ignored. If that exceeds `V`, everything below is dropped.
//!
//! The least cost is then unchanged wherever it is at most `V`. Elsewhere it may rise, or be
//! missing.

use std::ops::ControlFlow;

use pumpsynth_qe::{Budget, Constraint, Polyhedron, Stopped, Var};

use super::interior::RelativeInterior;
use super::walk::WalkEnd;
use crate::algebra::{Quadratic, Surd, bounding_box, escape};
use crate::problem::{Monotonicity, Problem, holding};

/// Tells which partial choices can still cost no more than a value.
pub(super) struct Cutoff<'a> {
    value: &'a Surd,
    /// Holds the outer variables at their loosest.
    at_loosest: Vec<Constraint>,
    /// How many variables there are, of all three kinds.
    var_count: usize,
}

impl<'a> Cutoff<'a> {
    /// `None` if the problem's domain has no loosest point.
    pub(super) fn new(problem: &Problem, value: &'a Surd) -> Option<Cutoff<'a>> {
        let around = bounding_box(std::slice::from_ref(problem.domain()), problem.outer())?;
        let loosest = Monotonicity::of(problem)?.loosest(&around.low, &around.high);
        let at_loosest: Vec<Constraint> = holding(&loosest).collect();
        let is_in_domain = problem.domain().irredundant(&at_loosest).is_some();
        is_in_domain.then_some(Cutoff {
            value,
            at_loosest,
            var_count: problem.outer() + 1 + problem.inner(),
        })
    }

    /// False only if the cost exceeds the value wherever the `chosen` constraints hold. They must
    /// hold somewhere.
    pub(super) fn admits(
        &self,
        chosen: &[Constraint],
        cost: &Quadratic,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let relaxed: Polyhedron = chosen.iter().chain(&self.at_loosest).cloned().collect();
        if self.is_reached_on(&relaxed, cost, budget)? {
            return Ok(true);
        }
        // The open disjunctions may be what bounds the variables. Then there need be no minimum.
        Ok(escape(&relaxed, self.vars()).is_some())
    }

    /// Whether the cost is at most the value somewhere on the closure of a non-empty, bounded
    /// polyhedron.
    fn is_reached_on(
        &self,
        polyhedron: &Polyhedron,
        cost: &Quadratic,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let polyhedron = RelativeInterior::new(polyhedron, cost);
        let free = polyhedron.free_among(self.vars());
        let end = polyhedron.walk(&free, budget, |leaf| {
            if Surd::from(leaf.cost.at(&[])) <= *self.value {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        Ok(end == WalkEnd::Interrupted)
    }

    fn vars(&self) -> impl Iterator<Item = Var> {
        (0..self.var_count).map(Var)
    }
}
