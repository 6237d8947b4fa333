//! The built-in operators, applied to operands that are already evaluated.

use num_traits::Zero;

use super::sexpr::Sexpr;
use super::value::{Cases, Value};
use super::{Polynomial, ScriptError};
use crate::{Affine, Budget, Formula};

/// How many numbers and connectives reading a script may make. Sharing keeps honest scripts far
/// below it, and it stops those that expand without end.
const MAX_WORK: usize = 12_000_000;
const MAX_BITS: u64 = 8192;
/// What a connective counts for against [`MAX_WORK`].
pub(super) const CONNECTIVE: usize = 2;

pub(super) type Operand<'a> = (Sexpr<'a>, Value);

#[derive(Default)]
pub(super) struct Operators<'a> {
    work: usize,
    pub(super) budget: Option<Budget>,
    /// The latest product of variables, to name if one ends up in a constraint.
    product: Option<Sexpr<'a>>,
}

pub(super) fn formula((source, value): &Operand<'_>) -> Result<Formula, ScriptError> {
    if let Value::Bool(formula) = value {
        Ok(formula.clone())
    } else {
        Err(source.error("is a Real, but a Bool is needed here"))
    }
}

pub(super) fn cases<'v>((source, value): &'v Operand<'_>) -> Result<&'v Cases, ScriptError> {
    if let Value::Real(cases) = value { Ok(cases) } else { Err(source.error("is a Bool, but a Real is needed here")) }
}

impl<'a> Operators<'a> {
    pub(super) fn charge(&mut self, work: usize, source: Sexpr<'_>) -> Result<(), ScriptError> {
        if let Some(budget) = &self.budget {
            budget.check().map_err(|stopped| ScriptError::new(stopped.to_string(), &source.span()))?;
        }
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK {
            Err(source
                .error(format!("takes the script past the limit of {MAX_WORK} numbers and connectives once expanded")))
        } else {
            Ok(())
        }
    }

    pub(super) fn apply(
        &mut self,
        name: &str,
        operands: &[Operand<'a>],
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let formulas = || operands.iter().map(formula).collect::<Result<Vec<_>, _>>();
        Ok(Value::Bool(match (name, operands) {
            ("not", [operand]) => !formula(operand)?,
            ("and", _) => Formula::all(formulas()?),
            ("or", _) => Formula::any(formulas()?),
            ("xor", [_, ..]) => formulas()?.into_iter().fold(false.into(), |parity: Formula, next| parity.iff(!next)),
            ("=>" | "implies", [premises @ .., conclusion]) if !premises.is_empty() => {
                Formula::all(premises.iter().map(formula).collect::<Result<Vec<_>, _>>()?).implies(formula(conclusion)?)
            }
            ("=" | "iff" | "<" | "<=" | ">" | ">=", [_, _, ..]) => Formula::all(
                operands
                    .windows(2)
                    .map(|pair| self.relate(name, &pair[0], &pair[1], whole))
                    .collect::<Result<Vec<_>, _>>()?,
            ),
            ("distinct", [_, ..]) => {
                let pairs = operands
                    .iter()
                    .enumerate()
                    .flat_map(|(index, right)| operands[..index].iter().map(move |left| (left, right)));
                !Formula::any(
                    pairs.map(|(left, right)| self.relate("=", left, right, whole)).collect::<Result<Vec<_>, _>>()?,
                )
            }
            ("ite", [condition, then, otherwise]) => return self.choose(formula(condition)?, then, otherwise, whole),
            _ => return self.arithmetic(name, operands, whole),
        }))
    }

    fn arithmetic(&mut self, name: &str, operands: &[Operand<'a>], whole: Sexpr<'a>) -> Result<Value, ScriptError> {
        let zero = || (whole, Value::linear(0.into()));
        match (name, operands) {
            ("-", [operand]) => self.combine(name, &zero(), operand, whole),
            ("+" | "*" | "to_real", [operand]) => cases(operand).map(|_| operand.1.clone()),
            ("+" | "-" | "*" | "/", [first, rest @ ..]) if !rest.is_empty() => rest
                .iter()
                .try_fold(first.1.clone(), |so_far, next| self.combine(name, &(first.0, so_far), next, whole)),
            ("abs", [operand]) => {
                let (is_negative, negated) =
                    (self.relate("<", operand, &zero(), whole)?, self.combine("-", &zero(), operand, whole)?);
                self.choose(is_negative, &(whole, negated), operand, whole)
            }
            ("div" | "mod" | "rem" | "to_int" | "is_int", _) => {
                Err(whole.error("is integer arithmetic; integers are not supported"))
            }
            (
                "not" | "xor" | "=>" | "=" | "<" | "<=" | ">" | ">=" | "distinct" | "ite" | "+" | "-" | "*" | "/"
                | "abs",
                _,
            ) => Err(whole.error(format!("has the wrong number of operands for `{name}`"))),
            _ => Err(whole
                .error(format!("uses `{}`, which is not a known function", name.chars().take(60).collect::<String>()))),
        }
    }

    /// Every case of one real operand with every case of the other.
    fn pairs<'v>(
        &mut self,
        left: &'v Operand<'_>,
        right: &'v Operand<'_>,
        cost: fn(usize, usize) -> usize,
        whole: Sexpr<'_>,
    ) -> Result<Vec<(Formula, &'v Polynomial, &'v Polynomial)>, ScriptError> {
        let mut pairs = Vec::new();
        for (first, a) in cases(left)? {
            for (second, b) in cases(right)? {
                let is_conditional = first.as_constant().is_none() || second.as_constant().is_none();
                self.charge(cost(a.size(), b.size()) + usize::from(is_conditional) * 8 * CONNECTIVE, whole)?;
                pairs.push((Formula::all([first.clone(), second.clone()]), a, b));
            }
        }
        Ok(pairs)
    }

    fn combine(
        &mut self,
        name: &str,
        left: &Operand<'a>,
        right: &Operand<'a>,
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let mut results = Vec::new();
        for (condition, a, b) in self.pairs(left, right, usize::max, whole)? {
            let result = match name {
                "+" => a.plus(b),
                "-" => a.minus(b),
                "*" => {
                    if a.as_constant().is_none() && b.as_constant().is_none() {
                        self.charge(
                            4 * a.linear.numerator().terms().count() * b.linear.numerator().terms().count(),
                            whole,
                        )?;
                        self.product = Some(whole);
                    }
                    a.times(b).ok_or_else(|| {
                        whole.error("is cubic or higher; a cost may have degree two, and a constraint degree one")
                    })?
                }
                _ => match b.as_constant() {
                    Some(divisor) if divisor.is_zero() => return Err(whole.error("divides by zero")),
                    Some(divisor) => a.scaled(&divisor.recip()),
                    None => return Err(whole.error("divides by a variable, which is not linear")),
                },
            };
            if result.bits() > MAX_BITS {
                return Err(whole.error(format!("makes a number longer than the limit of {MAX_BITS} bits")));
            }
            self.charge(result.size() * (result.bits() / 128) as usize, whole)?;
            results.push((condition, result));
        }
        Ok(Value::real(results))
    }

    fn relate(
        &mut self,
        name: &str,
        left: &Operand<'a>,
        right: &Operand<'a>,
        whole: Sexpr<'a>,
    ) -> Result<Formula, ScriptError> {
        if let (Value::Bool(first), "=" | "iff") = (&left.1, name) {
            self.charge(3 * CONNECTIVE, whole)?;
            return Ok(first.clone().iff(formula(right)?));
        }
        let (mut alternatives, zero) = (Vec::new(), Affine::from(0));
        for (condition, a, b) in self.pairs(left, right, |a, b| 2 * a.max(b) + CONNECTIVE, whole)? {
            let Polynomial { linear: excess, products } = a.minus(b);
            if !products.is_empty() {
                let culprit =
                    self.product.filter(|product| whole.span().contains(&product.span().start)).unwrap_or(whole);
                return Err(culprit.error("has a product of variables; constraints must be linear"));
            }
            let holds = match name {
                "<" => excess.below(&zero),
                "<=" => excess.at_most(&zero),
                ">" => zero.below(&excess),
                ">=" => zero.at_most(&excess),
                _ => excess.equals(&zero),
            };
            alternatives.push(Formula::all([condition, holds]));
        }
        Ok(Formula::any(alternatives))
    }

    fn choose(
        &mut self,
        condition: Formula,
        then: &Operand<'a>,
        otherwise: &Operand<'a>,
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        if let Value::Bool(then) = &then.1 {
            return Ok(Value::Bool(Formula::any([
                Formula::all([condition.clone(), then.clone()]),
                Formula::all([!condition, formula(otherwise)?]),
            ])));
        }
        let mut results = Vec::new();
        for (guard, branch) in [(condition.clone(), then), (!condition, otherwise)] {
            for (within, polynomial) in cases(branch)? {
                self.charge(polynomial.size() + 2 * CONNECTIVE, whole)?;
                results.push((Formula::all([guard.clone(), within.clone()]), polynomial.clone()));
            }
        }
        Ok(Value::real(results))
    }
}
