//! The exact value of a lazy number.
//!
//! Nearly every fraction of a pass is worked out only to confirm a tie, and is then forgotten. A
//! greatest common divisor costs many times as much as a product, so a fraction is brought to its
//! lowest terms only when it outgrows its form, or when it is kept.

use std::cmp::Ordering;
use std::num::NonZeroI64;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd};
use dashu_ratio::Relaxed;
use num_traits::ToPrimitive;
use pumpsynth_qe::{Int, Rational};

use super::estimate::Estimate;

/// A longer denominator is reduced at once, so that a long recipe cannot pile up common factors.
const MOST_UNREDUCED_BITS: usize = 768;

/// A fraction that need not be in lowest terms. Its denominator is positive. Two are `==` only if
/// they are written alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Fraction {
    Short(i64, NonZeroI64),
    Long(Rc<(IBig, IBig)>),
}
use Fraction::{Long, Short};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Fraction {
    #[inline]
    pub(super) fn whole(number: i32) -> Fraction {
        Short(number.into(), const { NonZeroI64::new(1).unwrap() })
    }

    /// Exactly this float, if it is finite.
    pub(super) fn from_float(value: f64) -> Option<Fraction> {
        let (top, bottom) = Relaxed::try_from(value).ok()?.into_parts();
        Some(Fraction::from_parts(top, bottom.into()))
    }

    /// A divisor must not be zero.
    #[inline]
    pub(super) fn apply(self, operation: Operation, other: Fraction) -> Fraction {
        let (Short(a, b), Short(c, d)) = (&self, &other) else {
            return self.apply_long(operation, other);
        };
        let (a, b, c, d) = (*a, b.get(), *c, d.get());
        // Nothing overflows: a product with a denominator is below 2¹²⁶, and only those are added.
        let combine = |left: i128, right: i128| match operation {
            Operation::Subtract => left - right,
            _ => left + right,
        };
        let (top, bottom) = match operation {
            Operation::Multiply => (product(a, c), product(b, d)),
            Operation::Divide if c < 0 => (-product(a, d), -product(b, c)),
            Operation::Divide => (product(a, d), product(b, c)),
            _ if b == d => (combine(a.into(), c.into()), b.into()),
            _ => {
                let top = combine(product(a, d), product(c, b));
                if let Some(short) = Fraction::short(top, product(b, d)) {
                    return short;
                }
                // Most of what a sum has to lose is what the two denominators share.
                let shared = word_gcd(b.unsigned_abs(), d.unsigned_abs()).cast_signed();
                let top = combine(product(a, d / shared), product(c, b / shared));
                (top, product(b / shared, d))
            }
        };
        Fraction::short(top, bottom).unwrap_or_else(|| Fraction::in_lowest_terms(top, bottom))
    }

    #[inline]
    pub(super) fn compare(&self, other: &Fraction) -> Ordering {
        if let (Short(a, b), Short(c, d)) = (self, other) {
            return product(*a, d.get()).cmp(&product(*c, b.get()));
        }
        self.with_parts(|a, b| other.with_parts(|c, d| (a * d).cmp(&(c * b))))
    }

    /// The same number in lowest terms.
    pub(super) fn reduced(&self) -> Fraction {
        match self {
            Short(top, bottom) => {
                let divisor =
                    word_gcd(top.unsigned_abs(), bottom.get().unsigned_abs()).cast_signed();
                let bottom = NonZeroI64::new(bottom.get() / divisor).expect("it divides evenly");
                Short(top / divisor, bottom)
            }
            Long(long) => {
                let (top, bottom) = &**long;
                let divisor = top.gcd(bottom);
                if divisor.is_one() {
                    return self.clone();
                }
                Fraction::from_parts(top / &divisor, bottom / &divisor)
            }
        }
    }

    /// The number, if it is written as a small whole one.
    pub(super) fn as_whole(&self) -> Option<i32> {
        match self {
            Short(top, bottom) if bottom.get() == 1 => i32::try_from(*top).ok(),
            _ => None,
        }
    }

    pub(super) fn estimate(&self) -> Estimate {
        let (top, bottom) = match self {
            Short(top, bottom) => {
                let float = |word: i64| Estimate::rounded(word as f64, 0.0);
                return float(*top) / float(bottom.get());
            }
            Long(long) => &**long,
        };
        // This leaves room for a conversion that is not to the nearest float.
        let converted = |value: f64| Estimate::rounded(value, value.abs() * f64::EPSILON);
        let quotient = converted(top.to_f64().value()) / converted(bottom.to_f64().value());
        if quotient.error.is_finite() {
            return quotient;
        }
        // A part is too long for a float, though the fraction need not be large.
        let fraction = Relaxed::from_parts_signed(top.clone(), bottom.clone());
        converted(fraction.to_f64().value())
    }

    pub(super) fn to_rational(&self) -> Rational {
        self.reduced()
            .with_parts(|top, bottom| Rational::new_raw(to_int(top), to_int(bottom)))
    }

    #[inline]
    fn short(top: i128, bottom: i128) -> Option<Fraction> {
        let bottom = NonZeroI64::new(bottom.try_into().ok()?)?;
        Some(Short(top.try_into().ok()?, bottom))
    }

    #[inline(never)]
    fn in_lowest_terms(top: i128, bottom: i128) -> Fraction {
        assert!(bottom > 0, "a divisor is zero");
        let divisor = gcd(top.unsigned_abs(), bottom.unsigned_abs()) as i128;
        let (top, bottom) = (top / divisor, bottom / divisor);
        Fraction::short(top, bottom).unwrap_or_else(|| Long(Rc::new((top.into(), bottom.into()))))
    }

    fn from_parts(top: IBig, bottom: IBig) -> Fraction {
        assert!(bottom > IBig::ZERO, "a denominator is not positive");
        if top.is_zero() {
            return Fraction::whole(0);
        }
        let words = i128::try_from(&top).ok().zip(i128::try_from(&bottom).ok());
        let short = words.and_then(|(top, bottom)| Fraction::short(top, bottom));
        short.unwrap_or_else(|| Long(Rc::new((top, bottom))))
    }

    fn with_parts<T>(&self, read: impl FnOnce(&IBig, &IBig) -> T) -> T {
        match self {
            Short(top, bottom) => read(&(*top).into(), &bottom.get().into()),
            Long(long) => read(&long.0, &long.1),
        }
    }

    #[inline(never)]
    fn apply_long(self, operation: Operation, other: Fraction) -> Fraction {
        let (top, bottom) = self.with_parts(|a, b| {
            other.with_parts(|c, d| match operation {
                Operation::Add if b == d => (a + c, b.clone()),
                Operation::Add => (a * d + c * b, b * d),
                Operation::Subtract if b == d => (a - c, b.clone()),
                Operation::Subtract => (a * d - c * b, b * d),
                Operation::Multiply => (a * c, b * d),
                Operation::Divide => (a * d * c.sign(), b * c * c.sign()),
            })
        });
        let is_too_long = bottom.bit_len() > MOST_UNREDUCED_BITS;
        let result = Fraction::from_parts(top, bottom);
        if is_too_long {
            result.reduced()
        } else {
            result
        }
    }
}

impl From<&Rational> for Fraction {
    fn from(value: &Rational) -> Fraction {
        Fraction::from_parts(to_big(value.numer()), to_big(value.denom()))
    }
}

#[inline]
fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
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

/// Stein's algorithm, until one number is a word. `b` must not be zero.
fn gcd(mut a: u128, mut b: u128) -> u128 {
    if a == 0 {
        return b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    b >>= b.trailing_zeros();
    (a, b) = (a.max(b), a.min(b));
    while b > u64::MAX.into() && a != b {
        let difference = (a - b) >> (a - b).trailing_zeros();
        (a, b) = (difference.max(b), difference.min(b));
    }
    match u64::try_from(b) {
        Ok(word) => u128::from(word_gcd((a % b) as u64, word)) << twos,
        Err(_) => b << twos,
    }
}

/// Stein's algorithm, with no branch in its loop to be mispredicted. `b` must not be zero.
fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 {
        return b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    b >>= b.trailing_zeros();
    while a != b {
        let zeros = a.wrapping_sub(b).trailing_zeros();
        (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
    }
    a << twos
}

#[cfg(test)]
mod tests {
    use num_traits::Zero;

    use super::*;

    #[test]
    fn a_common_factor_of_any_length_is_found() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let bits = random.u32(1..127);
            let factor = random.u128(1..=1 << bits);
            let a = factor * random.u128(0..1 << (127 - bits));
            let b = factor * random.u128(1..1 << (127 - bits));
            assert_eq!(gcd(a, b), a.gcd(b));
        }
    }

    #[test]
    fn arithmetic_is_exact_at_the_ends_of_a_word() {
        let tops = [i64::MIN, -i64::MAX, -6, 0, 1 << 32, i64::MAX];
        let bottoms = [1, 15, i64::MAX - 1, i64::MAX];
        let fraction = |top: i64, bottom: i64| Rational::new(top.into(), bottom.into());
        let numbers = tops.map(|top| bottoms.map(|bottom| fraction(top, bottom)));
        for x in numbers.as_flattened() {
            for y in numbers.as_flattened() {
                let [a, b] = [x, y].map(Fraction::from);
                let result = |operation| a.clone().apply(operation, b.clone()).to_rational();
                assert_eq!(result(Operation::Add), x + y);
                assert_eq!(result(Operation::Subtract), x - y);
                assert_eq!(result(Operation::Multiply), x * y);
                assert!(y.is_zero() || result(Operation::Divide) == x / y);
                assert_eq!(a.compare(&b), x.cmp(y));
            }
        }
    }
}
