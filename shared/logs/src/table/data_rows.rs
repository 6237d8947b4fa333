//! Telling the rows of data from what else stands among them: notes, totals, and other meters'
//! rows.

use super::columns::Columns;
use super::time_column::TimeColumn;
use crate::cells::day_filter::DayFilter;
use crate::cells::kind::CellKind;
use crate::cells::number::{is_number, looks_numeric};
use crate::cells::words::{is_among, words};
use crate::error::Error;
use crate::options::Options;
use crate::text::Text;
use crate::text::rows::{Row, Rows, Separator};

/// A row that begins with one of these sums up the others.
const SUMMARY_WORDS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "average",
    "avg",
    "mean",
    "median",
    "min",
    "minimum",
    "max",
    "maximum",
    "peak",
    "count",
    "summe",
    "gesamt",
    "mittelwert",
    "totale",
    "totaal",
    "somme",
    "moyenne",
    "suma",
];

/// The rows of data, in the file's order.
pub(crate) struct DataRows<'a> {
    source: Rows<'a>,
    /// The row that was read last.
    row: Row,
    columns: &'a Columns,
    options: &'a Options,
    /// The column that best says when a row is.
    times: Option<&'a TimeColumn>,
    /// The columns that are read.
    used: Vec<usize>,
    /// The column after the last of those. A decimal comma would spill into it.
    past_used: usize,
}

impl<'a> DataRows<'a> {
    pub(super) fn new(
        text: &'a Text<'_>,
        columns: &'a Columns,
        options: &'a Options,
    ) -> Result<DataRows<'a>, Error> {
        Ok(DataRows {
            source: text.rows(columns.layout.separator)?,
            row: Row::default(),
            columns,
            options,
            times: columns.timing.main(),
            used: columns.used().collect(),
            past_used: columns.used().max().unwrap_or(0) + 1,
        })
    }

    /// The next row, or nothing at the end.
    pub(crate) fn next(&mut self) -> Result<Option<&Row>, Error> {
        while self.source.next(&mut self.row)? {
            let is_below_header = self.row.line.number > self.columns.layout.lines_above;
            if is_below_header && self.is_data() && self.is_chosen() {
                self.refuse_broken_row()?;
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    fn is_chosen(&self) -> bool {
        let is_in_row = |tag: &String| self.row.cells().any(|cell| cell == tag);
        let is_for_day = |filter: &DayFilter| filter.admits(&self.row);
        self.options.tag.as_ref().is_none_or(is_in_row)
            && self.options.day_filter.as_ref().is_none_or(is_for_day)
    }

    /// A row in doubt counts as data, so that it is refused and not passed over.
    fn is_data(&self) -> bool {
        let row = &self.row;
        if row.is_comment() {
            return false;
        }
        let is_empty = |column: &usize| matches!(row.cell(*column), "" | "-");
        if self.used.iter().all(is_empty) {
            // With no times, a row without its value still takes up its place.
            return self.times.is_none() && !row.is_blank();
        }

        let time_kind = match self.times {
            // Nearly every row takes this path.
            Some(times) if looks_numeric(row.cell(times.date_column())) => {
                let time = row.cell(times.column);
                // In `90 min`, the word is a unit.
                return !is_subtotal(time) || (!times.is_dated() && is_number(time));
            }
            Some(times) => CellKind::of(row.cell(times.date_column())),
            None => CellKind::Empty,
        };
        let is_note = time_kind == CellKind::Word && row.cell(self.columns.value).is_empty();
        time_kind == CellKind::Stamp || !(is_note || self.repeats_header() || self.is_summary())
    }

    fn repeats_header(&self) -> bool {
        let header = self.columns.layout.header.as_ref();
        header.is_some_and(|header| header.cells().eq(self.row.cells()))
    }

    /// Whether the row begins like `Total` or `Daily average`.
    fn is_summary(&self) -> bool {
        let Some(label) = self.row.cells().find(|cell| !cell.is_empty()) else {
            return false;
        };
        // With no times, a word in the place of the value is a value that cannot be read.
        if looks_numeric(label)
            || (self.times.is_none() && label == self.row.cell(self.columns.value))
        {
            return false;
        }
        words(label)
            .iter()
            .take(2)
            .any(|word| SUMMARY_WORDS.contains(&word.as_str()))
    }

    /// Refuses a row that a stray comma or quote has broken.
    fn refuse_broken_row(&self) -> Result<(), Error> {
        if self.row.swallows_rows {
            let cause = "a quote opens here and takes in the rows below; close it or remove it";
            return Err(self.row.error(cause));
        }
        if self.has_spilt_decimals() {
            return Err(self.row.error(format!(
                "it has more cells than the header. If a number has a comma in it, put it in \
                 quotes or separate the columns by semicolons. If there is only one column, set {} \
                 to \",\"",
                self.options.key("decimal")
            )));
        }
        Ok(())
    }

    /// Whether digits follow the columns that are read, where the headings leave no room for them.
    fn has_spilt_decimals(&self) -> bool {
        let layout = &self.columns.layout;
        if layout.separator != Separator::COMMA || !looks_numeric(self.row.cell(self.past_used)) {
            return false;
        }
        match &layout.header {
            Some(header) => {
                self.row.width() > header.width() || header.cell(self.past_used).is_empty()
            }
            None => self.row.width() > layout.headings.len(),
        }
    }
}

/// A day's subtotal has its date, and a word in place of a clock time.
fn is_subtotal(clock: &str) -> bool {
    let before_word = clock.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let last_word = &clock[before_word.len()..];
    !last_word.is_empty() && is_among(last_word, &SUMMARY_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::columns::ReadAs;

    #[test]
    fn notes_and_totals_are_passed_over_but_a_broken_time_is_not() {
        let text = "Time,Flow\n00:00,5\n# off\nTime,Flow\nsee below\nnoon,6\nDaily total,11\n";
        let text = Text::InMemory(text.into());
        let options = Options::default();
        let columns = Columns::choose(&text, &options, ReadAs::Cycle, &mut vec![]).unwrap();
        let mut rows = DataRows::new(&text, &columns, &options).unwrap();
        let mut numbers = Vec::new();
        while let Some(row) = rows.next().unwrap() {
            numbers.push(row.line.number);
        }
        assert_eq!(numbers, [2, 6]);
    }
}
