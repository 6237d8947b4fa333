//! What a working sensor can and cannot show, and what a late call does to a cycle's reading.

use num_traits::{Signed, Zero};
use pumpsynth_control::{Curve, Sensor, Well};
use pumpsynth_model::{GuardLevels, Model, Peak, Policy};
use pumpsynth_qe::{Int, Rational, approximate};

/// A plan may touch the tank's limits and the interval's ends. So that rounding cannot make a fault
/// of that, a reading may be further out by one such part of the tank.
const PARTS_A_TANK: u32 = 1_000_000_000;
/// A fall is impossible only at this many times the greatest demand, so that a burst main is
/// believed at once.
const BURST: f64 = 2.0;
/// A reading is frozen no sooner than after this share of the period.
const LEAST_STILL: f64 = 1.0 / 48.0;

/// How far a reading can be from the volume, rounding included.
pub(super) fn misreading(model: &Model) -> Rational {
    &model.uncertainty().volume + model.tank().height() / Int::from(PARTS_A_TANK)
}

/// `never` stands for a time that does not come.
pub(super) fn sensor(model: &Model, levels: &GuardLevels, never: f64) -> Sensor {
    let misreading = misreading(model);
    let mut noise = &misreading + &misreading;
    let resolution = approximate(&noise);
    if model.is_banded() && model.guard().is_none() {
        // A band leaves the rate free, and no guard's demand bounds it.
        noise = noise + model.widest_spread();
    }
    let most_flow = model.flow_range().most;
    let highest_known = model.highest_rates().into_iter().map(|peak| peak.rate);
    let fastest_draw = highest_known.fold(model.greatest_demand(), Rational::max);
    Sensor {
        least_reading: approximate(&(&model.tank().min - &misreading)),
        most_reading: approximate(&(&model.tank().max + &misreading)),
        noise: approximate(&noise),
        // A plan keeps clear of its guard, which acts on each reading alone. And a pump that has tripped
        // unseen makes earlier readings worthless.
        memory: if model.policy() == Policy::Levels && model.station().standby == 0 {
            resolution
        } else {
            0.0
        },
        fastest_rise: approximate(&most_flow),
        fastest_fall: BURST * approximate(&fastest_draw),
        bridge: approximate(&levels.bridge(model)),
        longest_still: longest_still(model, 2.0 * resolution).min(never),
        demand: demand(model),
    }
}

/// The greatest demand within a tick of each time.
fn demand(model: &Model) -> Curve {
    staircase(&Peak::widened(&model.greatest_rates(), &model.tick()))
}

/// The inflow that a well's image is taken to have once its volume is lost.
pub(super) fn well(image: &Model) -> Well {
    let drawn = image.drawn_nominally();
    let mut rows = Peak::widened(&image.greatest_rates(), &image.tick());
    let mut from = Rational::zero();
    for row in &mut rows {
        row.rate = (drawn.at(&row.until) - drawn.at(&from)) / (&row.until - from);
        from = row.until.clone();
    }
    Well {
        usual_inflow: staircase(&rows).values,
        mean_inflow: approximate(&(drawn.total() / image.period())),
    }
}

/// Each row's rate at its beginning.
fn staircase(rows: &[Peak]) -> Curve {
    let zero = Rational::zero();
    let beginnings = [&zero].into_iter().chain(rows.iter().map(|row| &row.until));
    // The period's end has no row of its own.
    let rates = rows.iter().chain(rows.last()).map(|row| &row.rate);
    in_floats(beginnings.zip(rates))
}

/// Twice the longest time that the least planned demand takes to draw a volume.
fn longest_still(model: &Model, volume: f64) -> f64 {
    let [least, _] = model.drawn_bounds();
    let period = approximate(model.period());
    let total = approximate(least.total());
    if total <= 0.0 {
        return f64::INFINITY;
    }
    let knots: Vec<[f64; 2]> = (least.0.iter())
        .map(|knot| [&knot.time, &knot.value].map(approximate))
        .collect();
    let when_drawn = |amount: f64| {
        let laps = (amount / total).floor();
        let rest = amount - laps * total;
        let next = knots.partition_point(|[_, drawn]| *drawn <= rest);
        let next = next.clamp(1, knots.len() - 1);
        let ([from, before], [until, after]) = (knots[next - 1], knots[next]);
        let share = ((rest - before) / (after - before)).min(1.0);
        laps * period + from + share * (until - from)
    };
    let waits = knots
        .iter()
        .map(|[time, drawn]| when_drawn(drawn + volume) - time);
    let least_wait = (LEAST_STILL * period).max(10.0 * approximate(&model.tick()));
    (2.0 * waits.fold(0.0, f64::max)).max(least_wait)
}

/// The nominal rate of demand over a cycle's first tick.
pub(super) fn first_demand(model: &Model) -> Rational {
    let tick = model.tick();
    model.drawn_nominally().at(&tick) / tick
}

/// How far the draw can stray from nominal before a call comes to take the cycle's reading.
pub(crate) fn late_reading_error(model: &Model) -> Rational {
    let tick = model.tick();
    let rate = first_demand(model);
    let mut error = Rational::zero();
    for edge in model.drawn_bounds() {
        // An edge is straight between its knots, so it strays most at one of them or at the tick.
        let knots = edge.0.iter().map(|knot| &knot.time);
        for time in knots.filter(|time| **time < tick).chain([&tick]) {
            let stray = edge.at(time) - &rate * time;
            error = error.max(stray.abs());
        }
    }
    error
}

/// The curve through some times and values. Of those that share a float for their time, the highest
/// stands for all.
pub(super) fn in_floats<'a>(corners: impl Iterator<Item = (&'a Rational, &'a Rational)>) -> Curve {
    let mut times: Vec<f64> = Vec::new();
    let mut values: Vec<f64> = Vec::new();
    for (time, value) in corners {
        let [time, value] = [time, value].map(approximate);
        match values.last_mut() {
            Some(last) if times.last() == Some(&time) => *last = value.max(*last),
            _ => {
                times.push(time);
                values.push(value);
            }
        }
    }
    Curve { times, values }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use super::*;
    use crate::fixture;

    #[test]
    fn a_reading_may_stand_through_the_longest_lull() {
        let model = fixture::model(
            "demand.segments = [
                { until = 2, rate = 0 }, { until = 7, rate = 2 }, { until = 10, rate = 0 },
            ]",
        );
        // From 7, nothing is drawn for 5, and then 1 in a half.
        assert_eq!(longest_still(&model, 1.0), 11.0);
    }

    #[test]
    fn a_late_reading_is_off_by_what_demand_can_stray_in_a_tick() {
        let model =
            fixture::model("demand.segments = [{ until = 10, rate = 2, low = 0.5, high = 3 }]");
        assert_eq!(readable(&model.tick()), "0.01");
        assert_eq!(readable(&first_demand(&model)), "2");
        assert_eq!(readable(&late_reading_error(&model)), "0.015");
    }
}
