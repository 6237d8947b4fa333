//! The guard's levels, as a result stores them.

use num_traits::Zero;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::model::Model;
use crate::model::curve::{Curve, Knot};

/// Impossible readings are set aside for at most so many ticks.
const TICKS_BRIDGED: u32 = 5;
const NOT_A_FRACTION: &str = "a level or its time must be a fraction";

/// The readings at which the guard overrides the policy. For a well, read every "below" as "above"
/// and the other way round: `low` is then the level above which the pumps must run.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
#[non_exhaustive]
pub struct GuardLevels {
    /// Below this the pump must run. It is linear between its corners, which go from 0 to the
    /// period on the clock.
    pub low: Vec<Corner>,
    /// Under levels: a pump that has rested need only start below this, though none may stop below
    /// `low`. It has the same times. If it is empty, `low` serves for both.
    pub rested_low: Vec<Corner>,
    /// Under levels: the rows of `tank.limits` whose `min` the guard keeps too, counted from 0. For a
    /// well it is their `max`.
    pub limits: Vec<usize>,
    /// Above this the pump must stop.
    pub high: Rational,
    pub(crate) is_for_well: bool,
}

/// The JSON of [`GuardLevels`], in which a well's levels have names of their own.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    #[serde(skip_serializing_if = "Option::is_none")]
    low: Option<Vec<Corner>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rested_low: Vec<Corner>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run_above: Option<Vec<Corner>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    start_above: Vec<Corner>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    limits: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    high: Option<Surd>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop_below: Option<Surd>,
}

impl From<GuardLevels> for Stored {
    fn from(levels: GuardLevels) -> Stored {
        let mut stored = Stored {
            limits: levels.limits,
            ..Stored::default()
        };
        let fields = (
            Some(levels.low),
            levels.rested_low,
            Some(levels.high.into()),
        );
        match levels.is_for_well {
            true => (stored.run_above, stored.start_above, stored.stop_below) = fields,
            false => (stored.low, stored.rested_low, stored.high) = fields,
        }
        stored
    }
}

impl TryFrom<Stored> for GuardLevels {
    type Error = &'static str;

    fn try_from(stored: Stored) -> Result<GuardLevels, &'static str> {
        const MISSING: &str = "a guard needs `low` and `high`, or `run_above` and `stop_below`";
        let is_for_well = stored.run_above.is_some();
        let (low, rested_low, high) = match is_for_well {
            true => (stored.run_above, stored.start_above, stored.stop_below),
            false => (stored.low, stored.rested_low, stored.high),
        };
        let (low, high) = low.zip(high).ok_or(MISSING)?;
        Ok(GuardLevels {
            low,
            rested_low,
            limits: stored.limits,
            high: high.as_rational().ok_or(NOT_A_FRACTION)?.clone(),
            is_for_well,
        })
    }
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
    /// Whether the pumps empty a well.
    #[doc(hidden)]
    pub fn is_for_well(&self) -> bool {
        self.is_for_well
    }

    /// Whether the corners go in order from time zero to a period.
    #[doc(hidden)]
    pub fn spans(&self, period: &Rational) -> bool {
        let [first, .., last] = &self.low[..] else {
            return false;
        };
        first.time.is_zero()
            && last.time == *period
            && self.low.is_sorted_by(|one, next| one.time < next.time)
            && times(self.rested_corners()).eq(times(&self.low))
    }

    /// The levels of a well from those of its image, or the other way round.
    #[doc(hidden)]
    pub fn mirrored(&self, pivot: &Rational) -> GuardLevels {
        let mirrored = |corner: &Corner| Corner {
            time: corner.time.clone(),
            level: pivot - &corner.level,
        };
        GuardLevels {
            low: self.low.iter().map(mirrored).collect(),
            rested_low: self.rested_low.iter().map(mirrored).collect(),
            limits: self.limits.clone(),
            high: pivot - &self.high,
            is_for_well: !self.is_for_well,
        }
    }

    /// The corners of the level below which a rested pump starts.
    #[doc(hidden)]
    pub fn rested_corners(&self) -> &[Corner] {
        match self.rested_low.is_empty() {
            true => &self.low,
            false => &self.rested_low,
        }
    }

    /// For how long the guard may do without a believed reading. The range in which the volume may
    /// then lie grows, and must never reach from the low level to the high one.
    #[doc(hidden)]
    pub fn bridge(&self, model: &Model) -> Rational {
        let [_, highest_low] = self.low_range();
        let greatest_flow = model.flow_range().most;
        let room = (&self.high - highest_low).max(Rational::zero());
        let longest = room / (greatest_flow + model.greatest_demand());
        longest.min(model.tick() * Int::from(TICKS_BRIDGED))
    }

    /// The least and the greatest value of the low level.
    pub fn low_range(&self) -> [Rational; 2] {
        range(&self.low)
    }

    /// The same for the level below which a rested pump starts.
    pub fn rested_range(&self) -> [Rational; 2] {
        range(self.rested_corners())
    }
}

fn range(corners: &[Corner]) -> [Rational; 2] {
    let levels = || corners.iter().map(|corner| corner.level.clone());
    [levels().min(), levels().max()].map(Option::unwrap_or_default)
}

fn times(corners: &[Corner]) -> impl Iterator<Item = &Rational> {
    corners.iter().map(|corner| &corner.time)
}

/// The straight lines through some corners.
pub fn curve(corners: &[Corner]) -> Curve {
    let knot = |corner: &Corner| Knot::new(corner.time.clone(), corner.level.clone());
    Curve(corners.iter().map(knot).collect())
}

pub(crate) fn write_number<S: Serializer>(value: &Rational, out: S) -> Result<S::Ok, S::Error> {
    Surd::from(value.clone()).serialize(out)
}

pub(crate) fn read_number<'de, D: Deserializer<'de>>(input: D) -> Result<Rational, D::Error> {
    let number = Surd::deserialize(input)?;
    number
        .as_rational()
        .cloned()
        .ok_or_else(|| D::Error::custom(NOT_A_FRACTION))
}
