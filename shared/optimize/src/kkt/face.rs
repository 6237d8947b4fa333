//! One face of a polyhedron, and where on it a quadratic can be least along one variable.
//!
//! Hold all variables but one. The cost along that one is least
//! - at an upper bound, if the cost falls as the variable grows;
//! - at a lower bound, if it rises;
//! - or, if it curves upwards, at the *stationary point* where its derivative vanishes.
//!
//! Which of these it is depends on the other variables, so each that can occur is one option.

use std::cmp::Ordering;

use num_traits::Signed;
use pumpsynth_qe::{Affine, Constraint, Row, Simplex, Var};

use crate::algebra::Quadratic;

/// A polyhedron of full dimension in the variables that are not yet substituted.
pub(super) struct Face {
    pub(super) inequalities: Vec<Inequality>,
    /// The same inequalities, at the same positions.
    pub(super) interior: Simplex,
}

/// One constraint of a face.
#[derive(Clone)]
pub(super) struct Inequality {
    /// Strict, because only the interior is ever tested.
    pub(super) constraint: Constraint,
    /// Its position in the polyhedron that the walk began with.
    pub(super) origin: usize,
    /// Whether the facet on which it is tight has been walked.
    pub(super) is_visited: bool,
}

/// How the cost behaves along one variable, over the whole of a face.
pub(super) struct Trend {
    pub(super) var: Var,
    /// A positive multiple of the derivative. The stationary point is where it vanishes.
    pub(super) derivative: Row,
    /// Whether the cost falls somewhere as the variable grows.
    falls: bool,
    /// Whether it rises somewhere. A cost that is constant counts as one or the other.
    rises: bool,
}

/// The side from which an inequality bounds a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Lower,
    Upper,
}

impl Inequality {
    /// `None` if the variable does not occur in it.
    fn bound_on(&self, var: Var) -> Option<Bound> {
        match self.constraint.row().coefficient(var).sign() {
            Ordering::Greater => Some(Bound::Lower),
            Ordering::Equal => None,
            Ordering::Less => Some(Bound::Upper),
        }
    }
}

impl Face {
    /// The whole of a polyhedron of full dimension, given by strict constraints.
    pub(super) fn whole(interior: &[Constraint]) -> Face {
        let inequality = |(origin, constraint): (usize, &Constraint)| Inequality {
            constraint: constraint.clone(),
            origin,
            is_visited: false,
        };
        Face::new(interior.iter().enumerate().map(inequality).collect())
    }

    /// What some inequalities leave of the hyperplane `pivot = 0`, written without `var`.
    pub(super) fn on_hyperplane(inequalities: &[Inequality], var: Var, pivot: &Row) -> Face {
        let substituted = |inequality: &Inequality| Inequality {
            constraint: inequality.constraint.without(var, pivot),
            ..*inequality
        };
        Face::new(inequalities.iter().map(substituted).collect())
    }

    fn new(mut inequalities: Vec<Inequality>) -> Face {
        inequalities.retain(|inequality| inequality.constraint.as_constant().is_none());
        // Of equal inequalities one is kept, and it is a visited one if there is any.
        inequalities.sort_unstable_by(|a, b| {
            let visited_first = b.is_visited.cmp(&a.is_visited);
            a.constraint.cmp(&b.constraint).then(visited_first)
        });
        inequalities.dedup_by(|later, first| later.constraint == first.constraint);

        let mut interior: Simplex = inequalities
            .iter()
            .map(|inequality| inequality.constraint.clone())
            .collect();
        let has_interior = interior.check();
        debug_assert!(
            has_interior,
            "faces are only cut along facets and through the interior"
        );
        Face {
            inequalities,
            interior,
        }
    }

    /// The trend along the variable that leaves the fewest options. `None` if none is free.
    pub(super) fn choose_variable(&mut self, cost: &Quadratic, free: &[Var]) -> Option<Trend> {
        let mut best = None;
        let mut fewest = usize::MAX;
        for &var in free {
            let trend = self.trend_along(var, cost);
            let bounds = self.inequalities.iter().filter(|i| trend.may_stop_at(i));
            let options = bounds.count() + usize::from(trend.has_stationary_minimum());
            if options < fewest {
                fewest = options;
                best = Some(trend);
            }
            if options <= 1 {
                break;
            }
        }
        best
    }

    /// Whether the cost falls without end along a variable, from some point.
    pub(super) fn is_unbounded_along(&self, trend: &Trend) -> bool {
        let upwards = trend.falls && !self.has_bound(trend.var, Bound::Upper);
        let downwards = trend.rises && !self.has_bound(trend.var, Bound::Lower);
        (upwards || downwards) && !trend.has_stationary_minimum()
    }

    /// The inequalities, less those that a trend would stop at but that are redundant. So each
    /// that it still stops at is tight on a true facet.
    pub(super) fn without_redundant_stops(mut self, trend: &Trend) -> Vec<Inequality> {
        let mut position = 0;
        self.inequalities.retain(|inequality| {
            let is_kept = !trend.may_stop_at(inequality) || self.interior.keep_if_needed(position);
            position += 1;
            is_kept
        });
        self.inequalities
    }

    fn trend_along(&mut self, var: Var, cost: &Quadratic) -> Trend {
        let derivative = cost.gradient(var);
        // If the cost is constant, any value is as good as another. As a rule it then counts as
        // rising, which leads to a lower bound; but there may be none.
        if derivative.entries().is_empty() && !self.has_bound(var, Bound::Lower) {
            // It counts as falling to an upper bound, or on a whole line as the variable's square.
            let is_whole_line = !self.has_bound(var, Bound::Upper);
            let derivative = if is_whole_line {
                Affine::from(var).numerator().clone()
            } else {
                derivative
            };
            return Trend {
                var,
                derivative,
                falls: true,
                rises: is_whole_line,
            };
        }
        let falls = self.is_positive_somewhere(&derivative.negated());
        let rises = !falls || self.is_positive_somewhere(&derivative);
        Trend {
            var,
            derivative,
            falls,
            rises,
        }
    }

    fn is_positive_somewhere(&mut self, form: &Row) -> bool {
        !form.entries().is_empty() && self.interior.admits(&Constraint::new(form, true))
    }

    fn has_bound(&self, var: Var, bound: Bound) -> bool {
        self.inequalities
            .iter()
            .any(|inequality| inequality.bound_on(var) == Some(bound))
    }
}

impl Trend {
    /// Whether an inequality is one of the options: it is not yet visited, and it bounds the
    /// variable on a side towards which the cost falls somewhere.
    pub(super) fn may_stop_at(&self, inequality: &Inequality) -> bool {
        if inequality.is_visited {
            return false;
        }
        match inequality.bound_on(self.var) {
            Some(Bound::Upper) => self.falls,
            Some(Bound::Lower) => self.rises,
            None => false,
        }
    }

    /// Whether the derivative vanishes inside the face, with the cost curving upwards.
    pub(super) fn has_stationary_minimum(&self) -> bool {
        self.falls && self.rises && self.derivative.coefficient(self.var).is_positive()
    }

    /// False if, all over the facet on which `bound` is tight, leaving it lowers the cost.
    pub(super) fn presses_on(&self, bound: &Row, facet: &mut Face) -> bool {
        // With one sign all over the face, the derivative has it on the facet too.
        if !(self.falls && self.rises) {
            return true;
        }
        let derivative = self.derivative.without(self.var, bound);
        let is_lower_bound = bound.coefficient(self.var).is_positive();
        let slope_inwards = if is_lower_bound {
            derivative
        } else {
            derivative.negated()
        };
        facet
            .interior
            .admits(&Constraint::non_negative(&slope_inwards))
    }
}
