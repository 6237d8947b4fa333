//! Lines and quadratics in one variable.

use super::estimate::Estimate;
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

#[cfg(test)]
mod tests {
    use crate::chain::numbers::testing::{line, quad};

    #[test]
    fn composing_puts_the_inner_line_in_place_of_x() {
        assert_eq!(line(1, 2).compose(&line(4, 5)), line(9, 10));
        // 1 + 2 (4 + 5x) + 3 (4 + 5x)²
        assert_eq!(quad([1, 2, 3]).compose(&line(4, 5)), quad([57, 130, 75]));
        assert_eq!(quad([1, 2, 3]).compose(&line(4, 0)), quad([57, 0, 0]));
    }
}
