//! Closed intervals, and the part of one in which a line keeps to a bound.

use std::cmp::Ordering;

use super::estimate::Estimate;
use super::lazy::Lazy;
use super::polynomial::Line;

/// A closed interval that is not empty. It may be one point.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Interval {
    pub(crate) from: Lazy,
    pub(crate) to: Lazy,
}

impl Interval {
    /// `None` if `to` is below `from`.
    pub(crate) fn new(from: Lazy, to: Lazy) -> Option<Interval> {
        (from <= to).then_some(Interval { from, to })
    }

    /// For ends that are known to be in order. It saves comparing them, which may not be cheap.
    #[inline]
    pub(crate) fn ordered(from: Lazy, to: Lazy) -> Interval {
        Interval { from, to }
    }

    #[inline]
    pub(crate) fn is_point(&self) -> bool {
        self.from == self.to
    }

    #[inline]
    pub(crate) fn contains(&self, point: &Lazy) -> bool {
        self.from <= *point && *point <= self.to
    }

    /// `None` if they have no point in common.
    pub(crate) fn intersect(&self, other: &Interval) -> Option<Interval> {
        let from = Ord::max(&self.from, &other.from);
        let to = Ord::min(&self.to, &other.to);
        Interval::new(from.clone(), to.clone())
    }

    /// Stands for any of its points.
    #[inline]
    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::between(self.from.estimate().low(), self.to.estimate().high())
    }

    /// The part in which a line is zero or more.
    pub(crate) fn where_non_negative(self, line: &Line) -> Option<Interval> {
        // Floats usually prove that the line keeps one sign, and then its root is not needed.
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

    /// The part in which a line is `least` or more.
    pub(crate) fn where_at_least(self, line: &Line, least: &Lazy) -> Option<Interval> {
        if (line.estimate_at(self.estimate()) - least.estimate()).is_positive() {
            return Some(self);
        }
        self.where_non_negative(&Line::new(&line.constant - least, line.slope.clone()))
    }

    /// The part in which a line is `most` or less.
    pub(crate) fn where_at_most(self, line: &Line, most: &Lazy) -> Option<Interval> {
        if (line.estimate_at(self.estimate()) - most.estimate()).is_negative() {
            return Some(self);
        }
        self.where_non_negative(&Line::new(most - &line.constant, -&line.slope))
    }
}

#[cfg(test)]
mod tests {
    use crate::chain::numbers::testing::{interval, line};

    #[test]
    fn a_falling_line_meets_the_upper_end_of_a_range_first() {
        // 10 - 2x is 7 at 1.5, and 2 at 4.
        let within = interval(0, 9).where_within(&line(10, -2), &interval(2, 7));
        assert_eq!(within, Some(interval(1.5, 4)));
    }

    #[test]
    fn zero_counts_as_not_negative() {
        let part = |line| interval(0, 3).where_non_negative(&line);
        assert_eq!(part(line(0, 0)), Some(interval(0, 3)));
        assert_eq!(part(line(-3, 1)), Some(interval(3, 3)));
        assert_eq!(part(line(-4, 1)), None);
    }
}
