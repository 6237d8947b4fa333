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

use crate::{Constraint, Int, Row};

/// A stack of constraints, and a point that [`Simplex::check`] moves to satisfy them.
#[derive(Debug, Clone)]
pub struct Simplex {
    constraints: Vec<Option<Constraint>>,
    /// The point satisfies this many leading constraints.
    satisfied: usize,
    /// The point, then the drift, so that they keep one denominator.
    position: Vec<Int>,
    edges: Vec<Edge>,
    has_edge: Vec<bool>,
    /// How fast the last repaired constraint grows along each edge.
    slopes: Vec<Int>,
}

#[derive(Debug, Clone)]
struct Edge {
    direction: Vec<Int>,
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
        let mut simplex = Simplex {
            constraints: constraints.into_iter().map(Some).collect(),
            ..Simplex::default()
        };
        let constraints = std::mem::take(&mut simplex.constraints);
        simplex.widen(
            constraints
                .iter()
                .flatten()
                .map(|c| c.row().entries().len())
                .max()
                .unwrap_or(0),
        );
        constraints
            .iter()
            .flatten()
            .for_each(|constraint| simplex.add_edges(constraint.row()));
        Simplex {
            constraints,
            ..simplex
        }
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
        self.release(|index| index >= depth);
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
        self.release(|tied| tied == index);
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
            if self.edges.iter().any(|edge| edge.tied_to == Some(index))
                || self.satisfies(constraint)
            {
                self.satisfied += 1;
            } else if self.repair(index, &constraint.clone()) {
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
        let blocking = self
            .edges
            .iter()
            .zip(&self.slopes)
            .filter(|(_, slope)| slope.is_negative());
        blocking
            .filter_map(|(edge, _)| edge.tied_to)
            .chain([self.satisfied])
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

    fn drift_slack(&self, constraint: &Constraint) -> Int {
        let slack = Int::dot(constraint.row().entries(), &self.position[self.width()..]);
        if constraint.is_strict() {
            slack - &self.position[0]
        } else {
            slack
        }
    }

    fn repair(&mut self, index: usize, constraint: &Constraint) -> bool {
        let row = constraint.row().entries();
        self.slopes.clear();
        self.slopes
            .extend(self.edges.iter().map(|edge| Int::dot(row, &edge.direction)));
        let helps = |k: &usize| match self.edges[*k].tied_to {
            None => !self.slopes[*k].is_zero(),
            Some(_) => self.slopes[*k].is_positive(),
        };
        let Some(chosen) = (0..self.edges.len())
            .filter(helps)
            .min_by_key(|k| self.edges[*k].tied_to)
        else {
            return false;
        };
        let mut direction = std::mem::take(&mut self.edges[chosen].direction);
        if self.slopes[chosen].is_negative() {
            direction.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let slope = self.slopes[chosen].abs();
        let shear = |vector: &mut [Int], excess: &Int| {
            for (entry, step) in vector.iter_mut().zip(&direction) {
                *entry = Int::cross(&slope, entry, excess, step);
            }
        };
        let drift_slack = self.drift_slack(constraint);
        let (point, drift) = self.position.split_at_mut(self.has_edge.len());
        shear(point, &Int::dot(row, point));
        shear(drift, &drift_slack);
        Int::reduce(&mut self.position);
        for (k, (edge, excess)) in self.edges.iter_mut().zip(&self.slopes).enumerate() {
            if k != chosen && !excess.is_zero() {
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

    fn release(&mut self, gone: impl Fn(usize) -> bool) {
        for edge in &mut self.edges {
            edge.tied_to = edge.tied_to.filter(|index| !gone(*index));
        }
    }

    fn width(&self) -> usize {
        self.has_edge.len()
    }

    fn widen(&mut self, width: usize) {
        let old = self.width();
        if width > old {
            self.position.splice(old..old, vec![Int::ZERO; width - old]);
            self.position.resize(2 * width, Int::ZERO);
            self.edges
                .iter_mut()
                .for_each(|edge| edge.direction.resize(width, Int::ZERO));
            self.has_edge.resize(width, false);
        }
    }

    /// Variables get an edge only once mentioned, so unused ones cost no pivoting.
    fn add_edges(&mut self, row: &Row) {
        self.widen(row.entries().len());
        for (var, _) in row.terms() {
            if !std::mem::replace(&mut self.has_edge[var.0 + 1], true) {
                let mut direction = vec![Int::ZERO; self.width()];
                direction[var.0 + 1] = Int::one();
                self.edges.push(Edge {
                    direction,
                    tied_to: None,
                });
            }
        }
    }
}
