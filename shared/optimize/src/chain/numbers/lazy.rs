//! Exact fractions that are worked out only when a comparison is too close for floats.
//!
//! A number is an [`Estimate`] together with the operation that made it. Most candidates of a pass
//! are rejected on their estimates, so their long fractions are never computed.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use pumpsynth_qe::{Budget, Int, Rational, Stopped};
use rustc_hash::FxHashMap;

use super::estimate::Estimate;
use super::fraction::{Fraction, Operation};
use super::tape::{Handle, Scope};

/// An exact number. It lasts as long as the [`Scope`] in which it was made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lazy {
    estimate: Estimate,
    handle: Handle,
}

impl Lazy {
    pub(crate) const ZERO: Lazy = Lazy::whole(0);
    pub(crate) const ONE: Lazy = Lazy::whole(1);

    #[inline]
    const fn whole(number: i32) -> Lazy {
        Lazy {
            estimate: Estimate::exact(number as f64),
            handle: Handle::whole(number),
        }
    }

    fn exact(fraction: Fraction) -> Lazy {
        match fraction.as_whole() {
            Some(number) => Lazy::whole(number),
            None => Lazy {
                estimate: fraction.estimate(),
                handle: Handle::exact(fraction),
            },
        }
    }

    /// Exactly this float, if it is finite.
    pub(crate) fn from_float(value: f64) -> Option<Lazy> {
        Some(Lazy {
            handle: Handle::exact(Fraction::from_float(value)?),
            estimate: Estimate::exact(value),
        })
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

    /// Works the number out, which sharpens its estimate.
    pub(crate) fn force(&mut self) {
        if self.handle.as_whole().is_none() {
            *self = Lazy::exact(self.handle.value().reduced());
        }
    }

    /// Ends a scope, and carries some numbers over into the one around it. They are worked out, so
    /// that their errors do not add up from switch to switch. If it is stopped, they are lost.
    pub(crate) fn carry_out_of<'a>(
        scope: Scope,
        numbers: impl Iterator<Item = &'a mut Lazy>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let mut carried = Vec::new();
        for number in numbers.filter(|number| number.handle.as_whole().is_none()) {
            budget.check()?;
            carried.push((number.handle.value(), number));
        }
        drop(scope);
        // Equal numbers come to share a handle, so comparing them needs no arithmetic.
        let mut known: FxHashMap<Fraction, Lazy> = FxHashMap::default();
        known.reserve(carried.len());
        for (fraction, number) in carried {
            budget.check()?;
            if let Some(same) = known.get(&fraction) {
                *number = *same;
                continue;
            }
            *number = *known
                .entry(fraction.reduced())
                .or_insert_with_key(|reduced| Lazy::exact(reduced.clone()));
            known.insert(fraction, *number);
        }
        Ok(())
    }

    pub(crate) fn to_rational(self) -> Rational {
        self.handle.value().to_rational()
    }

    /// Whether it is held as just this number. A recipe with the same value does not count.
    #[inline]
    pub(super) fn is_plainly(&self, number: i32) -> bool {
        self.handle == Handle::whole(number)
    }

    /// The result of an operation, of which only the `estimate` is computed now.
    #[inline]
    fn deferred(&self, operation: Operation, other: Lazy, estimate: Estimate) -> Lazy {
        // Small whole numbers add and multiply without rounding.
        let are_whole = self.handle.as_whole().is_some() && other.handle.as_whole().is_some();
        if are_whole && operation != Operation::Divide && estimate.value.abs() <= i32::MAX.into() {
            return Lazy::whole(estimate.value as i32);
        }
        let handle = Handle::recipe(operation, self.handle, other.handle);
        Lazy { estimate, handle }
    }
}

impl From<&Rational> for Lazy {
    fn from(value: &Rational) -> Lazy {
        Lazy::exact(value.into())
    }
}

impl Ord for Lazy {
    #[inline]
    fn cmp(&self, other: &Lazy) -> Ordering {
        match self.estimate.proven_order(other.estimate) {
            Some(order) => order,
            None if self.handle == other.handle => Ordering::Equal,
            None => self.handle.compare(other.handle),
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

impl Add for Lazy {
    type Output = Lazy;
    #[inline]
    fn add(self, other: Lazy) -> Lazy {
        if other.is_plainly(0) {
            self
        } else if self.is_plainly(0) {
            other
        } else {
            self.deferred(Operation::Add, other, self.estimate + other.estimate)
        }
    }
}

impl Sub for Lazy {
    type Output = Lazy;
    #[inline]
    fn sub(self, other: Lazy) -> Lazy {
        if other.is_plainly(0) {
            self
        } else if self.handle == other.handle {
            Lazy::ZERO
        } else {
            self.deferred(Operation::Subtract, other, self.estimate - other.estimate)
        }
    }
}

impl Mul for Lazy {
    type Output = Lazy;
    #[inline]
    fn mul(self, other: Lazy) -> Lazy {
        if self.is_plainly(0) || other.is_plainly(1) {
            self
        } else if other.is_plainly(0) || self.is_plainly(1) {
            other
        } else {
            self.deferred(Operation::Multiply, other, self.estimate * other.estimate)
        }
    }
}

/// The divisor must not be zero.
impl Div for Lazy {
    type Output = Lazy;
    #[inline]
    fn div(self, other: Lazy) -> Lazy {
        if self.is_plainly(0) || other.is_plainly(1) {
            self
        } else {
            self.deferred(Operation::Divide, other, self.estimate / other.estimate)
        }
    }
}

impl Neg for Lazy {
    type Output = Lazy;
    #[inline]
    fn neg(self) -> Lazy {
        Lazy::ZERO - self
    }
}

impl Neg for &Lazy {
    type Output = Lazy;
    #[inline]
    fn neg(self) -> Lazy {
        -*self
    }
}

/// Lets either operand be a reference, as with the standard numbers.
macro_rules! on_references {
    ($($name:ident $method:ident),*) => {$(
        on_references!($name $method: Lazy, &Lazy);
        on_references!($name $method: &Lazy, Lazy);
        on_references!($name $method: &Lazy, &Lazy);
    )*};
    ($name:ident $method:ident: $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Lazy;
            #[inline]
            fn $method(self, other: $right) -> Lazy {
                self.to_owned().$method(other.to_owned())
            }
        }
    };
}
on_references!(Add add, Sub sub, Mul mul, Div div);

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
            let nudged = Lazy::from(&(&third + nudge)) * Lazy::from_count(3);
            assert!(nudged > Lazy::ONE, "{digits} digits");
        }
        assert_eq!(Lazy::from(&third) * Lazy::from_count(3), Lazy::ONE);
    }
}
