//! The values of a coarse sample of cells, for drawing.

use pumpsynth_optimize::chain::{Chains, Exploration, Frontier, Goal};
use pumpsynth_optimize::{Cell, Grid, Landscape, Problem, Surd, Task};
use pumpsynth_qe::{Budget, Int, Rational, Share, Stopped};

use crate::encode::enumeration;
use crate::encode::variables::OUTER;
use crate::model::Model;

/// The enumeration samples at most so many cells across the tank.
const MAX_CELLS_ACROSS: i32 = 70;
/// The effort given to each try, which is a few seconds' worth.
const STEPS: u64 = 60_000;
/// The same for all the passes of a model that is too large to enumerate.
const PASS_STEPS: u64 = 500_000;
/// The samples that passes try in turn.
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
    /// The cutoff. If there is one, cells whose value is higher were left out.
    pub ceiling: Option<Surd>,
}

impl Overview {
    /// For a model whose best value is known. `None` if it would take more than some seconds.
    #[doc(hidden)]
    pub fn of(model: &Model, best_value: &Surd, budget: &Budget) -> Option<Overview> {
        if enumeration::is_enumerated(model, true)
            && let Some(overview) = by_enumeration(model, best_value, budget)
        {
            return Some(overview);
        }
        by_passes(model, budget)
    }
}

/// The least multiple of the model's step that gives at most so many cells across the tank.
fn coarse_step(model: &Model, cells_across: i32) -> Rational {
    let width = model.tank.height() / Int::from(cells_across);
    (width / &model.step).ceil() * &model.step
}

fn by_enumeration(model: &Model, best_value: &Surd, budget: &Budget) -> Option<Overview> {
    let problem = model.problem();
    let step = coarse_step(model, MAX_CELLS_ACROSS);
    let stable_set = problem.stable_set(&budget.limited_to(100 * STEPS)).ok()?;
    let grid = Grid::new(&stable_set, OUTER, &step).ok()?;
    if let Ok(cells) = enumerate_cells(&problem, &grid, None, budget) {
        return Some(Overview {
            step,
            cells,
            ceiling: None,
        });
    }
    let cutoff = best_value.plus(&(model.tank.height() / Int::from(NEAR_BEST)));
    Some(Overview {
        step,
        cells: enumerate_cells(&problem, &grid, Some(&cutoff), budget).ok()?,
        ceiling: Some(cutoff),
    })
}

/// The stable cells, but for those whose value is above the cutoff.
fn enumerate_cells(
    problem: &Problem,
    grid: &Grid,
    cutoff: Option<&Surd>,
    budget: &Budget,
) -> Result<Vec<Cell>, Stopped> {
    let pruned = match cutoff {
        Some(cutoff) => &problem.under(cutoff.clone()),
        None => problem,
    };
    let pieces = pruned.pieces(Share::WHOLE, &budget.limited_to(STEPS))?;
    let mut task = Task::new(0..grid.cells());
    task.list = true;
    let mut cells = Landscape::new(problem, pieces)
        .search(grid, &task, budget)?
        .listed;
    if let Some(cutoff) = cutoff {
        cells.retain(|cell| cell.value <= *cutoff);
    }
    Ok(cells)
}

/// Each cell takes a pass, so ever finer samples are tried until the effort is used up.
fn by_passes(model: &Model, budget: &Budget) -> Option<Overview> {
    let chains = model.chains();
    let budget = budget.limited_to(PASS_STEPS);
    let finest = PASS_CELLS_ACROSS
        .into_iter()
        .map_while(|across| sample_by_passes(&chains, coarse_step(model, across), &budget))
        .last()?;
    (!finest.cells.is_empty()).then_some(finest)
}

fn sample_by_passes(chains: &Chains, step: Rational, budget: &Budget) -> Option<Overview> {
    let grid = Grid::new(&chains.enclosure(), OUTER, &step).ok()?;
    let mut cells = Vec::new();
    for cell_box in Frontier::of_cells(chains, &grid, 0..grid.cells()).boxes() {
        let exploration = Exploration::new(cell_box.clone(), Goal::Listed(&grid));
        cells.extend(chains.explore(&exploration, budget).ok()?.listed);
    }
    Some(Overview {
        step,
        cells,
        ceiling: None,
    })
}
