//! What a term evaluates to.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::sexpr::Sexpr;
use crate::linear::{Affine, Sort};
use crate::logic::Formula;
use crate::smtlib::polynomial::{Cases, Polynomial};
use crate::smtlib::source::ScriptError;

thread_local! {
    /// Formulas compare by identity, so equal plain terms must share their one condition.
    static ALWAYS: Formula = true.into();
}

/// A term of either sort. Clones are cheap, so a named term is shared by all its uses.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Bool(Formula),
    Real(Rc<Cases>),
}

impl Value {
    /// Cases with the same polynomial become one, so a sum of n indicators has n + 1 and not 2^n.
    pub(super) fn real(cases: Cases) -> Value {
        let mut conditions: BTreeMap<Polynomial, Vec<Formula>> = BTreeMap::new();
        for (condition, polynomial) in cases {
            if condition.as_constant() != Some(false) {
                conditions.entry(polynomial).or_default().push(condition);
            }
        }
        let is_plain = conditions.len() == 1;
        let merged = conditions.into_iter().map(|(polynomial, alternatives)| {
            let condition = if is_plain {
                ALWAYS.with(Formula::clone)
            } else {
                Formula::any(alternatives)
            };
            (condition, polynomial)
        });
        Value::Real(Rc::new(merged.collect()))
    }

    /// A real term with one case.
    pub(super) fn plain(polynomial: Polynomial) -> Value {
        Value::Real(Rc::new(vec![(ALWAYS.with(Formula::clone), polynomial)]))
    }

    pub(super) fn linear(term: Affine) -> Value {
        Value::plain(term.into())
    }
}

/// A value with the text that it came from, so that an error about its sort can point there.
#[derive(Clone)]
pub(super) struct Operand<'a> {
    pub(super) source: Sexpr<'a>,
    pub(super) value: Value,
}

impl<'a> Operand<'a> {
    pub(super) fn new(source: Sexpr<'a>, value: Value) -> Operand<'a> {
        Operand { source, value }
    }

    /// Its formula, where a Bool is needed.
    pub(super) fn formula(&self) -> Result<Formula, ScriptError> {
        match &self.value {
            Value::Bool(formula) => Ok(formula.clone()),
            Value::Real(_) => Err(self.source.error("is a Real, but a Bool is needed here")),
        }
    }

    /// Its cases, where a Real is needed.
    pub(super) fn cases(&self) -> Result<&Cases, ScriptError> {
        match &self.value {
            Value::Real(cases) => Ok(cases),
            Value::Bool(_) => Err(self.source.error("is a Bool, but a Real is needed here")),
        }
    }

    /// Its value, where this sort is needed.
    pub(super) fn of_sort(&self, sort: Sort) -> Result<Value, ScriptError> {
        match sort {
            Sort::Bool => self.formula().map(Value::Bool),
            Sort::Real => self.cases().map(|_| self.value.clone()),
        }
    }

    /// Its polynomial, if it is real and has only one case.
    pub(super) fn as_plain(&self) -> Option<&Polynomial> {
        match &self.value {
            Value::Real(cases) if cases.len() == 1 => Some(&cases[0].1),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::Constraint;

    #[test]
    fn a_choice_between_equal_terms_is_no_choice() {
        let condition = Formula::from(Constraint::of(&[0, 1]));
        let seven = Polynomial::from(Affine::from(7));
        let choice = vec![
            (condition.clone(), seven.clone()),
            (!condition, seven.clone()),
        ];
        assert_eq!(Value::real(choice), Value::plain(seven));
    }
}
