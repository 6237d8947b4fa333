//! How close to the best is good enough.

use std::fmt;
use std::str::FromStr;

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Int, NumberError, Rational, parse_number, readable};

use crate::algebra::Surd;

/// By how much a cell may beat the controller in hand. It is written `0.5` or `1%`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tolerance {
    /// This much.
    Absolute(Rational),
    /// This share of the size of the controller's value.
    Relative(Rational),
}

impl Tolerance {
    /// Whether a value is within the tolerance of a lower bound.
    pub fn admits(&self, value: &Surd, bound: &Surd) -> bool {
        let least = match self {
            Tolerance::Absolute(amount) => value.plus(&-amount),
            Tolerance::Relative(share) => {
                let factor = if value.sign().is_lt() {
                    Rational::one() + share
                } else {
                    Rational::one() - share
                };
                value.apply(&[Rational::zero(), factor, Rational::zero()])
            }
        };
        *bound >= least
    }
}

impl FromStr for Tolerance {
    type Err = NumberError;

    /// A negative tolerance is malformed.
    fn from_str(text: &str) -> Result<Tolerance, NumberError> {
        let percent = text.trim().strip_suffix('%');
        let number = parse_number(percent.unwrap_or(text))?;
        if number.is_negative() {
            return Err(NumberError::Malformed);
        }
        match percent {
            Some(_) => Ok(Tolerance::Relative(number / Int::from(100))),
            None => Ok(Tolerance::Absolute(number)),
        }
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tolerance::Absolute(amount) => out.write_str(&readable(amount)),
            Tolerance::Relative(share) => write!(out, "{}%", readable(&(share * Int::from(100)))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admits(tolerance: &str, value: &str, bound: &str) -> bool {
        tolerance
            .parse::<Tolerance>()
            .unwrap()
            .admits(&value.parse().unwrap(), &bound.parse().unwrap())
    }

    #[test]
    fn a_share_is_of_the_size_of_the_value() {
        assert!(admits("1%", "200", "198") && !admits("1%", "200", "197.99"));
        assert!(admits("1 %", "-200", "-202") && !admits("1%", "-200", "-202.01"));
        assert!(admits("0.5", "0", "-0.5") && !admits("50%", "0", "-0.001"));
    }
}
