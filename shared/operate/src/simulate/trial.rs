//! What to simulate, and how the volume is reported along the way.

use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use serde::Serialize;

use super::noise::Noise;

/// What to simulate.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// How many cycles. At least one is run.
    pub cycles: u64,
    /// The true volume at the start of the first.
    #[serde(serialize_with = "as_number")]
    pub start: Rational,
    /// The errors.
    pub noise: Noise,
    /// The same seed gives the same errors.
    pub seed: u64,
}

fn as_number<S: serde::Serializer>(value: &Rational, out: S) -> Result<S::Ok, S::Error> {
    Surd::from(value.clone()).serialize(out)
}

impl Trial {
    /// One cycle without errors.
    pub fn new(start: Rational) -> Trial {
        Trial {
            cycles: 1,
            start,
            noise: Noise::None,
            seed: 0,
        }
    }
}

/// The state of the plant from one corner of the volume until the next.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Since the first reading.
    pub time: f64,
    /// The true volume.
    pub volume: f64,
    /// Whether a pump runs.
    pub is_on: bool,
    /// How many do.
    pub running: usize,
    /// The true outflow, or a well's inflow.
    pub demand: f64,
}

/// Takes each cycle's number, its points, and those of the [`Baseline`](crate::Baseline).
pub type Trace<'a> = &'a mut dyn FnMut(u64, &[Point], &[Point]);
