//! Intervals, lines and quadratics in one variable.

use std::cmp::Ordering;

use super::{Estimate, Lazy};

/// A closed interval that is not empty. It may be one point.
#[derive(Debug, Clone)]
pub(crate) struct Interval {
    pub(crate) from: Lazy,
    pub(crate) to: Lazy,
}

impl Interval {
    /// `None` if `to` is below `from`.
    pub(crate) fn new(from: Lazy, to: Lazy) -> Option<Interval> {
        (from <= to).then_some(Interval { from, to })
    }

    pub(crate) fn meet(&self, other: &Interval) -> Option<Interval> {
        Interval::new(
            (&self.from).max(&other.from).clone(),
            (&self.to).min(&other.to).clone(),
        )
    }

    /// Stands for any of its points.
    #[inline]
    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::between(self.from.estimate().low(), self.to.estimate().high())
    }

    /// The part in which a line is zero or more.
    pub(crate) fn where_non_negative(self, line: &Line) -> Option<Interval> {
        let at_from = line.estimate_at(self.from.estimate());
        let at_to = line.estimate_at(self.to.estimate());
        if at_from.is_positive() && at_to.is_positive() {
            return Some(self);
        }
        if at_from.is_negative() && at_to.is_negative() {
            return None;
        }
        match line.slope.sign() {
            Ordering::Equal => line.constant.sign().is_ge().then_some(self),
            Ordering::Greater => Interval::new(line.root().max(self.from), self.to),
            Ordering::Less => Interval::new(self.from, self.to.min(line.root())),
        }
    }

    /// The part in which a line takes its values in `range`.
    pub(crate) fn where_within(self, line: &Line, range: &Interval) -> Option<Interval> {
        self.where_at_least(line, &range.from)?
            .where_at_most(line, &range.to)
    }

    pub(crate) fn where_at_least(self, line: &Line, least: &Lazy) -> Option<Interval> {
        if (line.estimate_at(self.estimate()) - least.estimate()).is_positive() {
            return Some(self);
        }
        self.where_non_negative(&Line::new(&line.constant - least, line.slope.clone()))
    }

    pub(crate) fn where_at_most(self, line: &Line, most: &Lazy) -> Option<Interval> {
        if (line.estimate_at(self.estimate()) - most.estimate()).is_negative() {
            return Some(self);
        }
        self.where_non_negative(&Line::new(most - &line.constant, -&line.slope))
    }
}

/// `constant + slope * x`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Line {
    pub(crate) constant: Lazy,
    pub(crate) slope: Lazy,
}

impl Line {
    pub(crate) fn new(constant: Lazy, slope: Lazy) -> Line {
        Line { constant, slope }
    }

    pub(crate) fn level(constant: Lazy) -> Line {
        Line {
            constant,
            slope: Lazy::ZERO,
        }
    }

    pub(crate) fn at(&self, x: &Lazy) -> Lazy {
        &self.slope * x + &self.constant
    }

    #[inline]
    pub(crate) fn estimate_at(&self, x: Estimate) -> Estimate {
        self.slope.estimate() * x + self.constant.estimate()
    }

    /// Where it is zero. It must not be level.
    pub(crate) fn root(&self) -> Lazy {
        -&(&self.constant / &self.slope)
    }

    /// This line applied to the values of another.
    pub(crate) fn after(&self, inner: &Line) -> Line {
        Line::new(self.at(&inner.constant), &self.slope * &inner.slope)
    }

    pub(crate) fn raised(&self, rise: &Lazy) -> Line {
        Line::new(&self.constant + rise, self.slope.clone())
    }

    pub(crate) fn plus(&self, other: &Line) -> Line {
        Line::new(&self.constant + &other.constant, &self.slope + &other.slope)
    }

    pub(crate) fn minus(&self, other: &Line) -> Line {
        Line::new(&self.constant - &other.constant, &self.slope - &other.slope)
    }
}

/// The coefficients of 1, x and x².
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Quad(pub(crate) [Lazy; 3]);

impl Quad {
    pub(crate) const ZERO: Quad = Quad([Lazy::ZERO; 3]);

    pub(crate) fn at(&self, x: &Lazy) -> Lazy {
        let [c0, c1, c2] = &self.0;
        (c2 * x + c1) * x + c0
    }

    pub(crate) fn derivative(&self) -> Line {
        let [_, c1, c2] = &self.0;
        Line::new(c1.clone(), c2 + c2)
    }

    /// This quadratic applied to the values of a line.
    pub(crate) fn after(&self, inner: &Line) -> Quad {
        let [c0, c1, c2] = &self.0;
        let bend = c2 * &inner.constant;
        let mean_slope = &bend + c1;
        let constant = &mean_slope * &inner.constant + c0;
        if inner.slope.sign().is_eq() {
            return Quad([constant, Lazy::ZERO, Lazy::ZERO]);
        }
        Quad([
            constant,
            (mean_slope + &bend) * &inner.slope,
            c2 * &inner.slope * &inner.slope,
        ])
    }

    pub(crate) fn plus(&self, other: &Quad) -> Quad {
        Quad([0, 1, 2].map(|power| &self.0[power] + &other.0[power]))
    }

    pub(crate) fn minus(&self, other: &Quad) -> Quad {
        Quad([0, 1, 2].map(|power| &self.0[power] - &other.0[power]))
    }
}
