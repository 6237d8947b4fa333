//! Equal pumps in parallel: how many there are, and what they deliver at each stage and volume.

use num_traits::{One, ToPrimitive, Zero};
use pumpsynth_exact::Range;
use pumpsynth_qe::{Int, Rational, approximate};

/// The pumps as a whole. A *stage* is a number of them running.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Station {
    /// How many there are.
    pub count: usize,
    /// How many of those are spare.
    pub standby: usize,
    /// Whether they empty a well, and do not fill a tank.
    pub empties: bool,
    /// From one pump up, as far as the model states them. There is at least one.
    pub(crate) stages: Vec<Stage>,
}

/// What some pumps do together.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Stage {
    /// Their flow.
    pub rate: ByVolume,
    /// The energy that they use in a unit of time. Every stage has it, or none.
    pub power: Option<ByVolume>,
}

/// Values at evenly spaced volumes from the tank's minimum to its maximum, joined by straight lines.
/// A single one holds at every volume.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ByVolume(pub(crate) Vec<Rational>);

impl Station {
    /// The most pumps that run together.
    pub fn duty(&self) -> usize {
        self.count - self.standby
    }

    /// What so many pumps do. Beyond the stages that are stated, they add up.
    pub fn stage(&self, running: usize) -> Stage {
        let stated = running.clamp(1, self.stages.len());
        let factor = Rational::new(Int::from(running as u64), Int::from(stated as u64));
        let stage = &self.stages[stated - 1];
        Stage {
            rate: stage.rate.times(&factor),
            power: stage.power.as_ref().map(|power| power.times(&factor)),
        }
    }

    /// The same pumps, with the tank upside down.
    pub(super) fn mirrored(&self) -> Station {
        let reversed = |values: &ByVolume| ByVolume(values.0.iter().rev().cloned().collect());
        let stages = self.stages.iter().map(|stage| Stage {
            rate: reversed(&stage.rate),
            power: stage.power.as_ref().map(reversed),
        });
        Station {
            empties: !self.empties,
            stages: stages.collect(),
            ..*self
        }
    }
}

impl ByVolume {
    fn times(&self, factor: &Rational) -> ByVolume {
        ByVolume(self.0.iter().map(|value| value * factor).collect())
    }

    /// The values, from the emptiest tank to the fullest.
    pub fn values(&self) -> &[Rational] {
        &self.0
    }

    /// The same in floats.
    pub fn in_floats(&self) -> Vec<f64> {
        self.0.iter().map(approximate).collect()
    }

    /// The share of the way up the tank at which each value holds.
    pub fn shares(&self) -> impl Iterator<Item = Rational> {
        let parts = Int::from(self.0.len().max(2) as u64 - 1);
        (0..self.0.len() as u64).map(move |index| Rational::new(index.into(), parts.clone()))
    }

    /// The value a share of the way up the tank. Beyond its limits it stays as it is there.
    pub fn at(&self, share: &Rational) -> Rational {
        let last = self.0.len() - 1;
        let share = share.clone().clamp(Rational::zero(), Rational::one());
        let place = share * Int::from(last as u64);
        let below = place.to_integer().to_usize().unwrap_or(last);
        let rise = &self.0[last.min(below + 1)] - &self.0[below];
        &self.0[below] + rise * (&place - place.floor())
    }

    /// The least value from the tank's minimum up to a share of the way.
    pub(crate) fn least_up_to(&self, share: &Rational) -> Rational {
        let passed = self.shares().zip(&self.0).filter(|(at, _)| at < share);
        passed.fold(self.at(share), |least, (_, value)| least.min(value.clone()))
    }

    /// The least and the greatest value.
    pub fn range(&self) -> Range {
        let values = || self.0.iter().cloned();
        let [least, most] = [values().min(), values().max()].map(Option::unwrap_or_default);
        Range::new(least, most)
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::{parse_number, readable};

    use super::*;

    #[test]
    fn a_curve_is_straight_between_its_values_and_flat_beyond_them() {
        let number = |text: &str| parse_number(text).unwrap();
        let curve = ByVolume(["10", "4", "8"].map(number).into());
        let shares = ["-1", "0.25", "0.75", "1", "2"].map(number);
        let values = shares.each_ref().map(|share| readable(&curve.at(share)));
        assert_eq!(values, ["10", "7", "6", "8", "8"]);
        let least = shares.map(|share| readable(&curve.least_up_to(&share)));
        assert_eq!(least, ["10", "7", "4", "4", "4"]);
    }
}
