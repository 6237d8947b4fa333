//! Half-spaces.

use std::cmp::Ordering;

use pumpsynth_exact::Rational;

use super::row::{Row, Var};

/// `row >= 0` or `row > 0`, with the row in lowest terms, so equal half-spaces compare equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constraint {
    row: Row,
    strict: bool,
}

impl Constraint {
    /// `row > 0` if `strict`, else `row >= 0`.
    pub fn new(row: &Row, strict: bool) -> Constraint {
        Constraint {
            row: Row::reduced(row.entries().to_vec()),
            strict,
        }
    }

    /// `row >= 0`.
    pub fn non_negative(row: &Row) -> Constraint {
        Constraint::new(row, false)
    }

    /// The form that is compared with zero.
    #[inline]
    pub fn row(&self) -> &Row {
        &self.row
    }

    /// Whether the boundary is excluded.
    #[inline]
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// The same half-space with its boundary excluded, or included.
    pub fn with_strictness(&self, strict: bool) -> Constraint {
        Constraint {
            row: self.row.clone(),
            strict,
        }
    }

    /// The complement.
    pub fn negated(&self) -> Constraint {
        Constraint {
            row: self.row.negated(),
            strict: !self.strict,
        }
    }

    /// The same constraint on the hyperplane `pivot = 0`; see [`Row::without`].
    pub fn without(&self, var: Var, pivot: &Row) -> Constraint {
        Constraint {
            row: self.row.without(var, pivot),
            strict: self.strict,
        }
    }

    /// What this and a bound on the other side of `var` say of the other variables.
    pub(crate) fn paired(&self, var: Var, other: &Constraint) -> Constraint {
        Constraint {
            row: self.row.without(var, &other.row),
            strict: self.strict || other.strict,
        }
    }

    /// Its truth value, if no variable occurs.
    pub fn as_constant(&self) -> Option<bool> {
        let is_constant = self.row.last_var().is_none();
        is_constant.then(|| self.accepts(self.row.entry(0).sign()))
    }

    /// Whether it holds at a point.
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        self.accepts(self.row.at(point).numer().sign())
    }

    /// Whether it holds where its row compares with zero as `sign`.
    #[inline]
    pub(crate) fn accepts(&self, sign: Ordering) -> bool {
        sign.is_gt() || (sign.is_eq() && !self.strict)
    }
}

#[cfg(test)]
impl Constraint {
    /// `c + a0*x0 + a1*x1 + ... >= 0`, from `[c, a0, a1, ...]`.
    pub(crate) fn of(entries: &[i32]) -> Constraint {
        Constraint::non_negative(&Row::of(entries))
    }
}
