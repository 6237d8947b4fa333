//! Bringing a log's values to one unit.

use num_traits::pow;
use pumpsynth_exact::{Int, Rational};

use super::sample::Sample;

/// The digits that the greatest value keeps. With a period's ticks, twice over, they fit in 128
/// bits.
const DIGITS: i32 = 15;
/// No unit is smaller than ten to this.
const LEAST_EXPONENT: i32 = -30;

/// Returns the power of ten that all values then count in. Digits below it are cut off, and noted
/// as slack.
pub(super) fn to_one_unit(samples: &mut [Sample]) -> Rational {
    let whole_digits =
        |sample: &Sample| sample.value.ilog10() as i32 + 1 + i32::from(sample.exponent);
    let positive = samples.iter().filter(|sample| sample.value > 0);
    let most_whole_digits = positive.map(whole_digits).max().unwrap_or(0);
    let exponent = (most_whole_digits - DIGITS).max(LEAST_EXPONENT);

    for sample in samples.iter_mut().filter(|sample| sample.value > 0) {
        let shift = i32::from(sample.exponent) - exponent;
        let power = 10_i64.checked_pow(shift.unsigned_abs()).unwrap_or(i64::MAX);
        if shift >= 0 {
            sample.value *= power;
        } else {
            sample.slack |= u8::from(sample.value % power != 0);
            sample.value /= power;
        }
    }
    ten_to(exponent)
}

pub(super) fn ten_to(exponent: i32) -> Rational {
    let power = Rational::from(pow(Int::from(10), exponent.unsigned_abs() as usize));
    if exponent < 0 { power.recip() } else { power }
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::parse_number;

    use super::*;

    #[test]
    fn digits_that_are_cut_off_become_slack() {
        let sample = |value: i64, exponent: i8| Sample {
            value,
            exponent,
            ..Sample::unknown_at(0, 0)
        };
        let mut samples = [
            sample(60_364_999_999_999_995, -15),
            sample(25, -1),
            sample(0, 99),
            sample(1, -100),
        ];
        assert_eq!(to_one_unit(&mut samples), parse_number("1e-13").unwrap());
        let found = samples.map(|sample| (sample.value, sample.slack));
        assert_eq!(
            found,
            [
                (603_649_999_999_999, 1),
                (25_000_000_000_000, 0),
                (0, 0),
                (0, 1)
            ]
        );
    }
}
