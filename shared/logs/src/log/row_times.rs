//! What the rows of a log say of their times, in ticks.

use num_traits::ToPrimitive;

use super::ticks::Ticks;
use crate::cells::calendar::{DAY, MINUTE, SECOND};
use crate::cells::error::{CellError, Expected};
use crate::error::Error;
use crate::order::Dial;
use crate::table::Table;
use crate::table::time_column::{Time, TimeColumn, WallTime};
use crate::text::rows::Row;

/// Each takes 24 bytes.
pub(super) const MAX_SAMPLES: usize = 20_000_000;

/// When a row begins and, if it says so, when it ends.
pub(super) struct RowTimes {
    pub(super) start: WallTime,
    /// In true time.
    pub(super) end: Option<i64>,
    /// How much of that is not written, as in a row until 06:59 that takes in its last minute.
    pub(super) taken_in: i64,
    pub(super) is_between_dates: bool,
    /// The rows just outside the dates may reach into them.
    pub(super) is_near_dates: bool,
}

/// Reads the times of a table's rows, in the file's order.
pub(super) struct TimeReader<'a> {
    table: &'a Table<'a>,
    ticks: &'a Ticks,
    start: Option<ScaledColumn<'a>>,
    end: Option<ScaledColumn<'a>>,
    duration: Option<ScaledColumn<'a>>,
    /// The length of every row, if the table has no times.
    pub(super) interval: Option<i64>,
    /// Where the next row begins, if rows have only lengths.
    elapsed: i64,
    /// The true times at which the last two rows began, the later last.
    recent: [Option<i64>; 2],
    /// Whether the first row has an offset from UTC.
    has_offsets: Option<bool>,
    /// The first and the last time in the whole file.
    earliest: i64,
    latest: i64,
    pub(super) rows_between_dates: usize,
}

/// A column of times, with the ticks in one of its plain numbers as a fraction.
struct ScaledColumn<'a> {
    times: &'a TimeColumn,
    numerator: i128,
    denominator: i128,
}

impl<'a> TimeReader<'a> {
    pub(super) fn new(table: &'a Table<'a>, ticks: &'a Ticks) -> Result<TimeReader<'a>, Error> {
        let scaled = |times: &'a TimeColumn| {
            let factor = table.unit_length(times) * &ticks.per_unit;
            ScaledColumn {
                times,
                numerator: factor.numer().to_i128().unwrap_or(i128::MAX),
                denominator: factor.denom().to_i128().unwrap_or(i128::MAX),
            }
        };
        let interval = match table.interval() {
            Some(interval) => Some(ticks.length(interval, &table.options.key("interval"))?),
            None => None,
        };
        let timing = table.timing();
        Ok(TimeReader {
            table,
            ticks,
            start: timing.start.as_ref().map(scaled),
            end: timing.end.as_ref().map(scaled),
            duration: timing.duration.as_ref().map(scaled),
            interval,
            elapsed: 0,
            recent: [None; 2],
            has_offsets: None,
            earliest: i64::MAX,
            latest: i64::MIN,
            rows_between_dates: 0,
        })
    }

    /// Nothing, if the row has neither a start that can be read nor a value. So many samples
    /// have been `kept` of the rows before.
    pub(super) fn read(&mut self, row: &Row, kept: usize) -> Result<Option<RowTimes>, Error> {
        let [before, last] = self.recent;
        let step = last.zip(before).map_or(0, |(last, before)| last - before);
        let expected = last.map(|last| last + step);
        let stated_start = match self.read_column(&self.start, row, expected) {
            // A log that is still being written may break off in its last row.
            Err(_) if self.has_no_value(row)? => return Ok(None),
            other => other?,
        };
        let duration = self.read_column(&self.duration, row, None)?;
        let length = duration.map(|duration| duration.wall).or(self.interval);
        let expected_end = stated_start.map(|start| start.true_time() + step.abs());
        let stated_end = self.read_column(&self.end, row, expected_end.or(expected))?;

        // A row with only an end stands at that time, until `mark_gaps` moves its value back.
        let start = match (stated_start, stated_end) {
            (Some(start), _) => start,
            (None, Some(end)) => WallTime {
                wall: end.wall - length.unwrap_or(0),
                ..end
            },
            (None, None) => WallTime {
                wall: self.elapsed,
                offset: None,
            },
        };
        let (end, taken_in) = match (stated_start, stated_end) {
            (Some(start), Some(end)) => {
                let (end, taken_in) = self.meant_end(start.true_time(), end.true_time());
                (Some(end), taken_in)
            }
            _ => (length.map(|length| start.true_time() + length), 0),
        };
        self.recent = [last, Some(start.true_time())];
        self.elapsed = start.wall + length.unwrap_or(0);
        self.check_start(row, start, kept)?;

        let dates = &self.ticks.dates;
        let leeway = 2 * DAY.max(self.ticks.period);
        let near_dates = dates.start.saturating_sub(leeway)..dates.end.saturating_add(leeway);
        let is_between_dates = dates.contains(&start.wall);
        self.rows_between_dates += usize::from(is_between_dates);
        self.earliest = self.earliest.min(start.wall);
        self.latest = self.latest.max(start.wall);
        Ok(Some(RowTimes {
            start,
            end,
            taken_in,
            is_between_dates,
            is_near_dates: near_dates.contains(&start.wall),
        }))
    }

    /// Whether the times say how far they are from UTC.
    pub(super) fn has_offsets(&self) -> bool {
        self.has_offsets == Some(true)
    }

    /// Once all rows are read, refuses a log with none between the dates.
    pub(super) fn check_any_rows(&self) -> Result<(), Error> {
        let options = self.table.options;
        if self.earliest > self.latest {
            return Err(self.table.error("no row has a time that can be read"));
        }
        if self.rows_between_dates == 0 {
            return Err(Error::new(format!(
                "no rows lie between {}; the {} runs from {} to {}",
                options.date_keys(),
                options.subject.log_noun(),
                self.ticks.label(self.earliest),
                self.ticks.label(self.latest)
            )));
        }
        Ok(())
    }

    fn check_start(&mut self, row: &Row, start: WallTime, kept: usize) -> Result<(), Error> {
        let has_offset = start.offset.is_some();
        if *self.has_offsets.get_or_insert(has_offset) != has_offset {
            return Err(row.error(
                "some times have an offset from UTC and some have none; write them all in one way",
            ));
        }
        if kept >= MAX_SAMPLES || start.wall.abs() > i64::MAX / 4 {
            let keys = self.table.options.date_keys();
            let cause =
                format!("there may be at most {MAX_SAMPLES} rows; choose fewer with {keys}");
            return Err(row.error(cause));
        }
        Ok(())
    }

    fn has_no_value(&self, row: &Row) -> Result<bool, Error> {
        let mut signals = self.table.signals().iter();
        Ok(self.table.value(row)?.is_empty() && signals.all(|it| row.cell(it.column).is_empty()))
    }

    fn read_column(
        &self,
        column: &Option<ScaledColumn<'_>>,
        row: &Row,
        expected: Option<i64>,
    ) -> Result<Option<WallTime>, Error> {
        let Some(column) = column else {
            return Ok(None);
        };
        let time = match self.table.time(column.times, row, expected)? {
            Time::Wall(time) if self.ticks.are_millis => Ok(time),
            Time::Wall(_) => Err(CellError::ClockAmongNumbers),
            Time::Number(cell) => self.plain_number(column, cell),
        };
        time.map(Some)
            .map_err(|cause| column.times.error(row, cause))
    }

    fn plain_number(&self, column: &ScaledColumn<'_>, cell: &str) -> Result<WallTime, CellError> {
        let number = self.table.numbers.decimal(cell)?;
        match number.and_then(|number| number.scaled(column.numerator, column.denominator)) {
            Some(wall) => Ok(WallTime { wall, offset: None }),
            None => Err(CellError::unexpected(cell, Expected::LikelyNumber)),
        }
    }

    /// A time of day may be on the day after the start, and 06:59 may mean 07:00. The end comes
    /// with the ticks that it so takes in.
    fn meant_end(&self, start: i64, mut end: i64) -> (i64, i64) {
        let column = self.end.as_ref();
        if column.is_some_and(|column| column.times.is_time_of_day()) {
            end = Dial::OF_LOG.after(&start, end);
        }
        if !self.ticks.are_millis {
            return (end, 0);
        }
        let whole = start + whole_length(end - start);
        (whole, whole - end)
    }
}

/// A row from 06:00 until 06:59, or until 06:59:59, takes in its last minute or second. Its own
/// length must show that, since a gap may follow it; a cycle has none, and goes by the next start.
fn whole_length(millis: i64) -> i64 {
    [millis + 1, millis + SECOND, millis + MINUTE]
        .into_iter()
        .find(|length| millis > 0 && length % (5 * MINUTE) == 0)
        .unwrap_or(millis)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::calendar::HOUR;

    #[test]
    fn only_a_length_just_short_of_a_round_one_is_filled_up() {
        assert_eq!(whole_length(59 * MINUTE), HOUR);
        assert_eq!(whole_length(15 * MINUTE - SECOND), 15 * MINUTE);
        assert_eq!(whole_length(58 * MINUTE), 58 * MINUTE);
        assert_eq!(whole_length(-MINUTE), -MINUTE);
    }
}
