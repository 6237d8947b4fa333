//! The numbers of the tableau: fractions that are quick while their parts fit in 64 bits, and those
//! with an infinitesimal part, which let the simplex treat a strict bound like any other.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use Fraction::{Long, Short};
use num_integer::Integer;
use num_traits::ToPrimitive;
use pumpsynth_exact::{Int, Rational, compare};

/// A fraction in lowest terms. It is `Long` only if it does not fit in `Short`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Fraction {
    /// A numerator and a positive denominator.
    Short(i64, i64),
    Long(Box<Rational>),
}

impl Fraction {
    pub(super) const ZERO: Fraction = Short(0, 1);
    pub(super) const ONE: Fraction = Short(1, 1);

    /// `top / bottom`, for a `bottom` that is not zero.
    #[inline]
    pub(super) fn ratio(top: &Int, bottom: &Int) -> Fraction {
        match (top.to_i64(), bottom.to_i64()) {
            (Some(top), Some(1)) => Short(top, 1),
            (Some(top), Some(bottom)) => Fraction::reduced(
                i128::from(top) * i128::from(bottom.signum()),
                i128::from(bottom).abs(),
            ),
            _ => Rational::new(top.clone(), bottom.clone()).into(),
        }
    }

    pub(super) fn to_rational(&self) -> Rational {
        match self {
            Short(top, bottom) => Rational::new_raw((*top).into(), (*bottom).into()),
            Long(long) => (**long).clone(),
        }
    }

    /// `top / bottom`, for a positive `bottom`.
    #[inline]
    fn reduced(top: i128, bottom: i128) -> Fraction {
        match (i64::try_from(top), i64::try_from(bottom)) {
            (Ok(top), Ok(1)) => Short(top, 1),
            (Ok(top), Ok(bottom)) => {
                let divisor = top.unsigned_abs().gcd(&bottom.unsigned_abs()) as i64;
                Short(top / divisor, bottom / divisor)
            }
            _ => Rational::new(top.into(), bottom.into()).into(),
        }
    }

    /// The sum, or with a `sign` of -1 the difference.
    #[inline]
    pub(super) fn plus(&self, sign: i128, other: &Fraction) -> Fraction {
        match (self, other) {
            (_, Short(0, _)) => self.clone(),
            (Short(a, b), Short(c, d)) if b == d => {
                Fraction::reduced(wide(a) + sign * wide(c), wide(b))
            }
            (Short(a, b), Short(c, d)) => Fraction::reduced(
                wide(a) * wide(d) + sign * wide(c) * wide(b),
                wide(b) * wide(d),
            ),
            _ if sign > 0 => (self.to_rational() + other.to_rational()).into(),
            _ => (self.to_rational() - other.to_rational()).into(),
        }
    }

    #[inline]
    pub(super) fn times(&self, other: &Fraction) -> Fraction {
        match (self, other) {
            (Short(0, _), _) | (_, Short(1, 1)) => self.clone(),
            (Short(a, b), Short(c, d)) => Fraction::reduced(wide(a) * wide(c), wide(b) * wide(d)),
            _ => (self.to_rational() * other.to_rational()).into(),
        }
    }
}

/// Two products of such numbers, one factor of each being positive, add up without overflow.
#[inline]
fn wide(number: &i64) -> i128 {
    i128::from(*number)
}

impl From<Rational> for Fraction {
    fn from(value: Rational) -> Fraction {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(top), Some(bottom)) => Short(top, bottom),
            _ => Long(Box::new(value)),
        }
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Fraction) -> Ordering {
        if let (Short(a, b), Short(c, d)) = (self, other) {
            return (wide(a) * wide(d)).cmp(&(wide(c) * wide(b)));
        }
        compare(&self.to_rational(), &other.to_rational())
    }
}

impl PartialOrd for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Fraction) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `standard + drift * d`, for a positive infinitesimal `d`. It turns `x < 3` into `x <= 3 - d`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct DeltaRational {
    pub(super) standard: Fraction,
    pub(super) drift: Fraction,
}

impl DeltaRational {
    pub(super) const ZERO: DeltaRational = DeltaRational {
        standard: Fraction::ZERO,
        drift: Fraction::ZERO,
    };
    /// The infinitesimal itself.
    pub(super) const DELTA: DeltaRational = DeltaRational {
        standard: Fraction::ZERO,
        drift: Fraction::ONE,
    };

    /// The number that it is for one value of the infinitesimal.
    pub(super) fn at(&self, infinitesimal: &Rational) -> Rational {
        self.standard.to_rational() + self.drift.to_rational() * infinitesimal
    }
}

impl From<Rational> for DeltaRational {
    fn from(value: Rational) -> DeltaRational {
        DeltaRational {
            standard: value.into(),
            drift: Fraction::ZERO,
        }
    }
}

impl Add for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn add(self, other: &DeltaRational) -> DeltaRational {
        DeltaRational {
            standard: self.standard.plus(1, &other.standard),
            drift: self.drift.plus(1, &other.drift),
        }
    }
}

impl Sub for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn sub(self, other: &DeltaRational) -> DeltaRational {
        DeltaRational {
            standard: self.standard.plus(-1, &other.standard),
            drift: self.drift.plus(-1, &other.drift),
        }
    }
}

impl Mul<&Fraction> for &DeltaRational {
    type Output = DeltaRational;
    #[inline]
    fn mul(self, factor: &Fraction) -> DeltaRational {
        DeltaRational {
            standard: self.standard.times(factor),
            drift: self.drift.times(factor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_at_the_edge_of_a_word_agree_with_long_ones() {
        let edges = [
            i64::MIN,
            i64::MIN + 1,
            -6,
            -1,
            0,
            1,
            4,
            i64::MAX - 1,
            i64::MAX,
        ]
        .map(Int::from);
        let mut samples = Vec::new();
        for top in &edges {
            for bottom in edges.iter().filter(|bottom| **bottom != Int::ZERO) {
                samples.push((
                    Fraction::ratio(top, bottom),
                    Rational::new(top.clone(), bottom.clone()),
                ));
            }
        }
        for (left, exact_left) in &samples {
            for (right, exact_right) in &samples {
                assert_eq!(left.plus(1, right), (exact_left + exact_right).into());
                assert_eq!(left.plus(-1, right), (exact_left - exact_right).into());
                assert_eq!(left.times(right), (exact_left * exact_right).into());
                assert_eq!(left.cmp(right), exact_left.cmp(exact_right));
            }
        }
    }
}
