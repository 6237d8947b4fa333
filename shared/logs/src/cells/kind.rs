//! Telling numbers, times, words, missing values and a pump's statuses apart.

use super::number::is_number;
use super::stamp::{Stamp, split_range};
use super::words::is_among;

/// What stands in for a value that is not known. Spreadsheets' errors begin with `#`.
const MISSING: [&str; 16] = [
    "nan", "na", "n/a", "n.a.", "null", "none", "nil", "bad", "error", "err", "missing", "no data",
    "inf", "-inf", "\\n", "(null)",
];

const RUNS: [&str; 7] = ["on", "run", "running", "true", "start", "started", "ein"];
const RESTS: [&str; 5] = ["off", "stop", "stopped", "false", "aus"];

/// What a cell is, judging by the cell alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellKind {
    Empty,
    Missing,
    Number,
    /// A date, a clock time or both; or two of those with a dash between.
    Stamp,
    Word,
}

impl CellKind {
    pub(crate) fn of(cell: &str) -> CellKind {
        match cell {
            "" => CellKind::Empty,
            _ if is_missing(cell) => CellKind::Missing,
            _ if Stamp::parse(cell).is_some() || split_range(cell).is_some() => CellKind::Stamp,
            _ if is_number(cell) => CellKind::Number,
            _ => CellKind::Word,
        }
    }

    /// Whether it is what a row of data holds: a number or a time.
    pub(crate) fn is_value(self) -> bool {
        matches!(self, CellKind::Number | CellKind::Stamp)
    }
}

/// Whether a cell is like `#REF!`, `#NAME?` or `#N/A`.
pub(crate) fn is_spreadsheet_error(cell: &str) -> bool {
    cell.starts_with('#') && (cell.ends_with(['!', '?']) || ["#N/A", "#NV"].contains(&cell))
}

/// Whether a cell is empty, or says that it has no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    is_spreadsheet_error(cell)
        || cell.chars().all(|c| "-–—?*.".contains(c))
        || is_among(cell, &MISSING)
}

/// Whether a cell says that a pump runs, if it is a word for a status at all.
pub(crate) fn says_running(cell: &str) -> Option<bool> {
    let runs = is_among(cell, &RUNS);
    (runs || is_among(cell, &RESTS)).then_some(runs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_known_by_its_look() {
        for (cell, kind) in [
            ("", CellKind::Empty),
            ("#DIV/0!", CellKind::Missing),
            ("--", CellKind::Missing),
            ("1,5 m3", CellKind::Number),
            ("20240304", CellKind::Number),
            ("06:00-07:00", CellKind::Stamp),
            ("3 Town", CellKind::Word),
        ] {
            assert_eq!(CellKind::of(cell), kind, "{cell}");
        }
    }
}
