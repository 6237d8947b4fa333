//! A box of cells that is still open.

use std::ops::Range;

use pumpsynth_qe::{Int, Rational};

use super::Rank;
use crate::{Grid, Surd};

/// The cells of one chain whose L and U, in steps, lie between two corners. Boxes are ordered by
/// their bound, and then by the tie rule.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct OpenBox {
    /// No cell in it has a lower value.
    pub bound: Option<Surd>,
    /// Which chain.
    pub chain: usize,
    /// The least L and U.
    pub low: [i64; 2],
    /// The greatest L and U.
    pub high: [i64; 2],
    /// The coarsest level at which it is worth another pass.
    pub level: usize,
    /// How many of the grid's cells it holds.
    pub cells: u64,
    /// Whether no pass can tell any more about it.
    pub is_spent: bool,
}

impl OpenBox {
    /// Boxes of one chain that hold exactly the cells with these numbers.
    pub(super) fn covering(chain: usize, grid: &Grid, cells: Range<u64>) -> Vec<OpenBox> {
        let count = cells.end.min(grid.cells()).saturating_sub(cells.start);
        let (Some(ends), Some(all)) = (grid.ends(cells), grid.ends(0..grid.cells())) else {
            return vec![];
        };
        let (low, high) = grid.box_around(&all);
        let [first, last] = [ends.start(), ends.end()].map(|cell| [cell[0], cell[1]]);
        let boxed = |low: [i64; 2], high: [i64; 2]| OpenBox {
            chain,
            low,
            high,
            cells: count,
            ..OpenBox::default()
        };
        if ends == all {
            return vec![boxed([first[0], low[1]], [last[0], high[1]])];
        }
        if first[0] == last[0] {
            return vec![boxed(first, last)];
        }
        let rows = [
            boxed(first, [first[0], high[1]]),
            boxed([last[0], low[1]], last),
        ];
        let mut boxes: Vec<OpenBox> = rows
            .into_iter()
            .filter_map(|row| row.fitted_to(grid))
            .collect();
        let between = count - boxes.iter().map(|row| row.cells).sum::<u64>();
        if between > 0 {
            boxes.push(OpenBox {
                cells: between,
                ..boxed([first[0] + 1, low[1]], [last[0] - 1, high[1]])
            });
        }
        boxes
    }

    /// The least box that holds the same cells of a grid, with their count. `None` if it holds none.
    pub(super) fn fitted_to(self, grid: &Grid) -> Option<OpenBox> {
        let (low, high, cells) = grid.fit(self.low, self.high)?;
        Some(OpenBox {
            low,
            high,
            cells,
            ..self
        })
    }

    /// The cell with the widest interval.
    pub(super) fn corner(&self) -> [i64; 2] {
        [self.low[0], self.high[1]]
    }

    /// The box of that cell alone.
    pub(super) fn only_corner(&self) -> OpenBox {
        OpenBox {
            low: self.corner(),
            high: self.corner(),
            ..self.clone()
        }
    }

    /// How many steps it spans along an axis.
    pub(super) fn width(&self, axis: usize) -> i64 {
        self.high[axis] - self.low[axis]
    }

    pub(super) fn area(&self) -> f64 {
        (self.width(0) + 1) as f64 * (self.width(1) + 1) as f64
    }

    /// The part up to and including `last` on an axis.
    pub(super) fn until(&self, axis: usize, last: i64) -> OpenBox {
        let mut part = self.clone();
        part.high[axis] = last;
        part
    }

    /// The part from `first` on.
    pub(super) fn since(&self, axis: usize, first: i64) -> OpenBox {
        let mut part = self.clone();
        part.low[axis] = first;
        part
    }

    /// The lower half and the upper, along an axis on which it has some width.
    pub(super) fn halves(&self, axis: usize) -> [OpenBox; 2] {
        let middle = self.low[axis] + (self.width(axis) - 1) / 2;
        [self.until(axis, middle), self.since(axis, middle + 1)]
    }

    /// Whether another box lies inside this one.
    pub fn contains(&self, other: &OpenBox) -> bool {
        let within = |axis: usize| {
            self.low[axis] <= other.low[axis]
                && other.low[axis] <= other.high[axis]
                && other.high[axis] <= self.high[axis]
        };
        self.chain == other.chain && within(0) && within(1)
    }

    /// Whether it may hold a controller that is to be preferred to the best so far.
    pub(super) fn may_beat(&self, best: &Rank, step: &Rational) -> bool {
        let Some(bound) = &self.bound else {
            return true;
        };
        let first = || self.low.map(|index| step * Int::from(index));
        let order = bound
            .cmp(&best.value)
            .then(self.chain.cmp(&best.chain))
            .then_with(|| first().cmp(&best.point));
        order.is_lt() || (order.is_eq() && best.is_provisional)
    }
}
