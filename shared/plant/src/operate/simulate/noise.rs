//! The errors of one cycle.

use fastrand::Rng;
use num_traits::Zero;

use crate::Model;

/// An error is a whole number of these parts of its limit.
pub(super) const PARTS: i32 = 1000;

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
    /// Every error at its limit, all pushing the volume the same way. Each cycle draws which way. A last
    /// switch that can slip into the next cycle does so whenever that cycle is pushed up.
    Worst,
}

/// Each error in [`PARTS`], positive if it raises the true volume.
pub(super) struct Errors {
    pub(super) reading: i32,
    pub(super) switches: Vec<i32>,
    pub(super) demand: Vec<i32>,
    pub(super) pump: i32,
    /// Whether a last switch that can slip into the next cycle is as late as it can be, whatever its error.
    pub(super) seeks_overrun: bool,
}

impl Errors {
    pub(super) fn each(model: &Model, mut next: impl FnMut() -> i32) -> Errors {
        let reading = next();
        let mut many = |count: usize| (0..count).map(|_| next()).collect();
        let switches = many(2 * model.pump.activations);
        let mut demand: Vec<i32> = many(model.demand.len());
        if model.is_banded() {
            // Only the same share of the way to one edge, all cycle long, is sure to stay in the band.
            let share = demand[0];
            demand.fill(share);
        }
        // An exact pump takes no draw, so that a seed keeps its errors for such a model.
        let pump = if model.uncertainty.pump_rate.is_zero() {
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

    pub(super) fn draw(model: &Model, noise: Noise, rng: &mut Rng) -> Errors {
        let side = if rng.bool() { PARTS } else { -PARTS };
        Errors::each(model, || match noise {
            Noise::None => 0,
            Noise::Random => rng.i32(-PARTS..=PARTS),
            Noise::Worst => side,
        })
    }
}
