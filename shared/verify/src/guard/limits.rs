//! How far the volume can fall by a time at which a limit holds.
//!
//! The pump waits for less than a period, and makes up for a period's draw. So only the limit's
//! turns in the first three periods count.

use pumpsynth_exact::{Int, Rational};

use crate::input::guard::interpolated;
use crate::input::plant::Plant;

/// The greatest such fall after a stop, at enough times that a level which covers these covers all.
/// `drawn` is from [`crate::Guard::most_drawn`].
pub(super) fn falls(
    plant: &Plant,
    drawn: &[[Rational; 2]],
    level: &[[Rational; 2]],
    wait: &Rational,
    [from, until]: &[Rational; 2],
) -> Vec<[Rational; 2]> {
    let period = plant.period();
    let [flow, _] = plant.flows();
    let on_clock = |time: &Rational| time - (time / period).floor() * period;
    let holds_at = |time: &Rational| on_clock(&(time - from)) <= until - from;
    let drawn_by = |time: &Rational| {
        (time / period).floor() * interpolated(drawn, period) + interpolated(drawn, &on_clock(time))
    };

    // The volume is least at a change of demand, at an end of the limit, or as the pump starts.
    let changes = drawn.iter().map(|[time, _]| time).chain([from, until]);
    let mut changes = Vec::from_iter(changes.map(on_clock));
    changes.sort();
    changes.dedup();
    let laps = (0..4).map(|lap| period * Int::from(lap));
    let every_change = laps.flat_map(|lap| changes.iter().map(move |time| time + &lap));
    let due = Vec::from_iter(every_change.filter(holds_at));
    let mut worst_lead = Vec::from_iter(due.iter().map(|time| drawn_by(time) - &flow * time));
    for index in (1..due.len()).rev() {
        if worst_lead[index] > worst_lead[index - 1] {
            worst_lead[index - 1] = worst_lead[index].clone();
        }
    }

    let fall_after = |stop: Rational| {
        let start = &stop + wait;
        let next = due.partition_point(|time| *time < start);
        let while_running = &worst_lead[next] + &flow * &start;
        let while_waiting = (due[..next].last().into_iter().chain([&start]))
            .filter(|time| **time >= stop && holds_at(time))
            .map(drawn_by);
        let fall = while_waiting.fold(while_running, Rational::max) - drawn_by(&stop);
        [stop, fall]
    };
    let before_changes = changes.iter().map(|time| on_clock(&(time - wait)));
    let corners_of_level = level.iter().map(|[time, _]| time.clone());
    let stops = corners_of_level
        .chain(before_changes)
        .chain(changes.iter().cloned());
    stops.map(fall_after).collect()
}
