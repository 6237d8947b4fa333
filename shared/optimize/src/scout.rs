//! Finding a good cell before the pieces are known, to serve as a [ceiling](Problem::under).
//!
//! The last case is usually the largest by far. Without it the problem is cheap, and its best cell is
//! close to the true best. That cell and the first are then solved with all the cases.

use std::ops::Range;

use pumpsynth_qe::{Budget, Share, Stopped};

use crate::{Cell, Grid, Landscape, Problem, Task};

impl Problem {
    /// One of the cells with these numbers, with its true value. `None` if there are none.
    pub fn scout(
        &self,
        grid: &Grid,
        cells: Range<u64>,
        budget: &Budget,
    ) -> Result<Option<Cell>, Stopped> {
        let Some(ends) = grid.ends(cells.clone()) else {
            return Ok(None);
        };
        let (mut landscape, mut task) = (
            Landscape::new(self, []),
            Task {
                prune: true,
                ..Task::new(cells)
            },
        );
        for case in 0..self.cases().len().saturating_sub(1) {
            let ceiling = task.best.as_ref().map(|best| &best.value);
            landscape.extend(self.pieces_of(case, Share::WHOLE, ceiling, budget)?);
            task.best = landscape.search(grid, &task, budget)?.best.or(task.best);
        }
        let mut points: Vec<_> = task
            .best
            .iter()
            .map(|best| best.point.clone())
            .chain([grid.point(ends.start())])
            .collect();
        points.dedup();
        // A value found with fewer cases is only an upper bound, but that is all a ceiling needs.
        let (mut ceiling, mut best) = (task.best.map(|best| best.value), None);
        for point in points {
            let value = Landscape::new(self, self.pieces_at(&point, ceiling.clone(), budget)?)
                .value_at(&point);
            if let Some(value) =
                value.filter(|value| ceiling.as_ref().is_none_or(|ceiling| value <= ceiling))
            {
                ceiling = Some(value.clone());
                best = best.into_iter().chain([Cell { value, point }]).min();
            }
        }
        Ok(best)
    }
}
