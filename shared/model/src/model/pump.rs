//! The pump.

use pumpsynth_qe::{Rational, readable};

use crate::model::station::Station;

/// The most runs that a plan may have in a cycle.
pub(crate) const MAX_ACTIVATIONS: usize = 24;

/// What the pump delivers, and how it may be switched.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pump {
    /// The flow while it is on. Of several pumps, or a curve, that of one at `tank.min`.
    pub rate: Rational,
    /// The energy that it uses in one unit of time, likewise. A model with a tariff has it.
    pub power: Option<Rational>,
    /// The most runs in a cycle. Under levels it bounds their mean, and zero stands for no bound.
    pub activations: usize,
    /// The shortest run.
    pub min_on: Rational,
    /// The shortest rest, which also comes before the first run.
    pub min_off: Rational,
    pub(crate) station: Station,
}

#[doc(hidden)]
impl Pump {
    /// The shortest run and the shortest rest, for code that treats the two alike.
    pub fn least_times(&self) -> [&Rational; 2] {
        [&self.min_on, &self.min_off]
    }

    /// What is said of them, with the pump as its subject.
    pub fn least_times_in_words(&self) -> String {
        let [run, rest] = self.least_times().map(readable);
        format!("runs at least {run} and rests at least {rest}")
    }
}
