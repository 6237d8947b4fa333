//! The pump.

use pumpsynth_qe::Rational;

/// What the pump delivers, and how it may be switched.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pump {
    /// The inflow while it is on.
    pub rate: Rational,
    /// The energy that it uses in one unit of time while on. A model with a tariff has it.
    pub power: Option<Rational>,
    /// The most runs in a cycle. Under levels it bounds their mean, and zero stands for no bound.
    pub activations: usize,
    /// The shortest run.
    pub min_on: Rational,
    /// The shortest rest, which also comes before the first run.
    pub min_off: Rational,
}
