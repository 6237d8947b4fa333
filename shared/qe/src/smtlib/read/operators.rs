//! The built-in operators by name, applied to operands that are already evaluated.

use super::arithmetic::{Application, DivisionResult, Operation};
use super::sexpr::shortened;
use super::value::{Operand, Value};
use super::work::CONNECTIVE;
use crate::linear::Sort;
use crate::logic::Formula;
use crate::smtlib::polynomial::Polynomial;
use crate::smtlib::source::ScriptError;

/// The operators whose error, when no rule fits, is about the number of their operands.
const LIMITED_IN_OPERANDS: [&str; 21] = [
    "not", "xor", "=>", "=", "<", "<=", ">", ">=", "distinct", "ite", "+", "-", "*", "/", "abs",
    "^", "div", "mod", "to_int", "to_real", "is_int",
];

impl<'a> Application<'a, '_> {
    /// The value of the operator `name` on some operands.
    pub(super) fn apply(
        &mut self,
        name: &str,
        operands: &[Operand<'a>],
    ) -> Result<Value, ScriptError> {
        let formula = match (name, operands) {
            ("not", [operand]) => !operand.formula()?,
            ("and", _) => Formula::all(formulas(operands)?),
            ("or", _) => Formula::any(formulas(operands)?),
            ("xor", [_, ..]) => parity(formulas(operands)?),
            ("=>" | "implies", [premises @ .., conclusion]) if !premises.is_empty() => {
                Formula::all(formulas(premises)?).implies(conclusion.formula()?)
            }
            ("=" | "iff" | "<" | "<=" | ">" | ">=", [_, _, ..]) => {
                self.relate_neighbours(name, operands)?
            }
            ("distinct", [_, ..]) => self.distinct(operands)?,
            ("is_int", [operand]) => {
                let floor = self.floor(operand)?;
                self.compare("=", operand, &self.intermediate(floor))?
            }
            ("ite", [condition, then, otherwise]) => {
                return self.if_then_else(condition.formula()?, then, otherwise);
            }
            _ => return self.apply_real(name, operands),
        };
        Ok(Value::Bool(formula))
    }

    /// The operators whose result is always real, and the errors for all that fit no operator.
    fn apply_real(&mut self, name: &str, operands: &[Operand<'a>]) -> Result<Value, ScriptError> {
        match (name, operands) {
            ("-", [operand]) => self.negate(operand),
            ("+" | "*" | "to_real", [operand]) => operand.of_sort(Sort::Real),
            ("+", [_, _, _, ..]) if let Some(terms) = all_plain(operands) => self.sum(&terms),
            ("+", [_, _, ..]) => self.combine_from_left(Operation::Add, operands),
            ("-", [_, _, ..]) => self.combine_from_left(Operation::Subtract, operands),
            ("*", [_, _, ..]) => self.combine_from_left(Operation::Multiply, operands),
            ("/", [_, _, ..]) => self.combine_from_left(Operation::Divide, operands),
            ("^", [base, exponent]) => self.power(base, exponent),
            ("abs", [operand]) => self.absolute(operand),
            ("div", [_, _, ..]) => self.divide_whole_from_left(operands),
            ("mod", [left, right]) => self.divide_whole(DivisionResult::Remainder, left, right),
            ("to_int", [operand]) => self.floor(operand),
            ("rem", _) => Err(self
                .whole
                .error("uses `rem`, which is not supported; `mod` is")),
            _ if LIMITED_IN_OPERANDS.contains(&name) => {
                let complaint = format!("has the wrong number of operands for `{name}`");
                Err(self.whole.error(complaint))
            }
            _ => {
                let name = shortened(name);
                let complaint = format!("uses `{name}`, which is not a known function");
                Err(self.whole.error(complaint))
            }
        }
    }

    /// `(< a b c)` is `a < b` and `b < c`.
    fn relate_neighbours(
        &mut self,
        relation: &str,
        operands: &[Operand<'a>],
    ) -> Result<Formula, ScriptError> {
        let mut links = Vec::new();
        for pair in operands.windows(2) {
            links.push(self.relate(relation, &pair[0], &pair[1])?);
        }
        Ok(Formula::all(links))
    }

    fn distinct(&mut self, operands: &[Operand<'a>]) -> Result<Formula, ScriptError> {
        let mut equalities = Vec::new();
        for (index, right) in operands.iter().enumerate() {
            for left in &operands[..index] {
                equalities.push(self.relate("=", left, right)?);
            }
        }
        Ok(!Formula::any(equalities))
    }

    /// A relation between two operands of either sort.
    fn relate(
        &mut self,
        relation: &str,
        left: &Operand<'a>,
        right: &Operand<'a>,
    ) -> Result<Formula, ScriptError> {
        if let Value::Bool(left) = &left.value
            && matches!(relation, "=" | "iff")
        {
            self.charge(3 * CONNECTIVE)?;
            return Ok(left.clone().iff(right.formula()?));
        }
        self.compare(relation, left, right)
    }

    /// `ite` between two operands of either sort.
    fn if_then_else(
        &mut self,
        condition: Formula,
        then: &Operand<'a>,
        otherwise: &Operand<'a>,
    ) -> Result<Value, ScriptError> {
        let Value::Bool(then) = &then.value else {
            return self.choose(condition, then, otherwise);
        };
        Ok(Value::Bool(Formula::any([
            Formula::all([condition.clone(), then.clone()]),
            Formula::all([!condition, otherwise.formula()?]),
        ])))
    }

    /// `(- a b c)` is `(a - b) - c`.
    fn combine_from_left(
        &mut self,
        operation: Operation,
        operands: &[Operand<'a>],
    ) -> Result<Value, ScriptError> {
        let mut so_far = operands[0].clone();
        for next in &operands[1..] {
            so_far.value = self.combine(operation, &so_far, next)?;
        }
        Ok(so_far.value)
    }

    /// `(div a b c)` is `(div (div a b) c)`.
    fn divide_whole_from_left(&mut self, operands: &[Operand<'a>]) -> Result<Value, ScriptError> {
        let mut so_far = operands[0].clone();
        for next in &operands[1..] {
            so_far.value = self.divide_whole(DivisionResult::Quotient, &so_far, next)?;
        }
        Ok(so_far.value)
    }

    fn negate(&mut self, operand: &Operand<'a>) -> Result<Value, ScriptError> {
        self.combine(Operation::Subtract, &self.number(0), operand)
    }

    fn absolute(&mut self, operand: &Operand<'a>) -> Result<Value, ScriptError> {
        let is_negative = self.compare("<", operand, &self.number(0))?;
        let negated = self.negate(operand)?;
        self.choose(is_negative, &self.intermediate(negated), operand)
    }

    fn floor(&mut self, operand: &Operand<'a>) -> Result<Value, ScriptError> {
        self.divide_whole(DivisionResult::Quotient, operand, &self.number(1))
    }
}

fn formulas(operands: &[Operand<'_>]) -> Result<Vec<Formula>, ScriptError> {
    operands.iter().map(Operand::formula).collect()
}

/// The operands as polynomials, if all are real and none has cases.
fn all_plain<'v>(operands: &'v [Operand<'_>]) -> Option<Vec<&'v Polynomial>> {
    operands.iter().map(Operand::as_plain).collect()
}

/// That an odd number of the formulas hold.
fn parity(formulas: Vec<Formula>) -> Formula {
    let flip = |is_odd: Formula, next: Formula| is_odd.iff(!next);
    formulas.into_iter().fold(false.into(), flip)
}
