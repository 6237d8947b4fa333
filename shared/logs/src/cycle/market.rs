//! One cycle of a market's dated prices, on the wall clock.
//!
//! An hour that the clock shows twice has the mean of its two prices. One that it skips has the
//! price before.

use pumpsynth_exact::{Int, Rational};

use super::rows::MAX_ROWS;
use super::step::{Step, on_clock};
use crate::cells::calendar::DAY;
use crate::error::Error;
use crate::log::prices::{DatedPrice, name_holes};
use crate::options::Options;
use crate::table::Table;

pub(super) fn one_cycle(
    mut steps: Vec<DatedPrice>,
    period: &Rational,
    table: &Table<'_>,
) -> Result<Vec<Step>, Error> {
    let options = table.options;
    let time = |wall: i64| options.to_time(wall);
    let first = steps[0].clone();
    let end = time(first.start.0) + period;

    // With start times alone, a last row that says nothing new may only close the cycle.
    if let [.., before, last] = &steps[..]
        && !table.timing().gives_lengths()
        && time(last.start.0) == end
        && [&None, &first.price, &before.price].contains(&&last.price)
    {
        steps.pop();
    }
    let reached = steps[steps.len() - 1].end();
    let span = format!("the prices run from {} until {reached}", first.start);
    if time(reached.0) > end || steps.len() > MAX_ROWS {
        let advice = options.subject.advice_for_many_cycles();
        return Err(table.error(format!("{span}, which is more than one cycle; {advice}")));
    }
    if let Some(holes) = name_holes(&steps) {
        let key = options.key("max_gap");
        return Err(table.error(format!(
            "there is {holes}. Add what is missing or, if a price lasts until the next row, set {key}"
        )));
    }
    if time(reached.0) < end {
        return Err(table.error(format!("{span}, short of the period; add the missing rows")));
    }
    let is_one_row_in = first.start.0.rem_euclid(DAY) == first.millis;
    if is_one_row_in && table.timing().assumes_starts(options) {
        return Err(table.error(format!(
            "{span}, so each time may be when its row ends; set {} to \"end\" or \"start\"",
            options.key("stamps")
        )));
    }

    let mut on_wall: Vec<Step> = Vec::new();
    for step in &steps {
        add(&mut on_wall, step, options);
    }
    Ok(on_clock(&time(first.start.0), on_wall))
}

fn add(steps: &mut Vec<Step>, step: &DatedPrice, options: &Options) {
    let [start, until] = [step.start, step.end()].map(|moment| options.to_time(moment.0));
    let value = step.price.clone().unwrap_or_default();
    let reached = steps
        .last()
        .map_or_else(|| start.clone(), |last| last.until.clone());
    if until <= reached {
        let earlier = steps.partition_point(|step| step.until < until);
        steps[earlier].value = (&steps[earlier].value + value) / Int::from(2);
        return;
    }
    if let Some(last) = steps.last_mut() {
        last.until = start.max(reached);
    }
    steps.push(Step { until, value });
}
