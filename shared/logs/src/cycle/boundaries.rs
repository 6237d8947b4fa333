//! When each row of one cycle begins and ends. Every column of times must tell the same story.

use num_traits::{Signed, ToPrimitive, Zero};
use pumpsynth_exact::{Int, Rational, readable};

use super::rows::{CycleRow, CycleRows};
use crate::error::Error;
use crate::log::prices::first_missed_beat;
use crate::options::Subject;

/// So many evenly spaced start times are taken for a series whose last row is as long as the
/// others.
const ROWS_OF_A_SERIES: usize = 4;

/// When the first row begins, and then when each ends. A last row that only closes the cycle has no
/// end.
pub(super) fn of(rows: &CycleRows<'_>, warnings: &mut Vec<String>) -> Result<Vec<Rational>, Error> {
    if !rows.first().states_end() {
        return from_starts(rows, warnings);
    }
    let mut boundaries = vec![first_start(rows)];
    for row in &rows.all {
        let start = &boundaries[boundaries.len() - 1];
        boundaries.push(end_of(row, start)?);
    }
    Ok(boundaries)
}

/// If no row says: zero, unless the ends run on past midnight, as from 08:00 round to 07:00.
fn first_start(rows: &CycleRows<'_>) -> Rational {
    if let Some(start) = &rows.first().start {
        return start.clone();
    }
    let (Some(first_end), Some(last_end), Some(day)) =
        (&rows.first().end, &rows.last().end, &rows.day)
    else {
        return Rational::zero();
    };
    let period = match &rows.options().period {
        Some(period) => period,
        None if rows.table.timing().is_dated() || rows.has_passed_midnight => day,
        None => return Rational::zero(),
    };
    let start = last_end - period;
    if start.is_positive() && start < *first_end {
        start
    } else {
        Rational::zero()
    }
}

/// The end of a row that must begin at `start`, if all that it states agrees.
fn end_of(row: &CycleRow, start: &Rational) -> Result<Rational, Error> {
    let end = match &row.end {
        Some(end) => end.clone(),
        None => start + row.duration.clone().unwrap_or_default(),
    };
    let span = || format!("from {} to {}", readable(start), readable(&end));
    if end <= *start {
        return Err(row.line.error(format!(
            "it would run {}, but rows go in order of time and each must last a while",
            span()
        )));
    }
    if let Some(stated) = &row.start
        && stated != start
    {
        return Err(row.line.error(format!(
            "it starts at {}, but the row before ends at {}",
            readable(stated),
            readable(start)
        )));
    }
    if let Some(stated) = &row.duration
        && *stated != &end - start
    {
        return Err(row.line.error(format!(
            "its duration is {}, but it runs {}",
            readable(stated),
            span()
        )));
    }
    Ok(end)
}

/// How the start times follow one another.
#[derive(Debug, PartialEq, Eq)]
enum StartPattern {
    OneRow,
    /// With the time at which the last row ends, if it is as long as the others.
    Even {
        end: Rational,
    },
    /// With the position of the first row that breaks the pattern.
    Uneven {
        at: usize,
    },
}

impl StartPattern {
    fn of(starts: &[Rational]) -> StartPattern {
        let [first, second, ..] = starts else {
            return StartPattern::OneRow;
        };
        let spacing = second - first;
        match (2..starts.len()).find(|&at| &starts[at] - &starts[at - 1] != spacing) {
            Some(at) => StartPattern::Uneven { at },
            None => StartPattern::Even {
                end: &starts[starts.len() - 1] + spacing,
            },
        }
    }
}

/// Start times alone do not say when the last row ends.
fn from_starts(rows: &CycleRows<'_>, warnings: &mut Vec<String>) -> Result<Vec<Rational>, Error> {
    let mut starts: Vec<Rational> = rows
        .all
        .iter()
        .filter_map(|row| row.start.clone())
        .collect();
    if let Some(at) = (1..starts.len()).find(|&at| starts[at] <= starts[at - 1]) {
        return Err(rows.all[at].line.error(format!(
            "it starts at {}, not after {}; rows go in order of time",
            readable(&starts[at]),
            readable(&starts[at - 1])
        )));
    }

    refuse_missing_prices(rows, &starts)?;

    let pattern = StartPattern::of(&starts);
    let end = match &rows.options().period {
        Some(period) => &starts[0] + period,
        None => inferred_end(rows, &starts, &pattern)?,
    };
    if let StartPattern::Even { end: even_end } = &pattern
        && starts.len() >= ROWS_OF_A_SERIES
        && *even_end < end
    {
        report_cut_short(rows, even_end, &end, warnings)?;
    }

    let last = &starts[starts.len() - 1];
    if end > *last {
        starts.push(end);
    } else if end < *last || !last_only_closes(rows)? {
        let setter = match rows.options().subject {
            Subject::Prices => "the demand",
            Subject::Demand => "`demand.period`",
        };
        return Err(rows.last().line.error(format!(
            "it starts at {}, but {setter} ends the cycle at {}; {}",
            readable(last),
            readable(&end),
            rows.options().subject.advice_for_many_cycles()
        )));
    }
    Ok(starts)
}

/// Among prices that keep a beat, one that lasts longer stands before a hole.
fn refuse_missing_prices(rows: &CycleRows<'_>, starts: &[Rational]) -> Result<(), Error> {
    let options = rows.options();
    if options.subject != Subject::Prices {
        return Ok(());
    }
    let per_unit = options.millis_per_unit();
    let millis = |start: &Rational| (start * &per_unit).to_integer().to_i32().map(i64::from);
    let times: Option<Vec<i64>> = starts.iter().map(millis).collect();
    let hole = match &options.max_gap {
        Some(most) => starts
            .windows(2)
            .position(|it| &it[1] - &it[0] > *most)
            .map(|at| (at, most.clone())),
        None => first_missed_beat(&times.unwrap_or_default())
            .map(|(at, beat)| (at, options.to_time(beat))),
    };
    let Some((at, length)) = hole else {
        return Ok(());
    };
    Err(rows.all[at + 1].line.error(format!(
        "there is no price from {} until {}. Add the missing rows or, if a price lasts until the \
         next, set {}",
        readable(&(&starts[at] + length)),
        readable(&starts[at + 1]),
        options.key("max_gap")
    )))
}

/// When the cycle ends, if no period is given and the starts leave no doubt.
fn inferred_end(
    rows: &CycleRows<'_>,
    starts: &[Rational],
    pattern: &StartPattern,
) -> Result<Rational, Error> {
    let first = &starts[0];
    let last = &starts[starts.len() - 1];
    let span = last - first;
    let ask = |row: &CycleRow, doubt: &str| {
        let cause = format!("{doubt}; set `demand.period` in the model");
        Err(row.line.error(cause))
    };
    if rows.day.as_ref() == Some(&span) {
        if !last_only_closes(rows)? {
            return ask(
                rows.last(),
                "24:00 may end the cycle, or start one more row",
            );
        }
        return Ok(last.clone());
    }
    match (pattern, &rows.day) {
        (StartPattern::Even { end }, _) => Ok(end.clone()),
        // Clock times over half a day or more are taken for a day.
        (StartPattern::Uneven { .. }, Some(day)) if span < *day && &span * Int::from(2) >= *day => {
            Ok(first + day)
        }
        (StartPattern::Uneven { at }, _) => ask(
            &rows.all[*at],
            "the start times are not evenly spaced, so the end of the last row is unknown",
        ),
        (StartPattern::OneRow, _) => ask(
            rows.last(),
            "one start time does not tell when the cycle ends",
        ),
    }
}

/// The period is the demand's, so it does not vouch for a series of prices cut short.
fn report_cut_short(
    rows: &CycleRows<'_>,
    even_end: &Rational,
    end: &Rational,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let even_end = readable(even_end);
    let end = readable(end);
    if rows.options().subject == Subject::Prices {
        return Err(rows.last().line.error(format!(
            "evenly spaced prices end at {even_end}, short of the period, {end}. Add the missing \
             rows or, if this price lasts until then, a column `until`"
        )));
    }
    warnings.push(format!(
        "the demand file's even rows end at {even_end}; its last rate was held until {end}"
    ));
    Ok(())
}

/// A last row at the very end only closes the cycle, if it says nothing new: it is blank, or
/// repeats the first row or the one before it.
fn last_only_closes(rows: &CycleRows<'_>) -> Result<bool, Error> {
    let [.., before, last] = &rows.all[..] else {
        return Ok(false);
    };
    if last.is_blank {
        return Ok(true);
    }
    let neighbours = [rows.value(rows.first())?, rows.value(before)?];
    Ok(neighbours.contains(&rows.value(last)?))
}

/// The times of a meter's running counts, and what was drawn between them.
pub(super) fn of_counts(rows: &CycleRows<'_>) -> Result<(Vec<Rational>, Vec<Rational>), Error> {
    let options = rows.options();
    let key = options.key("holds");
    let time = |row: &CycleRow| row.end.clone().or_else(|| row.start.clone());
    let times: Option<Vec<Rational>> = rows.all.iter().map(time).collect();
    let Some(times) = times.filter(|times| times.len() > 1) else {
        let cause = format!("a meter's count needs two rows with their times; see {key}");
        return Err(rows.table.error(cause));
    };

    let mut volumes = Vec::new();
    for index in 1..times.len() {
        let row = &rows.all[index];
        if times[index] <= times[index - 1] {
            let cause = "it comes no later than the row before; rows go in order of time";
            return Err(row.line.error(cause));
        }
        let rise = rows.value(row)? - rows.value(&rows.all[index - 1])?;
        if rise.is_negative() {
            let cause = format!("the count falls, so what was drawn is unknown; see {key}");
            return Err(row.line.error(cause));
        }
        volumes.push(rise);
    }

    let length = &times[times.len() - 1] - &times[0];
    if let Some(period) = options.period.as_ref().or(rows.day.as_ref())
        && length < *period
    {
        return Err(rows.last().line.error(format!(
            "the counts span {} of a cycle of {}. Add the count at the cycle's end or, if these \
             are no counts, set {key}",
            readable(&length),
            readable(period)
        )));
    }
    Ok((times, volumes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_even_starts_suggest_an_end() {
        let number = |value: i32| Rational::from(Int::from(value));
        assert_eq!(StartPattern::of(&[0].map(number)), StartPattern::OneRow);
        assert_eq!(
            StartPattern::of(&[0, 8, 16].map(number)),
            StartPattern::Even { end: number(24) }
        );
        assert_eq!(
            StartPattern::of(&[0, 8, 16, 20].map(number)),
            StartPattern::Uneven { at: 3 }
        );
    }
}
