//! Linear terms in the start volume, with integer coefficients, and their exact signs.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use num_integer::Integer;
use num_traits::{Signed, Zero};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};

use crate::scaled::scaled;

/// `constant + slope * v0`, in a unit that its user knows.
#[derive(Debug, Clone)]
pub(super) struct Line {
    pub(super) constant: Int,
    pub(super) slope: Int,
}

impl Line {
    pub(super) fn level(constant: Int) -> Line {
        Line {
            constant,
            slope: Int::ZERO,
        }
    }

    /// The true value at a start, if the line counts `unit` for one.
    pub(super) fn at(&self, start: &Surd, unit: &Int) -> Surd {
        start.apply(
            &[&self.constant, &self.slope, &Int::ZERO]
                .map(|top| Rational::new(top.clone(), unit.clone())),
        )
    }

    /// The start at which a line that is not level has this value, not in lowest terms.
    pub(super) fn reaches(&self, value: &Int) -> Rational {
        Rational::new_raw(
            (value - &self.constant) * self.slope.signum(),
            self.slope.abs(),
        )
    }
}

impl Add<&Line> for &Line {
    type Output = Line;
    fn add(self, other: &Line) -> Line {
        Line {
            constant: &self.constant + &other.constant,
            slope: &self.slope + &other.slope,
        }
    }
}

impl Sub<&Line> for &Line {
    type Output = Line;
    fn sub(self, other: &Line) -> Line {
        Line {
            constant: &self.constant - &other.constant,
            slope: &self.slope - &other.slope,
        }
    }
}

impl Mul<&Int> for &Line {
    type Output = Line;
    fn mul(self, factor: &Int) -> Line {
        Line {
            constant: &self.constant * factor,
            slope: &self.slope * factor,
        }
    }
}

/// A start volume, as `(plain + root) / denominator` for a `root` that is zero or irrational.
pub(super) struct Start {
    plain: Int,
    root_sign: Int,
    root_squared: Int,
    denominator: Int,
    /// The start lies within one of this many [`GRAINS`]. These short numbers settle most signs.
    grains: Int,
}

/// The grains in a unit of volume.
const GRAINS: i64 = 1 << 40;

impl Start {
    pub(super) fn new(start: &Surd) -> Start {
        let (plain, Some((factor, radicand))) = start.parts() else {
            return Start::rational(start.parts().0);
        };
        let factor_above = factor.numer() * plain.denom();
        let root_squared = &factor_above * &factor_above * radicand;
        Start::of(
            plain.numer() * factor.denom(),
            factor_above.signum(),
            root_squared,
            plain.denom() * factor.denom(),
        )
    }

    pub(super) fn rational(start: &Rational) -> Start {
        Start::of(
            start.numer().clone(),
            Int::ZERO,
            Int::ZERO,
            start.denom().clone(),
        )
    }

    fn of(plain: Int, root_sign: Int, root_squared: Int, denominator: Int) -> Start {
        let grain = Int::from(GRAINS);
        let root = (&root_squared * &grain * &grain).isqrt() * &root_sign;
        let grains = (&plain * &grain + root).div_floor(&denominator);
        Start {
            plain,
            root_sign,
            root_squared,
            denominator,
            grains,
        }
    }

    fn sign(&self, line: &Line) -> Ordering {
        let plain = &line.constant * &self.denominator + &line.slope * &self.plain;
        let root_sign = (line.slope.signum() * &self.root_sign).sign();
        if root_sign.is_eq() || plain.is_zero() || plain.sign() == root_sign {
            return plain.sign().then(root_sign);
        }
        // The root is irrational, so the two parts never cancel.
        if &plain * &plain > &self.root_squared * &line.slope * &line.slope {
            plain.sign()
        } else {
            root_sign
        }
    }

    /// A test of how the line's value here compares with a number of `unit`s.
    fn comparer(&self, line: &Line, unit: &Int) -> impl Fn(&Int) -> Ordering {
        let grain = Int::from(GRAINS);
        let roughly = &line.constant * &grain + &line.slope * &self.grains;
        let least = &roughly - &line.slope.abs();
        let greatest = roughly + line.slope.abs();
        let unit_in_grains = unit * &grain;
        move |count| match count * &unit_in_grains {
            number if number < least => Ordering::Greater,
            number if number > greatest => Ordering::Less,
            _ => self.sign(&(line - &Line::level(count * unit))),
        }
    }

    pub(super) fn is_negative(&self, line: &Line) -> bool {
        self.comparer(line, &Int::ZERO)(&Int::ZERO).is_lt()
    }

    /// Whether a polynomial, given as its coefficients of 1, v0 and v0², is below a bound here.
    pub(super) fn is_below(&self, polynomial: &[Rational; 3], bound: &Rational) -> bool {
        let unit = polynomial
            .iter()
            .fold(bound.denom().clone(), |unit, coefficient| {
                unit * coefficient.denom()
            });
        let [c0, c1, c2] = polynomial
            .each_ref()
            .map(|coefficient| scaled(coefficient, &unit));
        // Here (denominator * v0 - plain)² is root², which turns v0² into a line.
        let squared = &self.denominator * &self.denominator;
        self.is_negative(&Line {
            constant: (c0 - scaled(bound, &unit)) * &squared
                + &c2 * &(&self.root_squared - &(&self.plain * &self.plain)),
            slope: c1 * squared + c2 * &self.plain * &self.denominator * Int::from(2),
        })
    }

    /// Of some ascending marks, each counting `unit`s, the index of the stretch between two of them
    /// that holds a time. A mark belongs to the stretch that it begins, and the last to the last.
    pub(super) fn stretch_of(&self, time: &Line, marks: &[Int], unit: &Int) -> usize {
        let compare = self.comparer(time, unit);
        marks[1..marks.len() - 1].partition_point(|mark| compare(mark).is_ge())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_tie_is_settled_exactly() {
        // The fractions top/bottom close in on the root of 2, from each side in turn.
        for (start, side) in [("0 + 1*sqrt(2)", 1), ("0 + -1*sqrt(2)", -1)] {
            let start = Start::new(&start.parse().unwrap());
            let [mut top, mut bottom] = [Int::from(1), Int::from(1)];
            for step in 0..80 {
                let excess = Line {
                    constant: top.clone(),
                    slope: &bottom * &Int::from(-side),
                };
                assert_eq!(start.is_negative(&excess), step % 2 == 0);
                [top, bottom] = [&top + &bottom + &bottom, top + bottom];
            }
        }
    }

    #[test]
    fn signs_agree_with_the_slow_arithmetic() {
        for start in ["-3/2", "0", "1/3", "1/3 + 2/5*sqrt(7)", "2 + -3*sqrt(2)"] {
            let start: Surd = start.parse().unwrap();
            for (constant, slope) in
                (-9..9).flat_map(|constant| (-4..4).map(move |slope| (constant, slope)))
            {
                let line = Line {
                    constant: constant.into(),
                    slope: slope.into(),
                };
                let expected = line
                    .at(&start, &2.into())
                    .cmp(&Rational::from(Int::from(3)).into());
                assert_eq!(
                    Start::new(&start).comparer(&line, &2.into())(&3.into()),
                    expected
                );

                let polynomial =
                    [constant, slope, -1].map(|top| Rational::new(top.into(), 3.into()));
                let bound = Rational::new((-1).into(), 2.into());
                let is_below = start.apply(&polynomial) < bound.clone().into();
                assert_eq!(Start::new(&start).is_below(&polynomial, &bound), is_below);
            }
        }
    }
}
