//! Doing one unit: [`compute`] fetches what its kind needs, and one function for each kind does it.

use std::future::pending;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pumpsynth_feedback::{Progress, tune};
use pumpsynth_memory::Watch;
use pumpsynth_optimize::chain::{Exploration, Goal, OpenBox, Rank};
use pumpsynth_optimize::{Cell, Grid, Landscape, Problem, Task};
use pumpsynth_proto::Wire;
use pumpsynth_proto::latest::assignment::{Bound, Cells, Explore, Tune, Unit, explore};
use pumpsynth_proto::latest::unit_report::{self, Outcome};
use pumpsynth_proto::latest::{Assignment, Passes, Pieces, Union};
use pumpsynth_qe::{Budget, Polyhedron, Share, parse_fraction};
use tokio::task::spawn_blocking;

use crate::blocking::on_new_thread;
use crate::cache::Cache;
use crate::config::PointSolver;
use crate::error::UnitError;
use crate::in_progress::InProgress;
use crate::report::Report;

/// A unit reports after the pass that takes it beyond this. Workers then soon learn of each other's
/// controllers, and quick passes still share one report.
const EXPLORING_PATIENCE: Duration = Duration::from_millis(25);

/// Does a unit, and writes its report.
pub(crate) async fn compute(
    assignment: &Assignment,
    cache: &Cache,
    watch: &Watch,
    in_progress: &Arc<InProgress>,
    point_solver: Option<PointSolver>,
) -> Result<Report, UnitError> {
    let problem = || cache.problem(assignment, watch);
    let budget = watch.budget().clone();
    let lease = assignment.lease;
    match assignment.unit.clone().ok_or(UnitError::UnknownKind)? {
        Unit::StableSet(_) => {
            let problem = problem().await?;
            let work = move || find_stable_set(&problem, &budget);
            on_new_thread(timed(lease, work)).await
        }
        Unit::Pieces(index) => {
            let share = Share::new(index, assignment.shares).ok_or(UnitError::NoSuchShare)?;
            let problem = problem().await?;
            let work = move || find_pieces(&problem, share, &budget);
            on_new_thread(timed(lease, work)).await
        }
        Unit::Cells(unit) => {
            let grid = cache.grid(assignment, &unit.step, watch).await?;
            let landscape = cache.landscape(assignment, watch).await?;
            let task = task_of(&unit)?;
            let work = move || search_cells(&landscape, &grid, &task, &budget);
            // These take little memory, and may be too short to be worth a thread each.
            spawn_blocking(timed(lease, work)).await?
        }
        Unit::Scout(unit) => {
            let grid = cache.grid(assignment, &unit.step, watch).await?;
            let problem = problem().await?;
            let work = move || scout(&problem, &grid, &unit, &budget);
            on_new_thread(timed(lease, work)).await
        }
        Unit::Bound(unit) => {
            let stable_set = cache.stable_set(assignment, watch).await?;
            let landscape = cache.landscape(assignment, watch).await?;
            let work = move || find_lower_bound(&landscape, &stable_set, &unit, &budget);
            on_new_thread(timed(lease, work)).await
        }
        Unit::Explore(unit) => {
            let grid = match unit.goal() {
                explore::Goal::Above => None,
                _ => Some(cache.grid(assignment, &unit.step, watch).await?),
            };
            let problem = problem().await?;
            let work = move || explore_box(&problem, grid.as_deref(), &unit, &budget);
            on_new_thread(timed(lease, work)).await
        }
        Unit::Tune(unit) => tune_in_time(assignment, &unit, cache, watch, in_progress).await,
        Unit::Point(index) => {
            let solve = point_solver.ok_or(UnitError::UnknownKind)?;
            let request = cache.sweep(assignment, index, watch).await?;
            let work = move || {
                let point = solve(&request, index, &budget);
                // A point that was cut short is no result.
                budget.check()?;
                Ok(Outcome::Point(point))
            };
            on_new_thread(timed(lease, work)).await
        }
    }
}

/// The same work, giving a report with the time that it took. Encoding on the work's own thread
/// lets the outcome be freed there.
fn timed(
    lease: u64,
    work: impl FnOnce() -> Result<Outcome, UnitError>,
) -> impl FnOnce() -> Result<Report, UnitError> {
    move || {
        let start = Instant::now();
        let outcome = work()?;
        Ok(Report::new(lease, outcome, start.elapsed()))
    }
}

fn find_stable_set(problem: &Problem, budget: &Budget) -> Result<Outcome, UnitError> {
    let (parts, is_exact) = problem.stable_set_or_enclosure(budget)?;
    Ok(Outcome::StableSet(Union::new(&parts, !is_exact)))
}

fn find_pieces(problem: &Problem, share: Share, budget: &Budget) -> Result<Outcome, UnitError> {
    let mut written = Pieces::default();
    // Each piece is freed as it is written.
    for piece in problem.pieces(share, budget)? {
        budget.check()?;
        written.pieces.extend(vec![piece].to_wire().pieces);
    }
    Ok(Outcome::Pieces(written))
}

fn task_of(unit: &Cells) -> Result<Task, UnitError> {
    let mut task = Task::new(unit.start..unit.end);
    task.coarser = unit.coarser;
    task.list = unit.list;
    task.prune = unit.prune;
    task.best = unit.best.as_ref().map(Cell::from_wire).transpose()?;
    Ok(task)
}

fn search_cells(
    landscape: &Landscape,
    grid: &Grid,
    task: &Task,
    budget: &Budget,
) -> Result<Outcome, UnitError> {
    let tally = landscape.search(grid, task, budget)?;
    Ok(Outcome::Cells(unit_report::Cells {
        evaluated: tally.evaluated,
        reused: tally.reused,
        pruned: tally.pruned,
        best: tally.best.as_ref().map(Wire::to_wire),
        listed: tally.listed.iter().map(Wire::to_wire).collect(),
    }))
}

fn scout(
    problem: &Problem,
    grid: &Grid,
    unit: &Cells,
    budget: &Budget,
) -> Result<Outcome, UnitError> {
    let cell = problem.scout(grid, unit.start..unit.end, budget)?;
    let cell = cell.ok_or(UnitError::NoStableCell)?;
    Ok(Outcome::Scout(cell.to_wire()))
}

fn find_lower_bound(
    landscape: &Landscape,
    stable_set: &[Polyhedron],
    unit: &Bound,
    budget: &Budget,
) -> Result<Outcome, UnitError> {
    let best = Cell::from_wire(&unit.best.clone().unwrap_or_default())?;
    let gap = parse_fraction(&unit.gap)?;
    let smallest_box = parse_fraction(&unit.resolution)?;
    let bound = landscape.lower_bound(stable_set, &best.value, &gap, &smallest_box, budget)?;
    Ok(Outcome::Bound(unit_report::Bound {
        lower_bound: bound.map(|bound| bound.to_string()),
    }))
}

/// Every goal but a proof over real points has a grid.
fn explore_box(
    problem: &Problem,
    grid: Option<&Grid>,
    unit: &Explore,
    budget: &Budget,
) -> Result<Outcome, UnitError> {
    let open_box = OpenBox::from_wire(&unit.open_box.clone().unwrap_or_default())?;
    let chains = match problem.chains() {
        Some(chains) if open_box.chain < chains.iter().len() => chains,
        _ => return Err(UnitError::NoSuchChain),
    };
    let goal = match (unit.goal(), grid) {
        (explore::Goal::Every, Some(grid)) => Goal::Every(grid),
        (explore::Goal::Listed, Some(grid)) => Goal::Listed(grid),
        (_, Some(grid)) => Goal::Best(grid),
        (_, None) => Goal::Above {
            bound: unit.bound.as_deref().map(parse_fraction).transpose()?,
            size: parse_fraction(&unit.step)?,
        },
    };
    let mut exploration = Exploration::new(open_box, goal);
    exploration.best = unit.best.as_ref().map(Rank::from_wire).transpose()?;
    exploration.patience = EXPLORING_PATIENCE;
    let findings = chains.explore(&exploration, budget)?;
    Ok(Outcome::Explored(findings.to_wire()))
}

/// A tuning is a whole job in one unit. So it takes the worker's free threads, tells how far it has
/// come, and reports its best table so far when the job's time is up.
async fn tune_in_time(
    assignment: &Assignment,
    unit: &Tune,
    cache: &Cache,
    watch: &Watch,
    in_progress: &Arc<InProgress>,
) -> Result<Report, UnitError> {
    let lease = assignment.lease;
    let until_deadline = watch.budget().child();
    let mut tuning = pin!(async {
        let problem = cache.tuning(assignment, watch).await?;
        watch.reserve(problem.memory_to_tune())?;
        let (budget, in_progress) = (until_deadline.clone(), in_progress.clone());
        let work = move || Ok(find_table(&problem, lease, &budget, &in_progress));
        on_new_thread(timed(lease, work)).await
    });
    let report = tokio::select! {
        report = &mut tuning => report,
        () = deadline(unit) => {
            until_deadline.cancel();
            tuning.await
        }
    };
    // Only the deadline makes an unfinished table a result.
    watch.budget().check()?;
    report
}

async fn deadline(unit: &Tune) {
    match unit.millis_left {
        Some(millis) => tokio::time::sleep(Duration::from_millis(millis)).await,
        None => pending().await,
    }
}

fn find_table(
    problem: &pumpsynth_feedback::Problem,
    lease: u64,
    budget: &Budget,
    in_progress: &InProgress,
) -> Outcome {
    let mut passes = Passes::default();
    let mut note = |Progress { done, total }| {
        passes = Passes { done, total };
        in_progress.note_passes(lease, passes);
    };
    let tuned = tune(problem, in_progress.threads_for_one(), budget, &mut note);
    Outcome::Tuned(unit_report::Tuned {
        table: Some(tuned.to_wire()),
        passes: Some(passes),
    })
}
