//! Demand from a CSV file, as people and spreadsheets save it.
//!
//! [`sheet`] finds the header and the rows, [`header`] what each column holds, and [`numerals`] what
//! each cell says. Here the rows become segments. Whatever could be read in two ways is an error.

mod header;
mod numerals;
mod sheet;

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational, readable};

use crate::field::Field;
use crate::read::MAX_SEGMENTS;
use crate::{ModelError, Segment};
use header::Role;
use numerals::Numerals;
use sheet::{Columns, Row, Sheet};

const HOURS_A_DAY: i32 = 24;

/// The segments, and warnings about how the file was read. `period` is `demand.period`.
pub(crate) fn read(text: &str, period: Option<&Field<'_>>) -> Result<(Vec<Segment>, Vec<String>), ModelError> {
    let sheet = Sheet::find(text)?;
    if let Some(extra) = sheet.rows.get(MAX_SEGMENTS) {
        return Err(extra.error(format!("there may be at most {MAX_SEGMENTS} rows of demand")));
    }
    let (columns, warnings) = sheet.columns()?;
    let table = Table { numerals: Numerals::new(&sheet, &columns), sheet: &sheet, columns };
    let ends = table.ends(period.map(Field::positive).transpose()?)?;
    let segment = |(row, until): (&Row, Rational)| Ok(Segment { until, rate: table.rate(row)? });
    Ok((sheet.rows.iter().zip(ends).map(segment).collect::<Result<_, _>>()?, warnings))
}

struct Table<'a> {
    sheet: &'a Sheet,
    columns: Columns,
    numerals: Numerals,
}

impl Table<'_> {
    fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().find(|(other, _)| *other == role).map(|(_, column)| *column)
    }

    fn rate(&self, row: &Row) -> Result<Rational, ModelError> {
        let cell = self.column(Role::Rate).map_or("", |column| row.cell(column));
        let rate = self.numerals.number(cell).map_err(|cause| row.error(format!("the rate {cause}")))?;
        if rate.is_negative() {
            return Err(row.error(format!("the rate is {}, but demand is never negative", readable(&rate))));
        }
        Ok(rate)
    }

    fn is_clock(&self, role: Role) -> bool {
        self.column(role).is_some_and(|column| self.sheet.rows.iter().any(|row| row.cell(column).contains(':')))
    }

    /// One time for each row, if the file has such a column.
    fn times(&self, role: Role) -> Result<Option<Vec<Rational>>, ModelError> {
        let Some(column) = self.column(role) else { return Ok(None) };
        let day = numerals::date(self.sheet.rows[0].cell(column)).0;
        let time = |row: &Row| match numerals::date(row.cell(column)) {
            (date, _) if date != day => {
                Err(row.error("the date changes; give times as hours since the start of the cycle"))
            }
            (_, cell) => self.numerals.time(cell).map_err(|cause| row.error(format!("the {role} {cause}"))),
        };
        self.sheet.rows.iter().map(time).collect::<Result<_, _>>().map(Some)
    }

    /// When each row ends. Every column of times must tell the same story.
    fn ends(&self, period: Option<Rational>) -> Result<Vec<Rational>, ModelError> {
        let (starts, durations, rows) = (self.times(Role::Start)?, self.times(Role::Duration)?, &self.sheet.rows);
        if let Some(first) = starts.iter().flatten().next().filter(|first| !first.is_zero()) {
            return Err(rows[0].error(format!(
                "the first row starts at {}, but a cycle starts at 0. If these times are when each row ends, head the column `until`",
                readable(first)
            )));
        }
        let ends = match (self.times(Role::End)?, &durations) {
            (Some(mut ends), _) => {
                // A clock shows the end of the day as 00:00.
                if let [_, .., last] = &mut ends[..]
                    && last.is_zero()
                    && self.is_clock(Role::End)
                {
                    *last = Int::from(HOURS_A_DAY).into();
                }
                ends
            }
            (None, Some(durations)) => durations
                .iter()
                .scan(Rational::zero(), |sum, next| {
                    *sum = &*sum + next;
                    Some(sum.clone())
                })
                .collect(),
            (None, None) => return self.ends_from(starts.unwrap_or_default(), period),
        };
        let mut start = &Rational::zero();
        for (index, (row, end)) in rows.iter().zip(&ends).enumerate() {
            let span = || format!("from {} to {}", readable(start), readable(end));
            if end <= start {
                return Err(row.error(format!(
                    "it would run {}, but rows go in order of time and each must last a while",
                    span()
                )));
            }
            if let Some(stated) = starts.as_ref().map(|starts| &starts[index]).filter(|stated| *stated != start) {
                return Err(row.error(format!(
                    "it starts at {}, but the row before ends at {}",
                    readable(stated),
                    readable(start)
                )));
            }
            if let Some(stated) = durations.as_ref().map(|all| &all[index]).filter(|stated| **stated != end - start) {
                return Err(row.error(format!("its duration is {}, but it runs {}", readable(stated), span())));
            }
            start = end;
        }
        Ok(ends)
    }

    /// The same from start times alone, which do not say when the last row ends.
    fn ends_from(&self, mut starts: Vec<Rational>, period: Option<Rational>) -> Result<Vec<Rational>, ModelError> {
        let (rows, count) = (&self.sheet.rows, starts.len());
        if let Some(index) = (1..count).find(|index| starts[*index] <= starts[index - 1]) {
            let (before, this) = (readable(&starts[index - 1]), readable(&starts[index]));
            return Err(rows[index].error(format!("it starts at {this}, not after {before}; rows go in order of time")));
        }
        let (last, row) = (starts[count - 1].clone(), &rows[count - 1]);
        let uneven = (2..count).find(|index| &starts[*index] - &starts[index - 1] != starts[1]);
        let unsure = |row: &Row, cause: &str| Err(row.error(format!("{cause}; set `demand.period` in the model")));
        match (period, uneven) {
            (Some(period), _) if period > last => starts.push(period),
            // A last row at the very end only closes the cycle, if it says nothing new.
            (Some(period), _) if period == last && self.only_closes()? => {}
            (Some(period), _) => {
                let (last, period) = (readable(&last), readable(&period));
                return Err(row.error(format!("it starts at {last}, but `demand.period` ends the cycle at {period}")));
            }
            (None, Some(index)) => {
                return unsure(
                    &rows[index],
                    "the start times are not evenly spaced, so the end of the last row is unknown",
                );
            }
            (None, None) if count == 1 => return unsure(row, "one start time does not tell when the cycle ends"),
            (None, None) if self.is_clock(Role::Start) && last == Int::from(HOURS_A_DAY).into() => {
                return unsure(row, "24:00 may end the cycle, or start one more row");
            }
            (None, None) => starts.push(last + &starts[1]),
        }
        Ok(starts.split_off(1))
    }

    fn only_closes(&self) -> Result<bool, ModelError> {
        let [first, .., last] = &self.sheet.rows[..] else { return Ok(false) };
        let is_blank = self.column(Role::Rate).is_some_and(|column| last.cell(column).is_empty());
        Ok(is_blank
            || [self.rate(first)?, self.rate(&self.sheet.rows[self.sheet.rows.len() - 2])?].contains(&self.rate(last)?))
    }
}
