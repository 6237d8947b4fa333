//! A model as the plant in floats that `pumpsynth-control` simulates.

use pumpsynth_control::Guard;
use pumpsynth_control::simulation::{Plant, Slot, Stage};
use pumpsynth_qe::{Rational, approximate};

use crate::guard::GuardLevels;
use crate::guard::levels::curve;
use crate::model::{Limit, Model};

/// A volume counts as outside a limit if it is so by more than this share of the tank and a cycle's
/// pumping.
const ROUNDING: f64 = 1e-9;

/// The plant under a guard with these levels.
pub(crate) fn plant(model: &Model, levels: &GuardLevels, guard: &Guard) -> Plant {
    let tank = [&model.tank.min, &model.tank.max].map(approximate);
    let pumped = approximate(&(&model.pump.rate * model.period()));
    let peak_charge = model
        .cycles_a_month()
        .map(|cycles| &model.cost.peak / cycles);
    Plant {
        period: approximate(model.period()),
        stages: stages(model),
        pivot: model.pivot.as_ref().map(approximate),
        peak_charge: approximate(&peak_charge.unwrap_or_default()),
        min_on: approximate(&model.pump.min_on),
        min_off: approximate(&model.pump.min_off),
        tank,
        tolerance: (tank[1] - tank[0] + pumped) * ROUNDING,
        high_level: guard.high,
        start_charge: approximate(&model.cost.start),
        volume_weight: approximate(&model.cost.volume),
        slots: slots(model, levels, guard.deadband, true),
    }
}

/// The same for a search, in far fewer slots. The guard's levels go straight from one's end to the next.
pub(super) fn rough_plant(model: &Model, levels: &GuardLevels, guard: &Guard) -> Plant {
    Plant {
        slots: slots(model, levels, guard.deadband, false),
        ..plant(model, levels, guard)
    }
}

/// What no pump does, what one does, and so on up to all on duty.
pub(crate) fn stages(model: &Model) -> Vec<Stage> {
    let station = &model.pump.station;
    let in_floats = |running: usize| {
        let stage = station.stage(running);
        Stage {
            flows: stage.rate.in_floats(),
            powers: stage.power.map_or(vec![0.0], |power| power.in_floats()),
        }
    };
    let none = Stage {
        flows: vec![0.0],
        powers: vec![0.0],
    };
    let running = (1..=station.duty()).map(in_floats);
    [none].into_iter().chain(running).collect()
}

/// Cuts the cycle wherever the demand, the price, a limit or the guard's demand changes, and perhaps at the
/// corners of its levels.
fn slots(model: &Model, levels: &GuardLevels, deadband: f64, at_corners: bool) -> Vec<Slot> {
    let [low_level, rested_level] = [&levels.low, levels.rested_corners()]
        .map(|corners| curve(corners).rotated(model.cycle_start()));
    let guarded_rates = model
        .guard()
        .map(|demand| model.stated_guard_rates(demand))
        .unwrap_or_default();
    let tariff = &model.cost.tariff;
    let limits = model.limits_from_reading();

    let since_reading = |time: &Rational| {
        if time < model.cycle_start() {
            time + model.period() - model.cycle_start()
        } else {
            time - model.cycle_start()
        }
    };
    let mut times = Vec::new();
    times.extend(model.demand.iter().map(|row| since_reading(&row.until)));
    times.extend(tariff.iter().map(|row| since_reading(&row.until)));
    times.extend(guarded_rates.iter().map(|row| since_reading(&row.until)));
    times.extend([Rational::default(), model.period().clone()]);
    if at_corners {
        times.extend(low_level.0.iter().map(|knot| knot.time.clone()));
    }
    for limit in &limits {
        times.extend([limit.from.clone(), limit.until.clone()]);
    }
    times.sort();
    times.dedup();

    let slot = |ends: &[Rational]| {
        let from = &ends[0];
        let until = &ends[1];
        let clock = model.clock_at(from);
        let tariff_step = tariff.partition_point(|row| row.until <= clock);
        let segment = model.demand.partition_point(|row| row.until <= clock);
        let peak = guarded_rates.partition_point(|row| row.until <= clock);
        let price = tariff
            .get(tariff_step)
            .map_or(0.0, |step| approximate(&step.price));
        let guarded_rate = match guarded_rates.get(peak) {
            Some(peak) => approximate(&peak.rate),
            None => f64::INFINITY,
        };
        let must_start = [from, until].map(|time| approximate(&rested_level.at(time)));
        let low = [from, until].map(|time| approximate(&low_level.at(time)));
        let must_run = [0, 1].map(|end| low[end].max(must_start[end] + deadband));
        let line = |[first, last]: [f64; 2]| [first, (last - first) / approximate(&(until - from))];
        Slot {
            from: approximate(from),
            until: approximate(until),
            price,
            tariff_step,
            nominal: approximate(&model.demand[segment].rate),
            guarded_rate,
            must_start: line(must_start),
            must_run: line(must_run),
            limits: tightest(&limits, from, until),
            end_limits: tightest(&limits, until, until),
        }
    };
    times.windows(2).map(slot).collect()
}

/// The least and the greatest volume under the limits that hold all the way between two times.
fn tightest(limits: &[Limit], from: &Rational, until: &Rational) -> [f64; 2] {
    let holding = || {
        limits
            .iter()
            .filter(|limit| limit.from <= *from && *until <= limit.until)
    };
    let min = holding().filter_map(|limit| limit.min.as_ref()).max();
    let max = holding().filter_map(|limit| limit.max.as_ref()).min();
    [
        min.map_or(f64::NEG_INFINITY, approximate),
        max.map_or(f64::INFINITY, approximate),
    ]
}

#[cfg(test)]
mod tests {
    use pumpsynth_control::simulation::Draw;

    use super::super::fixture::plant;

    #[test]
    fn a_cycle_is_cut_at_every_change_and_its_gaps_are_filled() {
        let plant = plant();
        let cycle = [Draw::new(3.0, Some(2.0)), Draw::new(10.0, None)];
        let rows: Vec<_> = plant
            .stretches(&cycle)
            .map(|row| [row.until, row.demand, row.slot.price])
            .collect();
        assert_eq!(
            rows,
            [
                [2.0, 2.0, 3.0],
                [3.0, 2.0, 3.0],
                [4.0, 1.0, 3.0],
                [8.0, 1.0, 1.0],
                [10.0, 1.0, 3.0]
            ]
        );
        assert!(!plant.exceeds_guard(&cycle));
        assert!(plant.exceeds_guard(&[Draw::new(9.5, None), Draw::new(10.0, Some(2.01))]));
    }

    #[test]
    fn the_price_follows_a_clock_that_is_put_back() {
        let cycle = [
            Draw::new(5.0, None),
            Draw {
                until: 12.0,
                shift: -2.0,
                ..Draw::new(0.0, None)
            },
        ];
        let plant = plant();
        let rows: Vec<_> = plant
            .stretches(&cycle)
            .map(|row| [row.until, row.slot.price])
            .collect();
        assert_eq!(
            rows,
            [
                [2.0, 3.0],
                [4.0, 3.0],
                [5.0, 1.0],
                [6.0, 3.0],
                [10.0, 1.0],
                [12.0, 3.0]
            ]
        );
    }
}
