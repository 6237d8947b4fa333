//! Arithmetic on prices that are constant in steps from time 0. No steps stand for no price.

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational, approximate, parse_number, rounded};

/// A stretch of constant price, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TariffStep {
    /// The time at which it ends.
    pub until: Rational,
    /// The price of one unit of energy, which may be negative.
    pub price: Rational,
}

/// A stretch of prices that repeat, moved to begin at 0.
pub(crate) fn window(steps: &[TariffStep], from: &Rational, length: &Rational) -> Vec<TariffStep> {
    let Some(last) = steps.last() else {
        return Vec::new();
    };
    let mut part = Vec::new();
    let mut lap = -(from % &last.until);
    for step in steps.iter().cycle() {
        let until = (&lap + &step.until).min(length.clone());
        let is_last = until == *length;
        if until > Rational::zero() {
            let price = step.price.clone();
            part.push(TariffStep { until, price });
        }
        if is_last {
            break;
        } else if step.until == last.until {
            lap = lap + &last.until;
        }
    }
    TariffStep::joined(part)
}

/// One after the other.
pub(crate) fn chained<'a>(parts: impl Iterator<Item = &'a [TariffStep]>) -> Vec<TariffStep> {
    let mut whole: Vec<TariffStep> = Vec::new();
    for part in parts {
        let start = whole
            .last()
            .map(|last| last.until.clone())
            .unwrap_or_default();
        whole.extend(part.iter().map(|step| TariffStep {
            until: &start + &step.until,
            price: step.price.clone(),
        }));
    }
    TariffStep::joined(whole)
}

/// Of two that are equally long, unless one is empty.
pub(crate) fn sum(one: &[TariffStep], other: &[TariffStep]) -> Vec<TariffStep> {
    let mut ends = Vec::from_iter(one.iter().chain(other).map(|step| &step.until));
    ends.sort();
    ends.dedup();
    let step = |until: &Rational| {
        let [one, other] = [one, other].map(|steps| {
            let within = steps.get(steps.partition_point(|step| step.until < *until));
            within.map(|step| step.price.clone()).unwrap_or_default()
        });
        TariffStep {
            until: until.clone(),
            price: one + other,
        }
    };
    TariffStep::joined(ends.into_iter().map(step).collect())
}

/// Every price times a factor.
pub(crate) fn times(steps: &[TariffStep], factor: &Rational) -> Vec<TariffStep> {
    let step = |step: &TariffStep| TariffStep {
        until: step.until.clone(),
        price: &step.price * factor,
    };
    steps.iter().map(step).collect()
}

/// The mean of some with their weights. It is rounded, unless they are all the same.
pub(crate) fn mean(weighted: impl Iterator<Item = (Vec<TariffStep>, u32)>) -> Vec<TariffStep> {
    let mut all = Vec::from_iter(weighted);
    if all.iter().all(|(steps, _)| *steps == all[0].0) {
        return all.pop().unwrap_or_default().0;
    }
    let total: u32 = all.iter().map(|(_, weight)| weight).sum();
    let mut mean = Vec::new();
    for (steps, weight) in all {
        let share = Rational::new(Int::from(weight), Int::from(total));
        mean = sum(&mean, &times(&steps, &share));
    }
    for step in &mut mean {
        step.price = to_seven_digits(approximate(&step.price));
    }
    TariffStep::joined(mean)
}

/// A mean price, short enough to be stored.
pub(crate) fn to_seven_digits(price: f64) -> Rational {
    parse_number(&rounded(price)).unwrap_or_default()
}
