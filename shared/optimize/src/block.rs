//! Boxes of outer points, and which way to halve one.
//!
//! The value is often level along one axis. Halving that way doubles the boxes and raises no floor, so
//! every axis is tried, and the one that does the most good is taken.

use crate::floor::Floor;

/// A box, by its corners. Boxes are ordered by their floor, and then by the tie rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Block<T> {
    pub(crate) floor: Floor,
    pub(crate) low: Vec<T>,
    pub(crate) high: Vec<T>,
    /// The pieces that matter in it.
    pub(crate) live: Vec<usize>,
}

impl<T: Clone> Block<T> {
    /// The corners of the halves that end and start at two places on an axis.
    pub(crate) fn cut(&self, axis: usize, end: T, start: T) -> [(Vec<T>, Vec<T>); 2] {
        let (mut lower_end, mut upper_start) = (self.high.clone(), self.low.clone());
        (lower_end[axis], upper_start[axis]) = (end, start);
        [
            (self.low.clone(), lower_end),
            (upper_start, self.high.clone()),
        ]
    }

    /// Of several ways to halve it, the first that leaves at most one half open, or else the first of
    /// those whose floors rise most. Floats only choose here; any choice is correct.
    pub(crate) fn best_of(
        &self,
        ways: impl Iterator<Item = Vec<Block<T>>>,
        is_open: impl Fn(&Block<T>) -> bool,
    ) -> Vec<Block<T>> {
        let rise = |half: &Block<T>| match (&self.floor, &half.floor) {
            (Floor::AtLeast(before), Floor::AtLeast(after)) => {
                after.approximate() - before.approximate()
            }
            _ => 0.0,
        };
        let mut best: Option<(f64, Vec<Block<T>>)> = None;
        for halves in ways {
            if halves.iter().filter(|half| is_open(half)).count() < 2 {
                return halves;
            }
            let gain = halves.iter().map(rise).sum();
            if best.as_ref().is_none_or(|(most, _)| gain > *most) {
                best = Some((gain, halves));
            }
        }
        best.map(|(_, halves)| halves).unwrap_or_default()
    }
}
