//! The first rows of a file, with the kind of each cell, and what such a row looks like.

use crate::cells::heading::{Role, names_date};
use crate::cells::kind::{CellKind, is_missing};
use crate::cells::unit::{Unit, is_other_unit, is_price_unit};
use crate::error::Error;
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
    pub(super) fn read(text: &Text<'_>, separator: Separator) -> Result<Head, Error> {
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
        let is_unit = |cell: &str| {
            let cell = without_brackets(cell);
            Unit::parse(cell).is_some()
                || is_price_unit(cell)
                || is_other_unit(cell)
                || cell.contains(['/', ':'])
        };
        self.row
            .cells()
            .all(|cell| is_missing(cell) || is_unit(cell))
    }

    pub(super) fn has_flow_unit(&self) -> bool {
        self.row
            .cells()
            .filter_map(Unit::parse)
            .any(|unit| unit.is_flow())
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
