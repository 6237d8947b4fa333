//! How long a model's lists and numbers may be.

use num_integer::Integer;
use num_traits::{One, Signed, pow};
use pumpsynth_qe::{Int, Rational};

/// The most rows in a list of segments, prices, peaks, or the rows of a band.
pub(super) const MAX_ROWS: usize = 10_000;
/// The most digits above or below the line of a model's number.
const MAX_DIGITS: usize = 40;
/// The most digits in the common denominator of a list's numbers.
const MAX_COMMON_DIGITS: usize = 100;

/// A number is too long for a model. The message follows "is".
#[derive(Debug, thiserror::Error)]
#[error(
    "out of range: as a fraction it may have at most {MAX_DIGITS} digits above and below the line"
)]
pub(super) struct NumberTooLong;

/// The numbers of a list are too unlike. The message follows the list's name.
#[derive(Debug, thiserror::Error)]
#[error(
    "has fractions whose common denominator is longer than {MAX_COMMON_DIGITS} digits; round them \
     to decimals"
)]
pub(super) struct DenominatorTooLong;

pub(super) fn check_number(value: &Rational) -> Result<(), NumberTooLong> {
    let limit = pow(Int::from(10), MAX_DIGITS);
    if value.numer().abs() > limit || *value.denom() > limit {
        return Err(NumberTooLong);
    }
    Ok(())
}

/// Sums of many unlike fractions would exhaust the memory before any search.
pub(super) fn check_denominators<'a>(
    numbers: impl Iterator<Item = &'a Rational>,
) -> Result<(), DenominatorTooLong> {
    let limit = pow(Int::from(10), MAX_COMMON_DIGITS);
    let mut common = Int::one();
    for number in numbers {
        common = common.lcm(number.denom());
        if common > limit {
            return Err(DenominatorTooLong);
        }
    }
    Ok(())
}
