//! The first rows of a file, cut by the separator under which they look most like data.

use crate::cells::heading::{Role, names_date};
use crate::cells::kind::{CellKind, is_missing};
use crate::cells::number::looks_numeric;
use crate::cells::unit::{Unit, is_any_unit};
use crate::error::Error;
use crate::options::Options;
use crate::text::Text;
use crate::text::rows::{Row, Separator};

/// The layout is judged by so many rows that are not blank, or so many bytes.
const HEAD_ROWS: usize = 2000;
const HEAD_BYTES: usize = 1 << 20;

/// The first rows that are not blank, as one separator cuts them.
pub(super) struct Head {
    pub(super) separator: Separator,
    pub(super) rows: Vec<ClassifiedRow>,
}

impl Head {
    fn read(text: &Text<'_>, separator: Separator) -> Result<Head, Error> {
        let mut source = text.rows(separator)?;
        let mut row = Row::default();
        let mut rows = Vec::new();
        while rows.len() < HEAD_ROWS && row.line.span.end < HEAD_BYTES && source.next(&mut row)? {
            if !row.is_blank() {
                rows.push(ClassifiedRow {
                    kinds: row.cells().map(CellKind::of).collect(),
                    row: row.clone(),
                });
            }
        }
        Ok(Head { separator, rows })
    }

    /// Whether more rows may follow.
    pub(super) fn is_cut_short(&self) -> bool {
        let bytes = self.rows.last().map_or(0, |last| last.row.line.span.end);
        self.rows.len() == HEAD_ROWS || bytes >= HEAD_BYTES
    }

    fn count_full_rows(&self) -> usize {
        let is_full = |row: &&ClassifiedRow| row.is_full(self.separator);
        self.rows.iter().filter(is_full).count()
    }

    fn cuts_off_any_value(&self) -> bool {
        let has_one = |row: &ClassifiedRow| row.has_value() && row.row.width() > 1;
        self.rows.iter().any(has_one)
    }
}

/// A row, and what each of its cells is.
pub(super) struct ClassifiedRow {
    pub(super) row: Row,
    kinds: Vec<CellKind>,
}

impl ClassifiedRow {
    pub(super) fn count(&self, kind: CellKind) -> usize {
        self.kinds.iter().filter(|other| **other == kind).count()
    }

    pub(super) fn kind(&self, column: usize) -> CellKind {
        self.kinds.get(column).copied().unwrap_or(CellKind::Empty)
    }

    /// The first column with a number or a time.
    pub(super) fn first_value(&self) -> Option<usize> {
        self.kinds.iter().position(|kind| kind.is_value())
    }

    pub(super) fn has_value(&self) -> bool {
        !self.row.is_comment() && self.first_value().is_some()
    }

    /// Whether it has a time and a value, by the look of it. A line like `Serial,123` above the
    /// table has not.
    pub(super) fn is_full(&self, separator: Separator) -> bool {
        if !self.has_value() || self.has_uncut_numbers() {
            return false;
        }
        let numbers = self.count(CellKind::Number) + self.count(CellKind::Missing);
        match separator {
            Separator::Nothing => numbers == 1,
            _ => numbers >= 1 && numbers + self.count(CellKind::Stamp) >= 2,
        }
    }

    /// The wrong separator leaves parts of two numbers in one cell.
    fn has_uncut_numbers(&self) -> bool {
        self.kinds.iter().zip(self.row.cells()).any(|(kind, cell)| {
            *kind == CellKind::Word
                && cell.contains([';', '\t', ' '])
                && !cell.contains(char::is_alphabetic)
        })
    }

    pub(super) fn begins_with_word(&self) -> bool {
        self.kinds.iter().find(|kind| **kind != CellKind::Empty) == Some(&CellKind::Word)
    }

    pub(super) fn has_several_cells(&self) -> bool {
        self.kinds.len() - self.count(CellKind::Empty) > 1
    }

    pub(super) fn has_only_units(&self) -> bool {
        let is_unit = |cell: &str| is_any_unit(without_brackets(cell)) || cell.contains(['/', ':']);
        let mut cells = self.row.cells();
        cells.all(|cell| is_missing(cell) || is_unit(cell))
    }

    pub(super) fn has_flow_unit(&self) -> bool {
        let mut units = self.row.cells().filter_map(Unit::parse);
        units.any(|unit| unit.is_flow())
    }

    pub(super) fn names_time(&self) -> bool {
        self.row
            .cells()
            .any(|cell| Role::of(cell).is_some() || names_date(cell))
    }
}

pub(super) fn without_brackets(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']'])
}

/// A comma comes late, because it also occurs inside the cells of the others.
const SEPARATORS: [Separator; 7] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Nothing,
    Separator::Spaces(2),
    Separator::Spaces(1),
];

/// The first separator that makes about as many rows look like data as any other does.
pub(super) fn best_cut(text: &Text<'_>, options: &Options) -> Result<Head, Error> {
    let lines = Head::read(text, Separator::Nothing)?;
    let mut cuts = Vec::new();
    for separator in SEPARATORS {
        if is_worth_trying(separator, &lines, options) {
            cuts.push(Head::read(text, separator)?);
        }
    }
    let most = cuts.iter().map(Head::count_full_rows).max().unwrap_or(0);
    let best = match most {
        0 => cuts.iter().position(Head::cuts_off_any_value),
        _ => cuts
            .iter()
            .position(|cut| 2 * cut.count_full_rows() >= most),
    };
    Ok(cuts.swap_remove(best.unwrap_or(0)))
}

fn is_worth_trying(separator: Separator, lines: &Head, options: &Options) -> bool {
    let occurs = |byte: u8| {
        let mut texts = lines.rows.iter().map(|line| &line.row.line.text);
        texts.any(|text| text.as_bytes().contains(&byte))
    };
    match separator {
        // Only quotes would tell a comma before decimals from one between cells.
        Separator::COMMA if options.decimal == Some(',') && !occurs(b'"') => false,
        Separator::Byte(byte) => occurs(byte),
        Separator::Spaces(_) => !has_header_with_commas(lines),
        Separator::Nothing => true,
    }
}

/// Whether a line of words like `Date,Hours,Price` has as many commas as the numbers below it. Those
/// commas then stand between cells, whatever spaces the cells have.
fn has_header_with_commas(lines: &Head) -> bool {
    let commas = |text: &str| text.matches(',').count();
    lines.rows.windows(2).any(|pair| {
        let [header, below] = [0, 1].map(|at| pair[at].row.line.text.as_str());
        let is_header = commas(header) >= 2 && !header.contains(", ");
        is_header
            && header.starts_with(char::is_alphabetic)
            && looks_numeric(below)
            && commas(below) == commas(header)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_separates_only_where_nothing_else_does() {
        for (text, separator) in [
            ("0;1,5\n1;2,5", Separator::Byte(b';')),
            ("0,5 1,5\n1,5 2,5", Separator::Spaces(1)),
            ("0,1.5\n1,2.5", Separator::COMMA),
            ("1.5\n2.5", Separator::Nothing),
        ] {
            let cut = best_cut(&Text::InMemory(text.into()), &Options::default());
            assert_eq!(cut.unwrap().separator, separator, "{text:?}");
        }
    }
}
