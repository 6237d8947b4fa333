//! Boxes of outer points, and which way to halve one.
//!
//! The value is often constant along one axis. Halving that way doubles the boxes and raises no
//! bound, so every axis is tried, and the one that does the most good is taken.

use std::cmp::Reverse;
use std::ops::Sub;

use crate::algebra::Surd;

/// What is known of the values in a box, from the weakest claim to the strongest.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LowerBound {
    Unknown,
    AtLeast(Surd),
    NothingStable,
}

/// A box, in coordinates or in a grid's indices.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corners<T> {
    pub(crate) low: Vec<T>,
    pub(crate) high: Vec<T>,
}

impl<T: Clone> Corners<T> {
    /// The lower half, which goes up to `end` on an axis, and the upper, which has `start` there.
    pub(crate) fn halves(&self, axis: usize, end: T, start: T) -> [Corners<T>; 2] {
        let copy = || Corners {
            low: self.low.clone(),
            high: self.high.clone(),
        };
        let mut lower = copy();
        lower.high[axis] = end;
        let mut upper = copy();
        upper.low[axis] = start;
        [lower, upper]
    }

    /// The axes on which it is wider than `least_width`, with the widest first.
    pub(crate) fn axes_to_halve(&self, least_width: &T) -> Vec<usize>
    where
        T: Ord,
        for<'a> &'a T: Sub<Output = T>,
    {
        let width = |axis: &usize| &self.high[*axis] - &self.low[*axis];
        let mut axes: Vec<usize> = (0..self.low.len())
            .filter(|axis| width(axis) > *least_width)
            .collect();
        axes.sort_by_key(|axis| Reverse(width(axis)));
        axes
    }
}

/// A box in a branch and bound. Boxes are ordered by their bound, and then by the tie rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BoundedBox<T> {
    pub(crate) bound: LowerBound,
    pub(crate) corners: Corners<T>,
    /// The positions of the pieces that may be cheapest in it.
    pub(crate) contenders: Vec<usize>,
}

impl<T> BoundedBox<T> {
    /// Of several ways to halve it, the first that leaves at most one half open, or else the first
    /// of those whose bounds rise most. Floats only choose here; any choice is correct.
    pub(crate) fn best_halving(
        &self,
        halvings: impl Iterator<Item = Vec<BoundedBox<T>>>,
        is_open: impl Fn(&BoundedBox<T>) -> bool,
    ) -> Vec<BoundedBox<T>> {
        let rise = |half: &BoundedBox<T>| match (&self.bound, &half.bound) {
            (LowerBound::AtLeast(before), LowerBound::AtLeast(after)) => {
                after.approximate() - before.approximate()
            }
            _ => 0.0,
        };
        let mut best = Vec::new();
        let mut best_gain = None;
        for halves in halvings {
            if halves.iter().filter(|half| is_open(half)).count() < 2 {
                return halves;
            }
            let gain: f64 = halves.iter().map(rise).sum();
            if best_gain.is_none_or(|best_gain| gain > best_gain) {
                best = halves;
                best_gain = Some(gain);
            }
        }
        best
    }
}
