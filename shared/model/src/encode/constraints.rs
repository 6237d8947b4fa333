//! Which schedules are allowed, as linear formulas. Switches that a schedule does not use sit at
//! the end of the period.
//!
//! # Safety, with no quantifier over time
//! While the pump rests the volume only falls. While it runs, nothing more could be delivered. So
//! the volume stays above the tank's lower limit exactly if it does at the end of the cycle and if,
//! at each switch *on*, it would with the pump running for ever after. That is one condition on the
//! switch's time and on the volume delivered before it. Turned half a circle, the same holds for
//! the upper limit, the start of the cycle and each switch *off*.
//!
//! Each condition says that a point [lies under](lies_under) a rising piecewise linear curve.

use pumpsynth_qe::{Affine, Formula, Polyhedron};

use crate::encode::corridor::Corridor;
use crate::encode::lines::lies_under;
use crate::encode::variables::{HIGH, LOW, START, run_times};
use crate::model::Model;

/// The start volume lies in the interval, and the interval in the tank.
pub(super) fn domain(model: &Model) -> Polyhedron {
    let widest = model.widest_interval();
    let ascending = [
        Affine::from(&widest.least),
        Affine::from(LOW),
        Affine::from(START),
        Affine::from(HIGH),
        Affine::from(&widest.most),
    ];
    let in_order = ascending
        .array_windows()
        .map(|[one, next]| one.at_most(next));
    Formula::all(in_order).atoms().into_iter().collect()
}

/// For each number of runs from zero, the schedules that are allowed.
pub(super) fn allowed_schedules(model: &Model) -> Vec<Formula> {
    let corridor = Corridor::of(model);
    (0..=model.pump.activations)
        .map(|runs| Formula::all([timing(model, runs), safety(model, &corridor, runs)]))
        .collect()
}

/// The least run and rest times (C2).
fn timing(model: &Model, runs: usize) -> Formula {
    let pump = &model.pump;
    let mut conditions = vec![];
    let mut last_off = Affine::from(0);
    for [on, off] in (0..runs).map(run_times) {
        conditions.push((last_off + &pump.min_off).at_most(&on));
        conditions.push((on + &pump.min_on).at_most(&off));
        last_off = off;
    }
    if runs > 0 {
        conditions.push(last_off.at_most(&Affine::from(&model.latest_switch())));
    }
    for unused in (runs..pump.activations).flat_map(run_times) {
        conditions.push(unused.equals(&Affine::from(model.period())));
    }
    Formula::all(conditions)
}

/// The volume stays within its limits and ends in [L, U] (S).
fn safety(model: &Model, corridor: &Corridor, runs: usize) -> Formula {
    let Corridor {
        lower_limit,
        upper_limit,
        flows,
        margin,
        slip,
    } = corridor;
    let [least_drawn, most_drawn] = model.drawn_bounds();
    let turned_lower_limit = lower_limit.turned();
    let lies_over_lower_limit =
        |time: &Affine, supply: &Affine| lies_under(&turned_lower_limit, &-time, &-supply);
    let mut conditions = vec![];

    // The start volume plus all deliveries so far, in the lowest and in the highest trajectory.
    let mut lowest = Affine::from(START) - margin;
    let mut highest = Affine::from(START) + margin;

    // The domain keeps both ends of the cycle in the tank, but knows no limits by time of day.
    if *upper_limit.initial() < model.tank.max {
        conditions.push(highest.at_most(&Affine::from(upper_limit.initial())));
    }
    for [on, off] in (0..runs).map(run_times) {
        conditions.push(lies_over_lower_limit(&(&on + slip), &lowest));
        lowest = lowest + &((&off - &on - slip - slip) * &flows.least);
        highest = highest + &((&off - &on + slip + slip) * &flows.most);
        conditions.push(lies_under(upper_limit, &(off + slip), &highest));
    }
    if *lower_limit.total() > &model.tank.min + most_drawn.total() {
        conditions.push(Affine::from(lower_limit.total()).at_most(&lowest));
    }

    // The cycle ends in the interval.
    let lowest_end = lowest - most_drawn.total();
    let highest_end = highest - least_drawn.total();
    conditions.push(Affine::from(LOW).at_most(&lowest_end));
    conditions.push(highest_end.at_most(&Affine::from(HIGH)));
    Formula::all(conditions)
}
