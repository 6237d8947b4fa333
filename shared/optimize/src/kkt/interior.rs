//! Walking any polyhedron: its equations are substituted first, because the walk needs one of full
//! dimension. A caller that compares the faces itself gets them as *candidates*.

use std::ops::ControlFlow;

use pumpsynth_qe::{Affine, Budget, Constraint, Polyhedron, Simplex, Stopped, Var};

use super::walk::{Leaf, Substitution, WalkEnd, walk};
use crate::algebra::Quadratic;

/// A polyhedron and a cost, in coordinates where the polyhedron has an interior.
pub(super) struct RelativeInterior {
    /// The equations, stated or implied, that were substituted.
    pub(super) equations: Vec<Substitution>,
    /// Strict, and none of them redundant.
    pub(super) inequalities: Vec<Constraint>,
    pub(super) cost: Quadratic,
}

impl RelativeInterior {
    /// That of the closure of a polyhedron, which must not be empty.
    pub(super) fn new(polyhedron: &Polyhedron, cost: &Quadratic) -> RelativeInterior {
        let constraints = polyhedron.constraints().iter();
        let mut interior = RelativeInterior {
            equations: vec![],
            inequalities: constraints.map(|c| c.with_strictness(true)).collect(),
            cost: cost.clone(),
        };
        loop {
            interior.inequalities.retain(|c| c.as_constant().is_none());
            let mut simplex: Simplex = interior.inequalities.iter().cloned().collect();
            if simplex.check() {
                interior.drop_redundant(simplex);
                return interior;
            }
            interior.substitute_one_of(simplex.conflict());
        }
    }

    /// Those of some variables that no equation has removed.
    pub(super) fn free_among(&self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        vars.filter(|var| self.equations.iter().all(|equation| equation.var != *var))
            .collect()
    }

    /// Visits the faces that can hold the minimum over the `free` variables.
    pub(super) fn walk(
        &self,
        free: &[Var],
        budget: &Budget,
        mut visit: impl FnMut(Leaf<'_>) -> ControlFlow<()>,
    ) -> Result<WalkEnd, Stopped> {
        walk(&self.inequalities, &self.cost, free, budget, &mut visit)
    }

    /// The value of each inner variable at a leaf, in terms of the other variables.
    pub(super) fn optimiser(&self, leaf: &Leaf<'_>, inner: &[Var]) -> Vec<Affine> {
        let value_of = |var: &Var| {
            let mut value = Affine::from(*var);
            for substitution in self.equations.iter().chain(leaf.substitutions) {
                value = value.without(substitution.var, &substitution.pivot);
            }
            value
        };
        inner.iter().map(value_of).collect()
    }

    /// Inequalities that can hold together, but not strictly, are all tight everywhere. This takes
    /// the one with the latest variable as an equation, so inner variables go before parameters.
    fn substitute_one_of(&mut self, conflict: impl Iterator<Item = usize>) {
        let (var, pivot) = conflict
            .map(|position| self.inequalities[position].row())
            .filter_map(|row| Some((row.last_var()?, row.clone())))
            .max()
            .expect("a conflict is not empty");
        for inequality in &mut self.inequalities {
            *inequality = inequality.without(var, &pivot);
        }
        self.cost = self.cost.without(var, &pivot);
        self.equations.push(Substitution {
            var,
            pivot,
            active: None,
        });
    }

    /// `simplex` holds the inequalities, at the same positions.
    fn drop_redundant(&mut self, mut simplex: Simplex) {
        let mut position = 0;
        self.inequalities.retain(|_| {
            let is_needed = simplex.keep_if_needed(position);
            position += 1;
            is_needed
        });
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{between, polyhedron, square, variables};

    #[test]
    fn an_implied_equation_removes_the_later_variable() {
        // x <= y <= z <= x makes all three equal.
        let [x, y, z] = variables();
        let circle = [x.at_most(&y), y.at_most(&z), z.at_most(&x)];
        let diagonal = polyhedron(circle.into_iter().chain([between(0, &z, 1)]));
        let interior = RelativeInterior::new(&diagonal, &Quadratic::product(&y, &z));
        assert_eq!(interior.free_among((0..3).map(Var)), [Var(0)]);
        assert_eq!(interior.cost, square(&x));
        assert_eq!(interior.inequalities.len(), 2);
    }
}
