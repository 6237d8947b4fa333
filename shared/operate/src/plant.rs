//! A model as the plant in floats that `pumpsynth-control` simulates.

use pumpsynth_control::Guard;
use pumpsynth_control::simulation::{Plant, Slot, Stage};
use pumpsynth_model::{GuardLevels, Model, curve};
use pumpsynth_qe::{Rational, approximate};

use super::settings;
use super::slots::{Allowed, ExactSlot, slots};

/// A volume counts as outside a limit if it is so by more than this share of the tank and a cycle's
/// pumping.
const ROUNDING: f64 = 1e-9;

/// The plant in these slots, with levels of a guard that no volume reaches.
pub(super) fn unguarded(model: &Model, slots: &[ExactSlot]) -> Plant {
    let in_floats = |Allowed { min, max }: &Allowed| {
        [
            min.as_ref().map_or(f64::NEG_INFINITY, approximate),
            max.as_ref().map_or(f64::INFINITY, approximate),
        ]
    };
    let slot = |slot: &ExactSlot| Slot {
        from: approximate(&slot.from),
        until: approximate(&slot.until),
        price: approximate(&slot.price),
        tariff_step: slot.tariff_step,
        nominal: approximate(&model.demand()[slot.segment].rate),
        guarded_rate: f64::INFINITY,
        must_start: [f64::NEG_INFINITY, 0.0],
        must_run: [f64::NEG_INFINITY, 0.0],
        limits: in_floats(&slot.limits),
        end_limits: in_floats(&slot.end_limits),
    };
    let tank = [&model.tank().min, &model.tank().max].map(approximate);
    let pumped = approximate(&(&model.pump().rate * model.period()));
    Plant {
        period: approximate(model.period()),
        pumps: settings::pumps(model),
        stages: stages(model),
        pivot: model.pivot().map(approximate),
        peak_charge: peak_charge(model),
        tank,
        tolerance: (tank[1] - tank[0] + pumped) * ROUNDING,
        high_level: f64::INFINITY,
        start_charge: approximate(&model.cost().start),
        volume_weight: approximate(&model.cost().volume),
        slots: slots.iter().map(slot).collect(),
    }
}

/// The plant under a guard with these levels.
pub(super) fn guarded(model: &Model, levels: &GuardLevels, guard: &Guard) -> Plant {
    let corners = Vec::from_iter(levels.low.iter().map(|corner| &corner.time));
    guarded_through(model, levels, guard, &corners)
}

/// The same for a search, in far fewer slots, since none ends for a corner of the guard's levels.
pub(super) fn roughly_guarded(model: &Model, levels: &GuardLevels, guard: &Guard) -> Plant {
    guarded_through(model, levels, guard, &[])
}

/// Slots also end where the guard's demand changes, and at some `corners` on the clock. The guard's
/// levels go straight from one's end to the next.
fn guarded_through(
    model: &Model,
    levels: &GuardLevels,
    guard: &Guard,
    corners: &[&Rational],
) -> Plant {
    let [low_level, rested_level] = [&levels.low, levels.rested_corners()]
        .map(|corners| curve(corners).rotated(model.cycle_start()));
    let rates = model.guard().map(|demand| model.stated_guard_rates(demand));
    let rates = rates.unwrap_or_default();
    let mut cuts = corners.to_vec();
    cuts.extend(rates.iter().map(|row| &row.until));
    let exact_slots = slots(model, &cuts);

    let mut plant = unguarded(model, &exact_slots);
    plant.high_level = guard.high;
    for (slot, ExactSlot { from, until, .. }) in plant.slots.iter_mut().zip(&exact_slots) {
        let clock = model.clock_at(from);
        if let Some(row) = rates.get(rates.partition_point(|row| row.until <= clock)) {
            slot.guarded_rate = approximate(&row.rate);
        }
        let must_start = [from, until].map(|time| approximate(&rested_level.at(time)));
        let low = [from, until].map(|time| approximate(&low_level.at(time)));
        let must_run = [0, 1].map(|end| low[end].max(must_start[end] + guard.deadband));
        let line = |[first, last]: [f64; 2]| [first, (last - first) / approximate(&(until - from))];
        slot.must_start = line(must_start);
        slot.must_run = line(must_run);
    }
    plant
}

/// The charge in each period for a unit of the month's highest power.
pub(crate) fn peak_charge(model: &Model) -> f64 {
    let cycles = model.cycles_a_month();
    cycles.map_or(0.0, |cycles| approximate(&(&model.cost().peak / cycles)))
}

/// What no pump does, what one does, and so on up to all on duty.
pub(crate) fn stages(model: &Model) -> Vec<Stage> {
    let station = model.station();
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
