//! The faces on which a minimum may lie, for callers that compare them themselves.

use std::ops::ControlFlow;

use pumpsynth_qe::{Affine, Budget, Polyhedron, Stopped, Var};

use super::interior::RelativeInterior;
use super::walk::{Leaf, WalkEnd};
use crate::algebra::Quadratic;

/// A face on which the minimum may lie.
pub(crate) struct Candidate<'a> {
    polyhedron: &'a RelativeInterior,
    leaf: Leaf<'a>,
    inner: &'a [Var],
}

impl Candidate<'_> {
    /// The cost at its optimiser, in terms of the variables that are not inner ones.
    pub(crate) fn cost(&self) -> &Quadratic {
        &self.leaf.cost
    }

    /// Each inner variable, in terms of the others.
    pub(crate) fn optimiser(&self) -> Vec<Affine> {
        self.polyhedron.optimiser(&self.leaf, self.inner)
    }

    /// Values of those others for which the optimiser is in the polyhedron.
    pub(crate) fn interior(&self) -> Polyhedron {
        self.leaf.region.iter().cloned().collect()
    }
}

/// Visits the candidates of the closure of a non-empty polyhedron, whose inner variables come last.
/// Returns whether the cost is bounded below for all values of the others.
pub(crate) fn for_each_candidate(
    polyhedron: &Polyhedron,
    cost: &Quadratic,
    inner: &[Var],
    budget: &Budget,
    mut visit: impl FnMut(Candidate<'_>),
) -> Result<bool, Stopped> {
    let polyhedron = &RelativeInterior::new(polyhedron, cost);
    let free = polyhedron.free_among(inner.iter().copied());
    let end = polyhedron.walk(&free, budget, |leaf| {
        visit(Candidate {
            polyhedron,
            leaf,
            inner,
        });
        ControlFlow::Continue(())
    })?;
    Ok(end != WalkEnd::Unbounded)
}
