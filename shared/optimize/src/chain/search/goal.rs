//! What a search is for, the intervals that a box then stands for, and what is good enough.

use std::fmt;
use std::str::FromStr;

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Int, NumberError, Rational, parse_number, readable};

use super::frontier::{L, OpenBox, U};
use crate::algebra::{Ends, Surd};
use crate::search::Grid;

/// What a search is for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// The best cell of a grid.
    Best(&'a Grid),
    /// The same, by evaluating every cell.
    Every(&'a Grid),
    /// The same, with the value of each.
    Listed(&'a Grid),
    /// A proof that no real L and U have a value below `bound`. Boxes count in squares of `size`.
    Above {
        /// With none, the proof is that nothing is stable.
        bound: Option<Rational>,
        /// The side of a square.
        size: Rational,
    },
}

impl<'a> Goal<'a> {
    /// `None` for a proof over all real L and U.
    pub(super) fn grid(&self) -> Option<&'a Grid> {
        match self {
            Goal::Best(grid) | Goal::Every(grid) | Goal::Listed(grid) => Some(grid),
            Goal::Above { .. } => None,
        }
    }

    /// Whether it is a proof over all real L and U, whose boxes count in squares.
    pub(super) fn is_proof(&self) -> bool {
        matches!(self, Goal::Above { .. })
    }

    /// Whether every cell is to be evaluated.
    pub(super) fn is_exhaustive(&self) -> bool {
        matches!(self, Goal::Every(_) | Goal::Listed(_))
    }

    /// Whether the value of each cell is to be returned.
    pub(super) fn is_listed(&self) -> bool {
        matches!(self, Goal::Listed(_))
    }

    /// The distance from one index to the next.
    pub(super) fn step(&self) -> &Rational {
        match self {
            Goal::Best(grid) | Goal::Every(grid) | Goal::Listed(grid) => grid.step(),
            Goal::Above { size, .. } => size,
        }
    }

    /// A cell is a point, but a square reaches one step past its index.
    pub(super) fn overhang(&self) -> i64 {
        self.is_proof().into()
    }

    /// The widest interval of a box, which is that of its corner.
    pub(super) fn widest(&self, open_box: &OpenBox) -> Ends {
        let least_low = self.coordinate(open_box.low[L]);
        let greatest_high = self.coordinate(open_box.high[U] + self.overhang());
        [least_low, greatest_high]
    }

    /// A box's greatest L and its least U, which may be the wrong way round.
    pub(super) fn narrowest(&self, open_box: &OpenBox) -> Ends {
        let greatest_low = self.coordinate(open_box.high[L] + self.overhang());
        let least_high = self.coordinate(open_box.low[U]);
        [greatest_low, least_high]
    }

    /// Whether a box's corner is a cell of the grid.
    pub(super) fn has_cell_at_corner(&self, open_box: &OpenBox) -> bool {
        self.grid().is_some_and(|grid| open_box.has_corner_on(grid))
    }

    fn coordinate(&self, index: i64) -> Rational {
        self.step() * Int::from(index)
    }
}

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
