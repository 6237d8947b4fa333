//! The state of a search: the boxes still open, and the best controller so far.

use std::collections::BTreeSet;
use std::ops::Range;

use num_traits::ToPrimitive;
use pumpsynth_qe::Rational;

use super::OpenBox;
use crate::{Chains, Grid, Policy, Surd};

/// Keeps the sum and the difference of any two corners well within 64 bits.
const MAX_INDEX: u64 = 1 << 60;

/// What decides between controllers, in the order of the tie rule.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// Its true worst cost.
    pub value: Surd,
    /// Which chain it is for.
    pub chain: usize,
    /// L and U.
    pub point: [Rational; 2],
    /// Whether it came from a coarse level, so that its cell may have a better one.
    pub is_provisional: bool,
}

/// A controller that a search has found.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Incumbent {
    /// Where it stands.
    pub rank: Rank,
    /// Its rules list only the switches in use, and each rule's case is its number of runs.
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
        let [least, most] = &chains.iter().next()?.range;
        let index = |end: &Rational| {
            (end / size)
                .floor()
                .to_integer()
                .to_i64()
                .filter(|index| index.unsigned_abs() < MAX_INDEX)
        };
        let whole = OpenBox {
            low: [index(least)?; 2],
            high: [index(most)?; 2],
            ..OpenBox::default()
        };
        Some(
            (0..chains.iter().len())
                .map(|chain| OpenBox {
                    chain,
                    ..whole.clone()
                })
                .collect(),
        )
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
        self.boxes
            .iter()
            .fold(0, |cells, region| cells.saturating_add(region.cells))
    }

    /// Puts what is left of a box in its place.
    pub fn replace(&mut self, explored: &OpenBox, rest: impl IntoIterator<Item = OpenBox>) {
        if self.boxes.remove(explored) {
            self.boxes.extend(rest);
        }
    }

    /// Drops the boxes that cannot beat a controller, on a grid of this step.
    pub fn drop_beaten(&mut self, best: &Rank, step: &Rational) {
        self.boxes.retain(|region| region.may_beat(best, step));
    }

    /// A number that no cell is below, if the cells outside the boxes are not below `rest`. `None`
    /// until every box has a bound, and if there are no stable cells at all.
    pub fn bound(&self, rest: Option<&Surd>) -> Option<Surd> {
        match self.boxes.first() {
            Some(lowest) => rest
                .into_iter()
                .chain([lowest.bound.as_ref()?])
                .min()
                .cloned(),
            None => rest.cloned(),
        }
    }
}
