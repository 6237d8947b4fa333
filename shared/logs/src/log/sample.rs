//! What is kept of one row of a log.

use crate::cells::calendar::MINUTE;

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
