//! Demand or prices from a CSV file, as people and spreadsheets save it.
//!
//! [`sheet`] finds the header and the rows, [`header`] what each column holds, and [`numerals`] what
//! each cell says. Here the rows become segments. Whatever could be read in two ways is an error.

mod header;
mod numerals;
mod sheet;
mod subject;

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational, readable};

use crate::field::Field;
use crate::read::MAX_SEGMENTS;
use crate::{Band, ModelError, Place, Segment};
use header::Role;
use numerals::Numerals;
use sheet::{Columns, Row, Sheet};
use subject::Subject;

const HOURS_A_DAY: i32 = 24;

/// So many evenly spaced start times are taken for a series whose last row is as long as the others.
const ROWS_OF_A_SERIES: usize = 4;

/// The segments of a demand file. `period` is `demand.period`. Warnings are added to `notes`.
pub(crate) fn read(
    text: &str,
    period: Option<&Field<'_>>,
    notes: &mut Vec<String>,
) -> Result<Vec<Segment>, ModelError> {
    let period = period.map(|period| period.time_that(Signed::is_positive, "greater than zero"));
    let rows = read_rows(text, Subject::Demand, period.transpose()?, notes)?;
    Ok(rows.into_iter().map(|(until, rate)| Segment { until, rate, low: None, high: None }).collect())
}

/// The bands of a price file, which must cover the period. `column` is `cost.column`.
pub(crate) fn read_prices(
    text: &str,
    column: Option<&str>,
    period: &Rational,
    notes: &mut Vec<String>,
) -> Result<Vec<Band>, ModelError> {
    let in_price_file = |error: ModelError| match error.place {
        Place::Demand(span) => Place::Prices(span).error(error.message),
        _ => error,
    };
    let rows = read_rows(text, Subject::Prices { column }, Some(period.clone()), notes);
    Ok(rows.map_err(in_price_file)?.into_iter().map(|(until, price)| Band { until, price }).collect())
}

/// When each row ends, and its rate or price.
fn read_rows(
    text: &str,
    subject: Subject<'_>,
    period: Option<Rational>,
    notes: &mut Vec<String>,
) -> Result<Vec<(Rational, Rational)>, ModelError> {
    let sheet = Sheet::find(text, subject)?;
    if let Some(extra) = sheet.rows.get(MAX_SEGMENTS) {
        return Err(extra.error(format!("there may be at most {MAX_SEGMENTS} rows of {}", subject.rows())));
    }
    let (columns, warnings) = sheet.columns()?;
    notes.extend(warnings);
    let table = Table { numerals: Numerals::new(&sheet, &columns), sheet: &sheet, columns };
    let ends = table.ends(period.clone())?;
    if let (Subject::Prices { .. }, Some(period)) = (subject, &period) {
        table.check_cover(&ends, period)?;
    }
    sheet.rows.iter().zip(ends).map(|(row, until)| Ok((until, table.rate(row)?))).collect()
}

struct Table<'a> {
    sheet: &'a Sheet<'a>,
    columns: Columns,
    numerals: Numerals,
}

impl Table<'_> {
    fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().find(|(other, _)| *other == role).map(|(_, column)| *column)
    }

    fn rate(&self, row: &Row) -> Result<Rational, ModelError> {
        let cell = self.column(Role::Rate).map_or("", |column| row.cell(column));
        let name = self.sheet.subject.name(Role::Rate);
        let rate = self.numerals.number(cell).map_err(|cause| row.error(format!("the {name} {cause}")))?;
        if rate.is_negative() && self.sheet.subject == Subject::Demand {
            return Err(row.error(format!("the rate is {}, but demand is never negative", readable(&rate))));
        }
        Ok(rate)
    }

    /// Prices must end where the demand does.
    fn check_cover(&self, ends: &[Rational], period: &Rational) -> Result<(), ModelError> {
        let index = ends.iter().position(|end| end > period).unwrap_or(ends.len() - 1);
        if ends[index] == *period {
            return Ok(());
        }
        Err(self.sheet.rows[index].error(format!(
            "it ends at {}, but the prices must end with the period, at {}",
            readable(&ends[index]),
            readable(period)
        )))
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
        let is_priced = self.sheet.subject != Subject::Demand;
        match (period, uneven) {
            // The period is the demand's, so it does not vouch for a series of prices cut short.
            (Some(period), None) if is_priced && count >= ROWS_OF_A_SERIES && &last + &starts[1] < period => {
                return Err(row.error(format!(
                    "evenly spaced prices end at {}, short of the period, {}. Add the missing \
                     rows or, if this price lasts until then, a column `until`",
                    readable(&(&last + &starts[1])),
                    readable(&period)
                )));
            }
            (Some(period), _) if period > last => starts.push(period),
            // A last row at the very end only closes the cycle, if it says nothing new.
            (Some(period), _) if period == last && self.only_closes()? => {}
            (Some(period), _) => {
                let (last, period) = (readable(&last), readable(&period));
                let setter = if is_priced { "the demand" } else { "`demand.period`" };
                return Err(row.error(format!("it starts at {last}, but {setter} ends the cycle at {period}")));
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
