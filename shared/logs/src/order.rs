//! Which way rows run, and on which day a clock time falls. Cycles and logs share both rules.
//!
//! 1. The newest row comes first if the time falls from row to row more often than it rises.
//! 2. Read from the oldest, a clock time that falls is on the next day.
//!
//! They differ only in the disorder that they forgive. A log may have rows out of place, and a clock
//! that is set back, since it is sorted afterwards. A cycle may have neither: a fall that the rules
//! do not explain is left as it is, and so is refused.

use std::cmp::Ordering;
use std::ops::Add;

use crate::cells::calendar::{DAY, HOUR};

/// How some times or values move from row to row.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Trend {
    pub(crate) rises: usize,
    pub(crate) falls: usize,
}

impl Trend {
    pub(crate) fn of<T: Ord + Copy>(mut values: impl Iterator<Item = T>) -> Trend {
        let mut trend = Trend::default();
        let Some(mut previous) = values.next() else {
            return trend;
        };
        for value in values {
            match value.cmp(&previous) {
                Ordering::Greater => trend.rises += 1,
                Ordering::Less => trend.falls += 1,
                Ordering::Equal => {}
            }
            previous = value;
        }
        trend
    }

    /// For times, whether the newest is first.
    pub(crate) fn is_newest_first(self) -> bool {
        self.falls > self.rises
    }
}

/// A clock that shows no date.
pub(crate) struct Dial<T> {
    pub(crate) day: T,
    /// How far a time may fall and stay on its day.
    pub(crate) leeway: T,
}

impl Dial<i64> {
    /// In milliseconds. The leeway is the hour by which summer time ends.
    pub(crate) const OF_LOG: Dial<i64> = Dial {
        day: DAY,
        leeway: HOUR,
    };
}

impl<T: Clone + Ord + Add<Output = T>> Dial<T> {
    /// What it means by `time`, if that comes after `previous`.
    pub(crate) fn after(&self, previous: &T, time: T) -> T {
        if time.clone() + self.leeway.clone() < *previous {
            time + self.day.clone()
        } else {
            time
        }
    }
}

/// The midnights that the rows of a log with no dates have passed so far.
#[derive(Default)]
pub(crate) struct Midnights {
    /// As milliseconds.
    pub(crate) passed: i64,
    previous: Option<i64>,
}

impl Midnights {
    /// The time since the first midnight of the next row, whose clock shows `shown`.
    pub(crate) fn place(&mut self, shown: i64) -> i64 {
        let on_same_day = shown + self.passed;
        let previous = self.previous.unwrap_or(on_same_day);
        let time = Dial::OF_LOG.after(&previous, on_same_day);
        self.passed = time - shown;
        self.previous = Some(time);
        time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_passes_midnight_where_it_falls_by_more_than_an_hour() {
        let mut midnights = Midnights::default();
        let hours = [22, 2, 1, 24, 0, 6, 4].map(|hour| midnights.place(hour * HOUR) / HOUR);
        assert_eq!(hours, [22, 26, 25, 48, 48, 54, 76]);
    }
}
