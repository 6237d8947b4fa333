//! The calendar: moments, the orders in which dates are written, and zones.

use std::fmt;

use jiff::civil::{Date, Weekday, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::stamp::Stamp;

pub(crate) const MINUTE: i64 = 60_000;
pub(crate) const HOUR: i64 = 60 * MINUTE;
pub(crate) const DAY: i64 = 24 * HOUR;
/// Moments count from a Monday, so that a cycle of a week begins on one.
const ORIGIN: Date = date(1970, 1, 5);
/// The moment at which Unix time is zero.
pub(crate) const UNIX_EPOCH: i64 = -4 * DAY;
/// The moment at which a spreadsheet's serial number is zero.
pub(crate) const SERIAL_EPOCH: i64 = UNIX_EPOCH - 25_569 * DAY;

/// A date and a time on a wall clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub(crate) i64);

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

/// A place's clock, with its changes.
#[derive(Debug, Clone)]
pub struct Zone(TimeZone);

impl Moment {
    /// Reads a date that can mean only one thing, such as `2021-03-04`, `4 March 2021` or `2021-03-04 18:00`.
    pub fn parse(text: &str) -> Option<Moment> {
        let stamp = Stamp::parse(text.trim()).filter(|stamp| stamp.offset.is_none())?;
        let written = stamp.date?;
        let mut readings = DateOrder::ALL
            .into_iter()
            .filter_map(|order| written.midnight(order));
        let midnight = readings.next()?;
        readings
            .all(|other| other == midnight)
            .then(|| Moment(midnight.0 + stamp.clock.unwrap_or(0)))
    }

    pub(crate) fn midnight(year: u32, month: u32, day: u32) -> Option<Moment> {
        let date = Date::new(
            year.try_into().ok()?,
            month.try_into().ok()?,
            day.try_into().ok()?,
        )
        .ok()?;
        Some(Moment(date.duration_since(ORIGIN).as_secs() * 1000))
    }

    pub(crate) fn date(self) -> Date {
        let days = SignedDuration::from_secs(self.0.div_euclid(DAY) * (DAY / 1000));
        ORIGIN.checked_add(days).unwrap_or(Date::MAX)
    }

    /// Whether clocks go forward, or back, in Europe, North America or Australasia in the night of this day.
    pub(crate) fn is_night_of_change(self, is_forward: bool) -> bool {
        let date = self.date();
        let is_first = date.day() <= 7;
        let is_last = date.day() + 7 > date.days_in_month();
        let is_the_week = match (date.month(), is_forward) {
            (3, true) => is_last || (8..=14).contains(&date.day()),
            (9, true) | (10, false) => is_last,
            (10, true) | (4 | 11, false) => is_first,
            _ => false,
        };
        is_the_week
            && date.weekday() == Weekday::Sunday
            && (HOUR..4 * HOUR).contains(&self.0.rem_euclid(DAY))
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0.rem_euclid(DAY) / 1000;
        write!(
            out,
            "{} {:02}:{:02}",
            self.date(),
            seconds / 3600,
            seconds / 60 % 60
        )?;
        if seconds % 60 == 0 {
            Ok(())
        } else {
            write!(out, ":{:02}", seconds % 60)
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
        } else {
            has(&["mm/dd", "m/d/y"]).then_some(DateOrder::MonthFirst)
        }
    }
}

impl Zone {
    /// A zone by its name, such as `Europe/Rome`.
    pub fn named(name: &str) -> Option<Zone> {
        TimeZone::get(name)
            .ok()
            .filter(|zone| !zone.is_unknown())
            .map(Zone)
    }

    /// The minutes by which its clock is ahead of UTC at a moment of UTC.
    pub(crate) fn offset(&self, utc: i64) -> i16 {
        Timestamp::from_millisecond(utc - UNIX_EPOCH)
            .map_or(0, |time| (self.0.to_offset(time).seconds() / 60) as i16)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weeks_begin_on_monday_and_a_doubtful_date_is_refused() {
        assert_eq!(Moment::parse("2024-03-04").unwrap().0 % (7 * DAY), 0);
        assert_eq!(
            Moment::parse("13/03/2024 6:30 PM").unwrap().to_string(),
            "2024-03-13 18:30"
        );
        assert_eq!(Moment::parse("04/03/2024"), None);
        assert_eq!(Moment::parse("2023-02-29"), None);
    }

    #[test]
    fn a_zone_follows_summer_time() {
        let rome = Zone::named("Europe/Rome").unwrap();
        let offset = |utc: &str| rome.offset(Moment::parse(utc).unwrap().0);
        assert_eq!(
            [offset("2021-03-28 00:59"), offset("2021-03-28 01:00")],
            [60, 120]
        );
    }
}
