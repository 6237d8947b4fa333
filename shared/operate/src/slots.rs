//! The model's cycle from the reading on, cut wherever the demand, the price or a limit changes.
//!
//! Both simulated plants are made from these slots: `plant` in floats, and `simulate/scaled_plant`
//! in integers.

use pumpsynth_model::{Limit, Model, Tank, wrapped};
use pumpsynth_qe::Rational;

/// A part of the cycle in which nothing in the model changes, in time since the reading.
pub(super) struct ExactSlot {
    pub(super) from: Rational,
    pub(super) until: Rational,
    /// The index of its demand in the model.
    pub(super) segment: usize,
    /// The index of its row in the tariff.
    pub(super) tariff_step: usize,
    /// That of energy, or zero without a tariff.
    pub(super) price: Rational,
    /// The limits by time of day inside it.
    pub(super) limits: Allowed,
    /// The same at the instant of its end. The last slot's also hold at the reading.
    pub(super) end_limits: Allowed,
}

/// The volumes that some limits leave.
pub(crate) struct Allowed {
    pub(crate) min: Option<Rational>,
    pub(crate) max: Option<Rational>,
}

impl Allowed {
    /// Under all those limits that `apply`.
    pub(crate) fn by(limits: &[Limit], apply: impl Fn(&Limit) -> bool) -> Allowed {
        let applied = Vec::from_iter(limits.iter().filter(|limit| apply(limit)));
        let mins = applied.iter().filter_map(|limit| limit.min.as_ref());
        let maxes = applied.iter().filter_map(|limit| limit.max.as_ref());
        Allowed {
            min: mins.max().cloned(),
            max: maxes.min().cloned(),
        }
    }

    /// The least and the greatest of them that a tank holds.
    pub(super) fn in_tank<'a>(&'a self, tank: &'a Tank) -> [&'a Rational; 2] {
        [
            self.min.iter().fold(&tank.min, Ord::max),
            self.max.iter().fold(&tank.max, Ord::min),
        ]
    }
}

/// The slots of one cycle, in order. They also end at some `more` times on the clock.
pub(super) fn slots(model: &Model, more: &[&Rational]) -> Vec<ExactSlot> {
    let tariff = &model.cost().tariff;
    let limits = model.limits_from_reading();

    let mut on_clock = more.to_vec();
    on_clock.extend(model.demand().iter().map(|row| &row.until));
    on_clock.extend(tariff.iter().map(|row| &row.until));
    let since_reading = |time: &Rational| wrapped(&(time - model.cycle_start()), model.period());
    let mut times = vec![Rational::default(), model.period().clone()];
    times.extend(on_clock.into_iter().map(since_reading));
    for limit in &limits {
        times.extend([limit.from.clone(), limit.until.clone()]);
    }
    times.sort();
    times.dedup();

    let slot = |ends: &[Rational]| {
        let (from, until) = (&ends[0], &ends[1]);
        let clock = model.clock_at(from);
        let tariff_step = tariff.partition_point(|row| row.until <= clock);
        let price = tariff.get(tariff_step).map(|row| row.price.clone());
        let all_the_way_from = |time: &Rational| {
            Allowed::by(&limits, |limit| {
                limit.from <= *time && *until <= limit.until
            })
        };
        ExactSlot {
            from: from.clone(),
            until: until.clone(),
            segment: model.demand().partition_point(|row| row.until <= clock),
            tariff_step,
            price: price.unwrap_or_default(),
            limits: all_the_way_from(from),
            end_limits: all_the_way_from(until),
        }
    };
    times.windows(2).map(slot).collect()
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::approximate;

    use super::super::fixture;
    use super::*;

    #[test]
    fn slots_count_from_the_reading_and_end_at_every_change() {
        let model = fixture::model(
            "tank.limits = [{ from = 8, until = 8, min = 5 }]
            demand.segments = [{ until = 6, rate = 1 }, { until = 10, rate = 2 }]
            cost.tariff = [{ until = 4, price = 1 }, { until = 10, price = 3 }]
            cycle.start = 2",
        );
        let row = |slot: &ExactSlot| {
            let [until, price] = [&slot.until, &slot.price].map(approximate);
            let least = |limits: &Allowed| approximate(limits.in_tank(model.tank())[0]);
            let lower_limits = [&slot.limits, &slot.end_limits].map(least);
            (until, slot.segment, price, lower_limits)
        };
        let expected = [
            (2.0, 0, 1.0, [0.0, 0.0]),
            (4.0, 0, 3.0, [0.0, 0.0]),
            (6.0, 1, 3.0, [0.0, 5.0]),
            (8.0, 1, 3.0, [0.0, 0.0]),
            (10.0, 0, 1.0, [0.0, 0.0]),
        ];
        assert_eq!(Vec::from_iter(slots(&model, &[]).iter().map(row)), expected);
    }
}
