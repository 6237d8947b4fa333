//! The errors of one cycle.

use fastrand::Rng;
use num_traits::Zero;
use pumpsynth_model::Model;

/// An error is a whole number of these parts of its limit.
pub(crate) const PARTS: i32 = 1000;

/// Which errors to simulate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Noise {
    /// None.
    None,
    /// Each error anywhere within its limit, drawn anew for each reading, switch and segment, and
    /// each cycle for the pump's flow and for a demand that is a band.
    Random,
    /// Every error at its limit, all pushing the volume the same way. Each cycle draws which way. A
    /// last switch that can slip into the next cycle does so whenever that cycle is pushed up.
    Worst,
}

/// One cycle's errors. Each is in [`PARTS`], and is positive if it raises the true volume.
pub(crate) struct Errors {
    /// By how much the true volume is above the reading.
    pub(crate) reading: i32,
    /// For each switch: how early an on comes, or how late an off.
    pub(crate) switches: Vec<i32>,
    /// For each segment: how far its rate is below the nominal one.
    pub(crate) demand: Vec<i32>,
    /// How far the pump's flow is above its rate.
    pub(crate) pump: i32,
    /// Whether a last switch that can slip into the next cycle is as late as it can be, whatever
    /// its error.
    pub(crate) seeks_overrun: bool,
}

impl Errors {
    /// Takes each error from `next`. What a seed gives depends on the order of those calls.
    pub(crate) fn from_fn(model: &Model, mut next: impl FnMut() -> i32) -> Errors {
        let reading = next();
        let switches = (0..2 * model.pump().activations).map(|_| next()).collect();
        let mut demand: Vec<i32> = model.demand().iter().map(|_| next()).collect();
        if model.is_banded() {
            // Only the same share of the way to one edge, all cycle long, is sure to stay in the
            // band.
            let share = demand[0];
            demand.fill(share);
        }
        // An exact pump takes no draw, so that a seed keeps its errors for such a model.
        let pump = if model.uncertainty().pump_rate.is_zero() {
            0
        } else {
            next()
        };
        Errors {
            reading,
            switches,
            demand,
            pump,
            seeks_overrun: false,
        }
    }

    /// The errors of one more cycle.
    pub(crate) fn draw(model: &Model, noise: Noise, rng: &mut Rng) -> Errors {
        let at_limit = if rng.bool() { PARTS } else { -PARTS };
        Errors::from_fn(model, || match noise {
            Noise::None => 0,
            Noise::Random => rng.i32(-PARTS..=PARTS),
            Noise::Worst => at_limit,
        })
    }
}
