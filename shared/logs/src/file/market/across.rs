//! Tables with the periods of a day across their columns.

use std::ops::Range;

use super::cells::{Cells, check_size};
use crate::cells::number::is_number;
use crate::cells::stamp::{Stamp, start_of_range};
use crate::error::Error;

/// The shortest day has so many hours.
const LEAST_PERIODS: usize = 23;

/// The row that names the periods.
pub(super) struct Header {
    /// Its place among the rows.
    at: usize,
    columns: Range<usize>,
    /// For each of those, its number from 1, or its clock time.
    periods: Vec<String>,
}

pub(super) fn find(rows: &[Cells]) -> Option<Header> {
    let mut wide = rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.cells.len() >= LEAST_PERIODS);
    let (at, row) = wide.next()?;
    let first = (0..row.cells.len())
        .find(|at| is_clock(row.cell(*at)) || number_in(row.cell(*at)).is_some())?;
    let cells = row.cells[first..].iter();
    let periods: Vec<String> = match number_in(row.cell(first)) {
        Some(least @ 0..=1) => {
            let counted = cells
                .zip(least..)
                .take_while(|(cell, count)| number_in(cell) == Some(*count));
            // Hours that count from 0 are when they begin.
            let suffix = if least == 0 { ":00" } else { "" };
            counted
                .map(|(_, count)| format!("{count}{suffix}"))
                .collect()
        }
        _ => cells.take_while(|cell| is_clock(cell)).cloned().collect(),
    };
    let columns = first..first + periods.len();
    (periods.len() >= LEAST_PERIODS).then_some(Header {
        at,
        columns,
        periods,
    })
}

fn is_clock(cell: &str) -> bool {
    Stamp::parse(start_of_range(cell)).is_some_and(|stamp| stamp.date.is_none())
}

/// As in `7`, `H07`, `Hour 7`, or `H2Q3` for the seventh quarter.
fn number_in(cell: &str) -> Option<usize> {
    let digits = cell.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ' || c == '_');
    let number = |text: &str| text.parse::<u16>().ok().map(usize::from);
    match digits.split_once('Q') {
        Some((hour, quarter)) => Some(number(hour)?.checked_sub(1)? * 4 + number(quarter)?),
        None => number(digits),
    }
}

/// The titles stay, and below them is a row for each period.
pub(super) fn turn(mut rows: Vec<Cells>, header: &Header) -> Result<Vec<Cells>, Error> {
    let mut below = rows.split_off(header.at);
    let headings = below.remove(0);
    let has_price = |row: &Cells| header.columns.clone().any(|at| is_number(row.cell(at)));
    below.retain(has_price);
    check_size(below.len() * header.periods.len() * (header.columns.start + 2))?;
    let turned = match below.first() {
        Some(first) if first.date().is_some() => of_days(&headings, &below, header),
        Some(_) => of_series(&headings, &below, &rows, header),
        None => {
            let cause = "no rows of prices follow this header";
            return Err(headings.line().error(cause));
        }
    };
    rows.extend(turned);
    Ok(rows)
}

impl Header {
    /// The periods up to the last that any of these rows fills, each with its column.
    fn filled(&self, rows: &[Cells]) -> impl Iterator<Item = (usize, &String)> {
        let is_filled = |column: usize| rows.iter().any(|row| !row.cell(column).is_empty());
        let last_filled = self.columns.clone().rposition(is_filled);
        let count = last_filled.map_or(0, |last| last + 1);
        self.columns.clone().zip(&self.periods).take(count)
    }
}

/// Each row is a day, with its date and perhaps its area before the prices.
fn of_days(headings: &Cells, days: &[Cells], header: &Header) -> Vec<Cells> {
    let with = |row: &Cells, period: &str, price: &str| {
        let before = (0..header.columns.start).map(|column| row.cell(column));
        Cells {
            number: row.number,
            cells: before.chain([period, price]).map(str::to_owned).collect(),
        }
    };
    let mut rows = vec![with(headings, "Hour", "Price")];
    for day in days {
        let periods = header.filled(std::slice::from_ref(day));
        rows.extend(periods.map(|(column, period)| with(day, period, day.cell(column))));
    }
    rows
}

/// Each row is a named series of one day, whose date may stand in a title.
fn of_series(headings: &Cells, series: &[Cells], titles: &[Cells], header: &Header) -> Vec<Cells> {
    let mut above = titles.iter().chain([headings]).rev();
    let date = above.find_map(|row| Some(row.cell(row.date()?.0)));
    let row = |number: usize, date: Option<&str>, period: &str, values: Vec<String>| {
        let times = date.into_iter().chain([period]).map(str::to_owned);
        Cells {
            number,
            cells: times.chain(values).collect(),
        }
    };
    let name = |row: &Cells| row.cells[..header.columns.start].join(" ");
    let names = series.iter().map(name).collect();
    let mut rows = vec![row(headings.number, date.and(Some("Date")), "Hour", names)];
    for (column, period) in header.filled(series) {
        let values = series.iter().map(|row| row.cell(column).to_owned());
        rows.push(row(series[0].number, date, period, values.collect()));
    }
    rows
}
