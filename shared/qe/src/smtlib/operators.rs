//! The built-in operators, applied to operands that are already evaluated.

use num_traits::{Signed, ToPrimitive, Zero};

use super::sexpr::Sexpr;
use super::value::{Cases, Value};
use super::{Polynomial, ScriptError};
use crate::{Affine, Budget, Formula, Rational};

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
    if let Value::Real(cases) = value {
        Ok(cases)
    } else {
        Err(source.error("is a Bool, but a Real is needed here"))
    }
}

/// The operands as polynomials, if all are real and none has cases.
fn unconditional<'v>(operands: &'v [Operand<'_>]) -> Option<Vec<&'v Polynomial>> {
    let only_case = |operand: &'v Operand<'_>| match &operand.1 {
        Value::Real(cases) if cases.len() == 1 => Some(&cases[0].1),
        _ => None,
    };
    operands.iter().map(only_case).collect()
}

fn check_length(bits: u64, whole: Sexpr<'_>) -> Result<(), ScriptError> {
    if bits > MAX_BITS {
        return Err(whole.error(format!(
            "makes a number longer than the limit of {MAX_BITS} bits"
        )));
    }
    Ok(())
}

fn not_linear_in_integers(whole: Sexpr<'_>) -> ScriptError {
    whole.error(
        "is integer arithmetic; integers are not supported, except in terms with no variable",
    )
}

impl<'a> Operators<'a> {
    pub(super) fn charge(&mut self, work: usize, source: Sexpr<'_>) -> Result<(), ScriptError> {
        if let Some(budget) = &self.budget {
            budget
                .check()
                .map_err(|stopped| ScriptError::new(stopped.to_string(), &source.span()))?;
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
            ("xor", [_, ..]) => formulas()?
                .into_iter()
                .fold(false.into(), |parity: Formula, next| parity.iff(!next)),
            ("=>" | "implies", [premises @ .., conclusion]) if !premises.is_empty() => {
                Formula::all(
                    premises
                        .iter()
                        .map(formula)
                        .collect::<Result<Vec<_>, _>>()?,
                )
                .implies(formula(conclusion)?)
            }
            ("=" | "iff" | "<" | "<=" | ">" | ">=", [_, _, ..]) => Formula::all(
                operands
                    .windows(2)
                    .map(|pair| self.relate(name, &pair[0], &pair[1], whole))
                    .collect::<Result<Vec<_>, _>>()?,
            ),
            ("distinct", [_, ..]) => {
                let pairs = operands.iter().enumerate().flat_map(|(index, right)| {
                    operands[..index].iter().map(move |left| (left, right))
                });
                !Formula::any(
                    pairs
                        .map(|(left, right)| self.relate("=", left, right, whole))
                        .collect::<Result<Vec<_>, _>>()?,
                )
            }
            ("ite", [condition, then, otherwise]) => {
                return self.choose(formula(condition)?, then, otherwise, whole);
            }
            _ => return self.arithmetic(name, operands, whole),
        }))
    }

    fn arithmetic(
        &mut self,
        name: &str,
        operands: &[Operand<'a>],
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let zero = || (whole, Value::linear(0.into()));
        match (name, operands) {
            ("-", [operand]) => self.combine(name, &zero(), operand, whole),
            ("+" | "*" | "to_real", [operand]) => cases(operand).map(|_| operand.1.clone()),
            ("+", [_, _, _, ..]) if let Some(terms) = unconditional(operands) => {
                self.sum(&terms, whole)
            }
            ("^", [base, exponent]) => self.power(base, exponent, whole),
            ("+" | "-" | "*" | "/", [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().try_fold(first.1.clone(), |so_far, next| {
                    self.combine(name, &(first.0, so_far), next, whole)
                })
            }
            ("abs", [operand]) => {
                let (is_negative, negated) = (
                    self.relate("<", operand, &zero(), whole)?,
                    self.combine("-", &zero(), operand, whole)?,
                );
                self.choose(is_negative, &(whole, negated), operand, whole)
            }
            ("div" | "mod", [left, right]) => self.divide_whole(name == "mod", left, right, whole),
            ("to_int", [operand]) => {
                self.divide_whole(false, operand, &(whole, Value::linear(1.into())), whole)
            }
            ("is_int", [operand]) => {
                let floor = self.arithmetic("to_int", operands, whole)?;
                self.relate("=", operand, &(whole, floor), whole)
                    .map(Value::Bool)
            }
            ("div" | "mod" | "rem" | "to_int" | "is_int", _) => Err(not_linear_in_integers(whole)),
            (
                "not" | "xor" | "=>" | "=" | "<" | "<=" | ">" | ">=" | "distinct" | "ite" | "+"
                | "-" | "*" | "/" | "abs" | "^",
                _,
            ) => Err(whole.error(format!("has the wrong number of operands for `{name}`"))),
            _ => Err(whole.error(format!(
                "uses `{}`, which is not a known function",
                name.chars().take(60).collect::<String>()
            ))),
        }
    }

    fn sum(&mut self, terms: &[&Polynomial], whole: Sexpr<'a>) -> Result<Value, ScriptError> {
        let mut sum = Polynomial::from(Affine::from(0));
        for term in terms {
            self.charge(term.size(), whole)?;
            sum = sum.add(term);
            check_length(sum.linear.denominator().bits(), whole)?;
        }
        check_length(sum.bits(), whole)?;
        self.charge(sum.size() * (sum.bits() / 128) as usize, whole)?;
        Ok(Value::real([(true.into(), sum)]))
    }

    fn power(
        &mut self,
        base: &Operand<'a>,
        exponent: &Operand<'a>,
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let number =
            unconditional(std::slice::from_ref(exponent)).and_then(|terms| terms[0].as_constant());
        let exponent = number
            .filter(Rational::is_integer)
            .and_then(|number| number.numer().to_i64());
        let exponent = exponent
            .filter(|exponent| exponent.unsigned_abs() <= MAX_BITS)
            .ok_or_else(|| {
                whole.error(format!(
                    "needs a whole number, up to {MAX_BITS}, for its exponent"
                ))
            })?;
        let mut results = Vec::new();
        for (condition, polynomial) in cases(base)? {
            if exponent == 0
                && polynomial
                    .as_constant()
                    .is_none_or(|number| number.is_zero())
            {
                return Err(whole.error("has no value where its base is zero"));
            }
            let factor = (whole, Value::real([(true.into(), polynomial.clone())]));
            let mut power = (whole, Value::linear(1.into()));
            for _ in 0..exponent.abs() {
                power.1 =
                    self.combine(if exponent > 0 { "*" } else { "/" }, &power, &factor, whole)?;
            }
            results.push((condition.clone(), cases(&power)?[0].1.clone()));
        }
        Ok(Value::real(results))
    }

    /// `div` or `mod`, of terms that are numbers in each of their cases. The remainder is never negative.
    fn divide_whole(
        &mut self,
        wants_remainder: bool,
        left: &Operand<'a>,
        right: &Operand<'a>,
        whole: Sexpr<'a>,
    ) -> Result<Value, ScriptError> {
        let mut results = Vec::new();
        for (condition, a, b) in self.pairs(left, right, usize::max, whole)? {
            let (dividend, divisor) = a
                .as_constant()
                .zip(b.as_constant())
                .ok_or_else(|| not_linear_in_integers(whole))?;
            if divisor.is_zero() {
                return Err(whole.error("divides by zero"));
            }
            let quotient = (&dividend / divisor.abs()).floor() * divisor.signum();
            let result = if wants_remainder {
                dividend - quotient * divisor
            } else {
                quotient
            };
            results.push((condition, Affine::from(&result).into()));
        }
        Ok(Value::real(results))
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
                let is_conditional =
                    first.as_constant().is_none() || second.as_constant().is_none();
                self.charge(
                    cost(a.size(), b.size()) + usize::from(is_conditional) * 8 * CONNECTIVE,
                    whole,
                )?;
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
                            4 * a.linear.numerator().terms().count()
                                * b.linear.numerator().terms().count(),
                            whole,
                        )?;
                        self.product = Some(whole);
                    }
                    a.times(b).ok_or_else(|| {
                        whole.error("is cubic or higher; a cost may have degree two, and a constraint degree one")
                    })?
                }
                _ => match b.as_constant() {
                    Some(divisor) if divisor.is_zero() => {
                        return Err(whole.error("divides by zero"));
                    }
                    Some(divisor) => a.scaled(&divisor.recip()),
                    None => return Err(whole.error("divides by a variable, which is not linear")),
                },
            };
            let bits = result.bits();
            check_length(bits, whole)?;
            self.charge(result.size() * (bits / 128) as usize, whole)?;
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
            let Polynomial {
                linear: excess,
                products,
            } = a.minus(b);
            if !products.is_empty() {
                let culprit = self
                    .product
                    .filter(|product| whole.span().contains(&product.span().start))
                    .unwrap_or(whole);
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
                results.push((
                    Formula::all([guard.clone(), within.clone()]),
                    polynomial.clone(),
                ));
            }
        }
        Ok(Value::real(results))
    }
}
