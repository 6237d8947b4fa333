//! The columns in which a tariff says on which days and in which months a row holds.

use super::columns::Columns;
use crate::cells::day_filter::DayColumns;
use crate::cells::day_set::DaySet;
use crate::cells::words::has_word;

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
}
