//! The states in which a cycle may begin.

use num_traits::Zero;
use pumpsynth_exact::Rational;

/// Some states in which a cycle may begin.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The least and the greatest true volume.
    pub volumes: [Rational; 2],
    /// The last switch of the cycle before comes at most this long after the reading.
    pub overrun: Rational,
}

impl State {
    /// Any of some volumes, with the pump off.
    pub(super) fn at_rest(volumes: [Rational; 2]) -> State {
        State {
            volumes,
            overrun: Rational::zero(),
        }
    }
}
