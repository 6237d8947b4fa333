//! Lines and quadratics in one variable, and the part of an interval where a line keeps to a bound.

use std::cmp::Ordering;

use super::estimate::{Estimate, Window};
use super::lazy::Lazy;

/// `constant + slope * x`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Line {
    pub(crate) constant: Lazy,
    pub(crate) slope: Lazy,
}

impl Line {
    pub(crate) fn new(constant: Lazy, slope: Lazy) -> Line {
        Line { constant, slope }
    }

    /// The line with one value everywhere.
    pub(crate) fn flat(value: Lazy) -> Line {
        Line::new(value, Lazy::ZERO)
    }

    #[inline]
    pub(crate) fn is_flat(&self) -> bool {
        self.slope.is_zero()
    }

    pub(crate) fn at(&self, x: &Lazy) -> Lazy {
        if self.slope.is_plainly(-1) {
            return self.constant - x;
        }
        self.slope * x + self.constant
    }

    #[inline]
    pub(crate) fn estimate_at(&self, x: Estimate) -> Estimate {
        self.slope.estimate() * x + self.constant.estimate()
    }

    /// Where it has a value. It must not be flat.
    pub(crate) fn reaching(&self, value: &Lazy) -> Lazy {
        if self.slope.is_plainly(-1) {
            return self.constant - value;
        }
        (value - self.constant) / self.slope
    }

    /// This line applied to the values of another.
    pub(crate) fn compose(&self, inner: &Line) -> Line {
        Line::new(self.at(&inner.constant), self.slope * inner.slope)
    }

    /// This line plus a constant.
    pub(crate) fn raised(&self, rise: &Lazy) -> Line {
        Line::new(self.constant + rise, self.slope)
    }

    pub(crate) fn plus(&self, other: &Line) -> Line {
        Line::new(self.constant + other.constant, self.slope + other.slope)
    }

    pub(crate) fn minus(&self, other: &Line) -> Line {
        Line::new(self.constant - other.constant, self.slope - other.slope)
    }
}

/// The coefficients of 1, x and x².
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Quad(pub(crate) [Lazy; 3]);

impl Quad {
    pub(crate) const ZERO: Quad = Quad([Lazy::ZERO; 3]);

    pub(crate) fn at(&self, x: &Lazy) -> Lazy {
        let [c0, c1, c2] = &self.0;
        (c2 * x + c1) * x + c0
    }

    #[inline]
    pub(crate) fn estimate_at(&self, x: Estimate) -> Estimate {
        let [c0, c1, c2] = &self.0;
        (c2.estimate() * x + c1.estimate()) * x + c0.estimate()
    }

    pub(crate) fn derivative(&self) -> Line {
        let [_, c1, c2] = &self.0;
        Line::new(*c1, c2 + c2)
    }

    /// This quadratic applied to the values of a line.
    pub(crate) fn compose(&self, inner: &Line) -> Quad {
        let [c0, c1, c2] = &self.0;
        // For the line a + b x, the result is q(a) + q'(a) b x + c2 b² x².
        let c2_a = c2 * inner.constant;
        let chord_slope = c2_a + c1;
        let constant = chord_slope * inner.constant + c0;
        if inner.is_flat() {
            return Quad([constant, Lazy::ZERO, Lazy::ZERO]);
        }
        let linear = (chord_slope + c2_a) * inner.slope;
        let square = c2 * inner.slope * inner.slope;
        Quad([constant, linear, square])
    }

    pub(crate) fn plus(&self, other: &Quad) -> Quad {
        let (Quad(a), Quad(b)) = (self, other);
        Quad([a[0] + b[0], a[1] + b[1], a[2] + b[2]])
    }

    pub(crate) fn minus(&self, other: &Quad) -> Quad {
        let (Quad(a), Quad(b)) = (self, other);
        Quad([a[0] - b[0], a[1] - b[1], a[2] - b[2]])
    }
}

/// A closed interval that is not empty. It may be one point.
#[derive(Debug, Clone, Copy, PartialEq)]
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
        Interval::new(*from, *to)
    }

    /// Stands for any of its points.
    #[inline]
    pub(crate) fn estimate(&self) -> Estimate {
        self.window().estimate()
    }

    /// Holds all its points.
    #[inline]
    pub(crate) fn window(&self) -> Window {
        Window {
            from: self.from.estimate().low(),
            to: self.to.estimate().high(),
        }
    }

    /// The part in which a line is zero or more.
    #[inline]
    pub(crate) fn where_non_negative(self, line: &Line) -> Option<Interval> {
        self.where_at_least(line, &Lazy::ZERO)
    }

    /// The part in which a line is `least` or more.
    #[inline]
    pub(crate) fn where_at_least(mut self, line: &Line, least: &Lazy) -> Option<Interval> {
        let ends = self.estimate_ends(line);
        self.cut(line, ends, least, Ordering::Greater)?;
        Some(self)
    }

    /// The part in which a line is `most` or less.
    #[inline]
    pub(crate) fn where_at_most(mut self, line: &Line, most: &Lazy) -> Option<Interval> {
        let ends = self.estimate_ends(line);
        self.cut(line, ends, most, Ordering::Less)?;
        Some(self)
    }

    /// The part in which a line takes its values in `range`.
    #[inline]
    pub(crate) fn where_within(mut self, line: &Line, range: &Interval) -> Option<Interval> {
        let ends = self.estimate_ends(line);
        self.cut(line, ends, &range.from, Ordering::Greater)?;
        self.cut(line, ends, &range.to, Ordering::Less)?;
        Some(self)
    }

    #[inline]
    fn estimate_ends(&self, line: &Line) -> [Estimate; 2] {
        [
            line.estimate_at(self.from.estimate()),
            line.estimate_at(self.to.estimate()),
        ]
    }

    /// Keeps the part in which a line is at `bound` or on one `side` of it. `ends` are the line's
    /// values at the ends of this interval, or of one around it.
    #[inline(always)]
    fn cut(
        &mut self,
        line: &Line,
        ends: [Estimate; 2],
        bound: &Lazy,
        side: Ordering,
    ) -> Option<()> {
        // Floats usually prove that the line keeps to one side, and then no crossing is needed.
        let at_from = ends[0].proven_order(bound.estimate());
        let at_to = ends[1].proven_order(bound.estimate());
        match at_from {
            Some(order) if at_from == at_to => (order == side).then_some(()),
            _ => self.cut_exactly(line, bound, side),
        }
    }

    fn cut_exactly(&mut self, line: &Line, bound: &Lazy, side: Ordering) -> Option<()> {
        let slope = line.slope.sign();
        if slope.is_eq() {
            return (line.constant.cmp(bound) != side.reverse()).then_some(());
        }
        let crossing = line.reaching(bound);
        if slope == side && crossing > self.from {
            self.from = crossing;
        } else if slope != side && crossing < self.to {
            self.to = crossing;
        } else {
            return Some(());
        }
        (self.from <= self.to).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use crate::chain::numbers::testing::{interval, line, quad};

    #[test]
    fn composing_puts_the_inner_line_in_place_of_x() {
        assert_eq!(line(1, 2).compose(&line(4, 5)), line(9, 10));
        // 1 + 2 (4 + 5x) + 3 (4 + 5x)²
        assert_eq!(quad([1, 2, 3]).compose(&line(4, 5)), quad([57, 130, 75]));
        assert_eq!(quad([1, 2, 3]).compose(&line(4, 0)), quad([57, 0, 0]));
    }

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
