//! Choosing the sheet of a workbook, and writing its cells out as text with tabs.

use std::fmt::Display;
use std::io::Cursor;
use std::iter::repeat_n;

use calamine::{
    Data, ExcelDateTime, Range, Reader, SheetType, SheetVisible, Sheets, Xlsx,
    open_workbook_auto_from_rs,
};

use crate::cells::calendar::{self, DAY, HOUR, MINUTE, SECOND};
use crate::error::Error;
use crate::layout::Layout;
use crate::options::Options;
use crate::text::Text;
use crate::wording::{listed, quoted};

/// A sheet is judged by so many rows.
const PROBE_ROWS: u32 = 2000;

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

/// The name and the text of the sheet that the options name, or else of the only one that can be
/// meant.
pub(super) fn read_sheet(bytes: &[u8], options: &Options) -> Result<(String, String), Error> {
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(wanted) => sheet_named(&workbook, wanted, options)?,
        None => sheet_with_table(&mut workbook, options)?,
    };
    let text = sheet_text(&mut workbook, &name, u32::MAX)?;
    Ok((name, text))
}

/// The sheet with this very name, or else with it in another case or padding.
fn sheet_named(workbook: &Workbook<'_>, wanted: &str, options: &Options) -> Result<String, Error> {
    let names = workbook.sheet_names();
    let is_alike = |name: &&String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
    let exact = names.iter().find(|name| *name == wanted);
    if let Some(name) = exact.or_else(|| names.iter().find(is_alike)) {
        return Ok(name.clone());
    }
    let error = Error::new(format!(
        "no sheet is named {}, which is {}; there are {}",
        quoted(wanted),
        options.key("sheet"),
        listed(&names)
    ));
    Err(error.for_lack_of_name())
}

/// The only visible sheet; or else the only one with a table; or else the only one whose table has
/// the column that the options name.
fn sheet_with_table(workbook: &mut Workbook<'_>, options: &Options) -> Result<String, Error> {
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    if let [only] = &names[..] {
        return Ok(only.clone());
    }

    let mut with_table = Vec::new();
    let mut with_column = Vec::new();
    for name in &names {
        let start = Text::InMemory(sheet_text(workbook, name, PROBE_ROWS)?.into());
        let Some(layout) = Layout::find(&start, options).ok().filter(Layout::is_series) else {
            continue;
        };
        with_table.push(name.as_str());
        if let Some(wanted) = options.column.as_ref().or(options.level.as_ref())
            && !layout.columns_named(wanted).is_empty()
        {
            with_column.push(name.as_str());
        }
    }

    let key = options.key("sheet");
    match (&with_table[..], &with_column[..]) {
        ([only], _) | (_, [only]) => Ok((*only).to_owned()),
        ([], _) => Err(Error::new(format!(
            "no sheet has a table of numbers; name one of {} in {key}",
            listed(&names)
        ))),
        _ => Err(Error::new(format!(
            "the sheets {} could each be meant; name one in {key}",
            listed(&with_table)
        ))),
    }
}

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "it is an archive, or a workbook that is damaged or has a password ({cause}); save the \
         sheet as CSV"
    ))
}

/// The first `rows` of the sheet with this name.
fn sheet_text(workbook: &mut Workbook<'_>, name: &str, rows: u32) -> Result<String, Error> {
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
    if !time.is_datetime() || days < FIRST_DATE {
        let millis = (days * DAY as f64).round() as i64;
        return clock_text(without_drift(millis));
    }
    let Some(moment) = moment_of(time).map(without_drift) else {
        return NO_TIME.to_owned();
    };
    let clock = clock_text(moment.rem_euclid(DAY));
    format!("{} {clock}", calendar::date_of(moment))
}

fn moment_of(time: &ExcelDateTime) -> Option<i64> {
    let (year, month, day, hours, minutes, seconds, millis) = time.to_ymd_hms_milli();
    let midnight = calendar::midnight(year.into(), month.into(), day.into())?;
    let clock = i64::from(hours) * HOUR + i64::from(minutes) * MINUTE + i64::from(seconds) * SECOND;
    Some(midnight + clock + i64::from(millis))
}

/// Moves a time that is all but a whole minute to that minute.
fn without_drift(millis: i64) -> i64 {
    let nearest_minute = calendar::nearest(millis, MINUTE);
    if (millis - nearest_minute).abs() <= MAX_DRIFT {
        nearest_minute
    } else {
        millis
    }
}

fn clock_text(clock: i64) -> String {
    let hours = clock / HOUR;
    let minutes = clock / MINUTE % 60;
    let seconds = clock / SECOND % 60;
    match clock % SECOND {
        0 => format!("{hours:02}:{minutes:02}:{seconds:02}"),
        millis => format!("{hours:02}:{minutes:02}:{seconds:02}.{millis:03}"),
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
