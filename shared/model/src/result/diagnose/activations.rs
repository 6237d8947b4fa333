//! Whether more activations would make some cell stable. That is found by solving, so it is claimed
//! only with a controller in hand.

use std::time::Duration;

use pumpsynth_optimize::Grid;
use pumpsynth_optimize::chain::{Exploration, Frontier, Goal};
use pumpsynth_qe::{Budget, Stopped};

use crate::encode::chain;
use crate::encode::variables::OUTER;
use crate::model::Model;
use crate::model::pump::MAX_ACTIVATIONS;
use crate::result::document::Ends;

/// The effort given to all the tries together, which is a second or two.
const STEPS: u64 = 200_000;

/// A number of activations, and an interval of the grid that is stable with them.
pub(super) struct Enough {
    pub(super) activations: usize,
    pub(super) interval: Ends,
}

/// Doubles the activations until a cell is stable. `None` if none was found within the effort.
pub(super) fn enough(model: &Model, budget: &Budget) -> Option<Enough> {
    let budget = budget.limited_to(STEPS);
    let mut model = model.clone();
    while model.pump.activations < MAX_ACTIVATIONS {
        let activations = (2 * model.pump.activations).clamp(1, MAX_ACTIVATIONS);
        model.pump.activations = activations;
        if let Some(interval) = stable_cell(&model, &budget).ok()? {
            return Some(Enough {
                activations,
                interval,
            });
        }
    }
    None
}

/// Searches one pass at a time, and stops at the first controller.
fn stable_cell(model: &Model, budget: &Budget) -> Result<Option<Ends>, Stopped> {
    let chains = chain::for_first_start(model);
    let Ok(grid) = Grid::new(&chains.enclosure(), OUTER, &model.step) else {
        return Ok(None);
    };
    let mut frontier = Frontier::of_cells(&chains, &grid, 0..grid.cells());
    loop {
        let next = frontier.boxes().find(|open_box| !open_box.is_spent);
        let Some(open_box) = next.cloned() else {
            return Ok(None);
        };
        let mut exploration = Exploration::new(open_box.clone(), Goal::Best(&grid));
        exploration.patience = Duration::ZERO;
        let findings = chains.explore(&exploration, budget)?;
        if let Some(found) = findings.best {
            let [low, high] = found.rank.point;
            return Ok(Some(Ends { low, high }));
        }
        frontier.replace(&open_box, findings.boxes);
    }
}
