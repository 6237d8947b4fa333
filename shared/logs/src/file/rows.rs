//! Cutting lines into cells.

use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::lines::{Lines, MAX_LINE_BYTES};
use crate::cells::number::looks_numeric;
use crate::{Error, Line};

/// What stands between two cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Byte(u8),
    /// So many spaces or more, as in a table that is lined up.
    Spaces(usize),
    /// Each line is one cell.
    Nothing,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The first line, if a cell in quotes has several.
    pub(crate) line: Line,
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
        self.cells
            .get(column)
            .map_or("", |range| bare(&text[range.clone()]))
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
        let is_too_narrow =
            || self.width() > 1 && first.len() > 2 && first.bytes().all(|byte| byte == b'#');
        first.starts_with('#')
            && !first.ends_with(['!', '?'])
            && !["#N/A", "#NV"].contains(&first)
            && !is_too_narrow()
    }

    pub(crate) fn error(&self, cause: impl AsRef<str>) -> Error {
        self.line.error(cause)
    }
}

/// Spreadsheets keep a number as text by writing `'1` or `="1"`.
fn bare(cell: &str) -> &str {
    let is_plain = |byte: Option<u8>| byte.is_none_or(|byte| byte.is_ascii_alphanumeric());
    if is_plain(cell.bytes().next()) && is_plain(cell.bytes().next_back()) {
        return cell;
    }
    let cell = cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}' | '\0')
    });
    cell.strip_prefix("=\"")
        .unwrap_or(cell)
        .trim_matches(['"', '\''])
        .trim()
}

/// Every row of a file, blank or not.
pub(crate) struct Rows<'a> {
    lines: Lines<'a>,
    separator: Separator,
    quotes: Reader,
}

impl<'a> Rows<'a> {
    pub(super) fn new(lines: Lines<'a>, separator: Separator) -> Rows<'a> {
        let delimiter = if let Separator::Byte(byte) = separator {
            byte
        } else {
            b','
        };
        Rows {
            lines,
            separator,
            quotes: ReaderBuilder::new().delimiter(delimiter).build(),
        }
    }

    /// Fills `row`, or returns false at the end.
    pub(crate) fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        if !self.lines.next(&mut row.line)? {
            return Ok(false);
        }
        row.cells.clear();
        row.unquoted.clear();
        row.swallows_rows = false;
        let text = &row.line.text;
        match self.separator {
            Separator::Byte(delimiter) if text.contains('"') => self.cut_quoted(row, delimiter)?,
            Separator::Byte(delimiter) => {
                let mut start = 0;
                for end in memchr::memchr_iter(delimiter, text.as_bytes()).chain([text.len()]) {
                    row.cells.push(start..end);
                    start = end + 1;
                }
            }
            Separator::Spaces(least) => cut_at_spaces(text, least, &mut row.cells),
            Separator::Nothing => row.cells.push(0..text.len()),
        }
        Ok(true)
    }

    /// A cell in quotes may go on over the next lines.
    fn cut_quoted(&mut self, row: &mut Row, delimiter: u8) -> Result<(), Error> {
        self.quotes.reset();
        let mut line = Line {
            text: format!("{}\n", row.line.text),
            ..Line::default()
        };
        let mut output = Vec::new();
        let mut start = 0;
        let mut written = 0;
        'lines: loop {
            let mut input = line.text.as_bytes();
            output.resize(written + input.len(), 0);
            while !input.is_empty() {
                let (result, read, added) = self.quotes.read_field(input, &mut output[written..]);
                input = &input[read..];
                written += added;
                if let ReadFieldResult::Field { record_end } = result {
                    row.cells.push(start..written);
                    start = written;
                    if record_end {
                        break 'lines;
                    }
                }
            }
            if written > MAX_LINE_BYTES || !self.lines.next(&mut line)? {
                row.cells.push(start..written);
                break;
            }
            row.swallows_rows |= line.text.contains(char::from(delimiter))
                && looks_numeric(line.text.trim_start_matches('"'));
            line.text.push('\n');
        }
        output.truncate(written);
        // Only whole characters were dropped.
        row.unquoted.push_str(&String::from_utf8_lossy(&output));
        Ok(())
    }
}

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
    use crate::File;

    fn cut(text: &str, separator: Separator) -> Vec<String> {
        let file = File::from_text(text);
        let mut rows = file.rows(separator).unwrap();
        let mut row = Row::default();
        let mut found = Vec::new();
        while rows.next(&mut row).unwrap() {
            found.push(format!(
                "{}:{}",
                row.line.number,
                row.cells().collect::<Vec<_>>().join("|")
            ));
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
