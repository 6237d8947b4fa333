//! The boxes that a search still has open, between its units.

use std::collections::BTreeSet;
use std::ops::Range;

use num_traits::ToPrimitive;
use pumpsynth_qe::Rational;

use super::incumbent::Rank;
use super::open_box::OpenBox;
use crate::algebra::Surd;
use crate::chain::chains::Chains;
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
