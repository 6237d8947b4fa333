//! Linear terms with rational coefficients. Comparing two gives a formula, so that is in
//! `logic.rs`.

use std::ops::{Add, Mul, Neg, Sub};

use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use pumpsynth_exact::{Int, Rational};

use super::row::{Row, Var};

/// A linear term: an integer [`Row`] over a positive denominator, in lowest terms.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Affine {
    numerator: Row,
    denominator: Int,
}

impl Affine {
    /// The term whose constant and coefficients are `entries` over `denominator`.
    ///
    /// # Panics
    /// If the denominator is zero.
    pub fn new(mut entries: Vec<Int>, denominator: Int) -> Affine {
        assert!(!denominator.is_zero(), "a term needs a denominator");
        if denominator.is_negative() {
            entries.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        // The denominator joins the entries while their common factor is taken out.
        entries.push(denominator.abs());
        Int::reduce(&mut entries);
        let denominator = entries.pop().expect("just pushed");
        Affine {
            numerator: Row::new(entries),
            denominator,
        }
    }

    /// The term times its denominator.
    pub fn numerator(&self) -> &Row {
        &self.numerator
    }

    /// The common denominator of the constant and the coefficients.
    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// The value where every variable is zero.
    pub fn constant(&self) -> Rational {
        Rational::new(self.numerator.entry(0).clone(), self.denominator.clone())
    }

    /// The coefficient of a variable.
    pub fn coefficient(&self, var: Var) -> Rational {
        Rational::new(
            self.numerator.coefficient(var).clone(),
            self.denominator.clone(),
        )
    }

    /// The value at a point. Variables beyond the point's length count as zero.
    pub fn at(&self, point: &[Rational]) -> Rational {
        self.numerator.at(point) / &self.denominator
    }

    /// The same term on the hyperplane `pivot = 0`, written without `var`.
    ///
    /// # Panics
    /// If `var` does not occur in `pivot`.
    pub fn without(&self, var: Var, pivot: &Row) -> Affine {
        let scale = pivot.coefficient(var);
        let factor = self.numerator.coefficient(var);
        let entries = self.numerator.cross(scale, factor, pivot);
        Affine::new(entries, scale * &self.denominator)
    }

    /// The sum, or the difference if `subtract`.
    fn combined(&self, other: &Affine, subtract: bool) -> Affine {
        let denominator = self.denominator.lcm(&other.denominator);
        let scale = &denominator / &self.denominator;
        let factor = &denominator / &other.denominator;
        let factor = if subtract { factor } else { -factor };
        let entries = self.numerator.cross(&scale, &factor, &other.numerator);
        Affine::new(entries, denominator)
    }

    fn scaled(&self, factor: &Rational) -> Affine {
        let entries = self.numerator.entries().iter();
        let scaled = entries.map(|entry| entry * factor.numer()).collect();
        Affine::new(scaled, &self.denominator * factor.denom())
    }
}

impl From<Var> for Affine {
    fn from(var: Var) -> Affine {
        let mut entries = vec![Int::ZERO; var.0 + 1];
        entries.push(Int::one());
        Affine::new(entries, Int::one())
    }
}

impl From<&Rational> for Affine {
    fn from(value: &Rational) -> Affine {
        Affine::new(vec![value.numer().clone()], value.denom().clone())
    }
}

impl From<i32> for Affine {
    fn from(value: i32) -> Affine {
        Affine::new(vec![value.into()], Int::one())
    }
}

/// Implements an operator for both a borrowed and an owned term on its left.
macro_rules! operator {
    ($name:ident, $method:ident, $right:ty, |$a:ident, $b:ident| $body:expr) => {
        impl $name<&$right> for &Affine {
            type Output = Affine;
            fn $method(self, $b: &$right) -> Affine {
                let $a = self;
                $body
            }
        }
        impl $name<&$right> for Affine {
            type Output = Affine;
            fn $method(self, other: &$right) -> Affine {
                (&self).$method(other)
            }
        }
    };
}
operator!(Add, add, Affine, |a, b| a.combined(b, false));
operator!(Sub, sub, Affine, |a, b| a.combined(b, true));
operator!(Add, add, Rational, |a, b| a.combined(&b.into(), false));
operator!(Sub, sub, Rational, |a, b| a.combined(&b.into(), true));
operator!(Mul, mul, Rational, |a, b| a.scaled(b));

impl Neg for &Affine {
    type Output = Affine;
    fn neg(self) -> Affine {
        Affine {
            numerator: self.numerator.negated(),
            denominator: self.denominator.clone(),
        }
    }
}
