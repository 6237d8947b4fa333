//! Doing one unit.

use std::time::{Duration, Instant};

use prost::Message;
use pumpsynth_memory::{Watch, on_own_thread};
use pumpsynth_optimize::chain::{Exploration, Goal, OpenBox, Rank};
use pumpsynth_optimize::{Cell, Grid, Piece, Problem, Task};
use pumpsynth_proto::v1::assignment::{Explore, Unit, explore};
use pumpsynth_proto::v1::unit_report::{self, Outcome};
use pumpsynth_proto::v1::{Assignment, Pieces, Union, UnitReport};
use pumpsynth_proto::{Malformed, ReadError, Wire};
use pumpsynth_qe::{Budget, Share, Stopped, parse_fraction};

use crate::cache::Cache;

/// A unit reports after the pass that takes it beyond this. Workers then soon learn of each other's
/// controllers, and quick passes still share one report.
const EXPLORING_PATIENCE: Duration = Duration::from_millis(25);
/// The allocator keeps a freed block that is smaller than this, and with it the heap of the unit that made it.
const LEAST_REPORT_CAPACITY: usize = 4096;

/// An encoded report.
pub(crate) struct Report {
    pub(crate) lease: u64,
    /// The time spent computing.
    pub(crate) took: Duration,
    pub(crate) bytes: Vec<u8>,
}

impl Report {
    fn new(lease: u64, outcome: Outcome, took: Duration) -> Report {
        let mut bytes = UnitReport {
            lease,
            micros: took.as_micros() as u64,
            outcome: Some(outcome),
        }
        .encode_to_vec();
        bytes.reserve_exact(LEAST_REPORT_CAPACITY.saturating_sub(bytes.len()));
        Report { lease, took, bytes }
    }

    /// Says why there is no result.
    pub(crate) fn unfinished(lease: u64, outcome: Outcome) -> Report {
        Report::new(lease, outcome, Duration::ZERO)
    }
}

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

impl From<ReadError> for Trouble {
    fn from(error: ReadError) -> Trouble {
        match error {
            ReadError::Malformed(cause) => cause.into(),
            ReadError::Stopped(stopped) => stopped.into(),
        }
    }
}

/// Runs on a thread of its own, where a panic fails the unit and not the worker.
pub(crate) async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Trouble> + Send + 'static,
) -> Result<T, Trouble> {
    tokio::task::spawn_blocking(|| on_own_thread(work))
        .await
        .map_err(Trouble::failed)?
}

async fn timed(
    assignment: &Assignment,
    work: impl FnOnce() -> Result<Outcome, Trouble> + Send + 'static,
) -> Result<Report, Trouble> {
    let lease = assignment.lease;
    let report = move || {
        let start = Instant::now();
        Ok(Report::new(lease, work()?, start.elapsed()))
    };
    match assignment.unit {
        // These take little memory, and may be too short to be worth a thread each.
        Some(Unit::Cells(_)) => tokio::task::spawn_blocking(report)
            .await
            .map_err(Trouble::failed)?,
        _ => off_thread(report).await,
    }
}

/// Does a unit, and writes its report.
pub(crate) async fn compute(
    assignment: &Assignment,
    cache: &Cache,
    watch: &Watch,
) -> Result<Report, Trouble> {
    let problem = cache.problem(assignment, watch).await?;
    let budget = watch.budget().clone();
    match assignment
        .unit
        .as_ref()
        .ok_or_else(|| Trouble::failed("the unit is of an unknown kind"))?
    {
        Unit::StableSet(_) => {
            timed(assignment, move || {
                let (parts, is_exact) = problem.stable_set_or_enclosure(&budget)?;
                Ok(Outcome::StableSet(Union {
                    is_enclosure: !is_exact,
                    ..parts.to_wire()
                }))
            })
            .await
        }
        Unit::Explore(unit) => {
            let grid = match unit.goal() {
                explore::Goal::Above => None,
                _ => Some(cache.grid(assignment, &unit.step, watch).await?),
            };
            let unit = unit.clone();
            timed(assignment, move || {
                explore_region(&problem, grid.as_deref(), &unit, &budget)
            })
            .await
        }
        Unit::Pieces(index) => {
            let share = Share::new(*index, assignment.shares)
                .ok_or_else(|| Trouble::failed("no such share"))?;
            timed(assignment, move || {
                Ok(Outcome::Pieces(write_pieces(
                    problem.pieces(share, &budget)?,
                    &budget,
                )?))
            })
            .await
        }
        Unit::Cells(cells) => {
            let (grid, landscape) = (
                cache.grid(assignment, &cells.step, watch).await?,
                cache.landscape(assignment, watch).await?,
            );
            let mut task = Task::new(cells.start..cells.end);
            (task.coarser, task.list, task.prune) = (cells.coarser, cells.list, cells.prune);
            task.best = cells.best.as_ref().map(Cell::from_wire).transpose()?;
            timed(assignment, move || {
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
            let (grid, cells) = (
                cache.grid(assignment, &cells.step, watch).await?,
                cells.start..cells.end,
            );
            timed(assignment, move || {
                let cell = problem
                    .scout(&grid, cells, &budget)?
                    .ok_or_else(|| Trouble::failed("no cell is stable"))?;
                Ok(Outcome::Scout(cell.to_wire()))
            })
            .await
        }
        Unit::Bound(bound) => {
            let (stable_set, landscape) = (
                cache.stable_set(assignment, watch).await?,
                cache.landscape(assignment, watch).await?,
            );
            let [gap, resolution] = [&bound.gap, &bound.resolution]
                .map(|text| parse_fraction(text).map_err(Trouble::failed));
            let best = Cell::from_wire(&bound.best.clone().unwrap_or_default())?;
            timed(assignment, move || {
                let found = landscape.lower_bound(
                    &stable_set,
                    &best.value,
                    &gap?,
                    &resolution?,
                    &budget,
                )?;
                Ok(Outcome::Bound(unit_report::Bound {
                    lower_bound: found.map(|bound| bound.to_string()),
                }))
            })
            .await
        }
    }
}

/// Frees each piece as it is written.
fn write_pieces(pieces: Vec<Piece>, budget: &Budget) -> Result<Pieces, Stopped> {
    let mut written = Pieces::default();
    for piece in pieces {
        budget.check()?;
        written.pieces.extend(vec![piece].to_wire().pieces);
    }
    Ok(written)
}

/// Every goal but a proof over real points has a grid.
fn explore_region(
    problem: &Problem,
    grid: Option<&Grid>,
    unit: &Explore,
    budget: &Budget,
) -> Result<Outcome, Trouble> {
    let open_box = OpenBox::from_wire(&unit.open_box.clone().unwrap_or_default())?;
    let chains = problem
        .chains()
        .filter(|chains| open_box.chain < chains.iter().len());
    let chains = chains.ok_or_else(|| Trouble::failed("the problem has no such chain"))?;
    let goal = match (unit.goal(), grid) {
        (explore::Goal::Every, Some(grid)) => Goal::Every(grid),
        (explore::Goal::Listed, Some(grid)) => Goal::Listed(grid),
        (_, Some(grid)) => Goal::Best(grid),
        (_, None) => Goal::Above {
            bound: unit
                .bound
                .as_deref()
                .map(parse_fraction)
                .transpose()
                .map_err(Trouble::failed)?,
            size: parse_fraction(&unit.step).map_err(Trouble::failed)?,
        },
    };
    let mut exploration = Exploration::new(open_box, goal);
    exploration.best = unit.best.as_ref().map(Rank::from_wire).transpose()?;
    exploration.patience = EXPLORING_PATIENCE;
    Ok(Outcome::Explored(
        chains.explore(&exploration, budget)?.to_wire(),
    ))
}
