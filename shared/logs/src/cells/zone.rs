//! Time zones: the model's, and the one that a file's times are in.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::calendar::{ClockChange, DAY, HOUR, MINUTE, UNIX_EPOCH};
use super::clock::{WrittenZone, scan_zone};
use super::moment::Moment;
use super::scanner::Scanner;
use super::words::has_word_anywhere;

/// In a heading, these stand for a place's clock, in summer as in winter.
const PREVAILING: [(&str, &[&str]); 5] = [
    ("Europe/Berlin", &["cet", "cest", "mez", "mesz"]),
    ("Europe/Helsinki", &["eet", "eest"]),
    ("Europe/London", &["bst"]),
    ("America/New_York", &["ept"]),
    ("America/Los_Angeles", &["ppt"]),
];

/// A place's clock, with its changes.
#[derive(Debug, Clone)]
pub struct Zone {
    pub(crate) clock: Clock,
    /// The clock of a file's times that name none, if it is stated.
    pub(crate) unmarked: Option<Clock>,
}

/// One zone's offsets from UTC.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Clock(TimeZone);

impl Zone {
    /// A zone by its name, such as `Europe/Rome`. With `UTC to Europe/Rome`, times that name no zone
    /// are in the first, and are moved to the second.
    pub fn named(name: &str) -> Option<Zone> {
        let (unmarked, name) = match name.split_once(" to ") {
            Some((from, to)) => (Some(Clock::named(from)?), to),
            None => (None, name),
        };
        let clock = Clock::named(name)?;
        Some(Zone { clock, unmarked })
    }

    /// What its clock shows at a moment of Unix time.
    #[doc(hidden)]
    pub fn wall(&self, unix_millis: i64) -> Moment {
        let utc = UNIX_EPOCH + unix_millis;
        Moment(utc + i64::from(self.clock.offset(utc)) * MINUTE)
    }

    /// The clock that a file's times show, unless they say otherwise.
    pub(crate) fn of_file(&self) -> &Clock {
        self.unmarked.as_ref().unwrap_or(&self.clock)
    }
}

impl Clock {
    pub(crate) const UTC: Clock = Clock(TimeZone::UTC);

    /// A place, or a fixed offset such as `UTC+1`.
    fn named(name: &str) -> Option<Clock> {
        let name = name.trim();
        let place = TimeZone::get(name).ok().filter(|zone| !zone.is_unknown());
        place.map(Clock).or_else(|| Clock::fixed(name))
    }

    fn fixed(text: &str) -> Option<Clock> {
        let mut scanner = Scanner::new(text);
        let WrittenZone::Offset(minutes) = scan_zone(&mut scanner, true)? else {
            return None;
        };
        let offset = Offset::from_seconds(i32::from(minutes) * 60).ok()?;
        scanner.is_at_end().then(|| Clock(offset.to_time_zone()))
    }

    /// The zone in a heading like `Time (Europe/Rome)`, `MTU (CET/CEST)`, `HourUTC` or `Time GMT+1`.
    pub(crate) fn in_heading(heading: &str) -> Option<Clock> {
        let parts = heading.split([' ', '(', ')', '[', ']', ',']);
        let is_place = |part: &&str| part.contains('/');
        if let Some(place) = parts.filter(is_place).find_map(Clock::named) {
            return Some(place);
        }
        let has = |names: &[&str]| has_word_anywhere(heading, names);
        if let Some((place, _)) = PREVAILING.iter().find(|(_, names)| has(names)) {
            return Clock::named(place);
        }
        if !has(&["utc", "gmt"]) {
            return None;
        }
        let capitals = heading.to_uppercase();
        let (_, after) = capitals.split_once("UTC").or(capitals.split_once("GMT"))?;
        // With more after it, as in `(UTC+01:00) Rome`, an offset is only that of the winter.
        match after.trim_start().starts_with(['+', '-', '−']) {
            true => Clock::fixed(after.trim_end_matches([')', ']'])),
            false => Some(Clock::UTC),
        }
    }

    /// A name that [`Clock::named`] reads back, for messages.
    pub(crate) fn name(&self) -> String {
        if let Some(name) = self.0.iana_name() {
            return name.to_owned();
        }
        let ahead = self.offset(UNIX_EPOCH);
        let sign = if ahead < 0 { '-' } else { '+' };
        format!("UTC{sign}{:02}:{:02}", ahead.abs() / 60, ahead.abs() % 60)
    }

    /// The minutes by which it is ahead of UTC at a moment of UTC.
    pub(crate) fn offset(&self, utc: i64) -> i16 {
        match Timestamp::from_millisecond(utc - UNIX_EPOCH) {
            Ok(time) => (self.0.to_offset(time).seconds() / 60) as i16,
            Err(_) => 0,
        }
    }

    /// The same when it shows `wall`. If it does so twice, the time nearest to `expected` counts,
    /// which is in UTC, or else the first.
    pub(crate) fn offset_showing(&self, wall: i64, expected: Option<i64>) -> i16 {
        let around = [wall - DAY, wall + DAY].map(|utc| self.offset(utc));
        let utc = |offset: &i16| wall - i64::from(*offset) * MINUTE;
        let fitting = around.into_iter().filter(|it| self.offset(utc(it)) == *it);
        let nearest = fitting.min_by_key(|it| expected.map(|time| utc(it).abs_diff(time)));
        nearest.unwrap_or(around[0])
    }

    /// How it is changed within some hours after it shows `wall`, and after how many.
    pub(crate) fn change_after(&self, wall: i64, hours: i64) -> Option<(ClockChange, i64)> {
        let before = self.offset_showing(wall, None);
        let utc = wall - i64::from(before) * MINUTE;
        (1..=hours).find_map(|hour| match self.offset(utc + hour * HOUR) - before {
            0 => None,
            1.. => Some((ClockChange::Forward, hour)),
            _ => Some((ClockChange::Back, hour)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str) -> i64 {
        Moment::parse(text).unwrap().0
    }

    #[test]
    fn a_zone_follows_summer_time() {
        let rome = Clock::named("Europe/Rome").unwrap();
        let offsets = ["2021-03-28 00:59", "2021-03-28 01:00"].map(|utc| rome.offset(at(utc)));
        assert_eq!(offsets, [60, 120]);
        let twice = at("2021-10-31 02:30");
        assert_eq!(rome.offset_showing(twice, None), 120);
        assert_eq!(rome.offset_showing(twice, Some(twice - HOUR)), 60);
    }

    #[test]
    fn a_fixed_offset_is_named_as_itself() {
        for (given, name) in [("UTC+1", "UTC+01:00"), ("-03:30", "UTC-03:30")] {
            let clock = Clock::named(given).unwrap();
            assert_eq!(clock.name(), name);
            assert_eq!(Clock::named(name), Some(clock));
        }
    }

    #[test]
    fn a_heading_may_name_a_zone() {
        for (heading, offset_in_july) in [
            ("HourUTC", Some(0)),
            ("Time (GMT)", Some(0)),
            ("Time (UTC-05:00)", Some(-300)),
            ("Time GMT+1", Some(60)),
            ("MTU (CET/CEST)", Some(120)),
            ("Time [America/New_York]", Some(-240)),
            ("Time (UTC+01:00) Amsterdam", None),
            ("Date/Time", None),
        ] {
            let found = Clock::in_heading(heading).map(|it| it.offset(at("2021-07-01")));
            assert_eq!(found, offset_in_july, "{heading}");
        }
    }
}
