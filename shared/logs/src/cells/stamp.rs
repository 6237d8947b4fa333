//! A cell that holds a date, a clock time or both.

use std::array::from_fn;
use std::sync::LazyLock;

use super::calendar::{DAY, SERIAL_EPOCH, date_of};
use super::clock::{WrittenZone, scan_clock, scan_zone};
use super::scanner::Scanner;
use super::written_date::WrittenDate;

/// A date, a clock time or both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) date: Option<WrittenDate>,
    /// In milliseconds. With no date it may run past a day.
    pub(crate) clock: Option<i64>,
    /// The minutes ahead of UTC, if it says.
    pub(crate) offset: Option<i16>,
}

impl Stamp {
    /// Reads a whole cell, in which either the date or the clock time may come first.
    pub(crate) fn parse(cell: &str) -> Option<Stamp> {
        let mut scanner = Scanner::new(cell);
        let mut stamp = Stamp::default();
        if let Some(clock) = scanner.attempt(|scanner| scan_clock(scanner, false)) {
            stamp.clock = Some(clock);
            stamp.date = scanner.attempt(WrittenDate::scan);
        } else {
            stamp.date = Some(WrittenDate::scan(&mut scanner)?);
            stamp.clock = scanner.attempt(scan_clock_after_date);
        }
        if stamp.clock.is_some() && !scanner.is_at_end() {
            stamp.offset = match scan_zone(&mut scanner, stamp.date.is_some())? {
                WrittenZone::Local => None,
                WrittenZone::Offset(minutes) => Some(minutes),
            };
        }
        scanner.skip(" .日");
        // A bare number is a date only in a column of times; see `parse_in_time_column`.
        (scanner.is_at_end() && !is_digits(cell)).then_some(stamp)
    }

    /// The same, where a date may have nothing between its parts: `20210304` or `202103041830`.
    pub(crate) fn parse_in_time_column(cell: &str) -> Option<Stamp> {
        Stamp::parse(cell).or_else(|| Stamp::parse_compact(cell))
    }

    fn parse_compact(cell: &str) -> Option<Stamp> {
        if ![8, 10, 12, 14].contains(&cell.len()) || !is_digits(cell) {
            return None;
        }
        let (date, clock) = cell.split_at(8);
        Stamp::parse(&format!("{date}T{clock:0<6}"))
    }

    /// A spreadsheet's count of whole days, from 1927 on.
    pub(crate) fn parse_serial(cell: &str) -> Option<Stamp> {
        if cell.len() != 5 {
            return None;
        }
        let days: u32 = cell.parse().ok()?;
        let date = date_of(SERIAL_EPOCH + i64::from(days) * DAY);
        let date =
            WrittenDate::year_first(date.year() as u32, date.month() as u32, date.day() as u32);
        Some(Stamp {
            date: Some(date),
            ..Stamp::default()
        })
    }
}

fn is_digits(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit())
}

fn scan_clock_after_date(scanner: &mut Scanner<'_>) -> Option<i64> {
    scanner.skip(" Tt,_:-日");
    scanner.take_word("at ");
    scan_clock(scanner, true).filter(|clock| *clock <= DAY)
}

/// The two ends of a cell like `06:00 - 07:00` or `06 - 07`, as clock times.
pub(crate) fn split_range(cell: &str) -> Option<[&str; 2]> {
    split_hours(cell).or_else(|| split_clocks(cell))
}

/// The first of those, or else the whole cell.
pub(crate) fn start_of_range(cell: &str) -> &str {
    split_range(cell).map_or(cell, |[start, _]| start)
}

/// Without spaces, only one hour is a range: `03-15` may be a date.
fn split_hours(cell: &str) -> Option<[&'static str; 2]> {
    static CLOCKS: LazyLock<[String; 25]> = LazyLock::new(|| from_fn(|hour| format!("{hour}:00")));
    let (start, end) = cell.split_once(['-', '–'])?;
    let hour = |text: &str| {
        let digits = Some(text.trim()).filter(|it| it.len() <= 2 && is_digits(it))?;
        digits.parse().ok().filter(|hour| *hour < CLOCKS.len())
    };
    let hours: [usize; 2] = [hour(start)?, hour(end)?];
    let is_range = start.ends_with(char::is_whitespace) || (hours[0] + 1) % 24 == hours[1] % 24;
    is_range.then(|| hours.map(|hour| CLOCKS[hour].as_str()))
}

fn split_clocks(cell: &str) -> Option<[&str; 2]> {
    let dashes = [" - ", "–", " to "];
    let (start, end) = dashes
        .iter()
        .find_map(|dash| cell.split_once(dash))
        .or_else(|| split_at_bare_dash(cell))?;
    let ends = [start.trim(), end.trim()];
    let has_clock = |end: &&str| Stamp::parse(end).is_some_and(|stamp| stamp.clock.is_some());
    ends.iter().all(has_clock).then_some(ends)
}

/// Only a clock time may come before the dash. After a date, a bare dash begins an offset.
fn split_at_bare_dash(cell: &str) -> Option<(&str, &str)> {
    let (start, end) = cell.split_once('-')?;
    let is_clock = start.len() <= "00:00:00".len() && start.contains(':');
    is_clock.then_some((start, end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::calendar::DateOrder;
    use crate::cells::moment::Moment;

    fn read(cell: &str) -> Option<String> {
        let stamp = Stamp::parse_in_time_column(cell)?;
        let midnight = stamp.date?.midnight(DateOrder::DayFirst)?;
        Some(Moment(midnight + stamp.clock?).to_string())
    }

    #[test]
    fn many_ways_to_write_one_moment() {
        for cell in [
            "2024-03-04T18:30:00.000Z",
            "2024/3/4 18:30",
            "04.03.2024 18.30",
            "4/3/24 6:30 PM",
            "04-MAR-24 06.30.00.000 PM",
            "Mon, 4 Mar 2024 18:30:00 +0100",
            "March 4th, 2024 at 6:30\u{202f}pm",
            "Mo. 4. März 2024, 18:30 Uhr",
            "18:30 04/03/2024",
            "20240304T183000",
            "202403041830",
            "2024年3月4日 18:30",
            "2024-03-04 18:30:00 CET",
            "2024-03-04T18:30+01:00[Europe/Rome]",
        ] {
            assert_eq!(read(cell).as_deref(), Some("2024-03-04 18:30"), "{cell}");
        }
    }

    #[test]
    fn numbers_and_broken_times_are_no_stamps() {
        for cell in [
            "1.234.567",
            "10 20 30",
            "20240304",
            "1.5",
            "5/4",
            "06:75",
            "13:00 PM",
            "6:30.5",
            "Mon",
            "8 h",
        ] {
            assert_eq!(Stamp::parse(cell), None, "{cell}");
        }
    }

    #[test]
    fn a_dash_begins_an_offset_only_after_a_date() {
        assert_eq!(
            Stamp::parse("2024-03-04 06:00-05:30").unwrap().offset,
            Some(-330)
        );
        assert_eq!(split_range("2024-03-04 06:00-05:30"), None);
        assert_eq!(split_range("06:00-07:00"), Some(["06:00", "07:00"]));
        assert_eq!(split_range("23\u{a0}-\u{a0}00"), Some(["23:00", "0:00"]));
        assert_eq!(split_range("03-15"), None);
    }
}
