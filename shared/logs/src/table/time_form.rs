//! The ways in which a column may write its times, and telling them apart by its first cells.
//!
//! Floats serve here only to tell the size of the numbers.

use std::ops::Range;

use crate::cells::calendar::{DAY, HOUR, MINUTE, SECOND, nearest};
use crate::cells::decimal::Decimal;
use crate::cells::stamp::{Stamp, start_of_range};

/// A spreadsheet's serial numbers from 1982 to 2091.
const LIKELY_SERIALS: Range<f64> = 30_000.0..70_000.0;
/// From 1979 to 2096.
const LIKELY_UNIX_SECONDS: Range<f64> = 3e8..4e9;

/// How a column writes its times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Dates with nothing but midnight.
    Dates,
    /// Dates with clock times.
    Moments,
    /// Clock times. A plain number among them is hours.
    Clock,
    /// Clock times beside dates, written `0630` or `06.30`.
    Digits,
    /// Clock times beside dates, as a spreadsheet's share of a day.
    DayShare,
    /// Time since 1970, with so many units to the second.
    Unix(i64),
    /// A spreadsheet's count of days.
    Serial,
    /// Time since the start.
    Numbers,
}

impl Form {
    /// The form of a column of stamps, if at least half of its cells are.
    pub(super) fn of_stamps(cells: &[&str], may_be_compact: bool) -> Option<Form> {
        let parse = if may_be_compact {
            Stamp::parse_in_time_column
        } else {
            Stamp::parse
        };
        let stamps: Vec<Stamp> = cells
            .iter()
            .map(|cell| start_of_range(cell))
            .filter_map(parse)
            .collect();
        if 2 * stamps.len() < cells.len() || stamps.is_empty() {
            None
        } else if stamps.iter().all(|stamp| stamp.date.is_none()) {
            Some(Form::Clock)
        } else if stamps.iter().all(|stamp| stamp.clock.unwrap_or(0) == 0) {
            Some(Form::Dates)
        } else {
            Some(Form::Moments)
        }
    }

    /// The form of a column of numbers, whose heading may name dates, or a unit.
    pub(super) fn of_numbers(numbers: &[f64], names_date: bool, has_unit: bool) -> Form {
        let Some(first) = numbers.first() else {
            return Form::Numbers;
        };
        let is_within_day = |pair: &[f64]| pair[0] != pair[1] && (pair[1] - pair[0]).abs() < 1.0;
        let has_parts_of_days = numbers.windows(2).any(is_within_day);
        if LIKELY_SERIALS.contains(first) && !has_unit && (names_date || has_parts_of_days) {
            return Form::Serial;
        }
        [1, 1000, 1_000_000, 1_000_000_000]
            .into_iter()
            .find(|&per_second| LIKELY_UNIX_SECONDS.contains(&(first / per_second as f64)))
            .map_or(Form::Numbers, Form::Unix)
    }

    /// The form of plain numbers that stand beside dates, if they can be times of day.
    pub(super) fn beside_dates(cells: &[&str], has_unit: bool) -> Option<Form> {
        let mut numbers = Vec::new();
        for cell in cells {
            numbers.push(as_float(cell).filter(|number| *number >= 0.0)?);
        }
        let greatest = numbers.iter().copied().fold(0.0, f64::max);
        if greatest > 0.0 && greatest <= 1.0 && !has_unit {
            return Some(Form::DayShare);
        }

        let may_be_digits = !has_unit && cells.iter().all(|cell| clock_in_digits(cell).is_some());
        // 6.25 and 6.50 are hours with decimals, but 6.15 and 6.30 have minutes.
        let has_minutes = cells
            .iter()
            .filter_map(|cell| cell.split_once('.'))
            .any(|(_, decimals)| !["00", "25", "50"].contains(&decimals));
        // Hours that are counted on from the first day could be digits too, but those never fall.
        let falls = numbers.windows(2).any(|pair| pair[1] < pair[0]);
        if may_be_digits && (has_minutes || (greatest >= 100.0 && falls)) {
            return Some(Form::Digits);
        }
        (greatest <= 24.0).then_some(Form::Numbers)
    }
}

/// A number with either decimal mark, roughly.
pub(super) fn as_float(number: &str) -> Option<f64> {
    number.replace(',', ".").parse().ok()
}

/// The milliseconds in a time like `630`, `0630` or `6.30`.
pub(super) fn clock_in_digits(cell: &str) -> Option<i64> {
    if let Some((_, minutes)) = cell.split_once('.')
        && minutes.len() != 2
    {
        return None;
    }
    let digits: u16 = cell.replacen('.', "", 1).parse().ok()?;
    let hours = i64::from(digits / 100);
    let minutes = i64::from(digits % 100);
    (minutes < 60 && digits <= 2400).then_some(hours * HOUR + minutes * MINUTE)
}

/// The milliseconds in a count of days. It is written to a few decimals, so a time that is a whole
/// minute within them is taken as one.
pub(super) fn serial_millis(days: Decimal) -> Option<i64> {
    let millis = days.scaled(DAY.into(), 1)?;
    let last_digit = Decimal { digits: 1, ..days }.scaled(DAY.into(), 1)?;
    let may_be_whole_minute = (nearest(millis, MINUTE) - millis).abs() <= last_digit;
    let unit = if may_be_whole_minute { MINUTE } else { SECOND };
    Some(nearest(millis, unit))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::calendar::SERIAL_EPOCH;
    use crate::cells::moment::Moment;

    #[test]
    fn a_serial_number_is_rounded_only_within_its_digits() {
        let time = |digits: i64, exponent: i32| {
            let days = Decimal {
                digits,
                exponent,
                is_cut: false,
            };
            Moment(SERIAL_EPOCH + serial_millis(days).unwrap()).to_string()
        };
        assert_eq!(time(453550417, -4), "2024-03-04 01:00");
        assert_eq!(time(45355041701, -6), "2024-03-04 01:00:03");
    }

    #[test]
    fn the_size_of_numbers_tells_whether_they_are_dates() {
        let form = |numbers: [f64; 2]| Form::of_numbers(&numbers, false, false);
        assert_eq!(form([45355.0, 45355.5]), Form::Serial);
        assert_eq!(form([45355.0, 45415.0]), Form::Numbers);
        assert_eq!(form([1.7e12, 1.8e12]), Form::Unix(1000));
    }

    #[test]
    fn numbers_beside_dates_are_shares_digits_or_hours() {
        let form = |cells: [&str; 3]| Form::beside_dates(&cells, false);
        assert_eq!(form(["0", "0.5", "0"]), Some(Form::DayShare));
        assert_eq!(form(["6.00", "6.30", "7.00"]), Some(Form::Digits));
        assert_eq!(form(["6.00", "6.50", "7.00"]), Some(Form::Numbers));
        assert_eq!(form(["0", "1200", "0"]), Some(Form::Digits));
        assert_eq!(form(["0", "100", "200"]), None);
    }
}
