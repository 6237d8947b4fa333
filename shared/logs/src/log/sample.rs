//! What is kept of each row of a log, and bringing those values to one unit.

use num_traits::pow;
use pumpsynth_exact::{Int, Rational};

use crate::cells::calendar::MINUTE;
use crate::interpretation::Interpretation;

/// The digits that the greatest value keeps. With a period's ticks, twice over, they fit in 128
/// bits.
const DIGITS: i32 = 15;
/// No unit is smaller than ten to this.
const LEAST_EXPONENT: i32 = -30;

/// One row of a log, or a *break*: the end of a row that no other follows at once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sample {
    /// In true time, which goes on evenly through a change of the clock.
    pub(crate) time: i64,
    /// Never negative, unless it is [`Sample::UNKNOWN`] or [`Sample::BREAK`].
    pub(crate) value: i64,
    /// The minutes by which the wall clock is ahead of `time`.
    pub(crate) offset: i16,
    /// The true value is at most this much greater.
    pub(crate) slack: u8,
    /// The value's power of ten, until all samples have been brought to one.
    pub(super) exponent: i8,
}

/// All the samples of a log of demand, in order, with what they mean.
pub(super) struct Demand {
    pub(super) samples: Vec<Sample>,
    /// The volume in one unit of what is drawn, which for rates is a value times a tick.
    pub(super) unit_volume: Rational,
    /// The ticks of the clock at which a band's segments begin, in order.
    pub(super) segment_starts: Vec<i64>,
    pub(super) interpretation: Interpretation,
}

impl Sample {
    /// A row whose value cannot be used.
    pub(super) const UNKNOWN: i64 = -1;
    /// No row, but the end of the one before.
    const BREAK: i64 = -2;

    /// A row with no value yet.
    pub(super) fn unknown_at(time: i64, offset: i16) -> Sample {
        Sample {
            time,
            value: Sample::UNKNOWN,
            offset,
            slack: 0,
            exponent: 0,
        }
    }

    /// A break so many ticks after this sample, or before it if they are negative.
    pub(super) fn break_after(&self, ticks: i64) -> Sample {
        Sample {
            value: Sample::BREAK,
            ..Sample::unknown_at(self.time + ticks, self.offset)
        }
    }

    pub(super) fn is_row(&self) -> bool {
        self.value != Sample::BREAK
    }

    pub(crate) fn is_known(&self) -> bool {
        self.value >= 0
    }

    /// Its time on the wall clock.
    pub(crate) fn wall(&self) -> i64 {
        self.time + i64::from(self.offset) * MINUTE
    }

    /// Rows with these times and no values.
    pub(super) fn rows_at(times: &[i64]) -> Vec<Sample> {
        Vec::from_iter(times.iter().map(|time| Sample::unknown_at(*time, 0)))
    }

    /// Rows with these times and values.
    #[cfg(test)]
    pub(super) fn rows(rows: impl IntoIterator<Item = (i64, i64)>) -> Vec<Sample> {
        let row = |(time, value)| Sample {
            value,
            ..Sample::unknown_at(time, 0)
        };
        rows.into_iter().map(row).collect()
    }
}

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
