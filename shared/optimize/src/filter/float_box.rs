//! A box of outer points in floats, with what the error bound needs to know about it.

use pumpsynth_qe::{Rational, approximate};

/// The greatest `M` for which the error bound holds.
const MAX_MAGNITUDE: f64 = 1e50;

/// A box of outer points, which may be one point, and the adversary's range over it. It is set
/// again for each box, so that it allocates only once.
#[derive(Debug, Clone, Default)]
pub(crate) struct FloatBox {
    /// 1, then the middle of each outer variable.
    pub(super) centre: Vec<f64>,
    /// 0, then the half-width of each outer variable.
    pub(super) radius: Vec<f64>,
    pub(super) is_point: bool,
    /// The error bound's `M`, which bounds the outer variables and the adversary.
    pub(super) magnitude: f64,
    /// The error bound's factor `8 (n + 16) u`.
    pub(super) roundoff: f64,
    /// The adversary is never below this.
    pub(super) from: f64,
    /// Nor above this.
    pub(super) to: f64,
}

impl FloatBox {
    /// Moves to the box with these sides, and forgets the adversary's range.
    pub(super) fn set_sides(&mut self, sides: impl Iterator<Item = (f64, f64)>) {
        self.centre.clear();
        self.centre.push(1.0);
        self.radius.clear();
        self.radius.push(0.0);
        self.magnitude = 1.0;
        for (low, high) in sides {
            self.centre.push((low + high) / 2.0);
            self.radius.push((high - low) / 2.0);
            self.magnitude = self.magnitude.max(low.abs()).max(high.abs());
        }
        self.is_point = self.radius.iter().all(|radius| *radius == 0.0);

        // A cost has no more terms than this. `EPSILON` is twice the unit roundoff.
        let terms = (self.centre.len() + 1).pow(2);
        self.roundoff = 4.0 * f64::EPSILON * (terms + 16) as f64;
        self.from = -f64::MAX;
        self.to = f64::MAX;
    }

    /// Lets the adversary range from `from` to `to`, each of which may have been rounded.
    pub(crate) fn set_adversary(&mut self, from: f64, to: f64) {
        self.magnitude = self.magnitude.max(from.abs()).max(to.abs());
        let slack = self.roundoff * self.magnitude;
        self.from = from - slack;
        self.to = to + slack;
    }

    pub(super) fn has_usable_magnitude(&self) -> bool {
        self.magnitude <= MAX_MAGNITUDE
    }

    /// Whether the numbers are small enough for floats to prove anything.
    pub(crate) fn is_usable(&self) -> bool {
        self.has_usable_magnitude() && self.from.abs().max(self.to.abs()) <= 2.0 * MAX_MAGNITUDE
    }

    /// A value of the adversary as a float. If floats are not usable it is zero, which
    /// [`SpanBounds::UNKNOWN`](super::SpanBounds::UNKNOWN) may always hold.
    pub(crate) fn locate(&self, value: &Rational) -> f64 {
        if self.is_usable() {
            approximate(value)
        } else {
            0.0
        }
    }
}
