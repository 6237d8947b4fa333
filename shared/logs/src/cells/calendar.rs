//! The calendar: days, the orders in which dates are written, and changes of the clock.
//!
//! A time is a count of milliseconds from a Monday's midnight, on some wall clock.

use jiff::SignedDuration;
use jiff::civil::{Date, Weekday, date};

pub(crate) const SECOND: i64 = 1000;
pub(crate) const MINUTE: i64 = 60 * SECOND;
pub(crate) const HOUR: i64 = 60 * MINUTE;
pub(crate) const DAY: i64 = 24 * HOUR;
/// Times count from a Monday, so that a cycle of a week begins on one.
const ORIGIN: Date = date(1970, 1, 5);
/// The moment at which Unix time is zero.
pub(crate) const UNIX_EPOCH: i64 = -4 * DAY;
/// The moment at which a spreadsheet's serial number is zero.
pub(crate) const SERIAL_EPOCH: i64 = UNIX_EPOCH - 25_569 * DAY;

/// The order of the day, the month and the year in a date.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// As in 31/12/2021.
    DayFirst,
    /// As in 12/31/2021.
    MonthFirst,
    /// As in 21/12/31.
    YearFirst,
}

/// The time at which a day begins, if there is such a day.
pub(crate) fn midnight(year: u32, month: u32, day: u32) -> Option<i64> {
    let year = year.try_into().ok()?;
    let month = month.try_into().ok()?;
    let day = day.try_into().ok()?;
    let date = Date::new(year, month, day).ok()?;
    Some(date.duration_since(ORIGIN).as_secs() * SECOND)
}

/// The day on which a time falls.
pub(crate) fn date_of(time: i64) -> Date {
    let days = SignedDuration::from_secs(time.div_euclid(DAY) * (DAY / SECOND));
    ORIGIN.checked_add(days).unwrap_or(Date::MAX)
}

/// The multiple of `unit` that is nearest to a time.
pub(crate) fn nearest(time: i64, unit: i64) -> i64 {
    (time + unit / 2).div_euclid(unit) * unit
}

/// Which way clocks are moved for summer time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClockChange {
    Forward,
    Back,
}

impl ClockChange {
    /// Whether it is made in the night of this time, in Europe, North America or Australasia.
    pub(crate) fn may_happen_at(self, time: i64) -> bool {
        let date = date_of(time);
        let is_first_week = date.day() <= 7;
        let is_second_week = (8..=14).contains(&date.day());
        let is_last_week = date.day() + 7 > date.days_in_month();
        let is_the_week = match (self, date.month()) {
            (ClockChange::Forward, 3) => is_second_week || is_last_week,
            (ClockChange::Forward, 9) | (ClockChange::Back, 10) => is_last_week,
            (ClockChange::Forward, 10) | (ClockChange::Back, 4 | 11) => is_first_week,
            _ => false,
        };
        let is_night = (HOUR..4 * HOUR).contains(&time.rem_euclid(DAY));
        is_the_week && date.weekday() == Weekday::Sunday && is_night
    }

    /// How far the clock moves.
    pub(crate) fn minutes(self) -> i16 {
        match self {
            ClockChange::Forward => 60,
            ClockChange::Back => -60,
        }
    }
}

impl DateOrder {
    /// Every order.
    pub const ALL: [DateOrder; 3] = [
        DateOrder::DayFirst,
        DateOrder::MonthFirst,
        DateOrder::YearFirst,
    ];

    /// `dmy`, `mdy` or `ymd`.
    pub fn name(self) -> &'static str {
        match self {
            DateOrder::DayFirst => "dmy",
            DateOrder::MonthFirst => "mdy",
            DateOrder::YearFirst => "ymd",
        }
    }

    /// The order that a heading states, as in `Date (DD/MM/YYYY)`.
    pub(crate) fn in_heading(heading: &str) -> Option<DateOrder> {
        let pattern = heading.to_lowercase().replace(['.', '-'], "/");
        let has = |spellings: &[&str]| spellings.iter().any(|spelling| pattern.contains(spelling));
        if has(&["y/mm/d", "y/m/d"]) {
            Some(DateOrder::YearFirst)
        } else if has(&["dd/mm", "d/m/y", "tt/mm", "jj/mm", "gg/mm"]) {
            Some(DateOrder::DayFirst)
        } else if has(&["mm/dd", "m/d/y"]) {
            Some(DateOrder::MonthFirst)
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_change_only_on_certain_sunday_nights() {
        let in_march = |day, hour| midnight(2021, 3, day).unwrap() + hour * HOUR;
        // North America's Sunday, and Europe's.
        assert!(ClockChange::Forward.may_happen_at(in_march(14, 2)));
        assert!(ClockChange::Forward.may_happen_at(in_march(28, 2)));
        assert!(!ClockChange::Forward.may_happen_at(in_march(21, 2)));
        assert!(!ClockChange::Forward.may_happen_at(in_march(28, 12)));
        assert!(!ClockChange::Back.may_happen_at(in_march(28, 2)));
    }
}
