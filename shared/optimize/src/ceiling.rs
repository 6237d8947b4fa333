//! Leaving out the choices that cost more than a known value.
//!
//! Once some cell is known to have the value `V`, a reply that costs more cannot be the best reply in
//! any cell that is as good. So while the disjunctions of a case are decided one by one, the least
//! cost under the choices so far is found exactly, with the outer variables at their loosest and the
//! open disjunctions ignored. If that exceeds `V`, everything below is dropped.
//!
//! The least cost is then unchanged wherever it is at most `V`. Elsewhere it may rise, or be missing.

use pumpsynth_qe::{Budget, Constraint, Polyhedron, Stopped, Var};

use crate::extent::{bounding_box, escape};
use crate::monotone::Loosening;
use crate::problem::holding;
use crate::{Problem, Quadratic, Surd, kkt};

/// Tells which partial choices can still get under a value.
pub(crate) struct Ceiling<'a> {
    value: &'a Surd,
    /// Holds the outer variables at their loosest.
    held: Vec<Constraint>,
    vars: usize,
}

impl<'a> Ceiling<'a> {
    /// `None` if the problem's domain has no loosest point.
    pub(crate) fn new(problem: &Problem, value: &'a Surd) -> Option<Ceiling<'a>> {
        let (low, high) = bounding_box(std::slice::from_ref(problem.domain()), problem.outer())?;
        let held: Vec<Constraint> =
            holding(&Loosening::of(problem)?.loosest(&low, &high)).collect();
        problem.domain().irredundant(&held)?;
        Some(Ceiling {
            value,
            held,
            vars: problem.outer() + 1 + problem.inner(),
        })
    }

    /// False only if the cost exceeds the value wherever the constraints, which can hold, do.
    pub(crate) fn admits(
        &self,
        chosen: &[Constraint],
        cost: &Quadratic,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let relaxed: Polyhedron = chosen.iter().chain(&self.held).cloned().collect();
        // The open disjunctions may be what bounds the variables, and then there need be no minimum.
        Ok(
            kkt::gets_down_to(&relaxed, cost, self.vars, self.value, budget)?
                || escape(&relaxed, (0..self.vars).map(Var)).is_some(),
        )
    }
}
