//! The least that a log's energy could have cost, with all its demand known.
//!
//! Each stretch offers what the pump can deliver in it, at its price. Offers are kept for as long as
//! the tank could hold them, and the dearest are dropped when it could not. When the tank would fall
//! below its limit, the cheapest that are left are taken. That solves the linear programme.

use std::collections::BTreeMap;

use pumpsynth_control::simulation::{Draw, Plant};

/// What could still have been pumped, by the rank of its price.
struct Offers {
    /// The distinct costs of a unit of volume, in order.
    prices: Vec<f64>,
    volumes: BTreeMap<usize, f64>,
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
            cost += part * self.prices[*offer.key()];
            *offer.get_mut() -= part;
            if *offer.get() <= 0.0 {
                offer.remove();
            }
        }
        self.total -= wanted - left;
        [wanted - left, cost]
    }
}

/// The least mean bill of a period, from a first volume. The tank may end at any level.
pub(super) fn least_bill(
    plant: &Plant,
    cycles: impl Iterator<Item = Vec<Draw>>,
    start: f64,
) -> f64 {
    let mut prices = Vec::from_iter(plant.slots.iter().map(|slot| slot.price / plant.flow));
    prices.sort_by(f64::total_cmp);
    prices.dedup();
    let mut offers = Offers {
        prices,
        volumes: BTreeMap::new(),
        total: 0.0,
    };
    let [min, max] = plant.tank;
    let [mut volume, mut paid, mut elapsed] = [start, 0.0, 0.0];
    for cycle in cycles {
        let mut time = 0.0;
        for stretch in plant.stretches(&cycle) {
            let length = stretch.until - time;
            time = stretch.until;
            let price = stretch.slot.price / plant.flow;
            let rank = offers.prices.partition_point(|other| *other < price);
            *offers.volumes.entry(rank).or_default() += plant.flow * length;
            offers.total += plant.flow * length;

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
        .map(|(rank, volume)| offers.prices[*rank] * volume);
    let earned: f64 = costs.filter(|cost| *cost < 0.0).sum();
    (paid + earned) * plant.period / elapsed
}

#[cfg(test)]
mod tests {
    use super::super::fixture::plant;
    use super::*;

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
