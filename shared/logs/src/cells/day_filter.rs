//! Choosing a tariff's rows by their days and months.

use crate::cells::day_set::DaySet;
use crate::cells::kind::is_missing;
use crate::error::Error;
use crate::text::rows::Row;
use crate::wording::quoted;

/// Either may be absent. An empty cell stands for all.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DayColumns {
    pub(crate) days: Option<usize>,
    pub(crate) months: Option<usize>,
}

/// Chooses the rows for one weekday in one month.
#[derive(Debug, Clone)]
pub(crate) struct DayFilter {
    pub(crate) columns: DayColumns,
    pub(crate) day: (u32, u32),
}

impl DayColumns {
    pub(crate) fn contains(self, column: usize) -> bool {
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
    pub(crate) fn admits(&self, row: &Row) -> bool {
        let (weekday, month) = self.day;
        self.columns
            .read(row)
            .is_ok_and(|set| set.contains(weekday, month))
    }
}
