//! The model in integers, so that a cycle can be exact and reduce no fraction until its end.

use pumpsynth_exact::{Range, common_denominator, scaled};
use pumpsynth_model::{Model, Segment};
use pumpsynth_qe::{Int, Rational, approximate};

use super::noise::{Errors, PARTS};
use crate::slots::{Allowed, ExactSlot};

/// A model in its *coarse* units. Times are in ticks, flows are times `flow_scale`, and volumes are
/// flows times ticks.
pub(super) struct ScaledPlant {
    /// Ticks in a unit of time.
    pub(super) time_scale: Int,
    pub(super) flow_scale: Int,
    /// What prices are times.
    pub(super) price_scale: Int,
    /// One of the [`PARTS`] of a switch's error.
    pub(super) slip_part: Int,
    pub(super) slots: Vec<ScaledSlot>,
    /// When each slot begins, and then the period.
    pub(super) marks: Vec<Int>,
    /// What running the pump from the reading until each mark would cost.
    pub(super) paid: Vec<Int>,
    pump_rate: Int,
    /// One part of the error of the pump's flow.
    pump_error_part: Int,
    /// For each of the model's segments.
    demand: Vec<Demand<Int>>,
}

/// An [`ExactSlot`] in those units.
pub(super) struct ScaledSlot {
    pub(super) segment: usize,
    /// What the pump's energy costs in a tick.
    pub(super) price: Int,
    /// The least and the greatest volume allowed inside it, by the tank too.
    pub(super) limits: [Int; 2],
    pub(super) end_limits: [Int; 2],
}

/// A segment's rate, and how far it may be off.
struct Demand<Number> {
    nominal: Number,
    /// One part of the way down to its least rate.
    part_below: Number,
    /// One part of the way up to its greatest.
    part_above: Number,
}

impl Demand<Rational> {
    fn new(model: &Model, segment: &Segment) -> Demand<Rational> {
        let Range { least, most } = model.demand_range(segment);
        Demand {
            nominal: segment.rate.clone(),
            part_below: (&segment.rate - least) / Int::from(PARTS),
            part_above: (most - &segment.rate) / Int::from(PARTS),
        }
    }

    fn rates(&self) -> [&Rational; 3] {
        [&self.nominal, &self.part_below, &self.part_above]
    }

    fn scaled(&self, scale: &Int) -> Demand<Int> {
        Demand {
            nominal: scaled(&self.nominal, scale),
            part_below: scaled(&self.part_below, scale),
            part_above: scaled(&self.part_above, scale),
        }
    }
}

/// What one cycle truly draws.
pub(super) struct Drawn {
    /// The volume drawn by each mark.
    pub(super) by_mark: Vec<Int>,
    /// Twice its integral over the cycle.
    pub(super) doubled_area: Int,
}

/// A quotient as a float. The fraction is never reduced, which would be slow.
pub(super) fn quotient(numerator: &Int, denominator: &Int) -> f64 {
    approximate(&Rational::new_raw(numerator.clone(), denominator.clone()))
}

impl ScaledPlant {
    pub(super) fn new(model: &Model, slots: &[ExactSlot]) -> ScaledPlant {
        let demand = Vec::from_iter(model.demand().iter().map(|row| Demand::new(model, row)));
        let pump_error_part = &model.uncertainty().pump_rate / Int::from(PARTS);
        let slip_part = &model.uncertainty().time / Int::from(PARTS);

        let power = model.pump().power.clone().unwrap_or_default();
        let prices = Vec::from_iter(slots.iter().map(|slot| &slot.price * &power));

        // The least scales that make every number whole.
        let mut times = vec![&slip_part];
        let mut flows_and_volumes = vec![&model.pump().rate, &pump_error_part];
        flows_and_volumes.extend(demand.iter().flat_map(Demand::rates));
        for slot in slots {
            times.push(&slot.until);
            flows_and_volumes.extend(slot.limits.in_tank(model.tank()));
            flows_and_volumes.extend(slot.end_limits.in_tank(model.tank()));
        }
        let time_scale = common_denominator(times);
        let flow_scale = common_denominator(flows_and_volumes);
        let price_scale = common_denominator(&prices);

        let volumes = |limits: &Allowed| {
            let in_tank = limits.in_tank(model.tank());
            in_tank.map(|volume| scaled(volume, &flow_scale) * &time_scale)
        };
        let mut scaled_slots = Vec::new();
        let mut marks = vec![Int::ZERO];
        let mut paid = vec![Int::ZERO];
        for (index, slot) in slots.iter().enumerate() {
            let until = scaled(&slot.until, &time_scale);
            let price = scaled(&prices[index], &price_scale);
            paid.push((&until - &marks[index]) * &price + &paid[index]);
            marks.push(until);
            scaled_slots.push(ScaledSlot {
                segment: slot.segment,
                price,
                limits: volumes(&slot.limits),
                end_limits: volumes(&slot.end_limits),
            });
        }
        ScaledPlant {
            pump_rate: scaled(&model.pump().rate, &flow_scale),
            pump_error_part: scaled(&pump_error_part, &flow_scale),
            demand: demand.iter().map(|row| row.scaled(&flow_scale)).collect(),
            slip_part: scaled(&slip_part, &time_scale),
            slots: scaled_slots,
            marks,
            paid,
            time_scale,
            flow_scale,
            price_scale,
        }
    }

    pub(super) fn period(&self) -> &Int {
        &self.marks[self.slots.len()]
    }

    /// The slot that holds a tick. A mark belongs to the slot that it begins, so the period's
    /// end gives the index after the last.
    pub(super) fn slot_at(&self, tick: &Int) -> usize {
        self.marks[1..].partition_point(|mark| mark <= tick)
    }

    /// The true flow of the pump.
    pub(super) fn inflow(&self, errors: &Errors) -> Int {
        Int::from(errors.pump) * &self.pump_error_part + &self.pump_rate
    }

    /// The true demand of a segment.
    pub(super) fn outflow(&self, segment: usize, errors: &Errors) -> Int {
        let demand = &self.demand[segment];
        let error = errors.demand[segment];
        let part = if error > 0 {
            &demand.part_below
        } else {
            &demand.part_above
        };
        &demand.nominal - &(Int::from(error) * part)
    }

    /// [`ScaledPlant::inflow`] in the model's own units.
    pub(super) fn approximate_inflow(&self, errors: &Errors) -> f64 {
        quotient(&self.inflow(errors), &self.flow_scale)
    }

    /// [`ScaledPlant::outflow`] in the model's own units.
    pub(super) fn approximate_outflow(&self, segment: usize, errors: &Errors) -> f64 {
        quotient(&self.outflow(segment, errors), &self.flow_scale)
    }

    /// Sums the true demand, and its integral by trapezoids.
    pub(super) fn drawn(&self, errors: &Errors) -> Drawn {
        let mut by_mark = vec![Int::ZERO];
        let mut doubled_area = Int::ZERO;
        for (index, slot) in self.slots.iter().enumerate() {
            let length = &self.marks[index + 1] - &self.marks[index];
            let before = &by_mark[index];
            let after = self.outflow(slot.segment, errors) * &length + before;
            doubled_area = doubled_area + (before + &after) * length;
            by_mark.push(after);
        }
        Drawn {
            by_mark,
            doubled_area,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture;
    use crate::slots::slots;

    #[test]
    fn a_positive_error_raises_the_flow_and_lowers_the_demand() {
        let model = fixture::model(
            "uncertainty.pump_rate = 0.5
            demand.segments = [{ until = 10, rate = 1, low = 0.5, high = 2 }]",
        );
        let plant = ScaledPlant::new(&model, &slots(&model, &[]));
        let flows = |error: i32| {
            let errors = Errors::from_fn(&model, || error);
            [
                plant.approximate_inflow(&errors),
                plant.approximate_outflow(0, &errors),
            ]
        };
        assert_eq!(flows(0), [3.0, 1.0]);
        assert_eq!(flows(PARTS / 2), [3.25, 0.75]);
        assert_eq!(flows(-PARTS), [2.5, 2.0]);
    }
}
