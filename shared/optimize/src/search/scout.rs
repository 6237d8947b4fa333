//! Finding a good cell before the pieces are known, to serve as a [cutoff](Problem::under).
//!
//! The last case is usually the largest by far. Without it the problem is cheap, and its best cell
//! is close to the true best. That cell and the first are then solved with all the cases.

use std::ops::Range;

use pumpsynth_qe::{Budget, Share, Stopped};

use super::grid::Grid;
use super::task::{Cell, Task};
use crate::cell::{Landscape, pieces_at, value_at};
use crate::kkt::pieces_of_case;
use crate::problem::Problem;

impl Problem {
    /// One of the cells with these numbers, with its true value. `None` if there are none.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn scout(
        &self,
        grid: &Grid,
        cells: Range<u64>,
        budget: &Budget,
    ) -> Result<Option<Cell>, Stopped> {
        let Some(ends) = grid.ends(cells.clone()) else {
            return Ok(None);
        };
        let mut points = Vec::new();
        let mut cutoff = None;
        if let Some(cell) = best_without_last_case(self, grid, cells, budget)? {
            points.push(cell.point);
            // A value found with fewer cases is only an upper bound, but a cutoff needs no more.
            cutoff = Some(cell.value);
        }
        points.push(grid.point(ends.start()));
        points.dedup();

        let mut best: Option<Cell> = None;
        for point in points {
            let pieces = pieces_at(self, &point, cutoff.clone(), budget)?;
            let Some(value) = value_at(&Landscape::new(self, pieces), &point) else {
                continue;
            };
            // Above the cutoff, the value that these pieces give need not be the true one.
            if cutoff.as_ref().is_some_and(|cutoff| value > *cutoff) {
                continue;
            }
            cutoff = Some(value.clone());
            let cell = Cell { value, point };
            if best.as_ref().is_none_or(|best| cell < *best) {
                best = Some(cell);
            }
        }
        Ok(best)
    }
}

/// Adds the cases one by one, each under the cutoff that those before it give.
fn best_without_last_case(
    problem: &Problem,
    grid: &Grid,
    cells: Range<u64>,
    budget: &Budget,
) -> Result<Option<Cell>, Stopped> {
    let mut landscape = Landscape::new(problem, []);
    let mut task = Task::new(cells);
    task.prune = true;
    for case in 0..problem.cases().len().saturating_sub(1) {
        let cutoff = task.best.as_ref().map(|best| &best.value);
        landscape.extend(pieces_of_case(problem, case, Share::WHOLE, cutoff, budget)?);
        if let Some(better) = landscape.search(grid, &task, budget)?.best {
            task.best = Some(better);
        }
    }
    Ok(task.best)
}
