//! One column of times, or a column of dates beside one of clock times, and what a row of it says.

use pumpsynth_exact::{Int, Rational};

use super::time_form::{Form, as_float, clock_in_digits, serial_millis};
use crate::cells::calendar::{DAY, DateOrder, HOUR, MINUTE, SECOND, SERIAL_EPOCH, UNIX_EPOCH};
use crate::cells::decimal::Decimal;
use crate::cells::error::{CellError, Expected};
use crate::cells::heading::{Role, names_date};
use crate::cells::number::{NumberFormat, split_unit};
use crate::cells::stamp::{Stamp, split_range};
use crate::cells::unit::Unit;
use crate::cells::unit_label::UnitLabel;
use crate::cells::written_date::WrittenDate;
use crate::cells::zone::{Clock, Zone};
use crate::error::Error;
use crate::layout::Layout;
use crate::text::rows::Row;

/// A number that is further from its epoch, about 8,000 years, is no date.
const MAX_SINCE_EPOCH: i64 = 3_000_000 * DAY;

/// What a row says of a time.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Time<'a> {
    Wall(WallTime),
    /// A plain number without its unit. A cycle reads it exactly, and a log quickly.
    Number(&'a str),
}

/// A time on a wall clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallTime {
    /// In milliseconds, unless a log has made its own ticks of plain numbers.
    pub(crate) wall: i64,
    /// The minutes by which that clock is ahead of UTC, if those are known.
    pub(crate) offset: Option<i16>,
}

impl WallTime {
    /// In UTC, if the offset is known.
    pub(crate) fn true_time(self) -> i64 {
        self.wall - i64::from(self.offset.unwrap_or(0)) * MINUTE
    }

    /// The same moment on a zone's clock. It needs an offset, or else a clock that it is known to
    /// be on: that `of_heading`, or the zone's for unmarked times. Of an hour that comes twice
    /// there, it is in the one nearest to `expected`.
    pub(super) fn in_zone(
        self,
        zone: &Zone,
        of_heading: Option<&Clock>,
        expected: Option<i64>,
    ) -> WallTime {
        let own = zone.unmarked.as_ref().or(of_heading);
        let shown = || Some(own?.offset_showing(self.wall, expected));
        let Some(offset) = self.offset.or_else(shown) else {
            return self;
        };
        let utc = self.wall - i64::from(offset) * MINUTE;
        let offset = zone.clock.offset(utc);
        WallTime {
            wall: utc + i64::from(offset) * MINUTE,
            offset: Some(offset),
        }
    }
}

/// Where one of a row's times is, and how it is written.
#[derive(Debug, Clone)]
pub(crate) struct TimeColumn {
    pub(super) role: Role,
    pub(super) column: usize,
    pub(super) form: Form,
    /// Whether each cell is a range, like `06:00 - 07:00`. The role says which end is read.
    pub(super) has_ranges: bool,
    /// The column of dates that these clock times belong to.
    pub(super) dates: Option<usize>,
    /// The unit of plain numbers.
    pub(super) unit: Option<Unit>,
    /// The zone that the heading names.
    pub(super) clock: Option<Clock>,
}

impl TimeColumn {
    /// The column as times, if its heading or its cells say that it holds them, or if the options
    /// do: then it `is_named`.
    pub(super) fn recognise(layout: &Layout, column: usize, is_named: bool) -> Option<TimeColumn> {
        let heading = layout.heading(column);
        let cells: Vec<&str> = layout.cells(column).collect();
        let role = Role::of(heading);
        let is_stated = is_named || role.is_some();
        let is_unheaded_first = column == 0 && layout.is_unheaded(0) && layout.headings.len() > 1;
        let may_be_numbers = is_stated || names_date(heading) || is_unheaded_first;
        let unit = unit_of_time(heading, &cells);
        let numbers: Vec<f64> = cells
            .iter()
            .filter_map(|cell| as_float(split_unit(cell).0))
            .collect();

        let form = match Form::of_stamps(&cells, may_be_numbers) {
            Some(form) => form,
            None if !may_be_numbers => return None,
            None if cells.iter().any(|cell| Stamp::parse(cell).is_some()) => Form::Clock,
            None => Form::of_numbers(&numbers, names_date(heading), unit.is_some()),
        };
        // With no heading at all, only numbers that begin at zero are surely start times.
        let is_from_zero =
            layout.header.is_none() && is_unheaded_first && numbers.first() == Some(&0.0);
        if form == Form::Numbers && !is_stated && !is_from_zero {
            return None;
        }
        Some(TimeColumn {
            role: role.unwrap_or(Role::Start),
            column,
            form,
            has_ranges: cells
                .first()
                .is_some_and(|cell| split_range(cell).is_some()),
            dates: None,
            unit,
            clock: Clock::in_heading(heading),
        })
    }

    pub(super) fn with_role(self, role: Role) -> TimeColumn {
        TimeColumn { role, ..self }
    }

    /// Whether its times have dates, of their own or beside them.
    pub(crate) fn is_dated(&self) -> bool {
        self.dates.is_some() || !matches!(self.form, Form::Clock | Form::Numbers)
    }

    /// Whether it holds dates or clock times, and not plain numbers.
    pub(crate) fn is_on_clock(&self) -> bool {
        self.form != Form::Numbers || self.dates.is_some()
    }

    /// Whether its cells may be clock times with no dates of their own.
    pub(crate) fn is_time_of_day(&self) -> bool {
        self.dates.is_some() || self.form == Form::Clock
    }

    /// Whether its cells may show how the file writes numbers.
    pub(super) fn may_have_numbers(&self) -> bool {
        !matches!(self.form, Form::Dates | Form::Moments)
    }

    /// The column that has its dates, if it has any.
    pub(super) fn date_column(&self) -> usize {
        self.dates.unwrap_or(self.column)
    }

    /// The seconds in one unit of its times, if that is known.
    pub(super) fn seconds(&self) -> Option<Rational> {
        if self.is_on_clock() {
            Some(Int::from(HOUR / SECOND).into())
        } else {
            self.unit.as_ref()?.seconds().cloned()
        }
    }

    /// Its cell in a row, or its end of the range there.
    pub(super) fn cell<'a>(&self, row: &'a Row) -> &'a str {
        let cell = row.cell(self.column);
        if self.has_ranges
            && let Some([start, end]) = split_range(cell)
        {
            return if self.role == Role::End { end } else { start };
        }
        cell
    }

    /// The row's date, if it is written out, or is a whole serial number beside a clock time.
    pub(super) fn written_date(&self, row: &Row) -> Option<WrittenDate> {
        let Some(column) = self.dates else {
            return Stamp::parse_in_time_column(self.cell(row))?.date;
        };
        let cell = row.cell(column);
        Stamp::parse_in_time_column(cell)
            .or_else(|| Stamp::parse_serial(cell))?
            .date
    }

    /// An error in its cell of a row.
    pub(crate) fn error(&self, row: &Row, cause: CellError) -> Error {
        row.error(format!("the {} {cause}", self.role))
    }

    /// What a row says, on the file's own clock.
    pub(super) fn read<'a>(
        &self,
        row: &'a Row,
        numbers: &NumberFormat,
        order: DateOrder,
    ) -> Result<Time<'a>, CellError> {
        let cell = self.cell(row);
        let not = |expected| CellError::missing_or_unexpected(cell, expected);
        let stamp = match self.form {
            // These need no other column, and no order of dates.
            Form::Unix(per_second) => {
                let millis = read_number(cell, numbers)?.scaled(SECOND.into(), per_second.into());
                return since_epoch(UNIX_EPOCH, millis, Some(0)).ok_or_else(|| not(Expected::Date));
            }
            Form::Serial => {
                let millis = serial_millis(read_number(cell, numbers)?);
                return since_epoch(SERIAL_EPOCH, millis, self.stated_offset())
                    .ok_or_else(|| not(Expected::Date));
            }

            Form::Dates | Form::Moments => match Stamp::parse_in_time_column(cell) {
                Some(stamp) if stamp.date.is_some() => stamp,
                Some(_) => return Err(CellError::NoDate { cell: cell.into() }),
                None => return Err(not(Expected::DateAndTime)),
            },
            Form::Digits => {
                time_of_day(clock_in_digits(cell)).ok_or_else(|| not(Expected::ClockInDigits))?
            }
            Form::DayShare => {
                let millis = serial_millis(read_number(cell, numbers)?);
                time_of_day(millis).ok_or_else(|| not(Expected::DayShare))?
            }
            Form::Clock | Form::Numbers => match Stamp::parse(cell) {
                Some(stamp) if stamp.date.is_none() && self.is_on_clock() => stamp,
                _ if cell.contains(':') => return Err(not(Expected::Clock)),
                _ if self.dates.is_none() => return self.without_unit(cell).map(Time::Number),
                _ => {
                    let millis = read_number(cell, numbers)?.scaled(HOUR.into(), 1);
                    time_of_day(millis).ok_or_else(|| not(Expected::HourOfDay))?
                }
            },
        };

        let midnight = match (self.dates, stamp.date) {
            (Some(column), _) => midnight_of(self.written_date(row), row.cell(column), order)?,
            (None, Some(date)) => midnight_of(Some(date), cell, order)?,
            (None, None) => 0,
        };
        Ok(Time::Wall(WallTime {
            wall: midnight + stamp.clock.unwrap_or(0),
            offset: stamp.offset.or(self.stated_offset()),
        }))
    }

    pub(super) fn is_utc(&self) -> bool {
        self.clock == Some(Clock::UTC)
    }

    /// Any other zone in the heading counts only when the times are moved to another.
    fn stated_offset(&self) -> Option<i16> {
        self.is_utc().then_some(0)
    }

    /// A plain number without its unit, which must be the column's.
    fn without_unit<'a>(&self, cell: &'a str) -> Result<&'a str, CellError> {
        let (number, unit) = split_unit(cell);
        match (Unit::parse(unit), &self.unit) {
            (Some(unit), Some(usual)) if unit.has_size_of(usual) => Ok(number),
            (Some(_), Some(usual)) => Err(CellError::OtherUnit {
                cell: cell.into(),
                unit: usual.name().into(),
            }),
            _ => Ok(cell),
        }
    }
}

/// The unit in a heading, or else in the cells, if it is one of time.
fn unit_of_time(heading: &str, cells: &[&str]) -> Option<Unit> {
    let unit = match UnitLabel::in_heading(heading) {
        UnitLabel::Known(unit) => unit,
        _ => cells
            .iter()
            .find_map(|cell| Unit::parse(split_unit(cell).1))?,
    };
    (!unit.has_volume()).then_some(unit)
}

fn read_number(cell: &str, numbers: &NumberFormat) -> Result<Decimal, CellError> {
    let number = numbers.decimal(cell)?;
    number.ok_or_else(|| CellError::missing_or_unexpected(cell, Expected::Number))
}

/// The time so many milliseconds after an epoch, if they are known and not huge.
fn since_epoch(epoch: i64, millis: Option<i64>, offset: Option<i16>) -> Option<Time<'static>> {
    let millis = millis.filter(|millis| millis.abs() < MAX_SINCE_EPOCH)?;
    Some(Time::Wall(WallTime {
        wall: epoch + millis,
        offset,
    }))
}

/// The clock time so many milliseconds after midnight, if they are known and within the day.
fn time_of_day(millis: Option<i64>) -> Option<Stamp> {
    (0..=DAY).contains(&millis?).then_some(Stamp {
        clock: millis,
        ..Stamp::default()
    })
}

/// When the day begins that is written in `cell`, and was parsed as `date`.
fn midnight_of(date: Option<WrittenDate>, cell: &str, order: DateOrder) -> Result<i64, CellError> {
    let midnight_in = |order: DateOrder| date?.midnight(order);
    if let Some(midnight) = midnight_in(order) {
        return Ok(midnight);
    }
    if DateOrder::ALL.map(midnight_in).iter().any(Option::is_some) {
        let cell = cell.into();
        return Err(CellError::OtherDateOrder { cell, order });
    }
    Err(CellError::unexpected(cell, Expected::Date))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Why the last row of a table's first column cannot be read.
    fn refusal(text: &str) -> String {
        let layout = Layout::of(text);
        let times = TimeColumn::recognise(&layout, 0, false).unwrap();
        let row = layout.first_rows.last().unwrap();
        let read = times.read(row, &NumberFormat::default(), DateOrder::DayFirst);
        times.error(row, read.unwrap_err()).message
    }

    #[test]
    fn a_time_that_is_not_in_the_form_of_its_column_is_refused() {
        assert_eq!(
            refusal("Time,Flow\n13/03/2024,1\n03/14/2024,1"),
            "row 3: the start time \"03/14/2024\" is not a date in the order \"dmy\"; write all \
             dates in one way"
        );
        assert_eq!(
            refusal("Until (h),Flow\n1,1\n90 min,1"),
            "row 3: the end time \"90 min\" is not in h, as the column is; use one unit"
        );
        assert_eq!(
            refusal("Time,Flow\n2024-03-04,1\n,1"),
            "row 3: the start time is missing"
        );
    }
}
