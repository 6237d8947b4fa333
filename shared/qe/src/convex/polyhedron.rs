//! Convex polyhedra, and removing their redundant constraints.

use std::cmp::Reverse;

use pumpsynth_exact::Rational;

use super::simplex::Simplex;
use crate::linear::Constraint;

/// The points that satisfy every one of some constraints.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polyhedron(Vec<Constraint>);

impl FromIterator<Constraint> for Polyhedron {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Polyhedron {
        let mut constraints: Vec<_> = constraints
            .into_iter()
            .filter(|c| c.as_constant() != Some(true))
            .collect();
        constraints.sort_unstable();
        constraints.dedup();
        Polyhedron(constraints)
    }
}

impl Polyhedron {
    /// The constraints, in a fixed order and without repeats.
    pub fn constraints(&self) -> &[Constraint] {
        &self.0
    }

    /// Whether a point lies inside.
    pub fn contains(&self, point: &[Rational]) -> bool {
        self.0.iter().all(|constraint| constraint.holds_at(point))
    }

    /// The same polyhedron with its boundary included. That is its closure unless it is empty.
    pub fn closed(&self) -> Polyhedron {
        self.0
            .iter()
            .map(|constraint| constraint.with_strictness(false))
            .collect()
    }

    /// The same points within `context`, by constraints none of which follows from the others and
    /// the context. `None` if there are no such points.
    pub fn irredundant(&self, context: &[Constraint]) -> Option<Polyhedron> {
        let mut simplex: Simplex = context.iter().chain(&self.0).cloned().collect();
        if !simplex.check() {
            return None;
        }
        // The simplest constraints are tried last, so that they are the ones to survive a tie.
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_key(|index| Reverse(self.0[*index].row().terms().count()));
        order.retain(|index| simplex.keep_if_needed(context.len() + index));
        let needed = order.into_iter().map(|index| self.0[index].clone());
        Some(needed.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_two_constraints_that_the_context_makes_equal_the_simpler_survives() {
        let y_is_zero = [Constraint::of(&[0, 0, 1]), Constraint::of(&[0, 0, -1])];
        let simple = Constraint::of(&[-1, 1]); // x >= 1
        let complex = Constraint::of(&[-1, 1, 1]); // x + y >= 1
        let both = Polyhedron::from_iter([simple.clone(), complex]);
        assert_eq!(
            both.irredundant(&y_is_zero).unwrap().constraints(),
            [simple]
        );
    }
}
