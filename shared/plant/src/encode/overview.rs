//! The values of a coarse sample of cells, for drawing.

use pumpsynth_optimize::chain::{Exploration, Frontier, Goal};
use pumpsynth_optimize::{Cell, Grid, Landscape, Surd, Task};
use pumpsynth_qe::{Budget, Int, Rational, Share, Stopped};

use crate::{Controller, Model};

const MAX_CELLS_ACROSS: i32 = 70;
/// The effort given to each try, which is a few seconds' worth.
const STEPS: u64 = 60_000;
/// The same for all the passes of a model that is too large to enumerate.
const PASS_STEPS: u64 = 500_000;
const PASS_CELLS_ACROSS: [i32; 4] = [6, 12, 20, 40];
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
        let by_pieces = self
            .model
            .is_enumerated(true)
            .then(|| self.overview_by_pieces(budget));
        by_pieces
            .flatten()
            .or_else(|| self.model.overview_by_passes(budget))
    }

    fn overview_by_pieces(&self, budget: &Budget) -> Option<Overview> {
        let model = self.model;
        let problem = model.problem();
        let height = &model.tank.max - &model.tank.min;
        let step = (&height / Int::from(MAX_CELLS_ACROSS) / &model.step).ceil() * &model.step;
        let grid = Grid::new(
            &problem.stable_set(&budget.limited_to(100 * STEPS)).ok()?,
            problem.outer(),
            &step,
        )
        .ok()?;
        let sample = |ceiling: Option<Surd>| -> Result<Overview, Stopped> {
            let pieces = ceiling
                .clone()
                .map_or_else(|| problem.clone(), |ceiling| problem.under(ceiling))
                .pieces(Share::WHOLE, &budget.limited_to(STEPS))?;
            let mut task = Task::new(0..grid.cells());
            task.list = true;
            let mut cells = Landscape::new(&problem, pieces)
                .search(&grid, &task, budget)?
                .listed;
            cells.retain(|cell| {
                ceiling
                    .as_ref()
                    .is_none_or(|ceiling| cell.value <= *ceiling)
            });
            Ok(Overview {
                step: step.clone(),
                cells,
                ceiling,
            })
        };
        sample(None)
            .or_else(|_| sample(Some(self.value.plus(&(&height / Int::from(NEAR_BEST))))))
            .ok()
    }
}

impl Model {
    /// Each cell takes a pass, so ever finer samples are tried until the effort is used up.
    fn overview_by_passes(&self, budget: &Budget) -> Option<Overview> {
        let chains = self.chains();
        let budget = budget.limited_to(PASS_STEPS);
        let sample = |across: i32| {
            let step = ((&self.tank.max - &self.tank.min) / Int::from(across) / &self.step).ceil()
                * &self.step;
            let grid = Grid::new(&chains.enclosure(), 2, &step).ok()?;
            let mut cells = Vec::new();
            for region in Frontier::of_cells(&chains, &grid, 0..grid.cells()).boxes() {
                cells.extend(
                    chains
                        .explore(
                            &Exploration::new(region.clone(), Goal::Listed(&grid)),
                            &budget,
                        )
                        .ok()?
                        .listed,
                );
            }
            Some(Overview {
                step,
                cells,
                ceiling: None,
            })
        };
        PASS_CELLS_ACROSS
            .into_iter()
            .map_while(sample)
            .last()
            .filter(|overview| !overview.cells.is_empty())
    }
}
