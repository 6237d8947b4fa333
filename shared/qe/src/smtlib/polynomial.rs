//! What a real term stands for: a polynomial of degree two at most, in each of some cases.

use std::collections::BTreeMap;

use num_traits::Zero;
use pumpsynth_exact::{Int, Rational};
use pumpsynth_exact::{common_denominator, scaled};

use crate::linear::{Affine, Var};
use crate::logic::Formula;

/// A polynomial of degree two at most.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    /// The constant and the terms of degree one.
    pub linear: Affine,
    /// The coefficient, never zero, of each product of two variables, the smaller one first.
    pub products: BTreeMap<(Var, Var), Rational>,
}

impl From<Affine> for Polynomial {
    fn from(linear: Affine) -> Polynomial {
        Polynomial {
            linear,
            products: BTreeMap::new(),
        }
    }
}

impl Polynomial {
    /// The value at a point. Variables beyond the point's length count as zero.
    pub fn at(&self, point: &[Rational]) -> Rational {
        // One denominator for the whole point saves a reduction for each product.
        let scale = common_denominator(point);
        let whole: Vec<Int> = point.iter().map(|value| scaled(value, &scale)).collect();
        let product = |((x, y), coefficient): (&(Var, Var), &Rational)| {
            Some(coefficient * (whole.get(x.0)? * whole.get(y.0)?))
        };
        let products: Rational = self.products.iter().filter_map(product).sum();
        self.linear.at(point) + products / (&scale * &scale)
    }

    /// Its value, if no variable occurs.
    pub(super) fn as_constant(&self) -> Option<Rational> {
        let is_constant = self.products.is_empty() && self.linear.numerator().last_var().is_none();
        is_constant.then(|| self.linear.constant())
    }

    /// How many numbers it takes to store.
    pub(super) fn size(&self) -> usize {
        1 + self.linear.numerator().entries().len() + 4 * self.products.len()
    }

    /// The length in bits of its longest number.
    pub(super) fn bits(&self) -> u64 {
        let numerators = self.linear.numerator().entries().iter();
        let linear = numerators.chain([self.linear.denominator()]);
        let products = self.products.values().flat_map(|a| [a.numer(), a.denom()]);
        linear.chain(products).map(Int::bits).max().unwrap_or(0)
    }

    /// Adds to the coefficient of one product, which goes if that makes it zero.
    fn add_product(&mut self, pair: (Var, Var), coefficient: Rational) {
        let sum = self.products.remove(&pair).unwrap_or_else(Rational::zero) + coefficient;
        if !sum.is_zero() {
            self.products.insert(pair, sum);
        }
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Polynomial {
        let mut scaled = Polynomial::from(&self.linear * factor);
        for (pair, coefficient) in &self.products {
            scaled.add_product(*pair, coefficient * factor);
        }
        scaled
    }

    /// It consumes `self`, so a long sum takes no time for the products that are there already.
    pub(super) fn plus(mut self, other: &Polynomial) -> Polynomial {
        self.linear = self.linear + &other.linear;
        for (pair, coefficient) in &other.products {
            self.add_product(*pair, coefficient.clone());
        }
        self
    }

    pub(super) fn minus(&self, other: &Polynomial) -> Polynomial {
        let mut difference = Polynomial {
            linear: &self.linear - &other.linear,
            products: self.products.clone(),
        };
        for (pair, coefficient) in &other.products {
            difference.add_product(*pair, -coefficient);
        }
        difference
    }

    /// `None` if the degree would be above two.
    pub(super) fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        if let Some(factor) = self.as_constant() {
            return Some(other.scaled(&factor));
        }
        if let Some(factor) = other.as_constant() {
            return Some(self.scaled(&factor));
        }
        let are_linear = self.products.is_empty() && other.products.is_empty();
        are_linear.then(|| Polynomial::product(&self.linear, &other.linear))
    }

    /// With `a0` and `b0` for the constants, `a b = a b0 + (b - b0) a0 + (a - a0) (b - b0)`.
    fn product(a: &Affine, b: &Affine) -> Polynomial {
        let a0 = a.constant();
        let b0 = b.constant();
        let mut product = Polynomial::from(a * &b0 + &((b - &b0) * &a0));
        for (x, _) in a.numerator().terms() {
            for (y, _) in b.numerator().terms() {
                let pair = (x.min(y), x.max(y));
                product.add_product(pair, a.coefficient(x) * b.coefficient(y));
            }
        }
        product
    }
}

/// A real term is a polynomial under each of some conditions, of which exactly one holds. That is
/// how `ite` is lifted out of arithmetic, with no new variable.
pub(super) type Cases = Vec<(Formula, Polynomial)>;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::Symbol;
    use crate::smtlib::write;

    #[test]
    fn products_that_cancel_are_not_kept() {
        // (1 + x + y) (2 + x - y) = 2 + 3x + y + xx - yy.
        let [a, b] = [[1, 1, 1], [2, 1, -1]]
            .map(|entries| Polynomial::from(Affine::new(entries.map(Int::from).into(), 1.into())));
        let product = a.times(&b).unwrap();
        assert_eq!(
            write::polynomial(&product, &Symbol::reals(["x", "y"])),
            "(+ 2 (* 3 x) y (* x x) (* (- 1) y y))"
        );
        assert_eq!(product.times(&a), None);
    }
}
