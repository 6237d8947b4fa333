//! The least that a log's energy could have cost, with all its demand known.
//!
//! Each stretch offers what the pumps can deliver in it, at its price: first the flow that takes least
//! power, at whichever volume, and then each step up. Offers are kept for as long as
//! the tank could hold them, and the dearest are dropped when it could not. When the tank would fall
//! below its limit, the cheapest that are left are taken. That solves the linear programme.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use pumpsynth_control::simulation::{Draw, Plant};

/// The cost of a unit of volume, in the order of floats.
#[derive(Clone, Copy, PartialEq)]
struct Price(f64);

impl Eq for Price {}

impl PartialOrd for Price {
    fn partial_cmp(&self, other: &Price) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Price {
    fn cmp(&self, other: &Price) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

/// What could still have been pumped, by its price.
#[derive(Default)]
struct Offers {
    volumes: BTreeMap<Price, f64>,
    total: f64,
}

impl Offers {
    /// Removes up to a volume of the cheapest offers, or else of the dearest. Returns how much there
    /// was, and its cost.
    fn remove(&mut self, wanted: f64, cheapest: bool) -> [f64; 2] {
        let [mut left, mut cost] = [wanted, 0.0];
        while left > 0.0 {
            let next = match cheapest {
                true => self.volumes.first_entry(),
                false => self.volumes.last_entry(),
            };
            let Some(mut offer) = next else { break };
            let part = left.min(*offer.get());
            left -= part;
            cost += part * offer.key().0;
            *offer.get_mut() -= part;
            if *offer.get() <= 0.0 {
                offer.remove();
            }
        }
        self.total -= wanted - left;
        [wanted - left, cost]
    }
}

/// Some more flow, and the energy that a unit of its volume takes.
struct Step {
    flow: f64,
    energy: f64,
}

/// The steps along the lower hull of all that the pumps can do, from no flow to the most. With a
/// `sign` of -1, along the upper hull.
fn steps_up(plant: &Plant, sign: f64) -> Vec<Step> {
    let mut points = Vec::new();
    for stage in &plant.stages {
        for values in [stage.flows.len(), stage.powers.len()] {
            let share = |index: usize| index as f64 / (values - 1).max(1) as f64;
            points.extend((0..values).map(|index| stage.at(share(index))));
        }
    }
    let mut steps = Vec::new();
    let [mut flow, mut power] = [0.0, 0.0];
    loop {
        let step_to =
            |[more_flow, more_power]: &[f64; 2]| (more_power - power) / (more_flow - flow);
        let ahead = points.iter().filter(|[more_flow, _]| *more_flow > flow);
        let next =
            ahead.min_by(|one, other| (sign * step_to(one)).total_cmp(&(sign * step_to(other))));
        let Some(next) = next else { return steps };
        steps.push(Step {
            flow: next[0] - flow,
            energy: step_to(next),
        });
        [flow, power] = *next;
    }
}

/// The least mean bill of a period, from a first volume. The tank may end at any level.
pub(super) fn least_bill(
    plant: &Plant,
    cycles: impl Iterator<Item = Vec<Draw>>,
    start: f64,
) -> f64 {
    let [thrifty, wasteful] = [1.0, -1.0].map(|sign| steps_up(plant, sign));
    let steps_at = |price: f64| if price < 0.0 { &wasteful } else { &thrifty };
    let mut offers = Offers::default();
    let [min, max] = plant.tank;
    let [mut volume, mut paid, mut elapsed] = [start, 0.0, 0.0];
    for cycle in cycles {
        let mut time = 0.0;
        for stretch in plant.stretches(&cycle) {
            let length = stretch.until - time;
            time = stretch.until;
            for step in steps_at(stretch.price) {
                let price = Price(stretch.price * step.energy);
                *offers.volumes.entry(price).or_default() += step.flow * length;
                offers.total += step.flow * length;
            }

            volume -= stretch.demand * length;
            let [pumped, cost] = offers.remove(min - volume, true);
            volume += pumped;
            paid += cost;
            offers.remove(volume + offers.total - max, false);
        }
        elapsed += time;
    }
    // What is paid for being used is taken even if it is not needed.
    let costs = offers
        .volumes
        .iter()
        .map(|(price, volume)| price.0 * volume);
    let earned: f64 = costs.filter(|cost| *cost < 0.0).sum();
    (paid + earned) * plant.period / elapsed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::plant;

    #[test]
    fn only_what_the_cheap_hours_cannot_store_is_bought_dear() {
        let cycles = || vec![vec![Draw::new(10.0, Some(1.5))]; 10].into_iter();
        let mut plant = plant();
        // 6 of the first cycle's 15 come before the cheap hours. Volume costs 0.2 in them, or 0.6.
        let roomy = least_bill(&plant, cycles(), 0.0);
        assert!(
            (roomy - (6.0 * 0.6 + 144.0 * 0.2) / 10.0).abs() < 1e-9,
            "{roomy}"
        );
        // A tank of 4 leaves 5 of the 9 between two cheap spells to be bought dear.
        plant.tank = [0.0, 4.0];
        let small = least_bill(&plant, cycles(), 0.0);
        assert!(
            (small - (51.0 * 0.6 + 99.0 * 0.2) / 10.0).abs() < 1e-9,
            "{small}"
        );
    }
}
