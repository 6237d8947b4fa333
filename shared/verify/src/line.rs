//! Linear terms in the reading. Their coefficients are integers, because reducing long fractions is
//! slow.

use std::ops::{Add, Mul, Sub};

use num_integer::Integer;
use num_traits::{One, Signed};
use pumpsynth_exact::{Int, Rational};

/// The numbers from one to another, with both.
pub(crate) type Range = [Rational; 2];

pub(crate) fn intersection(one: &Range, other: &Range) -> Option<Range> {
    let from = (&one[0]).max(&other[0]);
    let to = (&one[1]).min(&other[1]);
    (from <= to).then(|| [from.clone(), to.clone()])
}

/// The least integer that makes all the values whole.
pub(crate) fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Int {
    let mut common = Int::one();
    for value in values {
        if !common.is_multiple_of(value.denom()) {
            common = common.lcm(value.denom());
        }
    }
    common
}

/// The value times a multiple of its denominator.
pub(crate) fn scaled(value: &Rational, scale: &Int) -> Int {
    debug_assert!(scale.is_multiple_of(value.denom()));
    scale / value.denom() * value.numer()
}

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
        let at_ends = range.each_ref().map(|reading| excess.at(reading));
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
                .ordered(fixed.clone(), &[whole(from), whole(to)])
        };
        assert_eq!(between(0, 2), Ok([rising.clone(), fixed.clone()]));
        assert_eq!(between(2, 3), Ok([fixed.clone(), rising.clone()]));
        assert_eq!(between(1, 3), Err(Crossing(whole(2))));
    }
}
