//! One sheet of a workbook, written out as text with tabs, so that one reader serves both.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{
    Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets, open_workbook_auto_from_rs,
};

use super::{File, MAX_HELD_BYTES};
use crate::cells::date::{DAY, HOUR, MINUTE, Moment};
use crate::error::{listed, quoted};
use crate::table::Layout;
use crate::{Error, Options};

/// A sheet is judged by so many rows.
const PROBE_ROWS: u32 = 2000;
/// A spreadsheet shows no more than this, and the digits beyond are the noise of binary fractions.
const SHOWN_DIGITS: usize = 15;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "it is an archive, or a workbook that is damaged or has a password ({cause}); save the sheet as CSV"
    ))
}

pub(super) fn sheet(bytes: &[u8], options: &Options) -> Result<File<'static>, Error> {
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(wanted) => named(&workbook, wanted, options)?,
        None => the_one_with_a_table(&mut workbook, options)?,
    };
    let text = text_of(&mut workbook, &name, u32::MAX)?;
    Ok(File {
        sheet: Some(name),
        ..File::from_text(text)
    })
}

fn named(workbook: &Workbook<'_>, wanted: &str, options: &Options) -> Result<String, Error> {
    let names = workbook.sheet_names();
    let is_wanted = |name: &&String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
    names
        .iter()
        .find(|name| *name == wanted)
        .or_else(|| names.iter().find(is_wanted))
        .cloned()
        .ok_or_else(|| {
            let sheets = listed(names.iter().map(String::as_str));
            let key = options.key("sheet");
            Error::new(format!(
                "no sheet is named {}, which is {key}; there are {sheets}",
                quoted(wanted)
            ))
            .for_lack_of_name()
        })
}

fn the_one_with_a_table(workbook: &mut Workbook<'_>, options: &Options) -> Result<String, Error> {
    let sheets = workbook.sheets_metadata().iter();
    let shown = sheets.filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    if let [only] = &names[..] {
        return Ok(only.clone());
    }
    let mut with_table = Vec::new();
    let mut with_column = Vec::new();
    for name in &names {
        let head = File::from_text(text_of(workbook, name, PROBE_ROWS)?);
        let Some(layout) = Layout::find(&head, options).ok().filter(Layout::is_series) else {
            continue;
        };
        with_table.push(name.as_str());
        if options
            .column
            .as_ref()
            .is_some_and(|wanted| !layout.headed(wanted).is_empty())
        {
            with_column.push(name.as_str());
        }
    }
    let key = options.key("sheet");
    match (&with_table[..], &with_column[..]) {
        ([only], _) | (_, [only]) => Ok((*only).to_owned()),
        ([], _) => {
            let sheets = listed(names.iter().map(String::as_str));
            Err(Error::new(format!(
                "no sheet has a table of numbers; name one of {sheets} in {key}"
            )))
        }
        _ => Err(Error::new(format!(
            "the sheets {} could each be meant; name one in {key}",
            listed(with_table)
        ))),
    }
}

/// Rows keep their numbers, so that messages point at the right one.
#[derive(Default)]
struct Writer {
    text: String,
    row: u32,
    column: u32,
}

fn text_of(workbook: &mut Workbook<'_>, name: &str, rows: u32) -> Result<String, Error> {
    let mut writer = Writer::default();
    if let Sheets::Xlsx(workbook) = workbook {
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells
            .next_cell()
            .map_err(damaged)?
            .filter(|cell| cell.get_position().0 < rows)
        {
            let (row, column) = cell.get_position();
            writer.put(row, column, &cell.get_value().clone().into())?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, cell) in range
            .used_cells()
            .take_while(|(row, ..)| *row < rows as usize)
        {
            writer.put(top + row as u32, left + column as u32, cell)?;
        }
    }
    Ok(writer.text)
}

impl Writer {
    fn put(&mut self, row: u32, column: u32, cell: &Data) -> Result<(), Error> {
        if *cell == Data::Empty {
            return Ok(());
        }
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        if self.text.len() as u64 + u64::from(row - self.row) + u64::from(column) > MAX_HELD_BYTES {
            let limit = MAX_HELD_BYTES >> 20;
            return Err(Error::new(format!(
                "a sheet may have at most {limit} MiB of text; save it as a CSV file"
            )));
        }
        if row > self.row {
            self.text
                .extend(std::iter::repeat_n('\n', (row - self.row) as usize));
            self.row = row;
            self.column = 0;
        }
        self.text
            .extend(std::iter::repeat_n('\t', (column - self.column) as usize));
        self.column = column;
        let plain = |c: char| if c.is_control() || c == '"' { ' ' } else { c };
        match cell {
            Data::Float(number) => self.text.push_str(&shown(*number)),
            Data::DateTime(time) => self.text.push_str(&date_or_time(time)),
            Data::DurationIso(text) => self
                .text
                .extend(text.trim_start_matches("PT").chars().filter_map(as_clock)),
            other => self.text.extend(other.to_string().chars().map(plain)),
        }
        Ok(())
    }
}

/// Turns `06H30M00S` into `06:30:00`.
fn as_clock(c: char) -> Option<char> {
    if c == 'H' || c == 'M' {
        Some(':')
    } else {
        (c != 'S' && !c.is_control()).then_some(c)
    }
}

fn shown(number: f64) -> String {
    let number = format!("{number:.*e}", SHOWN_DIGITS - 1)
        .parse()
        .unwrap_or(number);
    let mut text = number.to_string();
    // Three decimals could be taken for thousands.
    if text.rfind('.').is_some_and(|point| point + 4 == text.len()) {
        text.push('0');
    }
    text
}

fn date_or_time(time: &ExcelDateTime) -> String {
    /// Times that were filled down by adding fractions of a day drift by less than this many milliseconds.
    const DRIFT: i64 = 10;
    const LAST_DAY: f64 = 2_958_465.0;
    let days = time.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return "#VALUE!".to_owned();
    }
    let without_drift = |millis: i64| {
        let past_minute = (millis + MINUTE / 2).rem_euclid(MINUTE) - MINUTE / 2;
        if past_minute.abs() <= DRIFT {
            millis - past_minute
        } else {
            millis
        }
    };
    let mut text = String::new();
    let mut clock = without_drift((days * DAY as f64).round() as i64);
    // A time of day, or one that has run on past a few midnights, has no date.
    if time.is_datetime() && days >= 367.0 {
        let (year, month, day, hours, minutes, seconds, millis) = time.to_ymd_hms_milli();
        let Some(midnight) = Moment::midnight(year.into(), month.into(), day.into()) else {
            return "#VALUE!".into();
        };
        let seconds = (i64::from(hours) * 60 + i64::from(minutes)) * 60 + i64::from(seconds);
        let moment = Moment(without_drift(
            midnight.0 + seconds * 1000 + i64::from(millis),
        ));
        clock = moment.0.rem_euclid(DAY);
        text = format!("{} ", moment.date());
    }
    write!(
        text,
        "{:02}:{:02}:{:02}.{:03}",
        clock / HOUR,
        clock / 60_000 % 60,
        clock / 1000 % 60,
        clock % 1000
    )
    .ok();
    text.strip_suffix(".000").map(str::to_owned).unwrap_or(text)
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
}
