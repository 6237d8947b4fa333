//! One cycle of a meter's running count.

use num_traits::Signed;
use pumpsynth_exact::{Rational, readable};

use super::rows::{CycleRow, CycleRows};
use crate::error::Error;

/// The times of the counts, and what was drawn between them.
pub(super) fn times_and_volumes(
    rows: &CycleRows<'_>,
) -> Result<(Vec<Rational>, Vec<Rational>), Error> {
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
