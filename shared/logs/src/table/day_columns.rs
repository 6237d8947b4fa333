//! The columns in which a tariff says on which days and in which months a row holds.

use super::Table;
use super::columns::Columns;
use crate::cells::day_set::DaySet;
use crate::cells::kind::is_missing;
use crate::cells::words::has_word;
use crate::error::Error;
use crate::text::rows::Row;
use crate::wording::quoted;

/// Either may be absent. An empty cell stands for all.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DayColumns {
    days: Option<usize>,
    months: Option<usize>,
}

/// Chooses the rows for one weekday in one month.
#[derive(Debug, Clone)]
pub(crate) struct DayFilter {
    pub(crate) columns: DayColumns,
    pub(crate) day: (u32, u32),
}

impl DayColumns {
    /// Such a column is headed `days` or `months`, or has a cell that names some. Dated rows have
    /// none.
    pub(super) fn of(columns: &Columns) -> Option<DayColumns> {
        let layout = &columns.layout;
        let find = |heading: &str, parse: fn(DaySet, &str) -> Option<DaySet>| {
            let names_some =
                |cell: &str| parse(DaySet::ALL, cell).is_some_and(|it| it != DaySet::ALL);
            let headed = columns
                .others()
                .find(|at| has_word(layout.heading(*at), &[heading]));
            headed.or_else(|| {
                columns
                    .others()
                    .find(|at| layout.cells(*at).any(names_some))
            })
        };
        let days = find("days", DaySet::on_days);
        let months = find("months", DaySet::in_months);
        let is_any = days.or(months).is_some() && !columns.timing.is_dated();
        is_any.then_some(DayColumns { days, months })
    }

    pub(super) fn contains(self, column: usize) -> bool {
        [self.days, self.months].contains(&Some(column))
    }

    /// The row's two cells.
    pub(crate) fn cells(self, row: &Row) -> [Option<&str>; 2] {
        let cell = |column: Option<usize>| Some(row.cell(column?)).filter(|it| !is_missing(it));
        [self.days, self.months].map(cell)
    }

    /// The days on which a row holds.
    pub(crate) fn read(self, row: &Row) -> Result<DaySet, Error> {
        let [days, months] = self.cells(row).map(|cell| cell.unwrap_or("all"));
        let not =
            |cell: &str, what: &str| row.error(format!("{} does not name {what}", quoted(cell)));
        let set = DaySet::ALL.on_days(days);
        let set = set.ok_or_else(|| not(days, r#"days, like "Mon-Fri" or "Sat, Sun""#))?;
        set.in_months(months)
            .ok_or_else(|| not(months, r#"months, like "Jun-Sep""#))
    }
}

impl DayFilter {
    pub(super) fn admits(&self, row: &Row) -> bool {
        let (weekday, month) = self.day;
        self.columns
            .read(row)
            .is_ok_and(|set| set.contains(weekday, month))
    }
}

impl Table<'_> {
    /// Those of a tariff, if it has any.
    pub(crate) fn day_columns(&self) -> Option<DayColumns> {
        DayColumns::of(&self.columns)
    }
}
