//! Fractions with an infinitesimal part, which let the simplex treat a strict bound like any other.

use std::ops::{Add, Mul, Sub};

use pumpsynth_exact::Rational;

use super::fraction::Fraction;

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
