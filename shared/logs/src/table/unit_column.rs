//! A column that gives the unit of the values beside it, as historians export them.

use super::columns::Columns;
use super::label_columns::UNIT_WORDS;
use crate::cells::kind::is_missing;
use crate::cells::unit_label::UnitLabel;
use crate::cells::words::has_word;
use crate::error::Error;
use crate::options::{Options, Subject};
use crate::text::rows::Row;
use crate::wording::quoted;

pub(super) struct UnitColumn {
    column: usize,
    /// The first cell that says something.
    first: Option<String>,
}

impl UnitColumn {
    /// For values with no unit of their own: the column of units after it, or else the only one.
    pub(super) fn find(
        columns: &Columns,
        own_unit: &UnitLabel,
        options: &Options,
    ) -> Option<UnitColumn> {
        let is_converted = match options.subject {
            Subject::Demand => columns.signals.is_empty(),
            Subject::Prices => options.watt_hours.is_some() || options.is_series,
        };
        if *own_unit != UnitLabel::Nothing || !is_converted {
            return None;
        }
        let has_units = |column: &usize| has_word(columns.layout.heading(*column), &UNIT_WORDS);
        let found: Vec<usize> = columns.others().filter(has_units).collect();
        let after_values = columns.value + 1;
        let column = match found[..] {
            [only] => only,
            _ if found.contains(&after_values) => after_values,
            _ => return None,
        };
        Some(UnitColumn {
            column,
            first: None,
        })
    }

    /// Refuses a row whose unit is not that of the rows above.
    pub(super) fn note(&mut self, row: &Row) -> Result<(), Error> {
        let cell = row.cell(self.column);
        if is_missing(cell) {
            return Ok(());
        }
        let first = self.first.get_or_insert_with(|| cell.to_owned());
        if first == cell {
            return Ok(());
        }
        match (label_in(first), label_in(cell)) {
            (UnitLabel::Nothing, UnitLabel::Nothing) => Ok(()),
            (UnitLabel::Known(usual), UnitLabel::Known(unit)) if unit.has_size_of(&usual) => Ok(()),
            _ => Err(row.error(format!(
                "its unit is {}, but {} above; use one unit",
                quoted(cell),
                quoted(first)
            ))),
        }
    }

    /// The unit of all the rows that were noted.
    pub(super) fn unit(&self) -> UnitLabel {
        self.first.as_deref().map_or(UnitLabel::Nothing, label_in)
    }
}

/// A cell is read as a heading's brackets are. A time is no unit of demand.
fn label_in(cell: &str) -> UnitLabel {
    let label = UnitLabel::in_heading(&format!("({cell})"));
    if label.is_time() {
        UnitLabel::Nothing
    } else {
        label
    }
}
