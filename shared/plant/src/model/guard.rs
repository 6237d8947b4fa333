//! The demand that a guard is made for. [`crate::guard`] derives its levels.

use std::fmt;

use pumpsynth_qe::{Rational, readable};

/// The demand that the tank must survive: anything from zero up to this.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum GuardDemand {
    /// This rate, at any time.
    Rate(Rational),
    /// This many times the highest rate known for each time of the clock.
    Factor(Rational),
}

/// As in "up to 1.25 times the highest rate known for the time".
impl fmt::Display for GuardDemand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            GuardDemand::Rate(rate) => write!(out, "up to {}", readable(rate)),
            GuardDemand::Factor(factor) => write!(
                out,
                "up to {} times the highest rate known for the time",
                readable(factor)
            ),
        }
    }
}
