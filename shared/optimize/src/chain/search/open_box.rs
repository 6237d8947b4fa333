//! A box of cells that is still open.

use std::ops::Range;

use pumpsynth_qe::{Int, Rational};

use super::incumbent::Rank;
use crate::algebra::Surd;
use crate::search::Grid;

/// The axis of L. A *row* is the cells that have one L.
pub(super) const L: usize = 0;
/// The axis of U. A *column* is the cells that have one U.
pub(super) const U: usize = 1;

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
    /// The coarsest resolution at which it is worth another pass.
    pub resolution: usize,
    /// How many of the grid's cells it holds.
    pub cells: u64,
    /// Whether no pass can tell any more about it.
    pub is_spent: bool,
}

impl OpenBox {
    /// Boxes of one chain that hold exactly the cells with these numbers.
    pub(super) fn covering(chain: usize, grid: &Grid, cells: Range<u64>) -> Vec<OpenBox> {
        let Some(ends) = grid.ends(cells.clone()) else {
            return vec![];
        };
        let Some(whole_grid) = grid.ends(0..grid.cells()) else {
            return vec![];
        };
        let count = grid.count(&cells);
        let (least, most) = grid.lattice().box_around(&whole_grid);
        let [first, last] = [ends.start(), ends.end()].map(|cell| [cell[L], cell[U]]);
        let new_box = |low: [i64; 2], high: [i64; 2], cells: u64| OpenBox {
            chain,
            low,
            high,
            cells,
            ..OpenBox::default()
        };
        if ends == whole_grid {
            return vec![new_box([first[L], least[U]], [last[L], most[U]], count)];
        }
        if first[L] == last[L] {
            return vec![new_box(first, last, count)];
        }
        // The end of the first row, the beginning of the last, and the whole rows between.
        let mut boxes = Vec::new();
        boxes.extend(new_box(first, [first[L], most[U]], 0).fitted_to(grid));
        boxes.extend(new_box([last[L], least[U]], last, 0).fitted_to(grid));
        let between = count - boxes.iter().map(|row| row.cells).sum::<u64>();
        if between > 0 {
            boxes.push(new_box(
                [first[L] + 1, least[U]],
                [last[L] - 1, most[U]],
                between,
            ));
        }
        boxes
    }

    /// The least box that holds the same cells of a grid, with their count. `None` if it holds
    /// none.
    pub(super) fn fitted_to(self, grid: &Grid) -> Option<OpenBox> {
        let (low, high, cells) = grid.lattice().fit(self.low, self.high)?;
        Some(OpenBox {
            low,
            high,
            cells,
            ..self
        })
    }

    /// The cell with the widest interval.
    pub(super) fn corner(&self) -> [i64; 2] {
        [self.low[L], self.high[U]]
    }

    /// The box of that cell alone.
    pub(super) fn only_corner(&self) -> OpenBox {
        OpenBox {
            low: self.corner(),
            high: self.corner(),
            ..self.clone()
        }
    }

    /// Whether that corner is one of a grid's cells.
    pub(super) fn has_corner_on(&self, grid: &Grid) -> bool {
        grid.lattice().fit(self.corner(), self.corner()).is_some()
    }

    /// How many steps it spans along an axis.
    pub(super) fn width(&self, axis: usize) -> i64 {
        self.high[axis] - self.low[axis]
    }

    /// How many pairs of indices it holds, whether they are cells or not.
    pub(super) fn area(&self) -> f64 {
        (self.width(L) + 1) as f64 * (self.width(U) + 1) as f64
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
        self.chain == other.chain && within(L) && within(U)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{between, polyhedron, surd, variables, whole};

    #[test]
    fn a_range_of_cells_is_two_partial_rows_and_the_whole_rows_between() {
        // 0 <= L <= U <= 3 has rows of 4, 3, 2 and 1 cells.
        let [low, high] = variables();
        let region = polyhedron([
            between(0, &low, 3),
            low.at_most(&high),
            between(0, &high, 3),
        ]);
        let grid = Grid::new(&[region], 2, &whole(1)).unwrap();
        let boxes = OpenBox::covering(0, &grid, 2..8);
        let found: Vec<_> = boxes.iter().map(|b| (b.low, b.high, b.cells)).collect();
        let expected = [
            ([0, 2], [0, 3], 2),
            ([2, 2], [2, 2], 1),
            ([1, 0], [1, 3], 3),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn a_box_that_can_only_tie_must_come_earlier_or_improve_on_a_provisional_best() {
        let may_beat = |low: [i64; 2], is_provisional| {
            let best = Rank {
                value: surd("7"),
                chain: 0,
                point: [whole(2), whole(5)],
                is_provisional,
            };
            let open_box = OpenBox {
                bound: Some(surd("7")),
                low,
                high: [9, 9],
                ..OpenBox::default()
            };
            open_box.may_beat(&best, &whole(1))
        };
        assert!(may_beat([2, 4], false));
        assert!(!may_beat([2, 5], false));
        assert!(may_beat([2, 5], true));
        assert!(!may_beat([2, 6], true));
    }
}
