//! Running a task by the search that suits it, and accounting for all its cells.

use pumpsynth_qe::{Budget, Stopped};

use super::evaluator::Evaluator;
use super::grid::Grid;
use super::task::{Tally, Task};
use super::{exhaustive, prune};
use crate::bounds::BoxBounder;
use crate::cell::Landscape;

impl Landscape {
    /// Searches some cells of a grid. The best over any partition of the cells is the same.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn search(&self, grid: &Grid, task: &Task, budget: &Budget) -> Result<Tally, Stopped> {
        let mut evaluator = Evaluator::new(self, grid, task);
        match BoxBounder::new(self) {
            Some(bounder) if task.prune && !task.list => {
                prune::search(&mut evaluator, bounder, budget)?;
            }
            _ => exhaustive::search(&mut evaluator, budget)?,
        }
        let mut tally = evaluator.tally;
        if let Some(factor) = task.coarser {
            tally.reused = grid.shared_with_coarser(task.cells.clone(), factor);
        }
        let cells = grid.count(&task.cells);
        tally.pruned = cells.saturating_sub(tally.reused + tally.evaluated);
        Ok(tally)
    }
}
