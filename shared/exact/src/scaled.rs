//! Fractions as integers over a common denominator.
//!
//! Reducing a long fraction takes a hundred times as long as multiplying it, so loops over many
//! switches or segments work in integers and reduce only what they report.

use num_integer::Integer;
use num_traits::One;

use crate::int::Int;
use crate::rational::Rational;

/// The least integer that makes all the values whole.
pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Int {
    let mut common = Int::one();
    for value in values {
        // Most denominators divide it already, and that test is cheaper than a common multiple.
        if !common.is_multiple_of(value.denom()) {
            common = common.lcm(value.denom());
        }
    }
    common
}

/// The value times a multiple of its denominator.
#[inline]
pub fn scaled(value: &Rational, scale: &Int) -> Int {
    debug_assert!(scale.is_multiple_of(value.denom()));
    scale / value.denom() * value.numer()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quarters_and_sixths_are_whole_in_twelfths() {
        let three_quarters = Rational::new(3.into(), 4.into());
        let minus_a_sixth = Rational::new((-1).into(), 6.into());
        let scale = common_denominator([&three_quarters, &minus_a_sixth]);
        assert_eq!(scale, Int::from(12));
        assert_eq!(scaled(&three_quarters, &scale), Int::from(9));
        assert_eq!(scaled(&minus_a_sixth, &scale), Int::from(-2));
    }
}
