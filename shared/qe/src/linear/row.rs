//! Linear forms with integer coefficients.

use std::sync::Arc;

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, Rational};

/// A real variable, by its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub usize);

/// `c + a0*x0 + a1*x1 + ...` with integer entries, stored as `[c, a0, a1, ...]` without trailing
/// zeros. Clones share their entries.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Row(Arc<[Int]>);

static ZERO: Int = Int::ZERO;

impl Row {
    /// The form with these entries, the constant first.
    pub fn new(mut entries: Vec<Int>) -> Row {
        let last = entries.iter().rposition(|entry| !entry.is_zero());
        entries.truncate(last.map_or(0, |last| last + 1));
        Row(entries.into())
    }

    /// The smallest positive multiple of the form with these entries. It has the same sign
    /// everywhere.
    pub fn reduced(mut entries: Vec<Int>) -> Row {
        Int::reduce(&mut entries);
        Row::new(entries)
    }

    /// The constant, then the coefficients up to the last that is not zero.
    #[inline]
    pub fn entries(&self) -> &[Int] {
        &self.0
    }

    /// The constant for index 0, else the coefficient of `Var(index - 1)`.
    #[inline]
    pub fn entry(&self, index: usize) -> &Int {
        self.0.get(index).unwrap_or(&ZERO)
    }

    /// The coefficient of a variable.
    #[inline]
    pub fn coefficient(&self, var: Var) -> &Int {
        self.entry(var.0 + 1)
    }

    /// The variables that occur, in order, with their coefficients.
    pub fn terms(&self) -> impl Iterator<Item = (Var, &Int)> {
        self.0
            .iter()
            .skip(1)
            .enumerate()
            .filter(|(_, a)| !a.is_zero())
            .map(|(index, a)| (Var(index), a))
    }

    /// The last variable that occurs, or `None` for a constant.
    #[inline]
    pub fn last_var(&self) -> Option<Var> {
        self.0.len().checked_sub(2).map(Var)
    }

    /// The form times minus one.
    pub fn negated(&self) -> Row {
        Row(self.0.iter().map(|entry| -entry).collect())
    }

    /// A positive multiple of this form on the hyperplane `pivot = 0`, written without `var`.
    ///
    /// # Panics
    /// If `var` does not occur in `pivot`.
    pub fn without(&self, var: Var, pivot: &Row) -> Row {
        let scale = pivot.coefficient(var);
        let factor = self.coefficient(var);
        assert!(!scale.is_zero(), "the pivot row must contain the variable");
        if factor.is_zero() {
            return self.clone();
        }
        // A negative scale would turn an inequality round, so its sign moves to the factor.
        let factor = if scale.is_negative() {
            -factor
        } else {
            factor.clone()
        };
        Row::reduced(self.cross(&scale.abs(), &factor, pivot))
    }

    /// The entries of `scale * self - factor * other`.
    pub(crate) fn cross(&self, scale: &Int, factor: &Int, other: &Row) -> Vec<Int> {
        let width = self.0.len().max(other.0.len());
        (0..width)
            .map(|index| Int::cross(scale, self.entry(index), factor, other.entry(index)))
            .collect()
    }

    /// The value at a point. Variables beyond the point's length count as zero.
    pub fn at(&self, point: &[Rational]) -> Rational {
        let products = self
            .terms()
            .filter_map(|(var, a)| Some(point.get(var.0)? * a));
        let constant = Rational::from(self.entry(0).clone());
        products.fold(constant, |sum, product| sum + product)
    }
}

#[cfg(test)]
impl Row {
    /// The form with these small entries, the constant first.
    pub(crate) fn of(entries: &[i32]) -> Row {
        Row::new(entries.iter().copied().map(Int::from).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_substitution_keeps_the_sign_whichever_way_the_pivot_faces() {
        // Where x = 2y, the form 6 - x - y is 3 (2 - y).
        let form = Row::of(&[6, -1, -1]);
        let pivot = Row::of(&[0, 1, -2]);
        let expected = Row::of(&[2, 0, -1]);
        assert_eq!(form.without(Var(0), &pivot), expected);
        assert_eq!(form.without(Var(0), &pivot.negated()), expected);
    }
}
