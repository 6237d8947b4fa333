//! A box of outer points in floats, and what floats can prove about a piece's arc in it: where it
//! lies, and what it costs.

use pumpsynth_qe::{Rational, approximate};

/// The greatest `M` for which the error bound holds.
const MAX_MAGNITUDE: f64 = 1e50;

/// A box of outer points, which may be one point, and the adversary's range over it. It is set
/// again for each box, so that it allocates only once.
#[derive(Debug, Clone, Default)]
pub(crate) struct FloatBox {
    /// 1, then the middle of each outer variable.
    pub(super) centre: Vec<f64>,
    /// 0, then the half-width of each outer variable.
    pub(super) radius: Vec<f64>,
    pub(super) is_point: bool,
    /// The error bound's `M`, which bounds the outer variables and the adversary.
    pub(super) magnitude: f64,
    /// The error bound's factor `8 (n + 16) u`.
    pub(super) roundoff: f64,
    /// The adversary is never below this.
    pub(super) from: f64,
    /// Nor above this.
    pub(super) to: f64,
}

impl FloatBox {
    /// Moves to the box with these sides, and forgets the adversary's range.
    pub(super) fn set_sides(&mut self, sides: impl Iterator<Item = (f64, f64)>) {
        self.centre.clear();
        self.centre.push(1.0);
        self.radius.clear();
        self.radius.push(0.0);
        self.magnitude = 1.0;
        for (low, high) in sides {
            self.centre.push((low + high) / 2.0);
            self.radius.push((high - low) / 2.0);
            self.magnitude = self.magnitude.max(low.abs()).max(high.abs());
        }
        self.is_point = self.radius.iter().all(|radius| *radius == 0.0);

        // A cost has no more terms than this. `EPSILON` is twice the unit roundoff.
        let terms = (self.centre.len() + 1).pow(2);
        self.roundoff = 4.0 * f64::EPSILON * (terms + 16) as f64;
        self.from = -f64::MAX;
        self.to = f64::MAX;
    }

    /// Lets the adversary range from `from` to `to`, each of which may have been rounded.
    pub(crate) fn set_adversary(&mut self, from: f64, to: f64) {
        self.magnitude = self.magnitude.max(from.abs()).max(to.abs());
        let slack = self.roundoff * self.magnitude;
        self.from = from - slack;
        self.to = to + slack;
    }

    pub(super) fn has_usable_magnitude(&self) -> bool {
        self.magnitude <= MAX_MAGNITUDE
    }

    /// Whether the numbers are small enough for floats to prove anything.
    pub(crate) fn is_usable(&self) -> bool {
        self.has_usable_magnitude() && self.from.abs().max(self.to.abs()) <= 2.0 * MAX_MAGNITUDE
    }

    /// A value of the adversary as a float. If floats are not usable it is zero, which
    /// [`SpanBounds::UNKNOWN`] may always hold.
    pub(crate) fn locate(&self, value: &Rational) -> f64 {
        if self.is_usable() {
            approximate(value)
        } else {
            0.0
        }
    }
}

/// Bounds from outside and from inside on the adversary's values at which a piece applies. They
/// hold for every outer point of a box.
///
/// ```text
///         from       sure_from        sure_to        to
///   never  |  perhaps    |    always    |   perhaps   |  never
/// ```
#[derive(Debug, Clone, Copy)]
pub(crate) struct SpanBounds {
    /// It applies nowhere below this.
    pub(crate) from: f64,
    /// It applies nowhere above this.
    pub(crate) to: f64,
    /// It applies everywhere strictly between this and `sure_to`, if its outer rows hold.
    pub(crate) sure_from: f64,
    pub(crate) sure_to: f64,
    /// Whether its constraints on the outer variables alone are proven to hold.
    pub(crate) outer_rows_hold: bool,
}

impl SpanBounds {
    /// Stands in when floats are not usable, and every value of the adversary counts as zero. It
    /// rules nothing in or out there.
    pub(crate) const UNKNOWN: SpanBounds = SpanBounds {
        from: -1.0,
        to: 1.0,
        sure_from: f64::INFINITY,
        sure_to: f64::NEG_INFINITY,
        outer_rows_hold: false,
    };

    /// Whether the piece is proven to apply nowhere.
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.from > self.to
    }

    #[inline]
    pub(crate) fn may_hold(&self, v: f64) -> bool {
        self.from <= v && v <= self.to
    }

    /// Whether the piece is proven to apply from `from` to `to` and a little beyond, if its outer
    /// rows hold.
    #[inline]
    pub(crate) fn surely_covers(&self, from: f64, to: f64) -> bool {
        self.sure_from < from && to < self.sure_to
    }
}

/// A quadratic in floats that knows how wrong it can be.
///
/// It is within `error` of some exact quadratic, after the roundings of any one method below, for
/// every argument of the magnitude that the error was made for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parabola {
    /// The coefficients of 1, v and v².
    pub(super) coefficients: [f64; 3],
    pub(super) error: f64,
}

impl Parabola {
    /// Stands in when floats are not usable. It proves nothing.
    pub(crate) const UNKNOWN: Parabola = Parabola {
        coefficients: [0.0; 3],
        error: f64::INFINITY,
    };

    /// A proven lower bound at one value.
    #[inline]
    pub(crate) fn lower_bound_at(&self, v: f64) -> f64 {
        self.at(v) - self.error
    }

    /// A proven upper bound at one value.
    #[inline]
    pub(crate) fn upper_bound_at(&self, v: f64) -> f64 {
        self.at(v) + self.error
    }

    /// A proven lower bound between `from` and `to`.
    #[inline]
    pub(crate) fn lower_bound(&self, from: f64, to: f64) -> f64 {
        let [_, c1, c2] = self.coefficients;
        let mut least = self.at(from).min(self.at(to));
        let dips_between = self.slope_at(from) < 0.0 && self.slope_at(to) > 0.0 && c2 > 0.0;
        if dips_between {
            least = least.min(self.at(-c1 / (2.0 * c2)));
        }
        least - self.error
    }

    /// A proven upper bound between `from` and `to`.
    #[inline]
    pub(crate) fn upper_bound(&self, from: f64, to: f64) -> f64 {
        let negated = Parabola {
            coefficients: self.coefficients.map(|c| -c),
            error: self.error,
        };
        -negated.lower_bound(from, to)
    }

    /// Whether it is proven to lie strictly above `other` between `from` and `to`.
    #[inline]
    pub(crate) fn is_above(&self, other: &Parabola, from: f64, to: f64) -> bool {
        let excess = Parabola {
            coefficients: [0, 1, 2].map(|k| self.coefficients[k] - other.coefficients[k]),
            error: self.error + other.error,
        };
        excess.lower_bound(from, to) > 0.0
    }

    /// About the slope at one value. The error does not cover it.
    #[inline]
    pub(crate) fn slope_at(&self, v: f64) -> f64 {
        let [_, c1, c2] = self.coefficients;
        2.0 * c2 * v + c1
    }

    #[inline]
    fn at(&self, v: f64) -> f64 {
        let [c0, c1, c2] = self.coefficients;
        (c2 * v + c1) * v + c0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// (v - 1)², give or take a quarter.
    const BOWL: Parabola = Parabola {
        coefficients: [1.0, -2.0, 1.0],
        error: 0.25,
    };

    #[test]
    fn bounds_count_the_vertex_only_if_it_lies_between() {
        assert_eq!(BOWL.lower_bound(0.0, 3.0), -0.25);
        assert_eq!(BOWL.lower_bound(2.0, 3.0), 0.75);
        assert_eq!(BOWL.upper_bound(0.0, 3.0), 4.25);
    }

    #[test]
    fn one_is_above_another_only_by_more_than_both_errors() {
        let flat = |height| Parabola {
            coefficients: [height, 0.0, 0.0],
            error: 0.25,
        };
        assert!(BOWL.is_above(&flat(-0.75), 0.0, 3.0));
        assert!(!BOWL.is_above(&flat(-0.5), 0.0, 3.0));
        assert!(!BOWL.is_above(&Parabola::UNKNOWN, 0.0, 3.0));
    }
}
