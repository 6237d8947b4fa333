//! Branch and bound over boxes of cells.
//!
//! The box with the lowest floor is halved first. A box is dropped when its floor, taken at its first
//! corner, comes after the best cell so far in the order of the tie rule. So the winner is
//! that of the exhaustive search, ties included.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pumpsynth_qe::Stopped;

use crate::floor::{Floor, Surveyor};
use crate::search::Search;

/// Past this many waiting boxes the search goes depth first, so its memory stays bounded.
const MAX_WAITING: usize = 4096;

/// A box, by its corners.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Block<T> {
    pub(crate) floor: Floor,
    pub(crate) low: Vec<T>,
    pub(crate) high: Vec<T>,
    /// The pieces that matter in it.
    pub(crate) live: Vec<usize>,
}

impl Search<'_> {
    /// Finds the best of the task's cells, if it is better than the one to beat.
    pub(crate) fn prune(&mut self, mut surveyor: Surveyor<'_>) -> Result<(), Stopped> {
        let Some(ends) = self.grid.ends(self.task.cells.clone()) else { return Ok(()) };
        let (low, high) = self.grid.box_around(&ends);
        let is_in_task = |low: &Vec<i64>, high: &Vec<i64>| {
            low.iter().zip(high).all(|(from, to)| from <= to) && high >= ends.start() && low <= ends.end()
        };
        let root = Block { floor: Floor::Unknown, low, high, live: self.landscape.everything() };
        let (mut waiting, mut urgent) = (BinaryHeap::new(), vec![root]);
        while let Some(block) = urgent.pop().or_else(|| waiting.pop().map(|Reverse(block)| block)) {
            self.budget.spend()?;
            if !self.may_win(&block) {
                continue;
            }
            for (low, high) in halves(&block) {
                if !is_in_task(&low, &high) || !self.grid.may_meet(&low, &high) {
                    continue;
                }
                if low == high {
                    self.evaluate(&low, &block.live);
                    continue;
                }
                let (floor, live) = surveyor.survey(&block.live, &self.grid.point(&low), &self.grid.point(&high));
                let half = Block { floor, low, high, live };
                match self.may_win(&half) {
                    true if waiting.len() < MAX_WAITING => waiting.push(Reverse(half)),
                    true => urgent.push(half),
                    false => {}
                }
            }
        }
        Ok(())
    }

    fn may_win(&self, block: &Block<i64>) -> bool {
        match (&block.floor, self.to_beat()) {
            (Floor::NothingStable, _) => false,
            (Floor::AtLeast(floor), Some(best)) => {
                floor.cmp(&best.value).then_with(|| self.grid.point(&block.low).cmp(&best.point)).is_le()
            }
            _ => true,
        }
    }
}

/// The two halves of a box along its longest side. Of a single cell, one half is empty.
fn halves(Block { low, high, .. }: &Block<i64>) -> [(Vec<i64>, Vec<i64>); 2] {
    let axis = (0..low.len()).max_by_key(|axis| high[*axis] - low[*axis]).unwrap_or(0);
    let (mut lower_end, mut upper_start) = (high.clone(), low.clone());
    lower_end[axis] = (low[axis] + high[axis]).div_euclid(2);
    upper_start[axis] = lower_end[axis] + 1;
    [(low.clone(), lower_end), (upper_start, high.clone())]
}
