//! A column that gives the unit of the values beside it, as historians export them.

use super::Table;
use crate::cells::unit::Named;
use crate::cells::{heading, is_missing};
use crate::error::quoted;
use crate::file::Row;
use crate::{Error, Subject};

const UNIT_WORDS: [&str; 7] = [
    "unit", "units", "uom", "einheit", "unité", "unidad", "eenheid",
];

pub(super) struct UnitColumn {
    column: usize,
    /// The first cell that says something.
    first: Option<String>,
}

fn named(cell: &str) -> Named {
    match Named::in_heading(&format!("({cell})")) {
        Named::Known(unit) if unit.litres().is_none() => Named::Nothing,
        other => other,
    }
}

impl Table<'_> {
    /// For values that name no unit themselves: the column of units after them, or else the only one.
    pub(super) fn unit_column(&self) -> Option<UnitColumn> {
        if self.unit != Named::Nothing || self.options.subject != Subject::Demand {
            return None;
        }
        let has_units = |column: &usize| heading::has(&self.layout.headings[*column], &UNIT_WORDS);
        let columns: Vec<usize> = self.unused_columns().filter(has_units).collect();
        let column = columns
            .iter()
            .find(|column| **column == self.value + 1 || columns.len() == 1)?;
        Some(UnitColumn {
            column: *column,
            first: None,
        })
    }
}

impl UnitColumn {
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
        match (named(first), named(cell)) {
            (Named::Nothing, Named::Nothing) => Ok(()),
            (Named::Known(usual), Named::Known(unit)) if unit.has_size_of(&usual) => Ok(()),
            _ => Err(row.error(format!(
                "its unit is {}, but {} above; use one unit",
                quoted(cell),
                quoted(first)
            ))),
        }
    }

    pub(super) fn unit(&self) -> Named {
        self.first.as_deref().map_or(Named::Nothing, named)
    }
}
