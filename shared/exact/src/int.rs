//! Integers that live in machine words until they outgrow them.
//!
//! Invariant: a value is `Big` exactly when it does not fit an `i128`. Every word operation is
//! checked, and is redone on big integers when the check fails.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use std::str::FromStr;

use dashu_int::UBig;
use num_bigint::{BigInt, ParseBigIntError, Sign};
use num_integer::{Integer, Roots};
use num_traits::{Num, One, Signed, ToPrimitive, Zero};

/// An integer of any size. It allocates only beyond 128 bits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i128),
    Big(Box<BigInt>),
}
use Repr::{Big, Word};

impl Int {
    /// Zero, for use in constants.
    pub const ZERO: Int = Int(Word(0));

    /// How the value compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Word(word) => word.cmp(&0),
            Big(big) if big.is_negative() => Ordering::Less,
            Big(_) => Ordering::Greater,
        }
    }

    /// The floor of the square root of the absolute value.
    pub fn isqrt(&self) -> Int {
        match &self.0 {
            Word(word) => Int(Word(word.unsigned_abs().sqrt() as i128)),
            Big(big) => big.abs().sqrt().into(),
        }
    }

    /// `a * x - b * y`, the step of every elimination.
    #[inline]
    pub fn cross(a: &Int, x: &Int, b: &Int, y: &Int) -> Int {
        if let (Word(a), Word(x), Word(b), Word(y)) = (&a.0, &x.0, &b.0, &y.0)
            && let (Some(left), Some(right)) = (word_mul(*a, *x), word_mul(*b, *y))
            && let Some(difference) = left.checked_sub(right)
        {
            return Int(Word(difference));
        }
        Int::promoted(a, x, |a, x| a * x - &*b.big() * &*y.big())
    }

    /// The sum of the products of two lists, over the length of the shorter.
    #[inline]
    pub fn dot(left: &[Int], right: &[Int]) -> Int {
        match word_dot(left, right) {
            Some(sum) => Int(Word(sum)),
            None => left
                .iter()
                .zip(right)
                .fold(Int::ZERO, |sum, (a, b)| sum + a * b),
        }
    }

    /// Divides all the values by their greatest common divisor. Signs are kept.
    pub fn reduce(values: &mut [Int]) {
        let mut divisor = Int::ZERO;
        for value in values.iter().rev().filter(|value| !value.is_zero()) {
            // Most values are multiples of the divisor so far, and a remainder is far cheaper than
            // a long gcd.
            if matches!(value.0, Big(_)) && !divisor.is_zero() && value.is_multiple_of(&divisor) {
                continue;
            }
            divisor = divisor.gcd(value);
            if divisor.is_one() {
                return;
            }
        }
        for value in values.iter_mut().filter(|value| !value.is_zero()) {
            *value = &*value / &divisor;
        }
    }

    /// The length of the absolute value in bits.
    #[doc(hidden)]
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Word(word) => (u128::BITS - word.unsigned_abs().leading_zeros()).into(),
            Big(big) => big.bits(),
        }
    }

    /// The same value as a big integer, which allocates if it is a word.
    pub(crate) fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Word(word) => Cow::Owned(BigInt::from(*word)),
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// The slow path of an operation, kept out of line so that the quick path stays small.
    #[cold]
    #[inline(never)]
    fn promoted(a: &Int, b: &Int, operation: impl FnOnce(&BigInt, &BigInt) -> BigInt) -> Int {
        operation(&a.big(), &b.big()).into()
    }
}

/// [`Int::dot`], or `None` if it needs a big integer on the way.
#[inline]
fn word_dot(left: &[Int], right: &[Int]) -> Option<i128> {
    let mut sum = 0i128;
    for (a, b) in left.iter().zip(right) {
        match (&a.0, &b.0) {
            (Word(0), _) => {}
            (Word(a), Word(b)) => sum = sum.checked_add(word_mul(*a, *b)?)?,
            _ => return None,
        }
    }
    Some(sum)
}

/// Two 64-bit factors cannot overflow, and multiply in one instruction.
#[inline]
fn word_mul(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

/// Hardware division is several times faster on narrow operands.
#[inline]
fn word_div(a: i128, b: i128) -> Option<i128> {
    match (i32::try_from(a), i32::try_from(b)) {
        (Ok(a), Ok(b)) if b > 0 => Some(i128::from(a / b)),
        _ => a.checked_div(b),
    }
}

#[inline]
fn word_gcd(a: u128, b: u128) -> u128 {
    match (u64::try_from(a), u64::try_from(b)) {
        (Ok(a), Ok(b)) => u128::from(a.gcd(&b)),
        _ => a.gcd(&b),
    }
}

/// Lehmer's algorithm, which takes a word at a time where `BigInt`'s own takes a bit.
fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_zero() || b.is_zero() {
        return a.abs() + b.abs();
    }
    let magnitude = |number: &BigInt| UBig::from_le_bytes(&number.magnitude().to_bytes_le());
    let divisor = dashu_int::ops::Gcd::gcd(magnitude(a), magnitude(b));
    BigInt::from_bytes_le(Sign::Plus, &divisor.to_le_bytes())
}

/// Implements an operator by `$on_words`, and on big integers where that gives `None`.
macro_rules! operator {
    ($name:ident, $method:ident, $on_words:expr) => {
        impl $name<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Word(a), Word(b)) = (&self.0, &other.0)
                    && let Some(word) = $on_words(*a, *b)
                {
                    return Int(Word(word));
                }
                Int::promoted(self, other, |a, b| a.$method(b))
            }
        }
        impl $name<&Int> for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                (&self).$method(other)
            }
        }
        impl $name for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: Int) -> Int {
                (&self).$method(&other)
            }
        }
    };
}
operator!(Add, add, i128::checked_add);
operator!(Sub, sub, i128::checked_sub);
operator!(Mul, mul, word_mul);
operator!(Div, div, word_div);
operator!(Rem, rem, i128::checked_rem);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl From<BigInt> for Int {
    fn from(big: BigInt) -> Int {
        match big.to_i128() {
            Some(word) => Int(Word(word)),
            None => Int(Big(Box::new(big))),
        }
    }
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(value: $primitive) -> Int {
                Int(Word(i128::from(value)))
            }
        }
    )*};
}
from_primitive!(i32, i64, i128, u32, u64);

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Word(_)) => self.sign(),
            (Word(_), Big(_)) => other.sign().reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Zero for Int {
    #[inline]
    fn zero() -> Int {
        Int::ZERO
    }
    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }
}

impl One for Int {
    #[inline]
    fn one() -> Int {
        Int(Word(1))
    }
    #[inline]
    fn is_one(&self) -> bool {
        matches!(self.0, Word(1))
    }
}

impl Num for Int {
    type FromStrRadixErr = ParseBigIntError;
    fn from_str_radix(text: &str, radix: u32) -> Result<Int, ParseBigIntError> {
        BigInt::from_str_radix(text, radix).map(Int::from)
    }
}

impl FromStr for Int {
    type Err = ParseBigIntError;
    fn from_str(text: &str) -> Result<Int, ParseBigIntError> {
        Int::from_str_radix(text, 10)
    }
}

impl Signed for Int {
    #[inline]
    fn abs(&self) -> Int {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }
    fn abs_sub(&self, other: &Int) -> Int {
        (self - other).max(Int::ZERO)
    }
    #[inline]
    fn signum(&self) -> Int {
        Int::from(self.sign() as i32)
    }
    #[inline]
    fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }
    #[inline]
    fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }
}

impl Integer for Int {
    #[inline]
    fn div_floor(&self, other: &Int) -> Int {
        self.div_mod_floor(other).0
    }
    #[inline]
    fn mod_floor(&self, other: &Int) -> Int {
        self.div_mod_floor(other).1
    }
    fn div_mod_floor(&self, other: &Int) -> (Int, Int) {
        let (quotient, remainder) = self.div_rem(other);
        if !remainder.is_zero() && remainder.sign() != other.sign() {
            (quotient - Int::one(), remainder + other)
        } else {
            (quotient, remainder)
        }
    }
    #[inline]
    fn gcd(&self, other: &Int) -> Int {
        if let (Word(a), Word(b)) = (&self.0, &other.0)
            && let Ok(word) = i128::try_from(word_gcd(a.unsigned_abs(), b.unsigned_abs()))
        {
            return Int(Word(word));
        }
        Int::promoted(self, other, big_gcd)
    }
    #[inline]
    fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() {
            Int::ZERO
        } else {
            (self / &self.gcd(other) * other).abs()
        }
    }
    #[inline]
    fn is_multiple_of(&self, other: &Int) -> bool {
        if other.is_zero() {
            self.is_zero()
        } else {
            (self % other).is_zero()
        }
    }
    fn is_even(&self) -> bool {
        self.is_multiple_of(&Int::from(2))
    }
    fn is_odd(&self) -> bool {
        !self.is_even()
    }
    fn div_rem(&self, other: &Int) -> (Int, Int) {
        let quotient = self / other;
        let remainder = self - &(&quotient * other);
        (quotient, remainder)
    }
}

impl ToPrimitive for Int {
    #[inline]
    fn to_i64(&self) -> Option<i64> {
        self.to_i128()?.to_i64()
    }
    #[inline]
    fn to_u64(&self) -> Option<u64> {
        self.to_i128()?.to_u64()
    }
    #[inline]
    fn to_i128(&self) -> Option<i128> {
        match self.0 {
            Word(word) => Some(word),
            Big(_) => None,
        }
    }
    #[inline]
    fn to_f64(&self) -> Option<f64> {
        match &self.0 {
            // The hardware converts 64 bits, but not 128.
            Word(word) => match i64::try_from(*word) {
                Ok(small) => Some(small as f64),
                Err(_) => Some(*word as f64),
            },
            Big(big) => big.to_f64(),
        }
    }
}

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Word(word) => word.fmt(out),
            Big(big) => big.fmt(out),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_big_only_while_it_must_be() {
        let beyond = Int::from(i128::MAX) + Int::one();
        assert!(matches!(beyond.0, Big(_)));
        assert!(matches!((beyond - Int::one()).0, Word(i128::MAX)));
    }

    #[test]
    fn a_dot_product_survives_an_overflow_on_the_way() {
        let left = [i128::MAX, 1, -2].map(Int::from);
        let right = [1, 1, 1].map(Int::from);
        assert_eq!(word_dot(&left, &right), None);
        assert_eq!(Int::dot(&left, &right), Int::from(i128::MAX - 1));
    }
}
