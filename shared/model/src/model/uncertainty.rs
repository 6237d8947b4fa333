//! The errors of the plant, and the margin that the search leaves for them.

use std::fmt;

use pumpsynth_qe::{Rational, readable};

/// The errors that a controller must survive.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// By how much a demand other than zero may be off.
    pub demand_rate: Rational,
    /// The share of a segment's rate that is added to that error.
    pub demand_share: Rational,
    /// By how much the pump's flow may be off. It is less than the pump's rate.
    pub pump_rate: Rational,
    /// By how much the reading of the start volume may be off.
    pub volume: Rational,
    /// By how much each switch may be early or late.
    pub time: Rational,
    /// How far the clock may be wrong, or jump, with the guard's claim still holding, if the model
    /// says.
    pub clock: Option<Rational>,
    /// How errors of reading and timing are allowed for.
    pub margin: Margin,
}

/// How errors of reading and timing are allowed for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Margin {
    /// Narrow the tank and the end-of-cycle interval by this much on both sides.
    Fixed(Rational),
    /// The same, by [`crate::Model::error_bound`].
    Bound,
    /// Check the lowest and the highest possible trajectory, with no blanket margin.
    WorstCase,
}

impl fmt::Display for Margin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Margin::Fixed(margin) => out.write_str(&readable(margin)),
            Margin::Bound => out.write_str("bound"),
            Margin::WorstCase => out.write_str("worst-case"),
        }
    }
}
