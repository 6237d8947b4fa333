//! Comparing linear terms, which is how most formulas begin.

use super::formula::Formula;
use crate::linear::affine::Affine;
use crate::linear::constraint::Constraint;

impl Affine {
    /// `self <= other`.
    pub fn at_most(&self, other: &Affine) -> Formula {
        Constraint::non_negative((other - self).numerator()).into()
    }

    /// `self < other`.
    pub fn below(&self, other: &Affine) -> Formula {
        !other.at_most(self)
    }

    /// `self = other`.
    pub fn equals(&self, other: &Affine) -> Formula {
        Formula::all([self.at_most(other), other.at_most(self)])
    }
}
