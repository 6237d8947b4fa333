//! Short ways to write numbers and polyhedra in unit tests.

use pumpsynth_qe::{Affine, Formula, Int, Polyhedron, Rational, Var};

use crate::algebra::{Quadratic, Surd};
use crate::envelope::Arc;

pub(crate) fn whole(number: i32) -> Rational {
    Int::from(number).into()
}

pub(crate) fn fraction(top: i32, bottom: i32) -> Rational {
    Rational::new(top.into(), bottom.into())
}

pub(crate) fn surd(text: &str) -> Surd {
    text.parse().unwrap()
}

/// The first `N` variables.
pub(crate) fn variables<const N: usize>() -> [Affine; N] {
    std::array::from_fn(|index| Var(index).into())
}

pub(crate) fn between(low: i32, term: &Affine, high: i32) -> Formula {
    Formula::all([Affine::from(low).at_most(term), term.at_most(&high.into())])
}

/// Where some conjunctions all hold.
pub(crate) fn polyhedron(conditions: impl IntoIterator<Item = Formula>) -> Polyhedron {
    Formula::all(conditions).atoms().into_iter().collect()
}

pub(crate) fn square(term: &Affine) -> Quadratic {
    Quadratic::product(term, term)
}

pub(crate) fn constant(number: i32) -> Quadratic {
    Quadratic::from(&Affine::from(number))
}

/// An arc with whole ends and coefficients.
pub(crate) fn arc(from: i32, to: i32, cost: [i32; 3]) -> Arc {
    Arc {
        from: whole(from),
        to: whole(to),
        cost: cost.map(whole),
    }
}
