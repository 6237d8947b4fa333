//! The demand that a guard is made for. [`crate::guard`] derives its levels.

use std::fmt;

use num_traits::One;
use pumpsynth_qe::{Rational, readable};

/// The demand that the tank must survive: anything from zero up to this.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum GuardDemand {
    /// This rate, at any time.
    Rate(Rational),
    /// This many times the highest rate known for each time of the clock.
    Factor(Rational),
    /// Over any stretch of time, this many times the most that the log drew in that stretch of the
    /// clock.
    Surge(Rational),
}

impl GuardDemand {
    /// Its key in the `[guard]` table, and the number there.
    pub(crate) fn key_and_value(&self) -> (&'static str, &Rational) {
        match self {
            GuardDemand::Rate(rate) => ("demand", rate),
            GuardDemand::Factor(factor) => ("factor", factor),
            GuardDemand::Surge(factor) => ("surge", factor),
        }
    }
}

/// As in "up to 1.25 times the highest rate known for the time".
impl fmt::Display for GuardDemand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (factor, known) = match self {
            GuardDemand::Rate(rate) => return write!(out, "up to {}", readable(rate)),
            GuardDemand::Factor(factor) => (factor, "the highest rate known for the time"),
            GuardDemand::Surge(factor) => (
                factor,
                "the greatest volume known for any stretch of the clock",
            ),
        };
        match factor.is_one() {
            true => write!(out, "up to {known}"),
            false => write!(out, "up to {} times {known}", readable(factor)),
        }
    }
}
