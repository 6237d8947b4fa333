//! Branch and bound over boxes of cells.
//!
//! The box with the lowest bound is halved first. A box is dropped when its bound, taken at its
//! first corner, comes after the best cell so far in the order of the tie rule. So the winner is
//! that of the exhaustive search, ties included.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use pumpsynth_qe::{Budget, Stopped};

use super::evaluator::Evaluator;
use super::grid::Grid;
use crate::algebra::Corners;
use crate::bounds::{BoundedBox, BoxBounder, LowerBound};

/// Past this many waiting boxes the search goes depth first, so its memory stays bounded.
const MAX_WAITING: usize = 4096;

/// A box in a grid's indices.
type IndexBox = BoundedBox<i64>;

/// Finds the best cell of the evaluator's task, if it is better than the one to beat.
pub(super) fn search(
    evaluator: &mut Evaluator<'_>,
    bounder: BoxBounder<'_>,
    budget: &Budget,
) -> Result<(), Stopped> {
    let grid = evaluator.grid;
    let Some(ends) = grid.ends(evaluator.task.cells.clone()) else {
        return Ok(());
    };

    let mut queue = Queue::default();
    queue.push(BoundedBox {
        bound: LowerBound::Unknown,
        corners: grid.lattice().box_around(&ends),
        contenders: evaluator.landscape.all_pieces(),
    });
    let mut halver = Halver {
        grid,
        ends,
        bounder,
    };
    while let Some(current) = queue.pop() {
        budget.spend()?;
        if !may_win(evaluator, &current) {
            continue;
        }
        let axes = current.corners.axes_to_halve(&0);
        if axes.is_empty() {
            evaluator.evaluate(&current.corners.low, &current.contenders);
            continue;
        }
        let halvings = axes.into_iter().map(|axis| halver.halves(&current, axis));
        for half in current.best_halving(halvings, |half| may_win(evaluator, half)) {
            if may_win(evaluator, &half) {
                queue.push(half);
            }
        }
    }
    Ok(())
}

/// Whether a box may hold a cell that comes before the one to beat.
fn may_win(evaluator: &Evaluator<'_>, candidate: &IndexBox) -> bool {
    match (&candidate.bound, evaluator.to_beat()) {
        (LowerBound::NothingStable, _) => false,
        (LowerBound::AtLeast(bound), Some(best)) => {
            let by_point = || {
                evaluator
                    .grid
                    .point(&candidate.corners.low)
                    .cmp(&best.point)
            };
            bound.cmp(&best.value).then_with(by_point).is_le()
        }
        _ => true,
    }
}

/// Halves boxes, and bounds the halves.
struct Halver<'a> {
    grid: &'a Grid,
    /// The indices of the task's first and last cell.
    ends: RangeInclusive<Vec<i64>>,
    bounder: BoxBounder<'a>,
}

impl Halver<'_> {
    /// Those halves along an axis that may hold some of the task's cells.
    fn halves(&mut self, parent: &IndexBox, axis: usize) -> Vec<IndexBox> {
        let middle = (parent.corners.low[axis] + parent.corners.high[axis]).div_euclid(2);
        let mut halves = Vec::new();
        for corners in parent.corners.halves(axis, middle, middle + 1) {
            if !self.may_hold_cells(&corners) {
                continue;
            }
            let low = self.grid.point(&corners.low);
            let high = self.grid.point(&corners.high);
            let (bound, contenders) = self.bounder.bound(&parent.contenders, &low, &high);
            halves.push(BoundedBox {
                bound,
                corners,
                contenders,
            });
        }
        halves
    }

    /// Cells are numbered in the order of their indices, so a box's corners are its first and last.
    fn may_hold_cells(&self, Corners { low, high }: &Corners<i64>) -> bool {
        high >= self.ends.start()
            && low <= self.ends.end()
            && self.grid.lattice().may_meet(low, high)
    }
}

/// The boxes that are still open.
#[derive(Default)]
struct Queue {
    /// With the lowest bound on top.
    waiting: BinaryHeap<Reverse<IndexBox>>,
    /// Those that found no room there. They go first, and the latest first of all.
    overflow: Vec<IndexBox>,
}

impl Queue {
    fn push(&mut self, open: IndexBox) {
        if self.waiting.len() < MAX_WAITING {
            self.waiting.push(Reverse(open));
        } else {
            self.overflow.push(open);
        }
    }

    fn pop(&mut self) -> Option<IndexBox> {
        let lowest = || self.waiting.pop().map(|Reverse(open)| open);
        self.overflow.pop().or_else(lowest)
    }
}
