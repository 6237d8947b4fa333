//! A tariff whose rows say on which days, or in which months, they hold.

use super::rows::{MAX_ROWS, exact_time};
use super::{Cycle, Step};
use crate::cells::day_filter::{DayColumns, DayFilter};
use crate::cells::day_set::DaySet;
use crate::error::Error;
use crate::file::File;
use crate::interpretation::Interpretation;
use crate::options::Options;
use crate::table::Table;
use crate::table::columns::ReadAs;

/// A day's prices for each kind of day.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Calendar {
    /// Each day of the year is in one of the sets.
    pub kinds: Vec<(DaySet, Vec<Step>)>,
    /// How the file was read.
    pub interpretation: Interpretation,
}

impl Calendar {
    /// Nothing, unless the rows of a file of prices are for different days or months.
    ///
    /// # Errors
    /// If they are, and those for some kind of day do not cover it.
    pub fn read(file: &File<'_>, options: &Options) -> Result<Option<Calendar>, Error> {
        // What is wrong with any other file is said when it is read as a cycle.
        let Ok(table) = Table::find(file, options, ReadAs::Cycle) else {
            return Ok(None);
        };
        let Some(columns) = table.day_columns() else {
            return Ok(None);
        };
        let sets = sets(&table, columns)?;
        if sets.len() < 2 {
            return Ok(None);
        }

        let mut kinds = Vec::new();
        let mut interpretation = table.interpretation(table.row_count);
        let holding =
            |weekday, month| Vec::from_iter(sets.iter().map(|it| it.contains(weekday, month)));
        for (kind, holding) in DaySet::group(holding) {
            let when = format!("{} in {}", kind.days(), kind.months());
            if !holding.contains(&true) {
                return Err(table.error(format!("no row holds on {when}")));
            }
            let mut options = options.clone();
            options.period = Some(options.day());
            options.day_filter = Some(DayFilter {
                columns,
                day: kind.first(),
            });
            let cycle = Cycle::read(file, &options).map_err(|mut error| {
                error.message += &format!(" (among the rows for {when})");
                error
            })?;
            interpretation = Interpretation {
                rows: table.row_count,
                ..cycle.interpretation
            };
            kinds.push((kind, cycle.steps));
        }
        Ok(Some(Calendar {
            kinds,
            interpretation,
        }))
    }
}

/// The different sets of days that the rows name. There are none if the times count on through a
/// week, since the names are then only labels.
fn sets(table: &Table<'_>, columns: DayColumns) -> Result<Vec<DaySet>, Error> {
    let mut sets = Vec::new();
    if table.row_count > MAX_ROWS || counts_past_a_day(table)? {
        return Ok(sets);
    }
    let mut rows = table.rows()?;
    while let Some(row) = rows.next()? {
        let set = columns.read(row)?;
        if !sets.contains(&set) {
            sets.push(set);
        }
    }
    Ok(sets)
}

fn counts_past_a_day(table: &Table<'_>) -> Result<bool, Error> {
    let Some(times) = table.timing().main() else {
        return Ok(true);
    };
    let day = table.options.day();
    let mut rows = table.rows()?;
    while let Some(row) = rows.next()? {
        if exact_time(table, times, row)? > day {
            return Ok(true);
        }
    }
    Ok(false)
}
