//! The values of a coarse sample of cells, for drawing.

use pumpsynth_optimize::{Cell, Grid, Landscape, Surd, Task};
use pumpsynth_qe::{Budget, Int, Rational, Share, Stopped};

use crate::Controller;

const MAX_CELLS_ACROSS: i32 = 70;
/// The effort given to each try, which is a few seconds' worth.
const STEPS: u64 = 60_000;
/// If every value is too much work, those within this share of the tank of the best are tried.
const NEAR_BEST: i32 = 50;

/// A sample of the cells.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Overview {
    /// The distance between the cells sampled.
    pub step: Rational,
    /// The stable ones, with their exact values.
    pub cells: Vec<Cell>,
    /// If there is one, cells whose value is higher were left out.
    pub ceiling: Option<Surd>,
}

impl Controller<'_> {
    /// Solves the model again on a coarse grid. `None` if that would take more than some seconds.
    pub fn overview(&self, budget: &Budget) -> Option<Overview> {
        let (model, problem) = (self.model, self.model.problem());
        let height = &model.tank.max - &model.tank.min;
        let step = (&height / Int::from(MAX_CELLS_ACROSS) / &model.step).ceil() * &model.step;
        let grid =
            Grid::new(&problem.stable_set(&budget.limited_to(100 * STEPS)).ok()?, problem.outer(), &step).ok()?;
        let sample = |ceiling: Option<Surd>| -> Result<Overview, Stopped> {
            let pieces = ceiling
                .clone()
                .map_or_else(|| problem.clone(), |ceiling| problem.under(ceiling))
                .pieces(Share::WHOLE, &budget.limited_to(STEPS))?;
            let mut task = Task::new(0..grid.cells());
            task.list = true;
            let mut cells = Landscape::new(&problem, pieces).search(&grid, &task, budget)?.listed;
            cells.retain(|cell| ceiling.as_ref().is_none_or(|ceiling| cell.value <= *ceiling));
            Ok(Overview { step: step.clone(), cells, ceiling })
        };
        sample(None).or_else(|_| sample(Some(self.value.plus(&(&height / Int::from(NEAR_BEST)))))).ok()
    }
}
