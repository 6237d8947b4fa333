//! Periods that are numbered from 1 in each day.
//!
//! They count elapsed time, so a day on which the clock changes has an hour's worth more or fewer.
//! Their length follows from how many a whole day has. A market may shorten it, but never goes back.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;
use pumpsynth_exact::Rational;

use super::cells::Cells;
use crate::cells::calendar::{ClockChange, DAY, DateOrder, HOUR, MINUTE, date_of};
use crate::cells::heading::{Role, Topic};
use crate::cells::stamp::{Stamp, split_range};
use crate::cells::unit_label::UnitLabel;
use crate::cells::written_date::WrittenDate;
use crate::error::Error;
use crate::options::{Options, Stamps};

const LENGTHS: [i64; 4] = [HOUR, 30 * MINUTE, 15 * MINUTE, 5 * MINUTE];
const MAX_NUMBER: i64 = 300;
/// So many rows with dates show whether periods are numbered.
const ROWS_JUDGED: usize = 2000;

fn number(row: &Cells, column: usize) -> Option<i64> {
    let cell = row.cell(column);
    let number = cell.strip_suffix(".0").unwrap_or(cell).parse().ok();
    number.filter(|number| (1..=MAX_NUMBER).contains(number))
}

/// The column that numbers the periods, if nothing else tells the time of day.
pub(super) fn find(rows: &[Cells], options: &Options) -> Option<usize> {
    let is_data = |row: &Cells| {
        row.date().is_some() && (0..row.cells.len()).any(|at| number(row, at).is_some())
    };
    let first = rows.iter().position(is_data)?;
    let (dates, first_date) = rows[first].date()?;
    let has_date = |row: &&Cells| row.date().is_some_and(|(column, _)| column == dates);
    let data = Vec::from_iter(rows[first..].iter().take(ROWS_JUDGED).filter(has_date));
    let heading = |column: usize| first.checked_sub(1).map_or("", |at| rows[at].cell(column));

    let has_clock = |cell: &String| {
        split_range(cell).is_some()
            || Stamp::parse(cell).is_some_and(|it| it.date.is_none() || it.clock > Some(0))
    };
    // Beside one date, numbers may count the hours of a longer cycle.
    let is_on_first_day = |row: &&Cells| row.date() == Some((dates, first_date));
    let has_long_period = matches!(&options.period, Some(period) if *period > options.day());
    let is_long_cycle = has_long_period && data.iter().all(is_on_first_day);
    let mut first_cells = rows[first..].iter().take(2).flat_map(|row| &row.cells);
    let has_clocks = first_cells.any(has_clock);
    if options.stamps == Some(Stamps::Start) || is_long_cycle || has_clocks {
        return None;
    }

    let counts = |column: &usize| {
        let numbers: Option<Vec<i64>> = data.iter().map(|row| number(row, *column)).collect();
        let mut numbers = numbers.unwrap_or_default();
        numbers.dedup();
        let steps = numbers
            .windows(2)
            .filter(|pair| pair[0].abs_diff(pair[1]) == 1);
        let is_price = Topic::of(heading(*column), &UnitLabel::Nothing) == Topic::Price;
        numbers.contains(&1) && 4 * steps.count() >= 3 * numbers.len() && !is_price
    };
    let columns = 0..rows[first].cells.len();
    let found = columns.clone().find(counts)?;
    let mut others = columns.filter(|column| ![dates, found].contains(column));
    others
        .all(|column| Role::of(heading(column)).is_none())
        .then_some(found)
}

/// Each number becomes a range like `06:00 - 06:15`.
pub(super) fn to_clock_times(
    rows: &mut Vec<Cells>,
    column: usize,
    options: &Options,
) -> Result<(), Error> {
    let numbered = |row: &Cells| Some((row.date()?, number(row, column)?));
    let dates = Vec::from_iter(rows.iter().filter_map(numbered).map(|((_, date), _)| date));
    let order = options.date_order.unwrap_or_else(|| likely_order(&dates));
    let mut counts: BTreeMap<i64, i64> = BTreeMap::new();
    for ((_, date), number) in rows.iter().filter_map(numbered) {
        let count = counts.entry(date.midnight(order).unwrap_or(0)).or_default();
        *count = number.max(*count);
    }
    let days = days(&counts, options)?;

    let mut kept = Vec::new();
    for mut row in rows.drain(..) {
        if let Some(((dates, date), number)) = numbered(&row) {
            let midnight = date.midnight(order).unwrap_or(0);
            match days[&midnight].range(number) {
                Some(range) => row.cells[column] = range,
                None if !options.dates().contains(&midnight) => continue,
                None => {
                    let cause = format!("period {number} lies past the end of that day");
                    return Err(row.line().error(cause));
                }
            }
            // Eight digits are a date only under some headings.
            if Stamp::parse(row.cell(dates)).is_none() {
                row.cells[dates] = date_of(midnight).to_string();
            }
        }
        kept.push(row);
    }
    *rows = kept;
    Ok(())
}

/// The order in which the dates lie closest together. It only finds the days on which the clock
/// changes; the dates themselves are left to be asked about.
fn likely_order(dates: &[WrittenDate]) -> DateOrder {
    let span = |order: &DateOrder| {
        let days: Option<Vec<i64>> = dates.iter().map(|date| date.midnight(*order)).collect();
        let days = days?;
        Some(days.iter().max()? - days.iter().min()?)
    };
    let orders = DateOrder::ALL.into_iter();
    let closest = orders.min_by_key(|order| span(order).unwrap_or(i64::MAX));
    closest.unwrap_or(DateOrder::DayFirst)
}

/// How one day's periods lie on the clock.
struct Day {
    length: i64,
    /// After how long the clock is changed, and by how much.
    change: (i64, i64),
}

/// For each midnight, given the highest number of its day.
fn days(counts: &BTreeMap<i64, i64>, options: &Options) -> Result<BTreeMap<i64, Day>, Error> {
    let own_length = |midnight: i64, count: i64| {
        let (_, shift) = change_on(midnight, options);
        LENGTHS
            .into_iter()
            .find(|length| [DAY, DAY - shift].contains(&(count * length)))
    };
    let in_millis = |time: &Rational| (time * options.millis_per_unit()).to_integer().to_i64();
    let stated = options.interval.as_ref().and_then(in_millis);
    let stated = stated.filter(|length| (MINUTE..=DAY).contains(length));
    let mut own_lengths = counts
        .iter()
        .flat_map(|(day, count)| own_length(*day, *count));
    let Some(mut length) = stated.or_else(|| own_lengths.next()) else {
        return Err(Error::new(format!(
            "the periods are numbered, but no day has all of them; give their length in {}",
            options.key("interval")
        )));
    };
    let mut days = BTreeMap::new();
    for (&midnight, &count) in counts {
        if let (None, Some(own)) = (stated, own_length(midnight, count)) {
            length = length.min(own);
        }
        // A short day's hours may also keep their numbers on the clock, and leave one out.
        let change = Some(change_on(midnight, options)).filter(|_| count * length != DAY);
        let change = change.unwrap_or_default();
        days.insert(midnight, Day { length, change });
    }
    Ok(days)
}

/// After how long the clock is changed on a day, and by how much. With no zone, it is where most
/// of Europe or North America changes it.
fn change_on(midnight: i64, options: &Options) -> (i64, i64) {
    let may_happen = |change: ClockChange| change.may_happen_at(midnight + 2 * HOUR);
    let found = match &options.zone {
        Some(zone) => zone.of_file().change_after(midnight, 24),
        None if may_happen(ClockChange::Forward) => Some((ClockChange::Forward, 2)),
        None if !may_happen(ClockChange::Back) => None,
        None if date_of(midnight).month() == 11 => Some((ClockChange::Back, 2)),
        None => Some((ClockChange::Back, 3)),
    };
    found.map_or((0, 0), |(change, hours)| {
        (hours * HOUR, i64::from(change.minutes()) * MINUTE)
    })
}

impl Day {
    fn range(&self, number: i64) -> Option<String> {
        let elapsed = (number - 1) * self.length;
        let (after, shift) = self.change;
        let start = elapsed + if elapsed >= after { shift } else { 0 };
        let end = start + self.length;
        let clock = |time: i64| format!("{:02}:{:02}", time / HOUR, time % HOUR / MINUTE);
        (end <= DAY).then(|| format!("{} - {}", clock(start), clock(end)))
    }
}
