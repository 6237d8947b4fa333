//! The float filter: a float with a proven bound on its error, and a range that encloses numbers.
//!
//! Each operation adds the error that it inherits to one rounding of its result. That sum is itself
//! rounded, at most eight times and always on non-negative terms, so [`INFLATION`] covers it.
//! [`UNDERFLOW`] covers results too small to round relatively. After an overflow the error is
//! infinite or not a number, and then nothing is proven.
//!
//! [`ROUNDING`] is twice what one rounding needs. So every error that is not zero has room for one
//! more: that of subtracting it from the value, or of adding it.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Twice the unit roundoff.
const ROUNDING: f64 = f64::EPSILON;
/// Makes up for the rounding of the error itself.
const INFLATION: f64 = 1.0 + 8.0 * f64::EPSILON;
/// Far above the smallest float, because arithmetic down there is slow.
const UNDERFLOW: f64 = 1e-140;

/// Stands for a number that lies within `error` of `value`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl Estimate {
    /// The float itself.
    #[inline]
    pub(crate) const fn exact(value: f64) -> Estimate {
        Estimate { value, error: 0.0 }
    }

    /// The result of one rounded operation on inputs that could move it by `inherited`.
    #[inline]
    pub(crate) fn rounded(value: f64, inherited: f64) -> Estimate {
        let error = (inherited + value.abs() * ROUNDING) * INFLATION + UNDERFLOW;
        Estimate { value, error }
    }

    /// Any number from `low` to `high`.
    #[inline]
    pub(crate) fn between(low: f64, high: f64) -> Estimate {
        Estimate::rounded((low + high) / 2.0, (high - low).abs() / 2.0)
    }

    /// A float that the number is not below. It is never NaN.
    #[inline]
    pub(crate) fn low(self) -> f64 {
        let low = self.value - self.error;
        if low > f64::NEG_INFINITY {
            low
        } else {
            f64::NEG_INFINITY
        }
    }

    /// A float that the number is not above. It is never NaN.
    #[inline]
    pub(crate) fn high(self) -> f64 {
        -(-self).low()
    }

    /// How the number compares with another, if they are proven to differ.
    #[inline]
    pub(crate) fn proven_order(self, other: Estimate) -> Option<Ordering> {
        if self.value - self.error > other.value + other.error {
            Some(Ordering::Greater)
        } else if self.value + self.error < other.value - other.error {
            Some(Ordering::Less)
        } else {
            None
        }
    }

    /// Whether the number is proven to be above zero.
    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self.value > self.error
    }

    /// Whether the number is proven to be below zero.
    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        -self.value > self.error
    }
}

impl Neg for Estimate {
    type Output = Estimate;
    #[inline]
    fn neg(self) -> Estimate {
        Estimate {
            value: -self.value,
            error: self.error,
        }
    }
}

impl Add for Estimate {
    type Output = Estimate;
    #[inline]
    fn add(self, other: Estimate) -> Estimate {
        Estimate::rounded(self.value + other.value, self.error + other.error)
    }
}

impl Sub for Estimate {
    type Output = Estimate;
    #[inline]
    fn sub(self, other: Estimate) -> Estimate {
        Estimate::rounded(self.value - other.value, self.error + other.error)
    }
}

impl Mul for Estimate {
    type Output = Estimate;
    #[inline]
    fn mul(self, other: Estimate) -> Estimate {
        let from_other = (self.value.abs() + self.error) * other.error;
        let from_self = other.value.abs() * self.error;
        Estimate::rounded(self.value * other.value, from_other + from_self)
    }
}

impl Div for Estimate {
    type Output = Estimate;
    #[inline]
    fn div(self, other: Estimate) -> Estimate {
        let quotient = self.value / other.value;
        let half_divisor = other.value.abs() / 2.0;
        // A divisor that is known to within half of itself is at least that half.
        let inherited = if other.error < half_divisor {
            let from_divisor = (quotient.abs() + UNDERFLOW) * other.error;
            (self.error + from_divisor + UNDERFLOW) / half_divisor
        } else {
            f64::INFINITY
        };
        Estimate::rounded(quotient, inherited)
    }
}

/// A range that holds all the times, or entries, that matter. It is rounded outwards, so it only
/// ever rules things out. Unlike an [`Estimate`], it may have one end and not the other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Window {
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl Window {
    pub(crate) const ALWAYS: Window = Window {
        from: f64::NEG_INFINITY,
        to: f64::INFINITY,
    };

    #[inline]
    pub(crate) fn since(from: f64) -> Window {
        Window {
            from,
            ..Window::ALWAYS
        }
    }

    #[inline]
    pub(crate) fn until(to: f64) -> Window {
        Window {
            to,
            ..Window::ALWAYS
        }
    }

    /// All the numbers that an estimate may stand for.
    #[inline]
    pub(crate) fn around(estimate: Estimate) -> Window {
        Window {
            from: estimate.low(),
            to: estimate.high(),
        }
    }

    /// `None` if they have nothing in common.
    #[inline]
    pub(crate) fn intersect(self, other: Window) -> Option<Window> {
        // Neither end is ever NaN, so this is `max` and `min` in one instruction each.
        let from = if self.from > other.from {
            self.from
        } else {
            other.from
        };
        let to = if self.to < other.to {
            self.to
        } else {
            other.to
        };
        (from <= to).then_some(Window { from, to })
    }

    /// Stands for any of its points.
    #[inline]
    pub(crate) fn estimate(self) -> Estimate {
        Estimate::between(self.from, self.to)
    }

    /// The same times, less a delay.
    pub(crate) fn earlier_by(self, delay: Estimate) -> Window {
        Window {
            from: (Estimate::exact(self.from) - delay).low(),
            to: (Estimate::exact(self.to) - delay).high(),
        }
    }
}

/// Where in a window floats prove that a difference is positive. A tie is always unknown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Proven {
    Everywhere,
    Nowhere,
    Unknown,
}

impl Proven {
    /// For a difference that is linear, and so is decided at the ends.
    #[inline]
    pub(crate) fn of_linear(window: Window, difference: impl Fn(Estimate) -> Estimate) -> Proven {
        let first = difference(Estimate::exact(window.from));
        let last = difference(Estimate::exact(window.to));
        if first.is_positive() && last.is_positive() {
            Proven::Everywhere
        } else if first.is_negative() && last.is_negative() {
            Proven::Nowhere
        } else {
            Proven::Unknown
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_that_comes_from_rounding_is_not_proven() {
        let tenths = |count: f64| Estimate::exact(count) / Estimate::exact(10.0);
        let zero = tenths(1.0) + tenths(2.0) - tenths(3.0);
        assert!(zero.value > 0.0);
        assert!(!zero.is_positive() && !zero.is_negative());
        assert!((tenths(3.0) - tenths(2.0)).is_positive());
    }

    #[test]
    fn a_divisor_that_may_be_zero_proves_nothing() {
        let quotient = Estimate::exact(1.0) / Estimate::between(-1.0, 3.0);
        assert_eq!(quotient.low(), f64::NEG_INFINITY);
        assert_eq!(quotient.high(), f64::INFINITY);
    }
}
