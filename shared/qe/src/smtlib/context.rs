//! The constants, assertions and objectives that are in scope at one moment of a script.

use super::polynomial::Polynomial;
use super::source::Located;
use crate::linear::Symbol;
use crate::logic::Formula;

/// What is in scope at one moment.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Context {
    /// The constants. `Var(i)` is the one at position `i`.
    pub constants: Vec<Located<Symbol>>,
    /// The assertions, and the assumptions of a check.
    pub assertions: Vec<Located<Formula>>,
    /// The objectives.
    pub objectives: Vec<Located<Objective>>,
}

/// A term to `minimize` or `maximize`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Objective {
    /// What to minimise, as polynomials under conditions of which exactly one holds. For a maximum
    /// they are negated.
    pub cost: Vec<(Formula, Polynomial)>,
    /// Whether the script asks for a maximum.
    pub is_maximum: bool,
    /// Its `:id`, or else the term as written.
    pub(super) name: String,
}

impl Context {
    /// The conjunction of the assertions.
    pub fn asserted(&self) -> Formula {
        conjunction(&self.assertions)
    }

    /// The constants, as [`term`](super::term) takes them.
    pub fn symbols(&self) -> Vec<Symbol> {
        symbols_of(&self.constants)
    }
}

pub(super) fn conjunction(assertions: &[Located<Formula>]) -> Formula {
    Formula::all(assertions.iter().map(|each| each.value.clone()))
}

pub(super) fn symbols_of(constants: &[Located<Symbol>]) -> Vec<Symbol> {
    constants.iter().map(|each| each.value.clone()).collect()
}
