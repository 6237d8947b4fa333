//! What a term evaluates to.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{One, Zero};

use crate::{Affine, Formula, Int, Rational, Var};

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
        let scale = point
            .iter()
            .fold(Int::one(), |scale, value| scale.lcm(value.denom()));
        let whole: Vec<Int> = point
            .iter()
            .map(|value| &scale / value.denom() * value.numer())
            .collect();
        let product = |((x, y), coefficient): (&(Var, Var), &Rational)| {
            Some(coefficient * (whole.get(x.0)? * whole.get(y.0)?))
        };
        let products: Rational = self.products.iter().filter_map(product).sum();
        self.linear.at(point) + products / (&scale * &scale)
    }

    pub(super) fn as_constant(&self) -> Option<Rational> {
        (self.products.is_empty() && self.linear.numerator().last_var().is_none())
            .then(|| self.linear.constant())
    }

    /// How many numbers it takes to store.
    pub(super) fn size(&self) -> usize {
        1 + self.linear.numerator().entries().len() + 4 * self.products.len()
    }

    /// The length in bits of its longest number.
    pub(super) fn bits(&self) -> u64 {
        let products = self
            .products
            .values()
            .flat_map(|coefficient| [coefficient.numer(), coefficient.denom()]);
        let linear = self
            .linear
            .numerator()
            .entries()
            .iter()
            .chain([self.linear.denominator()]);
        linear.chain(products).map(Int::bits).max().unwrap_or(0)
    }

    fn with_products(
        mut self,
        products: impl Iterator<Item = ((Var, Var), Rational)>,
    ) -> Polynomial {
        for (pair, coefficient) in products {
            let sum = self.products.remove(&pair).unwrap_or_else(Rational::zero) + coefficient;
            self.products
                .extend((!sum.is_zero()).then_some((pair, sum)));
        }
        self
    }

    pub(super) fn scaled(&self, factor: &Rational) -> Polynomial {
        Polynomial::from(&self.linear * factor).with_products(
            self.products
                .iter()
                .map(|(pair, coefficient)| (*pair, coefficient * factor)),
        )
    }

    pub(super) fn plus(&self, other: &Polynomial) -> Polynomial {
        self.clone().add(other)
    }

    /// Unlike [`Polynomial::plus`], it takes no time for the products that are there already.
    pub(super) fn add(self, other: &Polynomial) -> Polynomial {
        let products = other
            .products
            .iter()
            .map(|(pair, coefficient)| (*pair, coefficient.clone()));
        Polynomial {
            linear: self.linear + &other.linear,
            products: self.products,
        }
        .with_products(products)
    }

    pub(super) fn minus(&self, other: &Polynomial) -> Polynomial {
        let products = other
            .products
            .iter()
            .map(|(pair, coefficient)| (*pair, -coefficient));
        Polynomial {
            linear: &self.linear - &other.linear,
            products: self.products.clone(),
        }
        .with_products(products)
    }

    /// `None` if the degree would be above two.
    pub(super) fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => Some(other.scaled(&factor)),
            (_, Some(factor)) => Some(self.scaled(&factor)),
            _ if self.products.is_empty() && other.products.is_empty() => {
                let (a, b) = (&self.linear, &other.linear);
                let linear = a * &b.constant() + &((b - &b.constant()) * &a.constant());
                let pairs = a
                    .numerator()
                    .terms()
                    .flat_map(|(x, _)| b.numerator().terms().map(move |(y, _)| (x, y)));
                Some(Polynomial::from(linear).with_products(
                    pairs.map(|(x, y)| ((x.min(y), x.max(y)), a.coefficient(x) * b.coefficient(y))),
                ))
            }
            _ => None,
        }
    }
}

/// A real term is a polynomial under each of some conditions, of which exactly one holds. That is
/// how `ite` is lifted out of arithmetic, with no new variable.
pub(super) type Cases = Vec<(Formula, Polynomial)>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Bool(Formula),
    Real(std::rc::Rc<Cases>),
}

impl Value {
    /// Cases with the same polynomial become one, so a sum of n indicators has n + 1 and not 2^n.
    pub(super) fn real(cases: impl IntoIterator<Item = (Formula, Polynomial)>) -> Value {
        let mut conditions: BTreeMap<Polynomial, Vec<Formula>> = BTreeMap::new();
        for (condition, polynomial) in cases
            .into_iter()
            .filter(|(condition, _)| condition.as_constant() != Some(false))
        {
            conditions.entry(polynomial).or_default().push(condition);
        }
        let is_plain = conditions.len() == 1;
        let merged = conditions.into_iter().map(|(polynomial, any)| {
            (
                if is_plain {
                    ALWAYS.with(Formula::clone)
                } else {
                    Formula::any(any)
                },
                polynomial,
            )
        });
        Value::Real(merged.collect::<Cases>().into())
    }

    pub(super) fn linear(term: Affine) -> Value {
        Value::real([(true.into(), term.into())])
    }
}

thread_local! {
    /// Formulas compare by identity, so equal plain terms must share their one condition.
    static ALWAYS: Formula = true.into();
}
