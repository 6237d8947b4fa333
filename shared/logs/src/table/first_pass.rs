//! A pass over every row, to learn what no single row tells.

use super::columns::{Columns, ReadAs};
use super::data_rows::DataRows;
use super::date_order::DateEvidence;
use super::quality::QualityFlags;
use super::tags::{Tags, refuse_several_areas};
use super::unit_column::UnitColumn;
use super::value_column::unit_of;
use crate::cells::calendar::{DAY, DateOrder};
use crate::cells::number::NumberFormat;
use crate::cells::unit_label::UnitLabel;
use crate::error::Error;
use crate::options::{Options, Subject};
use crate::text::Text;
use crate::text::rows::{Row, Separator};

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
        let tags = match (options.subject, &options.tag) {
            (Subject::Demand, None) if read_as == ReadAs::Log => Tags::find(columns),
            (Subject::Prices, None) => {
                refuse_several_areas(columns, options)?;
                Tags::default()
            }
            _ => Tags::default(),
        };
        let mut numbers = NumberFormat::default();
        let mut dates = DateEvidence::new();
        let mut quality = QualityFlags::find(columns);
        let mut row_count = 0;

        let mut rows = DataRows::new(text, columns, options)?;
        while let Some(row) = rows.next()? {
            row_count += 1;
            tags.check(row, options)?;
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
