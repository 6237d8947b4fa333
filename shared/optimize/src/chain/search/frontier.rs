//! What a search holds between its units, and a store between runs: the boxes of cells that are
//! still open, and the best controller so far.

use std::collections::BTreeSet;
use std::ops::Range;

use num_traits::ToPrimitive;
use pumpsynth_qe::{Int, Rational};

use crate::algebra::{Ends, Surd};
use crate::chain::chains::Chains;
use crate::problem::Policy;
use crate::search::Grid;

/// Keeps the sum and the difference of any two corners well within 64 bits.
const MAX_INDEX: u64 = 1 << 60;

/// Every cell that may still win lies in one of its boxes. A box stays in it while it is explored.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Frontier {
    boxes: BTreeSet<OpenBox>,
}

impl FromIterator<OpenBox> for Frontier {
    fn from_iter<I: IntoIterator<Item = OpenBox>>(boxes: I) -> Frontier {
        Frontier {
            boxes: boxes.into_iter().collect(),
        }
    }
}

impl Frontier {
    /// All the cells with these numbers, for every chain. The grid must be over L and U.
    pub fn of_cells(chains: &Chains, grid: &Grid, cells: Range<u64>) -> Frontier {
        (0..chains.iter().len())
            .flat_map(|chain| OpenBox::covering(chain, grid, cells.clone()))
            .collect()
    }

    /// All real L and U, in squares of this size. `None` if they are too many to number.
    pub fn of_squares(chains: &Chains, size: &Rational) -> Option<Frontier> {
        let index = |end: &Rational| {
            let index = (end / size).floor().to_integer().to_i64()?;
            (index.unsigned_abs() < MAX_INDEX).then_some(index)
        };
        let [least, most] = chains.range();
        let low = [index(least)?; 2];
        let high = [index(most)?; 2];
        let whole = |chain| OpenBox {
            chain,
            low,
            high,
            ..OpenBox::default()
        };
        Some((0..chains.iter().len()).map(whole).collect())
    }

    /// The boxes, with the lowest bound first.
    pub fn boxes(&self) -> impl DoubleEndedIterator<Item = &OpenBox> {
        self.boxes.iter()
    }

    /// Whether no box is left.
    pub fn is_empty(&self) -> bool {
        self.boxes.is_empty()
    }

    /// How many cells the boxes hold.
    pub fn cells(&self) -> u64 {
        let counts = self.boxes.iter().map(|open_box| open_box.cells);
        counts.fold(0, u64::saturating_add)
    }

    /// Puts what is left of a box in its place.
    pub fn replace(&mut self, explored: &OpenBox, rest: impl IntoIterator<Item = OpenBox>) {
        if self.boxes.remove(explored) {
            self.boxes.extend(rest);
        }
    }

    /// Drops the boxes that cannot beat a controller, on a grid of this step.
    pub fn drop_beaten(&mut self, best: &Rank, step: &Rational) {
        self.boxes.retain(|open_box| open_box.may_beat(best, step));
    }

    /// A number that no cell is below, if the cells outside the boxes are not below `rest`. `None`
    /// until every box has a bound, and if there are no stable cells at all.
    pub fn bound(&self, rest: Option<&Surd>) -> Option<Surd> {
        let Some(first) = self.boxes.first() else {
            return rest.cloned();
        };
        let lowest = first.bound.as_ref()?;
        Some(rest.map_or(lowest, |rest| rest.min(lowest)).clone())
    }
}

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
        let around = grid.lattice().box_around(&whole_grid);
        let (least, most) = (around.low[U], around.high[U]);
        let [first, last] = [ends.start(), ends.end()].map(|cell| [cell[L], cell[U]]);
        let new_box = |low: [i64; 2], high: [i64; 2], cells: u64| OpenBox {
            chain,
            low,
            high,
            cells,
            ..OpenBox::default()
        };
        if ends == whole_grid {
            return vec![new_box([first[L], least], [last[L], most], count)];
        }
        if first[L] == last[L] {
            return vec![new_box(first, last, count)];
        }
        // The end of the first row, the beginning of the last, and the whole rows between.
        let mut boxes = Vec::new();
        boxes.extend(new_box(first, [first[L], most], 0).fitted_to(grid));
        boxes.extend(new_box([last[L], least], last, 0).fitted_to(grid));
        let between = count - boxes.iter().map(|row| row.cells).sum::<u64>();
        if between > 0 {
            boxes.push(new_box([first[L] + 1, least], [last[L] - 1, most], between));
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

/// What decides between controllers, in the order of the tie rule.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// Its true worst cost.
    pub value: Surd,
    /// Which chain it is for.
    pub chain: usize,
    /// L and U.
    pub point: Ends,
    /// Whether it came from a coarse resolution, so that its cell may have a better one.
    pub is_provisional: bool,
}

/// A controller that a search has found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Incumbent {
    /// Where it stands.
    pub rank: Rank,
    /// Its pieces list only the switches in use, and each piece's case is its number of runs.
    pub policy: Policy,
}

impl Incumbent {
    /// A controller for one of the chains.
    ///
    /// # Panics
    /// If the policy's point is not L and U.
    pub fn new(chain: usize, policy: Policy, is_provisional: bool) -> Incumbent {
        let point = [policy.point[0].clone(), policy.point[1].clone()];
        Incumbent {
            rank: Rank {
                value: policy.value.clone(),
                chain,
                point,
                is_provisional,
            },
            policy,
        }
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
