//! Finding every face of a polyhedron on which a quadratic can have its minimum.
//!
//! Take one inner variable and hold the others. The cost along it is least at its upper bound, at
//! its lower bound, or, if it curves upwards, where its derivative vanishes. Each option is a
//! hyperplane; substituting it leaves the same problem with one variable fewer. Asking for upward
//! curvature at each step is the pivot test for a positive definite reduced Hessian, so saddles and
//! flat directions are never visited: their minimum lies on a smaller face too.
//!
//! Invariant: a node's polyhedron has full dimension, and if it holds a minimiser then the walk
//! reports one, below this node or earlier. So nothing inside a facet that has been visited needs a
//! second visit. Nothing assumes that active constraints are independent.
//!
//! The polyhedron need not be bounded. If the cost falls along a variable that meets no bound and
//! no stationary minimum, it has no minimum, and the walk ends. If no step finds that, every line
//! has a minimum, and so has the whole.

use std::ops::ControlFlow;

use pumpsynth_qe::{Budget, Constraint, Row, Simplex, Stopped, Var};

use super::face::Face;
use crate::algebra::Quadratic;

/// One variable removed by the hyperplane `pivot = 0`.
#[derive(Debug, Clone)]
pub(super) struct Substitution {
    pub(super) var: Var,
    pub(super) pivot: Row,
    /// The position of the inequality that was made tight; `None` for any other hyperplane.
    pub(super) active: Option<usize>,
}

/// An end of the walk: a face on which every free variable is fixed.
pub(super) struct Leaf<'a> {
    /// What fixes them, in order.
    pub(super) substitutions: &'a [Substitution],
    /// Strict constraints on the other variables, under which that point is in the polyhedron.
    pub(super) region: Vec<Constraint>,
    /// The same constraints, for testing what else can hold with them.
    pub(super) interior: Simplex,
    /// The cost at that point.
    pub(super) cost: Quadratic,
}

/// How a walk ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum WalkEnd {
    /// Every leaf was visited. The cost is bounded below, for all values of the other variables.
    Complete,
    /// For some values of the other variables, the cost has no minimum.
    Unbounded,
    /// The visitor asked for no more.
    Interrupted,
}

/// Visits the faces that can hold the minimum over the `free` variables. The polyhedron has full
/// dimension, and is given by strict constraints.
pub(super) fn walk(
    interior: &[Constraint],
    cost: &Quadratic,
    free: &[Var],
    budget: &Budget,
    visit: &mut dyn FnMut(Leaf<'_>) -> ControlFlow<()>,
) -> Result<WalkEnd, Stopped> {
    let mut walk = Walk {
        path: vec![],
        end: WalkEnd::Complete,
        budget,
        visit,
    };
    walk.descend(Face::whole(interior), cost.clone(), free)?;
    Ok(walk.end)
}

struct Walk<'a> {
    /// The substitutions that lead to the current face.
    path: Vec<Substitution>,
    /// `Complete`, until something else is found.
    end: WalkEnd,
    budget: &'a Budget,
    visit: &'a mut dyn FnMut(Leaf<'_>) -> ControlFlow<()>,
}

impl Walk<'_> {
    /// Picks one free variable, and follows each place where the cost can be least along it.
    fn descend(&mut self, mut face: Face, cost: Quadratic, free: &[Var]) -> Result<(), Stopped> {
        self.budget.spend()?;
        let Some(trend) = face.choose_variable(&cost, free) else {
            self.visit_leaf(face, cost);
            return Ok(());
        };
        if self.end == WalkEnd::Unbounded || face.is_unbounded_along(&trend) {
            self.end = WalkEnd::Unbounded;
            return Ok(());
        }
        let var = trend.var;
        let still_free: Vec<Var> = free.iter().copied().filter(|other| *other != var).collect();
        let mut inequalities = face.without_redundant_stops(&trend);

        // The variable is at one of its bounds.
        for index in 0..inequalities.len() {
            let bound = &inequalities[index];
            if !trend.may_stop_at(bound) {
                continue;
            }
            let mut facet = Face::on_hyperplane(&inequalities, var, bound.constraint.row());
            if !trend.presses_on(bound.constraint.row(), &mut facet) {
                continue;
            }
            let at_bound = Substitution {
                var,
                pivot: bound.constraint.row().clone(),
                active: Some(bound.origin),
            };
            self.follow(at_bound, facet, &cost, &still_free)?;
            if self.end == WalkEnd::Interrupted {
                return Ok(());
            }
            inequalities[index].is_visited = true;
        }

        // Or it is between them, where the derivative vanishes.
        if trend.has_stationary_minimum() {
            let section = Face::on_hyperplane(&inequalities, var, &trend.derivative);
            let stationary = Substitution {
                var,
                pivot: trend.derivative,
                active: None,
            };
            self.follow(stationary, section, &cost, &still_free)?;
        }
        Ok(())
    }

    /// Walks the face that a substitution leaves.
    fn follow(
        &mut self,
        substitution: Substitution,
        face: Face,
        cost: &Quadratic,
        free: &[Var],
    ) -> Result<(), Stopped> {
        let cost = cost.without(substitution.var, &substitution.pivot);
        self.path.push(substitution);
        self.descend(face, cost, free)?;
        self.path.pop();
        Ok(())
    }

    fn visit_leaf(&mut self, face: Face, cost: Quadratic) {
        let inequalities = face.inequalities.into_iter();
        let leaf = Leaf {
            substitutions: &self.path,
            region: inequalities
                .map(|inequality| inequality.constraint)
                .collect(),
            interior: face.interior,
            cost,
        };
        if (self.visit)(leaf).is_break() {
            self.end = WalkEnd::Interrupted;
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::{Affine, Formula, Rational};

    use super::*;
    use crate::testing::{between, constant, square, variables, whole};

    fn strict(conditions: impl IntoIterator<Item = Formula>) -> Vec<Constraint> {
        let atoms = Formula::all(conditions).atoms();
        atoms.iter().map(|c| c.with_strictness(true)).collect()
    }

    /// The point of each leaf, in order of size, when all `N` variables are free.
    fn points<const N: usize>(interior: &[Constraint], cost: &Quadratic) -> Vec<[Rational; N]> {
        let free: [Var; N] = std::array::from_fn(Var);
        let mut points = Vec::new();
        let end = walk(interior, cost, &free, &Budget::unlimited(), &mut |leaf| {
            points.push(free.map(|var| {
                let substitute = |value: Affine, s: &Substitution| value.without(s.var, &s.pivot);
                let value = leaf.substitutions.iter().fold(var.into(), substitute);
                value.constant()
            }));
            ControlFlow::Continue(())
        });
        assert_eq!(end, Ok(WalkEnd::Complete));
        points.sort();
        points
    }

    #[test]
    fn a_bowl_has_only_its_bottom_and_a_dome_only_its_ends() {
        let [x] = variables();
        let segment = strict([between(0, &x, 3)]);
        let bowl = square(&(&x - &whole(1)));
        assert_eq!(points(&segment, &bowl), [[whole(1)]]);
        let dome = bowl * &whole(-1);
        assert_eq!(points(&segment, &dome), [[whole(0)], [whole(3)]]);
    }

    #[test]
    fn a_saddle_point_is_never_visited() {
        let [x, y] = variables();
        let rectangle = strict([between(-1, &x, 1), between(-1, &y, 2)]);
        let saddle = Quadratic::product(&(&x + &y), &(&x - &y));
        let on_edges = [[0, -1], [0, 2]].map(|point| point.map(whole));
        assert_eq!(points(&rectangle, &saddle), on_edges);
    }

    #[test]
    fn a_redundant_bound_is_no_option() {
        let [x] = variables();
        let segment = strict([between(0, &x, 3), between(-1, &x, 4)]);
        assert_eq!(points(&segment, &Quadratic::from(&x)), [[whole(0)]]);
    }

    #[test]
    fn a_constant_cost_takes_the_lower_bound_then_the_upper_then_zero() {
        let [x] = variables();
        let point = |interior: &[Constraint]| points::<1>(interior, &constant(7));
        assert_eq!(point(&strict([between(2, &x, 3)])), [[whole(2)]]);
        assert_eq!(point(&strict([x.at_most(&3.into())])), [[whole(3)]]);
        assert_eq!(point(&[]), [[whole(0)]]);
    }

    #[test]
    fn a_walk_ends_early_without_a_minimum_or_when_asked_to() {
        let [x] = variables();
        let dome = square(&x) * &whole(-1);
        let end_and_visits = |interior: &[Constraint]| {
            let mut visits = 0;
            let end = walk(
                interior,
                &dome,
                &[Var(0)],
                &Budget::unlimited(),
                &mut |_| {
                    visits += 1;
                    ControlFlow::Break(())
                },
            );
            (end.unwrap(), visits)
        };
        let half_line = strict([x.at_most(&1.into())]);
        assert_eq!(end_and_visits(&half_line), (WalkEnd::Unbounded, 0));
        let segment = strict([between(-1, &x, 1)]);
        assert_eq!(end_and_visits(&segment), (WalkEnd::Interrupted, 1));
    }
}
