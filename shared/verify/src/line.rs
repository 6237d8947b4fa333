//! Linear terms in the reading, and their exact signs. Their coefficients are integers, because
//! reducing long fractions is slow.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use num_integer::Integer;
use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, Range, Rational, Surd, scaled};

/// `constant + slope * reading`, in a unit that its user knows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Line {
    pub(crate) constant: Int,
    pub(crate) slope: Int,
}

/// A reading strictly inside a range, at which two lines cross.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Crossing(pub(crate) Rational);

impl Line {
    /// A line that does not depend on the reading.
    pub(crate) fn fixed(constant: Int) -> Line {
        Line {
            constant,
            slope: Int::ZERO,
        }
    }

    /// The value at a reading, times the reading's denominator.
    pub(crate) fn at(&self, reading: &Rational) -> Int {
        &self.constant * reading.denom() + &self.slope * reading.numer()
    }

    /// The true value at a reading, if the line counts `unit` for one.
    pub(crate) fn value(&self, reading: &Surd, unit: &Int) -> Surd {
        let numerators = [&self.constant, &self.slope, &Int::ZERO];
        let polynomial = numerators.map(|numerator| Rational::new(numerator.clone(), unit.clone()));
        reading.apply(&polynomial)
    }

    /// The reading at which a line that is not fixed has this value, not in lowest terms.
    pub(crate) fn reaches(&self, value: &Int) -> Rational {
        Rational::new_raw(
            (value - &self.constant) * self.slope.signum(),
            self.slope.abs(),
        )
    }

    /// The two lines as the lesser and the greater, if they keep one order over the whole range.
    pub(crate) fn ordered(self, other: Line, range: &Range) -> Result<[Line; 2], Crossing> {
        let excess = &self - &other;
        let at_ends = range.ends().map(|reading| excess.at(reading));
        if !at_ends.iter().any(Signed::is_positive) {
            Ok([self, other])
        } else if !at_ends.iter().any(Signed::is_negative) {
            Ok([other, self])
        } else {
            Err(Crossing(excess.reaches(&Int::ZERO).reduced()))
        }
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

/// A reading, as `(rational + root) / denominator` for a `root` that is zero or irrational.
pub(crate) struct Reading {
    rational: Int,
    /// One of -1, 0 and 1.
    root_sign: Int,
    root_squared: Int,
    denominator: Int,
    /// The reading times [`APPROXIMATION_SCALE`], to within one. This short number settles most
    /// signs.
    approximation: Int,
}

/// A reading is approximated to one such part of a unit of volume.
const APPROXIMATION_SCALE: i64 = 1 << 40;

impl Reading {
    pub(crate) fn new(reading: &Surd) -> Reading {
        let (rational, Some((factor, radicand))) = reading.parts() else {
            return Reading::rational(reading.parts().0);
        };
        let scaled_factor = factor.numer() * rational.denom();
        let root_squared = &scaled_factor * &scaled_factor * radicand;
        Reading::from_parts(
            rational.numer() * factor.denom(),
            scaled_factor.signum(),
            root_squared,
            rational.denom() * factor.denom(),
        )
    }

    pub(crate) fn rational(reading: &Rational) -> Reading {
        Reading::from_parts(
            reading.numer().clone(),
            Int::ZERO,
            Int::ZERO,
            reading.denom().clone(),
        )
    }

    fn from_parts(rational: Int, root_sign: Int, root_squared: Int, denominator: Int) -> Reading {
        let scale = Int::from(APPROXIMATION_SCALE);
        let root = (&root_squared * &scale * &scale).isqrt() * &root_sign;
        let approximation = (&rational * &scale + root).div_floor(&denominator);
        Reading {
            rational,
            root_sign,
            root_squared,
            denominator,
            approximation,
        }
    }

    /// The exact sign of a line here.
    fn sign(&self, line: &Line) -> Ordering {
        let rational = &line.constant * &self.denominator + &line.slope * &self.rational;
        let root_sign = (line.slope.signum() * &self.root_sign).sign();
        if root_sign.is_eq() || rational.is_zero() || rational.sign() == root_sign {
            return rational.sign().then(root_sign);
        }
        // The root is irrational, so the two parts never cancel.
        if &rational * &rational > &self.root_squared * &line.slope * &line.slope {
            rational.sign()
        } else {
            root_sign
        }
    }

    /// A test of how the line's value here compares with a number of `unit`s.
    fn comparator(&self, line: &Line, unit: &Int) -> impl Fn(&Int) -> Ordering {
        let scale = Int::from(APPROXIMATION_SCALE);
        // The line's value is within its slope of its value at the approximation.
        let roughly = &line.constant * &scale + &line.slope * &self.approximation;
        let least = &roughly - &line.slope.abs();
        let greatest = roughly + line.slope.abs();
        let scaled_unit = unit * &scale;
        move |count| match count * &scaled_unit {
            number if number < least => Ordering::Greater,
            number if number > greatest => Ordering::Less,
            _ => self.sign(&(line - &Line::fixed(count * unit))),
        }
    }

    pub(crate) fn is_negative(&self, line: &Line) -> bool {
        self.comparator(line, &Int::ZERO)(&Int::ZERO).is_lt()
    }

    /// Whether a polynomial, given as its coefficients of 1, v0 and v0², is below a bound here.
    pub(crate) fn is_below(&self, polynomial: &[Rational; 3], bound: &Rational) -> bool {
        let mut unit = bound.denom().clone();
        for coefficient in polynomial {
            unit = unit * coefficient.denom();
        }
        let [constant, linear, square] = polynomial.each_ref().map(|term| scaled(term, &unit));
        let constant = constant - scaled(bound, &unit);

        // Here (denominator * v0 - rational)² is root², so (denominator * v0)² is a line in v0.
        let v0_squared = Line {
            constant: &self.root_squared - &(&self.rational * &self.rational),
            slope: &self.rational * &self.denominator * Int::from(2),
        };
        let denominator_squared = &self.denominator * &self.denominator;
        self.is_negative(&Line {
            constant: constant * &denominator_squared + v0_squared.constant * &square,
            slope: linear * denominator_squared + v0_squared.slope * square,
        })
    }

    /// Of some ascending marks, each counting `unit`s, the index of the stretch between two of them
    /// that holds a time. A mark belongs to the stretch that it begins, and the last to the last.
    pub(crate) fn stretch_of(&self, time: &Line, marks: &[Int], unit: &Int) -> usize {
        let compare = self.comparator(time, unit);
        marks[1..marks.len() - 1].partition_point(|mark| compare(mark).is_ge())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_that_only_touch_keep_their_order() {
        let whole = |number: i32| Rational::from(Int::from(number));
        let rising = Line {
            constant: 0.into(),
            slope: 2.into(),
        };
        let fixed = Line::fixed(4.into());
        let between = |from, to| {
            rising
                .clone()
                .ordered(fixed.clone(), &Range::new(whole(from), whole(to)))
        };
        assert_eq!(between(0, 2), Ok([rising.clone(), fixed.clone()]));
        assert_eq!(between(2, 3), Ok([fixed.clone(), rising.clone()]));
        assert_eq!(between(1, 3), Err(Crossing(whole(2))));
    }

    #[test]
    fn a_near_tie_is_settled_exactly() {
        // The fractions top/bottom close in on the root of 2, from each side in turn.
        for (start, side) in [("0 + 1*sqrt(2)", 1), ("0 + -1*sqrt(2)", -1)] {
            let start = Reading::new(&start.parse().unwrap());
            let mut top = Int::from(1);
            let mut bottom = Int::from(1);
            for step in 0..80 {
                let excess = Line {
                    constant: top.clone(),
                    slope: &bottom * &Int::from(-side),
                };
                assert_eq!(start.is_negative(&excess), step % 2 == 0);
                let next_bottom = &top + &bottom;
                top = &next_bottom + &bottom;
                bottom = next_bottom;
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
                    .value(&start, &2.into())
                    .cmp(&Rational::from(Int::from(3)).into());
                assert_eq!(
                    Reading::new(&start).comparator(&line, &2.into())(&3.into()),
                    expected
                );

                let polynomial =
                    [constant, slope, -1].map(|top| Rational::new(top.into(), 3.into()));
                let bound = Rational::new((-1).into(), 2.into());
                let is_below = start.apply(&polynomial) < bound.clone().into();
                assert_eq!(Reading::new(&start).is_below(&polynomial, &bound), is_below);
            }
        }
    }
}
