//! Fractions, and the floats nearest to them.

use std::cmp::Ordering;

use num_rational::{BigRational, Ratio};
use num_traits::ToPrimitive;

use crate::int::Int;

/// An exact fraction.
pub type Rational = Ratio<Int>;

/// Every whole number up to this is a float.
const MAX_EXACT_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;

/// Compares fractions that need not be in lowest terms.
#[inline]
pub fn compare(left: &Rational, right: &Rational) -> Ordering {
    Int::cross(left.numer(), right.denom(), right.numer(), left.denom()).sign()
}

/// The nearest float.
pub fn approximate(value: &Rational) -> f64 {
    // If both parts are floats, the division is the only rounding.
    if let Some(top) = value.numer().to_i64()
        && let Some(bottom) = value.denom().to_u64()
        && top.unsigned_abs() <= MAX_EXACT_FLOAT
        && bottom <= MAX_EXACT_FLOAT
    {
        return top as f64 / bottom as f64;
    }
    let top = value.numer().big().into_owned();
    let bottom = value.denom().big().into_owned();
    BigRational::new_raw(top, bottom)
        .to_f64()
        .unwrap_or(f64::NAN)
}
