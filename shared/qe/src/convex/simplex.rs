//! An exact, incremental test of whether linear constraints can hold together.
//!
//! Our problems have few variables and many constraints, so there is no tableau. The state is a
//! point and a basis of *edges* leaving it. An edge is free, or tied to one constraint that is
//! tight at the point: that constraint grows along its own edge and is constant along all others.
//!
//! To repair a violated constraint, move along an edge on which it grows until it is tight, and tie
//! it to that edge. If it grows along none, it is a combination with non-positive weights of tied
//! constraints, and those are the conflict. Taking the earliest constraint at both choices (Bland's
//! rule) makes this end.
//!
//! A strict `row > 0` is `row >= d` for an infinitesimal `d`, so the point is `point + d * drift`.
//! All vectors are integers with a homogeneous first entry: the point's denominator, or zero.

use std::cmp::Ordering;

use num_traits::{One, Signed, Zero};
use pumpsynth_exact::Int;

use crate::linear::{Constraint, Row};

/// A stack of constraints, and a point that [`Simplex::check`] moves to satisfy them.
#[derive(Debug, Clone)]
pub struct Simplex {
    /// `None` keeps the place of a constraint that was found redundant.
    constraints: Vec<Option<Constraint>>,
    /// The point satisfies this many leading constraints.
    satisfied: usize,
    /// The point, then the drift, so that they keep one denominator.
    position: Vec<Int>,
    edges: Vec<Edge>,
    /// For each entry of a vector, whether its variable has been given an edge.
    has_edge: Vec<bool>,
    /// How fast the last repaired constraint grows along each edge.
    slopes: Vec<Int>,
}

/// A direction in which the point can move.
#[derive(Debug, Clone)]
struct Edge {
    direction: Vec<Int>,
    /// The position of its constraint in the stack, or `None` if the edge is free.
    tied_to: Option<usize>,
}

impl Default for Simplex {
    fn default() -> Simplex {
        let position = vec![Int::one(), Int::ZERO];
        Simplex {
            constraints: vec![],
            satisfied: 0,
            position,
            edges: vec![],
            has_edge: vec![true],
            slopes: vec![],
        }
    }
}

impl FromIterator<Constraint> for Simplex {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Simplex {
        let constraints: Vec<_> = constraints.into_iter().map(Some).collect();
        let rows = || constraints.iter().flatten().map(Constraint::row);
        let width = rows().map(|row| row.entries().len()).max().unwrap_or(0);

        let mut simplex = Simplex::default();
        simplex.widen(width);
        for row in rows() {
            simplex.add_edges(row);
        }
        simplex.constraints = constraints;
        simplex
    }
}

impl Simplex {
    /// Adds a constraint on top of the stack.
    pub fn push(&mut self, constraint: Constraint) {
        self.add_edges(constraint.row());
        self.constraints.push(Some(constraint));
    }

    /// How many constraints have been pushed and not dropped.
    pub fn depth(&self) -> usize {
        self.constraints.len()
    }

    /// Drops all but the first `depth` constraints.
    pub fn truncate(&mut self, depth: usize) {
        self.constraints.truncate(depth);
        self.untie(|index| index >= depth);
        self.satisfied = self.satisfied.min(depth);
    }

    /// Whether the constraint at `index` excludes a point that the others allow. If not, it is
    /// dropped; the others keep their positions.
    pub fn keep_if_needed(&mut self, index: usize) -> bool {
        let Some(constraint) = self.constraints[index].take() else {
            return false;
        };
        self.replace(index, Some(constraint.negated()));
        let needed = self.check();
        self.replace(index, needed.then_some(constraint));
        needed
    }

    fn replace(&mut self, index: usize, constraint: Option<Constraint>) {
        self.constraints[index] = constraint;
        self.untie(|tied| tied == index);
        self.satisfied = self.satisfied.min(index);
    }

    /// Whether all the constraints can hold at once. If so, the point now satisfies them.
    pub fn check(&mut self) -> bool {
        while let Some(slot) = self.constraints.get(self.satisfied) {
            let index = self.satisfied;
            let Some(constraint) = slot else {
                self.satisfied += 1;
                continue;
            };
            let is_tied = self.edges.iter().any(|edge| edge.tied_to == Some(index));
            if is_tied || self.satisfies(constraint) {
                self.satisfied += 1;
            } else if self.repair(index, &constraint.clone()) {
                // The move may have broken an earlier constraint.
                self.satisfied = 0;
            } else {
                return false;
            }
        }
        true
    }

    /// Whether the constraints can hold together with one more, which is not kept.
    pub fn admits(&mut self, constraint: &Constraint) -> bool {
        self.push(constraint.clone());
        let feasible = self.check();
        self.truncate(self.depth() - 1);
        feasible
    }

    /// After a failed [`Simplex::check`], the positions of a minimal contradictory set.
    pub fn conflict(&self) -> impl Iterator<Item = usize> {
        let violated = self.satisfied;
        self.edges
            .iter()
            .zip(&self.slopes)
            .filter(|(_, slope)| slope.is_negative())
            .filter_map(|(edge, _)| edge.tied_to)
            .chain([violated])
    }

    /// The sign of a form at the current point.
    pub(crate) fn sign_of(&self, row: &Row) -> Ordering {
        let (point, drift) = self.position.split_at(self.width());
        Int::dot(row.entries(), point)
            .sign()
            .then_with(|| Int::dot(row.entries(), drift).sign())
    }

    /// Whether the current point satisfies a constraint, by the infinitesimal if it is strict.
    fn satisfies(&self, constraint: &Constraint) -> bool {
        let point = &self.position[..self.width()];
        let standard = Int::dot(constraint.row().entries(), point).sign();
        standard
            .then_with(|| self.drift_slack(constraint).sign())
            .is_ge()
    }

    /// The coefficient of the infinitesimal in `row`, or in `row - d` if the constraint is strict.
    fn drift_slack(&self, constraint: &Constraint) -> Int {
        let slack = Int::dot(constraint.row().entries(), &self.position[self.width()..]);
        if constraint.is_strict() {
            slack - &self.position[0]
        } else {
            slack
        }
    }

    /// Moves the point until a violated constraint is tight, and ties it to the edge that was
    /// taken. Returns `false` if it grows along no edge.
    fn repair(&mut self, index: usize, constraint: &Constraint) -> bool {
        let row = constraint.row().entries();
        let slopes = self.edges.iter().map(|edge| Int::dot(row, &edge.direction));
        self.slopes.clear();
        self.slopes.extend(slopes);
        let Some(chosen) = self.rising_edge() else {
            return false;
        };

        // A free edge may have to be taken backwards.
        let mut direction = std::mem::take(&mut self.edges[chosen].direction);
        if self.slopes[chosen].is_negative() {
            direction.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let slope = self.slopes[chosen].abs();
        // Takes `excess` off the row's value at a vector, by sliding the vector along the
        // direction. The result is scaled by `slope`, to stay whole.
        let shear = |vector: &mut [Int], excess: &Int| {
            for (entry, step) in vector.iter_mut().zip(&direction) {
                *entry = Int::cross(&slope, entry, excess, step);
            }
        };

        // Make the constraint tight at the point.
        let drift_slack = self.drift_slack(constraint);
        let width = self.width();
        let (point, drift) = self.position.split_at_mut(width);
        shear(point, &Int::dot(row, point));
        shear(drift, &drift_slack);
        Int::reduce(&mut self.position);

        // Make it constant along every other edge.
        for (other, (edge, excess)) in self.edges.iter_mut().zip(&self.slopes).enumerate() {
            if other != chosen && !excess.is_zero() {
                shear(&mut edge.direction, excess);
                Int::reduce(&mut edge.direction);
            }
        }
        self.edges[chosen] = Edge {
            direction,
            tied_to: Some(index),
        };
        true
    }

    /// An edge along which the constraint under repair can grow: a free one if there is any, else
    /// the one that is tied to the earliest constraint.
    fn rising_edge(&self) -> Option<usize> {
        let can_rise = |edge: &usize| match self.edges[*edge].tied_to {
            None => !self.slopes[*edge].is_zero(),
            Some(_) => self.slopes[*edge].is_positive(),
        };
        (0..self.edges.len())
            .filter(can_rise)
            .min_by_key(|edge| self.edges[*edge].tied_to)
    }

    /// Frees the edges whose constraints are gone.
    fn untie(&mut self, is_gone: impl Fn(usize) -> bool) {
        for edge in &mut self.edges {
            edge.tied_to = edge.tied_to.filter(|index| !is_gone(*index));
        }
    }

    /// The length of the point, of the drift and of each direction.
    fn width(&self) -> usize {
        self.has_edge.len()
    }

    /// Pads every vector with zeros to at least this length.
    fn widen(&mut self, width: usize) {
        let old = self.width();
        if width > old {
            self.position.splice(old..old, vec![Int::ZERO; width - old]);
            self.position.resize(2 * width, Int::ZERO);
            for edge in &mut self.edges {
                edge.direction.resize(width, Int::ZERO);
            }
            self.has_edge.resize(width, false);
        }
    }

    /// Variables get an edge only once mentioned, so unused ones cost no pivoting.
    fn add_edges(&mut self, row: &Row) {
        self.widen(row.entries().len());
        for (var, _) in row.terms() {
            let entry = var.0 + 1;
            if self.has_edge[entry] {
                continue;
            }
            self.has_edge[entry] = true;
            let mut direction = vec![Int::ZERO; self.width()];
            direction[entry] = Int::one();
            self.edges.push(Edge {
                direction,
                tied_to: None,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_conflict_names_only_the_constraints_that_take_part() {
        let mut simplex = Simplex::from_iter([
            Constraint::of(&[-1, 1]),       // x >= 1
            Constraint::of(&[-5, 0, 0, 1]), // z >= 5
            Constraint::of(&[-1, 0, 1]),    // y >= 1
            Constraint::of(&[1, -1, -1]),   // x + y <= 1
        ]);
        assert!(!simplex.check());
        let mut conflict: Vec<usize> = simplex.conflict().collect();
        conflict.sort_unstable();
        assert_eq!(conflict, [0, 2, 3]);

        simplex.truncate(3);
        assert!(simplex.check());
    }

    #[test]
    fn a_strict_constraint_excludes_just_its_boundary() {
        let at_most_one = Constraint::of(&[1, -1]);
        let mut simplex = Simplex::from_iter([Constraint::of(&[-1, 1])]);
        assert!(simplex.admits(&at_most_one));
        assert!(!simplex.admits(&at_most_one.with_strictness(true)));
    }
}
