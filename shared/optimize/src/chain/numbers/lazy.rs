//! Exact fractions that are worked out only when a comparison is too close for floats.
//!
//! A number is an [`Estimate`] together with the operation that made it. Most candidates of a pass
//! are rejected on their estimates, so their long fractions are never computed.

use std::cell::{Ref, RefCell};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_traits::ToPrimitive;
use pumpsynth_qe::{Int, Rational};

use super::estimate::Estimate;

/// An exact number.
#[derive(Debug, Clone)]
pub(crate) struct Lazy {
    estimate: Estimate,
    /// With none, the number is exactly the estimate's value.
    node: Option<Rc<Node>>,
}

/// What the copies of a number share, so that it is worked out once. Most of a pass's memory is in
/// these.
#[derive(Debug)]
struct Node(RefCell<State>);

/// The value takes the place of its recipe, which frees the operands.
#[derive(Debug)]
enum State {
    Recipe(Operation, Lazy, Lazy),
    Exact(RBig),
}

#[derive(Debug, Clone, Copy)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Node {
    #[inline]
    fn new(state: State) -> Rc<Node> {
        Rc::new(Node(RefCell::new(state)))
    }

    /// The fraction, which is worked out on the first call.
    fn exact(&self) -> Ref<'_, RBig> {
        let worked_out = match &*self.0.borrow() {
            State::Recipe(operation, left, right) => Some(operation.apply(left, right)),
            State::Exact(_) => None,
        };
        if let Some(exact) = worked_out {
            self.0.replace(State::Exact(exact));
        }
        Ref::map(self.0.borrow(), |state| match state {
            State::Exact(exact) => exact,
            State::Recipe(..) => unreachable!("the recipe has just been replaced"),
        })
    }
}

impl Operation {
    fn apply(self, left: &Lazy, right: &Lazy) -> RBig {
        left.with_exact(|left| {
            right.with_exact(|right| match self {
                Operation::Add => left + right,
                Operation::Subtract => left - right,
                Operation::Multiply => left * right,
                Operation::Divide => left / right,
            })
        })
    }
}

impl Lazy {
    pub(crate) const ZERO: Lazy = Lazy::float(0.0);
    pub(crate) const ONE: Lazy = Lazy::float(1.0);

    /// Exactly this float, which must be finite.
    #[inline]
    const fn float(value: f64) -> Lazy {
        Lazy {
            estimate: Estimate::exact(value),
            node: None,
        }
    }

    /// Exactly this float, if it is finite.
    pub(crate) fn from_float(value: f64) -> Option<Lazy> {
        value.is_finite().then_some(Lazy::float(value))
    }

    /// Exactly this count.
    pub(crate) fn from_count(count: usize) -> Lazy {
        Lazy::from(&Rational::from(Int::from(count as u64)))
    }

    #[inline]
    pub(crate) fn estimate(&self) -> Estimate {
        self.estimate
    }

    #[inline]
    pub(crate) fn sign(&self) -> Ordering {
        self.cmp(&Lazy::ZERO)
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    /// Works the number out, which frees all that it was made from and sharpens its estimate.
    pub(crate) fn force(&mut self) {
        let Some(node) = &self.node else { return };
        let (estimate, is_exact) = estimate_of(&node.exact());
        self.estimate = estimate;
        if is_exact {
            self.node = None;
        }
    }

    pub(crate) fn to_rational(&self) -> Rational {
        self.with_exact(|exact| {
            let numerator = to_int(exact.numerator());
            let denominator = to_int(exact.denominator().as_ibig());
            Rational::new_raw(numerator, denominator)
        })
    }

    /// Works the fraction out if need be, and lends it to `read`.
    fn with_exact<T>(&self, read: impl FnOnce(&RBig) -> T) -> T {
        match &self.node {
            Some(node) => read(&node.exact()),
            None => {
                read(&RBig::try_from(self.estimate.value).expect("only finite floats are numbers"))
            }
        }
    }

    /// Whether it is held as just this float. A recipe with the same value does not count.
    #[inline]
    fn is_float(&self, value: f64) -> bool {
        self.node.is_none() && self.estimate.value == value
    }

    /// Whether the two are known to be equal without any arithmetic.
    #[inline]
    fn is_identical(&self, other: &Lazy) -> bool {
        match (&self.node, &other.node) {
            (Some(left), Some(right)) => Rc::ptr_eq(left, right),
            (None, None) => self.estimate.value == other.estimate.value,
            _ => false,
        }
    }

    /// The result of an operation, of which only the `estimate` is computed now.
    #[inline]
    fn deferred(&self, operation: Operation, other: &Lazy, estimate: Estimate) -> Lazy {
        // Small whole numbers add and multiply without rounding.
        let is_small = |number: &Lazy| {
            let value = number.estimate.value;
            number.node.is_none() && f64::from(value as i16) == value
        };
        if is_small(self) && is_small(other) && !matches!(operation, Operation::Divide) {
            return Lazy::float(estimate.value);
        }
        let recipe = State::Recipe(operation, self.clone(), other.clone());
        Lazy {
            estimate,
            node: Some(Node::new(recipe)),
        }
    }

    /// The slow path of a comparison.
    #[inline(never)]
    fn compare_exactly(&self, other: &Lazy) -> Ordering {
        self.with_exact(|left| {
            other.with_exact(|right| {
                // Testing for a tie multiplies nothing, so it comes first.
                if left == right {
                    Ordering::Equal
                } else {
                    left.cmp(right)
                }
            })
        })
    }
}

/// An estimate of a fraction, and whether it is the fraction itself.
fn estimate_of(exact: &RBig) -> (Estimate, bool) {
    if let Ok(whole) = i32::try_from(exact.numerator())
        && exact.denominator().is_one()
    {
        return (Estimate::exact(whole.into()), true);
    }
    let float = |big: &IBig| Estimate::rounded(big.to_f64().value(), 0.0);
    let quotient = float(exact.numerator()) / float(exact.denominator().as_ibig());
    if quotient.error.is_finite() {
        return (quotient, false);
    }
    // A part is too long for a float, though the fraction need not be large.
    (Estimate::rounded(exact.to_f64().value(), 0.0), false)
}

fn to_int(big: &IBig) -> Int {
    match i128::try_from(big) {
        Ok(word) => Int::from(word),
        Err(_) => big
            .to_string()
            .parse()
            .expect("an integer prints as digits"),
    }
}

fn to_big(int: &Int) -> IBig {
    match int.to_i128() {
        Some(word) => IBig::from(word),
        None => int
            .to_string()
            .parse()
            .expect("an integer prints as digits"),
    }
}

impl From<&Rational> for Lazy {
    fn from(value: &Rational) -> Lazy {
        let denominator = UBig::try_from(to_big(value.denom())).expect("a denominator is positive");
        let exact = RBig::from_parts(to_big(value.numer()), denominator);
        let (estimate, is_exact) = estimate_of(&exact);
        Lazy {
            estimate,
            node: (!is_exact).then(|| Node::new(State::Exact(exact))),
        }
    }
}

impl Ord for Lazy {
    #[inline]
    fn cmp(&self, other: &Lazy) -> Ordering {
        let difference = self.estimate - other.estimate;
        if difference.is_positive() {
            Ordering::Greater
        } else if difference.is_negative() {
            Ordering::Less
        } else if self.is_identical(other) {
            Ordering::Equal
        } else {
            self.compare_exactly(other)
        }
    }
}

impl PartialOrd for Lazy {
    #[inline]
    fn partial_cmp(&self, other: &Lazy) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Lazy {
    #[inline]
    fn eq(&self, other: &Lazy) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Lazy {}

impl Add for &Lazy {
    type Output = Lazy;
    #[inline]
    fn add(self, other: &Lazy) -> Lazy {
        if other.is_float(0.0) {
            self.clone()
        } else if self.is_float(0.0) {
            other.clone()
        } else {
            self.deferred(Operation::Add, other, self.estimate + other.estimate)
        }
    }
}

impl Sub for &Lazy {
    type Output = Lazy;
    #[inline]
    fn sub(self, other: &Lazy) -> Lazy {
        if other.is_float(0.0) {
            self.clone()
        } else if self.is_identical(other) {
            Lazy::ZERO
        } else {
            self.deferred(Operation::Subtract, other, self.estimate - other.estimate)
        }
    }
}

impl Mul for &Lazy {
    type Output = Lazy;
    #[inline]
    fn mul(self, other: &Lazy) -> Lazy {
        if self.is_float(0.0) || other.is_float(1.0) {
            self.clone()
        } else if other.is_float(0.0) || self.is_float(1.0) {
            other.clone()
        } else {
            self.deferred(Operation::Multiply, other, self.estimate * other.estimate)
        }
    }
}

/// The divisor must not be zero.
impl Div for &Lazy {
    type Output = Lazy;
    #[inline]
    fn div(self, other: &Lazy) -> Lazy {
        if self.is_float(0.0) || other.is_float(1.0) {
            self.clone()
        } else {
            self.deferred(Operation::Divide, other, self.estimate / other.estimate)
        }
    }
}

impl Neg for &Lazy {
    type Output = Lazy;
    #[inline]
    fn neg(self) -> Lazy {
        &Lazy::ZERO - self
    }
}

/// Lets operations be chained, as in `a * b + c`.
macro_rules! on_owned_left_operand {
    ($($name:ident $method:ident),*) => {$(
        impl $name<&Lazy> for Lazy {
            type Output = Lazy;
            #[inline]
            fn $method(self, other: &Lazy) -> Lazy {
                (&self).$method(other)
            }
        }
    )*};
}
on_owned_left_operand!(Add add, Sub sub, Mul mul, Div div);

#[cfg(test)]
mod tests {
    use num_traits::{Zero, pow};

    use super::*;

    fn random_fraction(random: &mut fastrand::Rng) -> Rational {
        let scale = pow(Int::from(10), [0, 0, 0, 17, 200][random.usize(..5)]);
        let small = Rational::new(random.i32(-30..=30).into(), random.i32(1..=9).into());
        if random.bool() {
            small * scale
        } else {
            small / scale
        }
    }

    #[test]
    fn every_estimate_encloses_its_number_and_every_comparison_is_exact() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let fractions = (0..3).map(|_| random_fraction(&mut random));
            let mut known: Vec<(Lazy, Rational)> =
                fractions.map(|exact| (Lazy::from(&exact), exact)).collect();
            for _ in 0..10 {
                let (a, x) = &known[random.usize(..known.len())];
                let (b, y) = &known[random.usize(..known.len())];
                let (lazy, exact) = match random.u8(..4) {
                    0 => (a + b, x + y),
                    1 => (a * b, x * y),
                    2 if !y.is_zero() => (a / b, x / y),
                    _ => (a - b, x - y),
                };
                let low = Lazy::from_float(lazy.estimate().low());
                let high = Lazy::from_float(lazy.estimate().high());
                assert!(low.is_none_or(|low| low.to_rational() <= exact));
                assert!(high.is_none_or(|high| high.to_rational() >= exact));
                assert_eq!(lazy.cmp(a), exact.cmp(x));
                known.push((lazy, exact));
            }
            assert!(
                known
                    .iter()
                    .all(|(lazy, exact)| lazy.to_rational() == *exact)
            );
        }
    }

    #[test]
    fn a_difference_far_below_the_rounding_is_still_seen() {
        let third = Rational::new(1.into(), 3.into());
        for digits in 10..25 {
            let nudge = Rational::new(1.into(), pow(Int::from(10), digits));
            let nudged = Lazy::from(&(&third + nudge)) * &Lazy::from_count(3);
            assert!(nudged > Lazy::ONE, "{digits} digits");
        }
        assert_eq!(Lazy::from(&third) * &Lazy::from_count(3), Lazy::ONE);
    }
}
