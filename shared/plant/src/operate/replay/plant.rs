//! The plant in floats, with its cycle cut wherever anything but the logged demand changes.

use pumpsynth_qe::{Rational, approximate};

use super::cycles::Draw;
use crate::guard::GuardLevels;
use crate::model::curve::{Curve, Knot};
use crate::model::{Limit, Model};

/// A volume counts as outside a limit if it is so by more than this share of the tank and a cycle's
/// pumping.
const ROUNDING: f64 = 1e-9;
/// A logged rate counts as above the guard's if it is so by more than this share of it.
const RATE_ROUNDING: f64 = 1e-9;

/// A part of the cycle in which nothing in the model changes, in time since the reading.
#[derive(Debug, Clone)]
pub(super) struct Slot {
    from: f64,
    pub(super) until: f64,
    /// What the pump's energy costs in a unit of time.
    pub(super) price: f64,
    /// The index of its row in the tariff.
    pub(super) tariff_step: usize,
    /// The model's own demand, which stands in for a gap in the log.
    nominal: f64,
    /// The most that the guard allows for.
    guarded_rate: f64,
    /// The guard's low level at `from`.
    low_level: f64,
    pub(super) low_slope: f64,
    /// The least and the greatest volume allowed inside it.
    pub(super) limits: [f64; 2],
    /// The same at the instant of its end.
    pub(super) end_limits: [f64; 2],
}

/// A part of a slot with one logged rate, so that nothing but the pump changes in it, from the end
/// of the one before.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    /// In true time since the cycle began, as in [`Draw`].
    pub(super) until: f64,
    pub(super) shift: f64,
    pub(super) demand: f64,
    pub(super) slot: &'a Slot,
}

impl Stretch<'_> {
    /// The guard's low level at a time in it.
    pub(super) fn low_at(&self, time: f64) -> f64 {
        self.slot.low_level + self.slot.low_slope * (time + self.shift - self.slot.from)
    }
}

/// The model and the levels of its guard, in floats.
pub(super) struct Plant {
    pub(super) period: f64,
    pub(super) flow: f64,
    pub(super) min_on: f64,
    pub(super) min_off: f64,
    /// The least and the greatest volume.
    pub(super) tank: [f64; 2],
    /// How far beyond a limit is put down to rounding.
    pub(super) tolerance: f64,
    /// The guard's high level.
    pub(super) high_level: f64,
    pub(super) start_charge: f64,
    pub(super) volume_weight: f64,
    slots: Vec<Slot>,
}

impl Plant {
    pub(super) fn new(model: &Model, levels: &GuardLevels) -> Plant {
        let tank = [&model.tank.min, &model.tank.max].map(approximate);
        Plant {
            period: approximate(model.period()),
            flow: approximate(&model.pump.rate),
            min_on: approximate(&model.pump.min_on),
            min_off: approximate(&model.pump.min_off),
            tank,
            tolerance: (tank[1] - tank[0] + approximate(&(&model.pump.rate * model.period())))
                * ROUNDING,
            high_level: approximate(&levels.high),
            start_charge: approximate(&model.cost.start),
            volume_weight: approximate(&model.cost.volume),
            slots: slots(model, levels),
        }
    }

    /// The least value of the guard's low level.
    pub(super) fn lowest_level(&self) -> f64 {
        self.slots
            .iter()
            .map(|slot| slot.low_level)
            .fold(self.high_level, f64::min)
    }

    /// One cycle of a log, cut at the slots' ends too.
    pub(super) fn stretches<'a>(&'a self, cycle: &'a [Draw]) -> impl Iterator<Item = Stretch<'a>> {
        let mut draws = cycle.iter().peekable();
        let mut time = 0.0;
        let mut shift = 0.0;
        let mut index = 0;
        let last = self.slots.len() - 1;
        std::iter::from_fn(move || {
            let draw = *draws.peek()?;
            if draw.shift != shift {
                // The clock was changed, so the slot is looked up afresh.
                shift = draw.shift;
                index = self
                    .slots
                    .partition_point(|slot| slot.until - shift <= time)
                    .min(last);
            }
            let slot = &self.slots[index];
            // The last slot lasts as long as the cycle does.
            let slot_end = if index < last {
                slot.until - shift
            } else {
                f64::INFINITY
            };
            time = slot_end.min(draw.until);
            index += usize::from(slot_end == time);
            draws.next_if(|draw| draw.until == time);
            Some(Stretch {
                until: time,
                shift,
                demand: draw.rate.unwrap_or(slot.nominal),
                slot,
            })
        })
    }

    /// Whether a cycle's demand is ever outside what the guard allows for.
    pub(super) fn exceeds_guard(&self, cycle: &[Draw]) -> bool {
        let mut from = 0.0;
        self.stretches(cycle).any(|stretch| {
            // A row of the log and a slot that end together may do so a rounding apart.
            let length = stretch.until - from;
            from = stretch.until;
            length > self.period * ROUNDING
                && stretch.demand > stretch.slot.guarded_rate * (1.0 + RATE_ROUNDING)
        })
    }
}

/// Cuts the cycle wherever the demand, the price, a limit or the guard changes.
fn slots(model: &Model, levels: &GuardLevels) -> Vec<Slot> {
    let knot = |corner: &crate::Corner| Knot {
        time: corner.time.clone(),
        value: corner.level.clone(),
    };
    let low_level = Curve(levels.low.iter().map(knot).collect()).rotated(model.cycle_start());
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
    times.extend(low_level.0.iter().map(|knot| knot.time.clone()));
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
        let price = match (tariff.get(tariff_step), &model.pump.power) {
            (Some(step), Some(power)) => approximate(&(&step.price * power)),
            _ => 0.0,
        };
        let guarded_rate = match guarded_rates.get(peak) {
            Some(peak) => approximate(&peak.rate),
            None => f64::INFINITY,
        };
        let low_slope = (low_level.at(until) - low_level.at(from)) / (until - from);
        Slot {
            from: approximate(from),
            until: approximate(until),
            price,
            tariff_step,
            nominal: approximate(&model.demand[segment].rate),
            guarded_rate,
            low_level: approximate(&low_level.at(from)),
            low_slope: approximate(&low_slope),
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
    use super::super::fixture::plant;
    use super::*;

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
                rate: None,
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
