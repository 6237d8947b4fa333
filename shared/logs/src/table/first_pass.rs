//! A pass over every row, to learn what no single row tells, and to refuse a table that mixes
//! meters, areas or units.

use std::collections::{BTreeSet, HashMap};

use super::columns::{Columns, ReadAs};
use super::data_rows::DataRows;
use super::date_order::DateEvidence;
use super::label_columns::{TagColumn, UNIT_WORDS};
use super::quality::QualityFlags;
use super::value_column::unit_of;
use crate::cells::calendar::{DAY, DateOrder};
use crate::cells::kind::{CellKind, is_missing};
use crate::cells::number::NumberFormat;
use crate::cells::unit_label::UnitLabel;
use crate::cells::words::has_word;
use crate::error::Error;
use crate::options::{Options, Subject};
use crate::text::Text;
use crate::text::rows::{Row, Separator};
use crate::wording::{listed, quoted};

/// The dates in a file of one cycle are taken to lie no further apart.
const LONGEST_CYCLE: i64 = 8 * DAY;

/// What must be known before any row can be read.
pub(super) struct FirstPass {
    pub(super) row_count: usize,
    pub(super) numbers: NumberFormat,
    pub(super) date_order: DateOrder,
    /// The unit of the values.
    pub(super) unit: UnitLabel,
    pub(super) quality: QualityFlags,
}

impl FirstPass {
    /// Refuses a table that mixes meters, units or orders of dates.
    pub(super) fn run(
        text: &Text<'_>,
        columns: &Columns,
        options: &Options,
        read_as: ReadAs,
    ) -> Result<FirstPass, Error> {
        let own_unit = unit_of(&columns.layout, columns.value);
        let mut unit_column = UnitColumn::find(columns, &own_unit, options);
        let mut tags = Vec::new();
        match (options.subject, &options.tag) {
            (Subject::Demand, None) if read_as == ReadAs::Log => {
                let as_tags = |column| TagColumn::recognise(&columns.layout, column);
                tags.extend(columns.others().filter_map(as_tags));
            }
            (Subject::Prices, None) => refuse_several_areas(columns, options)?,
            _ => {}
        }
        let mut numbers = NumberFormat::default();
        let mut dates = DateEvidence::new();
        let mut quality = QualityFlags::find(columns);
        let mut row_count = 0;

        let mut rows = DataRows::new(text, columns, options)?;
        while let Some(row) = rows.next()? {
            row_count += 1;
            for column in &tags {
                column.refuse_other_meter(row, options)?;
            }
            if let Some(unit_column) = &mut unit_column {
                unit_column.note(row)?;
            }
            quality.note(row);
            numbers.note(row.cell(columns.value));
            for pump in columns.signals.iter().skip(1) {
                numbers.note(row.cell(pump.column));
            }
            note_times(row, columns, &mut numbers, &mut dates);
        }

        let has_commas = columns.layout.separator == Separator::COMMA;
        numbers.settle(options.decimal, has_commas, options.key("decimal"));
        let is_one_cycle = read_as == ReadAs::Cycle && !options.has_dates();
        let longest = is_one_cycle.then_some(LONGEST_CYCLE);
        Ok(FirstPass {
            row_count,
            numbers,
            quality,
            date_order: dates.order(order_in_headings(columns), longest, options)?,
            unit: unit_column.map_or(own_unit, |column| column.unit()),
        })
    }
}

fn note_times(row: &Row, columns: &Columns, numbers: &mut NumberFormat, dates: &mut DateEvidence) {
    for times in columns.timing.columns() {
        if times.may_have_numbers() && !times.cell(row).contains(':') {
            numbers.note(times.cell(row));
        }
        if times.is_dated()
            && !dates.is_settled()
            && let Some(date) = times.written_date(row)
        {
            dates.note(date, row.cell(times.date_column()), &row.line);
        }
    }
}

fn order_in_headings(columns: &Columns) -> Option<DateOrder> {
    columns
        .timing
        .columns()
        .map(|times| columns.layout.heading(times.date_column()))
        .find_map(DateOrder::in_heading)
}

/// Refuses prices of which many share a time, and differ in some column of names.
fn refuse_several_areas<'a>(columns: &'a Columns, options: &Options) -> Result<(), Error> {
    let layout = &columns.layout;
    let Some(times) = columns.timing.main() else {
        return Ok(());
    };
    let of_days = columns.of_days();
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

/// A column that gives the unit of the values beside it, as historians export them.
struct UnitColumn {
    column: usize,
    /// The first cell that says something.
    first: Option<String>,
}

impl UnitColumn {
    /// For values with no unit of their own: the column of units after it, or else the only one.
    fn find(columns: &Columns, own_unit: &UnitLabel, options: &Options) -> Option<UnitColumn> {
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
    fn note(&mut self, row: &Row) -> Result<(), Error> {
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
    fn unit(&self) -> UnitLabel {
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
