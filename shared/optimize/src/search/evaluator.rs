//! Evaluating a task's cells one at a time, in any order, and keeping its tally.

use pumpsynth_qe::Int;

use super::grid::Grid;
use super::task::{Cell, Tally, Task};
use crate::cell::{Landscape, Sweep};

/// Evaluates the cells that a search gives it.
pub(super) struct Evaluator<'a> {
    pub(super) landscape: &'a Landscape,
    pub(super) grid: &'a Grid,
    pub(super) task: &'a Task,
    pub(super) tally: Tally,
    sweep: Sweep<'a>,
    /// A buffer for the current cell, homogeneous.
    z: Vec<Int>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(landscape: &'a Landscape, grid: &'a Grid, task: &'a Task) -> Evaluator<'a> {
        Evaluator {
            landscape,
            grid,
            task,
            tally: Tally::default(),
            sweep: Sweep::new(landscape),
            z: vec![],
        }
    }

    /// The cell that another must come before to become the tally's best.
    pub(super) fn to_beat(&self) -> Option<&Cell> {
        match &self.tally.best {
            Some(best) => Some(best),
            None if self.task.prune => self.task.best.as_ref(),
            None => None,
        }
    }

    /// Adds the cell with these indices to the tally. The `contenders` must hold the position of
    /// every piece that can be cheapest there.
    pub(super) fn evaluate(&mut self, indices: &[i64], contenders: &[usize]) {
        if self.task.passes_over(indices) {
            return;
        }
        self.tally.evaluated += 1;
        self.grid.homogeneous(indices, &mut self.z);
        let Some(value) = self.sweep.value(contenders, &self.z) else {
            return;
        };
        // Most cells lose on their value, and then their point need not be made.
        let has_lost = self.to_beat().is_some_and(|best| value > best.value);
        if has_lost && !self.task.list {
            return;
        }
        let cell = Cell {
            value,
            point: self.grid.point(indices),
        };
        if self.task.list {
            self.tally.listed.push(cell.clone());
        }
        if self.to_beat().is_none_or(|best| cell < *best) {
            self.tally.best = Some(cell);
        }
    }
}
