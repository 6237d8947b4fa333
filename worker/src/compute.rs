//! Doing one unit.

use std::time::{Duration, Instant};

use pumpsynth_optimize::chain::{Exploration, Goal, Rank, Region};
use pumpsynth_optimize::{Cell, Grid, Problem, Task};
use pumpsynth_proto::v1::assignment::{Explore, Unit, explore};
use pumpsynth_proto::v1::unit_report::{self, Outcome};
use pumpsynth_proto::v1::{Assignment, Union};
use pumpsynth_proto::{Malformed, Wire};
use pumpsynth_qe::{Budget, Share, Stopped, parse_fraction};

use crate::cache::Cache;

/// A unit reports after the pass that takes it beyond this. Workers then soon learn of each other's
/// controllers, and quick passes still share one report.
const EXPLORING_PATIENCE: Duration = Duration::from_millis(25);

/// Why a unit has no result.
pub(crate) enum Trouble {
    /// Its budget was cancelled.
    Cancelled,
    Failed(String),
}

impl Trouble {
    pub(crate) fn failed(cause: impl ToString) -> Trouble {
        Trouble::Failed(cause.to_string())
    }
}

impl From<Stopped> for Trouble {
    fn from(_: Stopped) -> Trouble {
        Trouble::Cancelled
    }
}

impl From<Malformed> for Trouble {
    fn from(cause: Malformed) -> Trouble {
        Trouble::failed(cause)
    }
}

/// Runs on a blocking thread, where a panic fails the unit and not the worker.
pub(crate) async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Trouble> + Send + 'static,
) -> Result<T, Trouble> {
    tokio::task::spawn_blocking(work).await.map_err(Trouble::failed)?
}

async fn timed(
    work: impl FnOnce() -> Result<Outcome, Trouble> + Send + 'static,
) -> Result<(Outcome, Duration), Trouble> {
    off_thread(|| {
        let start = Instant::now();
        Ok((work()?, start.elapsed()))
    })
    .await
}

/// The unit's result, and the time spent computing it.
pub(crate) async fn compute(
    assignment: &Assignment,
    cache: &Cache,
    budget: &Budget,
) -> Result<(Outcome, Duration), Trouble> {
    let (problem, budget) = (cache.problem(assignment).await?, budget.clone());
    match assignment.unit.as_ref().ok_or_else(|| Trouble::failed("the unit is of an unknown kind"))? {
        Unit::StableSet(_) => {
            timed(move || {
                let (parts, is_exact) = problem.stable_set_or_enclosure(&budget)?;
                Ok(Outcome::StableSet(Union { is_enclosure: !is_exact, ..parts.to_wire() }))
            })
            .await
        }
        Unit::Explore(unit) => {
            let grid = match unit.goal() {
                explore::Goal::Above => None,
                _ => Some(cache.grid(assignment, &unit.step).await?),
            };
            let unit = unit.clone();
            timed(move || explore_region(&problem, grid.as_deref(), &unit, &budget)).await
        }
        Unit::Pieces(index) => {
            let share = Share::new(*index, assignment.shares).ok_or_else(|| Trouble::failed("no such share"))?;
            timed(move || Ok(Outcome::Pieces(problem.pieces(share, &budget)?.to_wire()))).await
        }
        Unit::Cells(cells) => {
            let (grid, landscape) = (cache.grid(assignment, &cells.step).await?, cache.landscape(assignment).await?);
            let mut task = Task::new(cells.start..cells.end);
            (task.coarser, task.list, task.prune) = (cells.coarser, cells.list, cells.prune);
            task.best = cells.best.as_ref().map(Cell::from_wire).transpose()?;
            timed(move || {
                let tally = landscape.search(&grid, &task, &budget)?;
                Ok(Outcome::Cells(unit_report::Cells {
                    evaluated: tally.evaluated,
                    reused: tally.reused,
                    pruned: tally.pruned,
                    best: tally.best.as_ref().map(Wire::to_wire),
                    listed: tally.listed.iter().map(Wire::to_wire).collect(),
                }))
            })
            .await
        }
        Unit::Scout(cells) => {
            let (grid, cells) = (cache.grid(assignment, &cells.step).await?, cells.start..cells.end);
            timed(move || {
                let cell = problem.scout(&grid, cells, &budget)?.ok_or_else(|| Trouble::failed("no cell is stable"))?;
                Ok(Outcome::Scout(cell.to_wire()))
            })
            .await
        }
        Unit::Bound(bound) => {
            let (stable_set, landscape) = (cache.stable_set(assignment).await?, cache.landscape(assignment).await?);
            let [gap, resolution] =
                [&bound.gap, &bound.resolution].map(|text| parse_fraction(text).map_err(Trouble::failed));
            let best = Cell::from_wire(&bound.best.clone().unwrap_or_default())?;
            timed(move || {
                let found = landscape.lower_bound(&stable_set, &best.value, &gap?, &resolution?, &budget)?;
                Ok(Outcome::Bound(unit_report::Bound { lower_bound: found.map(|bound| bound.to_string()) }))
            })
            .await
        }
    }
}

/// Every goal but a proof over real points has a grid.
fn explore_region(problem: &Problem, grid: Option<&Grid>, unit: &Explore, budget: &Budget) -> Result<Outcome, Trouble> {
    let region = Region::from_wire(&unit.region.clone().unwrap_or_default())?;
    let chains = problem.chains().filter(|chains| region.chain < chains.iter().len());
    let chains = chains.ok_or_else(|| Trouble::failed("the problem has no such chain"))?;
    let goal = match (unit.goal(), grid) {
        (explore::Goal::Every, Some(grid)) => Goal::Every(grid),
        (explore::Goal::Listed, Some(grid)) => Goal::Listed(grid),
        (_, Some(grid)) => Goal::Best(grid),
        (_, None) => Goal::Above {
            bound: unit.bound.as_deref().map(parse_fraction).transpose().map_err(Trouble::failed)?,
            size: parse_fraction(&unit.step).map_err(Trouble::failed)?,
        },
    };
    let mut exploration = Exploration::new(region, goal);
    exploration.best = unit.best.as_ref().map(Rank::from_wire).transpose()?;
    exploration.patience = EXPLORING_PATIENCE;
    Ok(Outcome::Explored(chains.explore(&exploration, budget)?.to_wire()))
}
