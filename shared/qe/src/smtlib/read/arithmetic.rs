//! Arithmetic and comparison on real terms, case by case, within the limits on work and length.

use num_traits::{Signed, ToPrimitive, Zero};
use pumpsynth_exact::Rational;

use super::sexpr::Sexpr;
use super::value::{Operand, Value};
use super::work::{CONNECTIVE, WorkMeter};
use crate::linear::Affine;
use crate::logic::Formula;
use crate::smtlib::polynomial::Polynomial;
use crate::smtlib::source::ScriptError;

/// The longest that a computed number may be.
const MAX_BITS: u64 = 8192;

/// One of the four operations.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Which result of a division of whole numbers is wanted.
#[derive(Clone, Copy)]
pub(super) enum DivisionResult {
    Quotient,
    Remainder,
}

/// One use of a built-in operator. Its work is charged to it, and its errors point at it.
pub(super) struct Application<'a, 'e> {
    /// The operator and its operands, as written.
    pub(super) whole: Sexpr<'a>,
    pub(super) work: &'e mut WorkMeter,
    /// The script's latest product of variables, to name if one ends up in a constraint.
    pub(super) latest_product: &'e mut Option<Sexpr<'a>>,
}

impl<'a> Application<'a, '_> {
    /// A value on the way to the result, which has no text of its own.
    pub(super) fn intermediate(&self, value: Value) -> Operand<'a> {
        Operand::new(self.whole, value)
    }

    /// A number on the way to the result.
    pub(super) fn number(&self, number: i32) -> Operand<'a> {
        self.intermediate(Value::linear(number.into()))
    }

    /// A sum of terms without cases, in one go.
    pub(super) fn sum(&mut self, terms: &[&Polynomial]) -> Result<Value, ScriptError> {
        let mut sum = Polynomial::from(Affine::from(0));
        for term in terms {
            self.charge(term.size())?;
            sum = sum.plus(term);
            self.check_length(sum.linear.denominator().bits())?;
        }
        self.charge_for_length(&sum)?;
        Ok(Value::plain(sum))
    }

    /// An operation on two terms.
    pub(super) fn combine(
        &mut self,
        operation: Operation,
        left: &Operand<'a>,
        right: &Operand<'a>,
    ) -> Result<Value, ScriptError> {
        let mut results = Vec::new();
        for (condition, a, b) in self.pairs(left, right, usize::max)? {
            let result = match operation {
                Operation::Add => a.clone().plus(b),
                Operation::Subtract => a.minus(b),
                Operation::Multiply => self.multiply(a, b)?,
                Operation::Divide => self.divide(a, b)?,
            };
            self.charge_for_length(&result)?;
            results.push((condition, result));
        }
        Ok(Value::real(results))
    }

    fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, ScriptError> {
        if a.as_constant().is_none() && b.as_constant().is_none() {
            let terms = |factor: &Polynomial| factor.linear.numerator().terms().count();
            self.charge(4 * terms(a) * terms(b))?;
            *self.latest_product = Some(self.whole);
        }
        a.times(b).ok_or_else(|| {
            self.whole.error(
                "is cubic or higher; a cost may have degree two, and a constraint degree one",
            )
        })
    }

    fn divide(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, ScriptError> {
        match b.as_constant() {
            Some(divisor) if divisor.is_zero() => Err(self.whole.error("divides by zero")),
            Some(divisor) => Ok(a.scaled(&divisor.recip())),
            None => Err(self
                .whole
                .error("divides by a variable, which is not linear")),
        }
    }

    /// `^`, by repeated multiplication or division, so that the limits apply at each step.
    pub(super) fn power(
        &mut self,
        base: &Operand<'a>,
        exponent: &Operand<'a>,
    ) -> Result<Value, ScriptError> {
        let Some(exponent) = small_whole_number(exponent) else {
            let complaint = format!("needs a whole number, up to {MAX_BITS}, for its exponent");
            return Err(self.whole.error(complaint));
        };
        let operation = if exponent > 0 {
            Operation::Multiply
        } else {
            Operation::Divide
        };
        let may_be_zero = |term: &Polynomial| term.as_constant().is_none_or(|n| n.is_zero());

        let mut results = Vec::new();
        for (condition, polynomial) in base.cases()? {
            if exponent == 0 && may_be_zero(polynomial) {
                return Err(self.whole.error("has no value where its base is zero"));
            }
            let factor = self.intermediate(Value::plain(polynomial.clone()));
            let mut power = self.number(1);
            for _ in 0..exponent.abs() {
                power.value = self.combine(operation, &power, &factor)?;
            }
            let power = power.as_plain().expect("its factors have one case each");
            results.push((condition.clone(), power.clone()));
        }
        Ok(Value::real(results))
    }

    /// `div` or `mod`, of terms that are numbers in each of their cases. The remainder is never
    /// negative.
    pub(super) fn divide_whole(
        &mut self,
        wanted: DivisionResult,
        left: &Operand<'a>,
        right: &Operand<'a>,
    ) -> Result<Value, ScriptError> {
        let mut results = Vec::new();
        for (condition, a, b) in self.pairs(left, right, usize::max)? {
            let Some((dividend, divisor)) = a.as_constant().zip(b.as_constant()) else {
                return Err(self.integers_not_supported());
            };
            if divisor.is_zero() {
                return Err(self.whole.error("divides by zero"));
            }
            let quotient = (&dividend / divisor.abs()).floor() * divisor.signum();
            let result = match wanted {
                DivisionResult::Quotient => quotient,
                DivisionResult::Remainder => dividend - quotient * divisor,
            };
            results.push((condition, Affine::from(&result).into()));
        }
        Ok(Value::real(results))
    }

    fn integers_not_supported(&self) -> ScriptError {
        self.whole.error(
            "is integer arithmetic; integers are not supported, except in terms with no variable",
        )
    }

    /// `<`, `<=`, `>` or `>=` between two real terms. Any other relation is taken for `=`.
    pub(super) fn compare(
        &mut self,
        relation: &str,
        left: &Operand<'a>,
        right: &Operand<'a>,
    ) -> Result<Formula, ScriptError> {
        let zero = Affine::from(0);
        let mut alternatives = Vec::new();
        for (condition, a, b) in self.pairs(left, right, |a, b| 2 * a.max(b) + CONNECTIVE)? {
            let difference = a.minus(b);
            if !difference.products.is_empty() {
                return Err(self.not_linear());
            }
            let excess = difference.linear;
            let holds = match relation {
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

    /// It points at the product itself, if that is written inside this comparison.
    fn not_linear(&self) -> ScriptError {
        let is_inside = |product: &Sexpr<'_>| self.whole.span().contains(&product.span().start);
        let source = self.latest_product.filter(is_inside).unwrap_or(self.whole);
        source.error("has a product of variables; constraints must be linear")
    }

    /// `ite` between two real terms: the cases of both, each under its side of the condition.
    pub(super) fn choose(
        &mut self,
        condition: Formula,
        then: &Operand<'a>,
        otherwise: &Operand<'a>,
    ) -> Result<Value, ScriptError> {
        let mut results = Vec::new();
        for (is_chosen, operand) in [(condition.clone(), then), (!condition, otherwise)] {
            for (within, polynomial) in operand.cases()? {
                self.charge(polynomial.size() + 2 * CONNECTIVE)?;
                let both = Formula::all([is_chosen.clone(), within.clone()]);
                results.push((both, polynomial.clone()));
            }
        }
        Ok(Value::real(results))
    }

    /// Every case of one real operand with every case of the other. `work` gives the charge for a
    /// pair from the sizes of its polynomials.
    fn pairs<'v>(
        &mut self,
        left: &'v Operand<'_>,
        right: &'v Operand<'_>,
        work: fn(usize, usize) -> usize,
    ) -> Result<Vec<(Formula, &'v Polynomial, &'v Polynomial)>, ScriptError> {
        let mut pairs = Vec::new();
        for (first, a) in left.cases()? {
            for (second, b) in right.cases()? {
                let is_conditional =
                    first.as_constant().is_none() || second.as_constant().is_none();
                let for_condition = if is_conditional { 8 * CONNECTIVE } else { 0 };
                self.charge(work(a.size(), b.size()) + for_condition)?;
                pairs.push((Formula::all([first.clone(), second.clone()]), a, b));
            }
        }
        Ok(pairs)
    }

    pub(super) fn charge(&mut self, work: usize) -> Result<(), ScriptError> {
        self.work.charge(work, self.whole)
    }

    /// A number counts once more for each 128 bits of its length.
    fn charge_for_length(&mut self, result: &Polynomial) -> Result<(), ScriptError> {
        let bits = result.bits();
        self.check_length(bits)?;
        self.charge(result.size() * (bits / 128) as usize)
    }

    fn check_length(&self, bits: u64) -> Result<(), ScriptError> {
        if bits > MAX_BITS {
            let complaint = format!("makes a number longer than the limit of {MAX_BITS} bits");
            return Err(self.whole.error(complaint));
        }
        Ok(())
    }
}

/// The operand's value, if it is a whole number up to [`MAX_BITS`] either way.
fn small_whole_number(operand: &Operand<'_>) -> Option<i64> {
    let number = operand.as_plain()?.as_constant();
    let whole = number.filter(Rational::is_integer)?.numer().to_i64()?;
    (whole.unsigned_abs() <= MAX_BITS).then_some(whole)
}
