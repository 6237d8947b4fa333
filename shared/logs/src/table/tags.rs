//! Noticing that a log mixes the rows of several meters, or a price file those of several areas.

use std::collections::{BTreeSet, HashMap};

use super::columns::Columns;
use super::label_columns::TagColumn;
use crate::cells::day_filter::DayColumns;
use crate::cells::kind::{CellKind, is_missing};
use crate::cells::words::words;
use crate::error::Error;
use crate::options::Options;
use crate::text::rows::Row;
use crate::wording::{listed, quoted};

/// The columns that name each row's meter.
#[derive(Default)]
pub(super) struct Tags<'a>(Vec<TagColumn<'a>>);

impl<'a> Tags<'a> {
    pub(super) fn find(columns: &'a Columns) -> Tags<'a> {
        let as_tags = |column| TagColumn::recognise(&columns.layout, column);
        Tags(columns.others().filter_map(as_tags).collect())
    }

    /// Refuses a row of another meter than the first row's.
    pub(super) fn check(&self, row: &Row, options: &Options) -> Result<(), Error> {
        for TagColumn {
            column,
            heading,
            first,
        } in &self.0
        {
            let cell = row.cell(*column);
            if cell != *first && !is_missing(cell) && words(cell) != words(first) {
                return Err(row.error(format!(
                    "the column {} has both {} and {}, so the log mixes several meters; name one \
                     in {}",
                    quoted(heading),
                    quoted(first),
                    quoted(cell),
                    options.key("tag")
                )));
            }
        }
        Ok(())
    }
}

/// Refuses prices of which many share a time, and differ in some column of names.
pub(super) fn refuse_several_areas<'a>(
    columns: &'a Columns,
    options: &Options,
) -> Result<(), Error> {
    let layout = &columns.layout;
    let Some(times) = columns.timing.main() else {
        return Ok(());
    };
    let of_days = DayColumns::of(columns);
    let has_names = |column: &usize| {
        let is_word = layout
            .cells(*column)
            .all(|cell| CellKind::of(cell) == CellKind::Word);
        is_word && !of_days.is_some_and(|it| it.contains(*column))
    };
    for column in columns.others().filter(has_names) {
        let mut names_by_time = HashMap::new();
        let differs = |&row: &&'a Row| {
            let day = of_days.map(|it| it.cells(row));
            let time = (day, row.cell(times.date_column()), row.cell(times.column));
            *names_by_time.entry(time).or_insert(row.cell(column)) != row.cell(column)
        };
        if 3 * layout.first_rows.iter().filter(differs).count() > layout.first_rows.len() {
            let names = Vec::from_iter(BTreeSet::from_iter(layout.cells(column)));
            return Err(layout.error(format!(
                "the column {} has {}, each with its own prices; name one in {}",
                quoted(layout.heading(column)),
                listed(&names),
                options.key("tag")
            )));
        }
    }
    Ok(())
}
