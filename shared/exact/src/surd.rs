//! Numbers of the form `a + b*sqrt(c)`: the places where two quadratic costs cross.
//!
//! Signs are decided by squaring, so comparisons are exact, also between different `c`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_integer::Integer;
use num_traits::{One, Signed, Zero, pow};

use crate::int::Int;
use crate::rational::{Rational, approximate, compare};
use crate::text::{NumberError, parse_fraction, readable, rounded};

/// Squares of numbers up to this are moved out of a root when it is printed.
const PRINTED_SQUARE_FACTORS: i32 = 1000;

/// A rational number, or a root of a quadratic with rational coefficients.
#[derive(Debug, Clone)]
pub struct Surd {
    rational: Rational,
    /// `b` and `c`, where `b` is not zero and `c` is positive and no square.
    root: Option<Box<(Rational, Int)>>,
}

/// The sign of `x + y`, given their signs and how `x²` compares with `y²`.
fn sign_of_sum(x: Ordering, y: Ordering, squares: impl FnOnce() -> Ordering) -> Ordering {
    if x.is_eq() || y.is_eq() || x == y {
        return x.then(y);
    }
    match squares() {
        Ordering::Greater => x,
        Ordering::Equal => Ordering::Equal,
        Ordering::Less => y,
    }
}

impl Surd {
    /// `a + b*sqrt(c)` for `c >= 0`.
    fn new(a: Rational, b: Rational, c: &Rational) -> Surd {
        // sqrt(p/q) is sqrt(p*q) / q.
        let b = b / c.denom();
        let c = c.numer() * c.denom();
        let floor = c.isqrt();
        if &floor * &floor == c {
            (a + b * floor).into()
        } else {
            Surd::in_field(a, b, &c)
        }
    }

    /// `rational + b*sqrt(c)` for a `c` that is known to be positive and no square.
    fn in_field(rational: Rational, b: Rational, c: &Int) -> Surd {
        Surd {
            rational,
            root: (!b.is_zero()).then(|| Box::new((b, c.clone()))),
        }
    }

    /// The places where a polynomial, given as its coefficients of 1, v and v², changes sign.
    #[doc(hidden)]
    pub fn crossings([c, b, a]: &[Rational; 3]) -> Vec<Surd> {
        if a.is_zero() {
            return if b.is_zero() {
                vec![]
            } else {
                vec![(-c / b).into()]
            };
        }
        let middle = -b / (a + a);
        let square = &middle * &middle - c / a;
        if !square.is_positive() {
            return vec![];
        }
        [-Rational::one(), Rational::one()]
            .map(|side| Surd::new(middle.clone(), side, &square))
            .into()
    }

    /// The value here of a polynomial given as its coefficients of 1, v and v².
    pub fn apply(&self, [c0, c1, c2]: &[Rational; 3]) -> Surd {
        let a = &self.rational;
        let slope = c2 * a + c1;
        let plain = &slope * a + c0;
        match self.root.as_deref() {
            None => plain.into(),
            Some((b, c)) => Surd::in_field(plain + c2 * b * b * c, (slope + c2 * a) * b, c),
        }
    }

    /// The sum with a fraction.
    pub fn plus(&self, other: &Rational) -> Surd {
        Surd {
            rational: &self.rational + other,
            root: self.root.clone(),
        }
    }

    /// The number as a fraction, if it is one.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        self.root.is_none().then_some(&self.rational)
    }

    /// `a`, and for an irrational number `b` and `c`, of `a + b*sqrt(c)`.
    #[inline]
    pub fn parts(&self) -> (&Rational, Option<&(Rational, Int)>) {
        (&self.rational, self.root.as_deref())
    }

    /// The exact number as a person would write it: a decimal if one is exact.
    pub fn readable(&self) -> String {
        self.as_rational()
            .map_or_else(|| self.to_string().replace("+ -", "- "), readable)
    }

    /// The number to seven significant digits.
    pub fn rounded(&self) -> String {
        rounded(self.approximate())
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        let a = &self.rational;
        match self.root.as_deref() {
            None => a.numer().sign(),
            Some((b, c)) => sign_of_sum(a.numer().sign(), b.numer().sign(), || {
                compare(&(a * a), &(b * b * c))
            }),
        }
    }

    /// A fraction that is at most the number, and within `10^-places` of it.
    pub fn lower_approximation(&self, places: usize) -> Rational {
        let Some((b, c)) = self.root.as_deref() else {
            return self.rational.clone();
        };
        let scale = pow(Int::from(10), places);
        // The size of `b*sqrt(c)`, in units of the last place and rounded down.
        let size = (b * b * (c * &scale * &scale)).to_integer().isqrt();
        let below = if b.is_negative() {
            -size - Int::one()
        } else {
            size
        };
        &self.rational + Rational::new(below, scale)
    }

    /// A number of so many decimals that is at most this one, and at most two in the last place
    /// less.
    #[doc(hidden)]
    pub fn decimal_below(&self, places: usize) -> Rational {
        let scale = pow(Int::from(10), places);
        (self.lower_approximation(places) * &scale).floor() / scale
    }

    /// The nearest float, or for an irrational number one next to it.
    pub fn approximate(&self) -> f64 {
        let Some((b, c)) = self.root.as_deref() else {
            return approximate(&self.rational);
        };
        // `|a| + |b|*sqrt(c)` with the sign of `b`. Its parts add up, so it loses no digits.
        let scaled = Surd::in_field(self.rational.abs() / b.abs(), Rational::one(), c);
        let sum_of_sizes = scaled.lower_approximation(40) * b;
        if self.rational.is_negative() == b.is_negative() {
            return approximate(&sum_of_sizes);
        }
        // The number's own parts cancel, so divide its norm by its conjugate.
        let norm = b * b * c - &self.rational * &self.rational;
        approximate(&(norm / sum_of_sizes))
    }

    /// The same number in lowest terms.
    #[doc(hidden)]
    pub fn reduced(self) -> Surd {
        Surd {
            rational: self.rational.reduced(),
            ..self
        }
    }
}

impl From<Rational> for Surd {
    #[inline]
    fn from(rational: Rational) -> Surd {
        Surd {
            rational,
            root: None,
        }
    }
}

impl Ord for Surd {
    fn cmp(&self, other: &Surd) -> Ordering {
        if self.root.is_none() && other.root.is_none() {
            return compare(&self.rational, &other.rational);
        }
        // The difference is `left - b*sqrt(c)`, with the other's `b` and `c`.
        let left = Surd {
            rational: &self.rational - &other.rational,
            root: self.root.clone(),
        };
        let Some((b, c)) = other.root.as_deref() else {
            return left.sign();
        };
        let squares = || {
            left.apply(&[-(b * b * c), Rational::zero(), Rational::one()])
                .sign()
        };
        sign_of_sum(left.sign(), b.numer().sign().reverse(), squares)
    }
}

impl PartialOrd for Surd {
    #[inline]
    fn partial_cmp(&self, other: &Surd) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Surd {
    #[inline]
    fn eq(&self, other: &Surd) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Surd {}

/// A fraction, or `a + b*sqrt(c)`. Equal numbers print alike, however they were reached.
impl fmt::Display for Surd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((b, c)) = self.root.as_deref() else {
            return self.rational.fmt(out);
        };
        let square = b * b * c;
        let (top_root, top_rest) = split_off_squares(square.numer());
        let (bottom_root, bottom_rest) = split_off_squares(square.denom());
        // sqrt(p/q) is sqrt(p*q) / q.
        let factor = Rational::new(b.numer().signum() * top_root, bottom_root * &bottom_rest);
        let radicand = top_rest * bottom_rest;
        write!(out, "{} + {factor}*sqrt({radicand})", self.rational)
    }
}

/// `root` and `rest` such that a positive number is `root² * rest`. Small squares are found, and
/// so is a rest that is itself a square.
fn split_off_squares(number: &Int) -> (Int, Int) {
    let mut root = Int::one();
    let mut rest = number.clone();
    let mut divide_out = |rest: &mut Int, factor: &Int| {
        let square = factor * factor;
        while !factor.is_one() && rest.is_multiple_of(&square) {
            *rest = &*rest / &square;
            root = &root * factor;
        }
    };
    for factor in 2..=PRINTED_SQUARE_FACTORS {
        divide_out(&mut rest, &factor.into());
    }
    let large_factor = rest.isqrt();
    divide_out(&mut rest, &large_factor);
    (root, rest)
}

impl FromStr for Surd {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Surd, NumberError> {
        let Some((sum, root)) = text.split_once("*sqrt(") else {
            return parse_fraction(text).map(Surd::from);
        };
        let (a, b) = sum.split_once(" + ").ok_or(NumberError::Malformed)?;
        let c = root.strip_suffix(')').ok_or(NumberError::Malformed)?;
        let c = parse_fraction(c)?;
        if c.is_negative() {
            return Err(NumberError::Malformed);
        }
        Ok(Surd::new(parse_fraction(a)?, parse_fraction(b)?, &c))
    }
}

/// The JSON form of a number. `approx` is written for convenience and never read.
#[derive(serde::Serialize, serde::Deserialize)]
struct Written {
    exact: String,
    #[serde(skip_deserializing)]
    approx: f64,
}

impl serde::Serialize for Surd {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        Written {
            exact: self.to_string(),
            approx: self.approximate(),
        }
        .serialize(out)
    }
}

impl<'de> serde::Deserialize<'de> for Surd {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Surd, D::Error> {
        Written::deserialize(input)?
            .exact
            .parse()
            .map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn surd(text: &str) -> Surd {
        text.parse().unwrap()
    }

    #[test]
    fn a_polynomial_crosses_zero_only_where_it_changes_sign() {
        let whole = |number: i32| Rational::from(Int::from(number));
        let crossings = |coefficients: [i32; 3]| Surd::crossings(&coefficients.map(whole));
        // v² - 2v - 1 has two roots, and (v - 1)² only touches zero.
        let roots = ["1 + -1*sqrt(2)", "1 + 1*sqrt(2)"].map(surd);
        assert_eq!(crossings([-1, -2, 1]), roots);
        assert_eq!(crossings([1, -2, 1]), []);
        assert_eq!(crossings([-3, 2, 0]), [surd("3/2")]);
    }

    #[test]
    fn squares_are_split_off() {
        assert_eq!(split_off_squares(&72.into()), (6.into(), 2.into()));
        let large = Int::from(4 * 1009 * 1009);
        assert_eq!(split_off_squares(&large), (2018.into(), 1.into()));
    }
}
