//! The guard's levels, as a result stores them.

use num_traits::Zero;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::model::Model;

/// Impossible readings are set aside for at most so many ticks.
const TICKS_BRIDGED: u32 = 5;

/// The readings at which the guard overrides the plan.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GuardLevels {
    /// Below this the pump must run. It is linear between its corners, which go from 0 to the
    /// period on the clock.
    pub low: Vec<Corner>,
    /// Above this the pump must stop.
    #[serde(serialize_with = "write_number", deserialize_with = "read_number")]
    pub high: Rational,
}

/// A corner of the low level.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Corner {
    /// On the clock.
    #[serde(serialize_with = "write_number", deserialize_with = "read_number")]
    pub time: Rational,
    /// A reading.
    #[serde(serialize_with = "write_number", deserialize_with = "read_number")]
    pub level: Rational,
}

impl GuardLevels {
    /// Whether the corners go in order from time zero to a period.
    pub(crate) fn spans(&self, period: &Rational) -> bool {
        let [first, .., last] = &self.low[..] else {
            return false;
        };
        first.time.is_zero()
            && last.time == *period
            && self.low.is_sorted_by(|one, next| one.time < next.time)
    }

    /// For how long the guard may do without a believed reading. The range in which the volume may
    /// then lie grows, and must never reach from the low level to the high one.
    pub(crate) fn bridge(&self, model: &Model) -> Rational {
        let [_, highest_low] = self.low_range();
        let [_, greatest_flow] = model.flow_range();
        let room = (&self.high - highest_low).max(Rational::zero());
        let longest = room / (greatest_flow + model.greatest_demand());
        longest.min(model.tick() * Int::from(TICKS_BRIDGED))
    }

    /// The least and the greatest value of the low level.
    pub fn low_range(&self) -> [Rational; 2] {
        let levels = || self.low.iter().map(|corner| corner.level.clone());
        [levels().min(), levels().max()].map(Option::unwrap_or_default)
    }
}

fn write_number<S: Serializer>(value: &Rational, out: S) -> Result<S::Ok, S::Error> {
    Surd::from(value.clone()).serialize(out)
}

fn read_number<'de, D: Deserializer<'de>>(input: D) -> Result<Rational, D::Error> {
    let number = Surd::deserialize(input)?;
    number
        .as_rational()
        .cloned()
        .ok_or_else(|| D::Error::custom("a guard's level or time must be a fraction"))
}
