//! Writing a sheet out as text with tabs, with each cell as a spreadsheet would show it.

use std::fmt::{Display, Write};
use std::io::Cursor;
use std::iter::repeat_n;

use calamine::{Data, ExcelDateTime, Range, Reader, Sheets, Xlsx};

use crate::cells::calendar::{self, DAY, HOUR, MINUTE, SECOND};
use crate::error::Error;

/// A sheet's text is held in memory.
const MAX_TEXT_BYTES: u64 = 256 << 20;
/// A spreadsheet shows no more than this, and the digits beyond are the noise of binary fractions.
const SHOWN_DIGITS: usize = 15;
/// Times that were filled down by adding fractions of a day drift by less than this many
/// milliseconds.
const MAX_DRIFT: i64 = 10;
/// The serial number of the last day of the year 9999.
const LAST_DAY: f64 = 2_958_465.0;
/// Below this serial number is a time of day, or one that has run on past a few midnights.
const FIRST_DATE: f64 = 367.0;

pub(super) type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "it is an archive, or a workbook that is damaged or has a password ({cause}); save the \
         sheet as CSV"
    ))
}

/// The first `rows` of the sheet with this name.
pub(super) fn sheet_text(
    workbook: &mut Workbook<'_>,
    name: &str,
    rows: u32,
) -> Result<String, Error> {
    // `Sheets::worksheet_range` would compile a second reader of `.xlsx` files into this crate.
    let range = match workbook {
        Sheets::Xlsx(workbook) => return streamed_text(workbook, name, rows),
        Sheets::Xls(workbook) => workbook.worksheet_range(name).map_err(calamine::Error::Xls),
        Sheets::Xlsb(workbook) => workbook
            .worksheet_range(name)
            .map_err(calamine::Error::Xlsb),
        Sheets::Ods(workbook) => workbook.worksheet_range(name).map_err(calamine::Error::Ods),
    };
    range_text(&range.map_err(damaged)?, rows)
}

/// An `.xlsx` file is read a cell at a time, so only its text is ever held.
fn streamed_text(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    rows: u32,
) -> Result<String, Error> {
    let mut writer = Writer::default();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if row >= rows {
            break;
        }
        writer.put(row, column, &cell.get_value().clone().into())?;
    }
    Ok(writer.text)
}

fn range_text(range: &Range<Data>, rows: u32) -> Result<String, Error> {
    let mut writer = Writer::default();
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, cell) in range.used_cells() {
        if row >= rows as usize {
            break;
        }
        writer.put(top + row as u32, left + column as u32, cell)?;
    }
    Ok(writer.text)
}

/// Rows keep their numbers, so that messages point at the right one.
#[derive(Default)]
struct Writer {
    text: String,
    row: u32,
    column: u32,
}

impl Writer {
    fn put(&mut self, row: u32, column: u32, cell: &Data) -> Result<(), Error> {
        if *cell == Data::Empty {
            return Ok(());
        }
        self.move_to(row, column)?;
        match cell {
            Data::Float(number) => self.text.push_str(&shown(*number)),
            Data::DateTime(time) => self.text.push_str(&date_or_time(time)),
            Data::DurationIso(duration) => self.text.extend(as_clock(duration)),
            other => {
                // A tab, a line's end or a quote would move the cells after it.
                let plain = |c: char| if c.is_control() || c == '"' { ' ' } else { c };
                self.text.extend(other.to_string().chars().map(plain));
            }
        }
        Ok(())
    }

    /// Writes the line ends and the tabs that lead to a cell.
    fn move_to(&mut self, row: u32, column: u32) -> Result<(), Error> {
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        let line_ends = row - self.row;
        if self.text.len() as u64 + u64::from(line_ends) + u64::from(column) > MAX_TEXT_BYTES {
            return Err(Error::new(format!(
                "a sheet may have at most {} MiB of text; save it as a CSV file",
                MAX_TEXT_BYTES >> 20
            )));
        }
        let tabs = if line_ends > 0 {
            column
        } else {
            column - self.column
        };
        self.text.extend(repeat_n('\n', line_ends as usize));
        self.text.extend(repeat_n('\t', tabs as usize));
        self.row = row;
        self.column = column;
        Ok(())
    }
}

/// Turns `PT06H30M00S` into `06:30:00`.
fn as_clock(duration: &str) -> impl Iterator<Item = char> {
    duration
        .trim_start_matches("PT")
        .chars()
        .filter(|c| *c != 'S' && !c.is_control())
        .map(|c| if c == 'H' || c == 'M' { ':' } else { c })
}

fn shown(number: f64) -> String {
    let in_shown_digits = format!("{number:.*e}", SHOWN_DIGITS - 1);
    let mut text = in_shown_digits.parse().unwrap_or(number).to_string();
    // Three decimals could be taken for thousands.
    if text.rfind('.').is_some_and(|point| point + 4 == text.len()) {
        text.push('0');
    }
    text
}

fn date_or_time(time: &ExcelDateTime) -> String {
    const NO_TIME: &str = "#VALUE!";
    let days = time.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return NO_TIME.to_owned();
    }
    let mut text = String::new();
    if time.is_datetime() && days >= FIRST_DATE {
        let Some(moment) = moment_of(time).map(without_drift) else {
            return NO_TIME.to_owned();
        };
        write!(text, "{} ", calendar::date_of(moment)).ok();
        write_clock(&mut text, moment.rem_euclid(DAY));
    } else {
        let millis = (days * DAY as f64).round() as i64;
        write_clock(&mut text, without_drift(millis));
    }
    text
}

fn moment_of(time: &ExcelDateTime) -> Option<i64> {
    let (year, month, day, hours, minutes, seconds, millis) = time.to_ymd_hms_milli();
    let midnight = calendar::midnight(year.into(), month.into(), day.into())?;
    let clock = i64::from(hours) * HOUR + i64::from(minutes) * MINUTE + i64::from(seconds) * SECOND;
    Some(midnight + clock + i64::from(millis))
}

/// Moves a time that is all but a whole minute to that minute.
fn without_drift(millis: i64) -> i64 {
    let nearest_minute = (millis + MINUTE / 2).div_euclid(MINUTE) * MINUTE;
    if (millis - nearest_minute).abs() <= MAX_DRIFT {
        nearest_minute
    } else {
        millis
    }
}

fn write_clock(text: &mut String, clock: i64) {
    let hours = clock / HOUR;
    let minutes = clock / MINUTE % 60;
    let seconds = clock / SECOND % 60;
    let millis = clock % SECOND;
    write!(text, "{hours:02}:{minutes:02}:{seconds:02}").ok();
    if millis != 0 {
        write!(text, ".{millis:03}").ok();
    }
}

#[cfg(test)]
mod tests {
    use calamine::ExcelDateTimeType::{DateTime, TimeDelta};

    use super::*;

    #[test]
    fn numbers_are_written_as_shown_and_never_look_like_thousands() {
        assert_eq!(
            [0.1 + 0.2, 1.234, 1234.0, -0.5].map(shown),
            ["0.3", "1.2340", "1234", "-0.5"]
        );
    }

    #[test]
    fn serial_numbers_become_dates_in_either_system() {
        let written =
            |days: f64, kind, is_1904| date_or_time(&ExcelDateTime::new(days, kind, is_1904));
        assert_eq!(written(45355.25, DateTime, false), "2024-03-04 06:00:00");
        assert_eq!(written(43893.25, DateTime, true), "2024-03-04 06:00:00");
        assert_eq!(
            written(45355.99999995, DateTime, false),
            "2024-03-05 00:00:00"
        );
        assert_eq!(
            written(45355.999999999, DateTime, false),
            "2024-03-05 00:00:00"
        );
        assert_eq!(written(1.0, DateTime, false), "24:00:00");
        assert_eq!(written(1.5, TimeDelta, false), "36:00:00");
    }

    #[test]
    fn cells_keep_their_rows_and_columns() {
        let mut writer = Writer::default();
        writer.put(0, 1, &Data::String("a\tb".into())).unwrap();
        writer
            .put(2, 0, &Data::DurationIso("PT06H30M00S".into()))
            .unwrap();
        writer.put(2, 2, &Data::Int(7)).unwrap();
        assert_eq!(writer.text, "\ta b\n\n06:30:00\t\t7");
        assert!(writer.put(1, 0, &Data::Int(7)).is_err());
    }
}
