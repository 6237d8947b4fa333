//! Branch and bound over boxes of cells.
//!
//! The box with the lowest floor is halved first. A box is dropped when its floor, taken at its first
//! corner, comes after the best cell so far in the order of the tie rule. So the winner is
//! that of the exhaustive search, ties included.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pumpsynth_qe::Stopped;

use crate::block::Block;
use crate::floor::{Floor, Surveyor};
use crate::search::Search;

/// Past this many waiting boxes the search goes depth first, so its memory stays bounded.
const MAX_WAITING: usize = 4096;

impl Search<'_> {
    /// Finds the best of the task's cells, if it is better than the one to beat.
    pub(crate) fn prune(&mut self, mut surveyor: Surveyor<'_>) -> Result<(), Stopped> {
        let Some(ends) = self.grid.ends(self.task.cells.clone()) else {
            return Ok(());
        };
        let (low, high) = self.grid.box_around(&ends);
        let grid = self.grid;
        let matters = |(low, high): &(Vec<i64>, Vec<i64>)| {
            high >= ends.start() && low <= ends.end() && grid.may_meet(low, high)
        };
        let root = Block {
            floor: Floor::Unknown,
            low,
            high,
            live: self.landscape.everything(),
        };
        let (mut waiting, mut urgent) = (BinaryHeap::new(), vec![root]);
        while let Some(block) = urgent
            .pop()
            .or_else(|| waiting.pop().map(|Reverse(block)| block))
        {
            self.budget.spend()?;
            if !self.may_win(&block) {
                continue;
            }
            let mut axes: Vec<usize> = (0..block.low.len())
                .filter(|axis| block.low[*axis] < block.high[*axis])
                .collect();
            if axes.is_empty() {
                self.evaluate(&block.low, &block.live);
            }
            axes.sort_by_key(|axis| block.low[*axis] - block.high[*axis]);
            let ways = axes.into_iter().map(|axis| {
                let middle = (block.low[axis] + block.high[axis]).div_euclid(2);
                let survey = |(low, high): (Vec<i64>, Vec<i64>)| {
                    let (floor, live) =
                        surveyor.survey(&block.live, &grid.point(&low), &grid.point(&high));
                    Block {
                        floor,
                        low,
                        high,
                        live,
                    }
                };
                block
                    .cut(axis, middle, middle + 1)
                    .into_iter()
                    .filter(matters)
                    .map(survey)
                    .collect()
            });
            for half in block.best_of(ways, |half| self.may_win(half)) {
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
            (Floor::AtLeast(floor), Some(best)) => floor
                .cmp(&best.value)
                .then_with(|| self.grid.point(&block.low).cmp(&best.point))
                .is_le(),
            _ => true,
        }
    }
}
