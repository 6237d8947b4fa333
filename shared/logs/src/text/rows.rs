//! Cutting lines into cells.

use std::fmt::Display;
use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::lines::{Lines, MAX_LINE_BYTES};
use crate::cells::kind::is_spreadsheet_error;
use crate::cells::number::looks_numeric;
use crate::error::{Error, FileLine};

/// What stands between two cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Byte(u8),
    /// So many spaces or more, as in a table that is lined up.
    Spaces(usize),
    /// Each line is one cell.
    Nothing,
}

impl Separator {
    pub(crate) const COMMA: Separator = Separator::Byte(b',');
}

/// The cells of one row. A single `Row` is filled again and again, which saves allocating.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The first line, if a cell in quotes has several.
    pub(crate) line: FileLine,
    /// The cells without their quotes. It is empty if they can be cut from the line itself.
    unquoted: String,
    cells: Vec<Range<usize>>,
    /// Whether a stray quote has made one cell of the rows below.
    pub(crate) swallows_rows: bool,
}

impl Row {
    /// A cell without its padding. Those past the last are empty.
    pub(crate) fn cell(&self, column: usize) -> &str {
        let text = if self.unquoted.is_empty() {
            &self.line.text
        } else {
            &self.unquoted
        };
        match self.cells.get(column) {
            Some(range) => unpadded(&text[range.clone()]),
            None => "",
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }

    /// A spreadsheet's errors, such as `#REF!`, `#N/A` and `####`, are not comments.
    pub(crate) fn is_comment(&self) -> bool {
        let first = self.cell(0);
        if !first.starts_with('#') {
            return false;
        }
        let is_too_narrow =
            self.width() > 1 && first.len() > 2 && first.bytes().all(|byte| byte == b'#');
        !is_too_narrow && !is_spreadsheet_error(first)
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        self.line.error(cause)
    }
}

/// Drops spaces and invisible marks, and the `'1` or `="1"` by which spreadsheets keep a number as
/// text.
fn unpadded(cell: &str) -> &str {
    let is_plain = |byte: Option<u8>| byte.is_none_or(|byte| byte.is_ascii_alphanumeric());
    if is_plain(cell.bytes().next()) && is_plain(cell.bytes().next_back()) {
        return cell;
    }
    let is_padding =
        |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}' | '\0');
    let cell = cell.trim_matches(is_padding);
    let cell = cell.strip_prefix("=\"").unwrap_or(cell);
    cell.trim_matches(['"', '\'']).trim()
}

/// Every row of a file, blank or not.
pub(crate) struct Rows<'a> {
    lines: Lines<'a>,
    /// What each line is called, if not by its place.
    numbers: &'a [usize],
    separator: Separator,
    /// Only lines with quotes go through it.
    csv: Reader,
}

impl<'a> Rows<'a> {
    pub(super) fn new(lines: Lines<'a>, numbers: &'a [usize], separator: Separator) -> Rows<'a> {
        let delimiter = match separator {
            Separator::Byte(byte) => byte,
            Separator::Spaces(_) | Separator::Nothing => b',',
        };
        Rows {
            lines,
            numbers,
            separator,
            csv: ReaderBuilder::new().delimiter(delimiter).build(),
        }
    }

    /// Fills `row`, or returns false at the end.
    pub(crate) fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        if !self.lines.next(&mut row.line)? {
            return Ok(false);
        }
        if let Some(number) = self.numbers.get(row.line.number - 1) {
            row.line.number = *number;
        }
        row.cells.clear();
        row.unquoted.clear();
        row.swallows_rows = false;
        let text = &row.line.text;
        match self.separator {
            Separator::Byte(delimiter) if text.contains('"') => self.cut_quoted(row, delimiter)?,
            Separator::Byte(delimiter) => cut_at_byte(text, delimiter, &mut row.cells),
            Separator::Spaces(least) => cut_at_spaces(text, least, &mut row.cells),
            Separator::Nothing => row.cells.push(0..text.len()),
        }
        Ok(true)
    }

    /// A cell in quotes may go on over the next lines.
    fn cut_quoted(&mut self, row: &mut Row, delimiter: u8) -> Result<(), Error> {
        self.csv.reset();
        let mut line = FileLine {
            text: format!("{}\n", row.line.text),
            ..FileLine::default()
        };
        let mut unquoted = Vec::new();
        while !self.unquote_line(&line.text, &mut unquoted, &mut row.cells) {
            // A quote that is never closed ends with the file, or when the row grows too long.
            if unquoted.len() > MAX_LINE_BYTES || !self.lines.next(&mut line)? {
                end_cell_at(unquoted.len(), &mut row.cells);
                break;
            }
            let looks_like_data = line.text.contains(char::from(delimiter))
                && looks_numeric(line.text.trim_start_matches('"'));
            row.swallows_rows |= looks_like_data;
            line.text.push('\n');
        }
        // Only whole characters were dropped.
        row.unquoted.push_str(&String::from_utf8_lossy(&unquoted));
        Ok(())
    }

    /// Adds a line's text to `unquoted`, and the cells that end in it to `cells`. Returns whether
    /// the row ends there too.
    fn unquote_line(
        &mut self,
        line: &str,
        unquoted: &mut Vec<u8>,
        cells: &mut Vec<Range<usize>>,
    ) -> bool {
        let mut input = line.as_bytes();
        let mut written = unquoted.len();
        let mut has_row_ended = false;
        unquoted.resize(written + input.len(), 0);
        while !input.is_empty() && !has_row_ended {
            let (result, read, added) = self.csv.read_field(input, &mut unquoted[written..]);
            input = &input[read..];
            written += added;
            if let ReadFieldResult::Field { record_end } = result {
                end_cell_at(written, cells);
                has_row_ended = record_end;
            }
        }
        unquoted.truncate(written);
        has_row_ended
    }
}

/// In unquoted text, each cell begins where the one before ends.
fn end_cell_at(end: usize, cells: &mut Vec<Range<usize>>) {
    let start = cells.last().map_or(0, |last| last.end);
    cells.push(start..end);
}

fn cut_at_byte(text: &str, delimiter: u8, cells: &mut Vec<Range<usize>>) {
    let mut start = 0;
    for end in memchr::memchr_iter(delimiter, text.as_bytes()) {
        cells.push(start..end);
        start = end + 1;
    }
    cells.push(start..text.len());
}

/// A unit in brackets, or the half of the day, stays with the cell before it.
fn cut_at_spaces(text: &str, least: usize, cells: &mut Vec<Range<usize>>) {
    let mut start = 0;
    for word in text.split(' ') {
        let range = start..start + word.len();
        start = range.end + 1;
        let belongs_to_last =
            word.starts_with(['(', '[']) || ["AM", "PM", "am", "pm"].contains(&word);
        match cells.last_mut() {
            _ if word.is_empty() => {}
            Some(last) if range.start - last.end < least || belongs_to_last => last.end = range.end,
            _ => cells.push(range),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Text;

    /// Each row as its number and its cells.
    fn cut(text: &str, separator: Separator) -> Vec<String> {
        let text = Text::InMemory(text.into());
        let mut rows = text.rows(separator).unwrap();
        let mut row = Row::default();
        let mut found = Vec::new();
        while rows.next(&mut row).unwrap() {
            let cells: Vec<&str> = row.cells().collect();
            found.push(format!("{}:{}", row.line.number, cells.join("|")));
        }
        found
    }

    #[test]
    fn quotes_hold_separators_and_line_ends() {
        let text = "a,\"b,\"\"c\"\" d\",e\n\"two\nlines\", '1 \n\"\",\"\"\nlast";
        assert_eq!(
            cut(text, Separator::Byte(b',')),
            ["1:a|b,\"c\" d|e", "2:two\nlines|1", "4:|", "5:last"]
        );
    }

    #[test]
    fn units_and_half_days_stay_with_their_cell() {
        assert_eq!(
            cut(" Time Flow (L/s)\n6:00 PM   5", Separator::Spaces(1)),
            ["1:Time|Flow (L/s)", "2:6:00 PM|5"]
        );
        assert_eq!(
            cut("To town  Zone 3", Separator::Spaces(2)),
            ["1:To town|Zone 3"]
        );
    }
}
