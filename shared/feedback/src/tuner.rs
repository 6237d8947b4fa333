//! The method: dynamic programming backwards over the clock, along the logged days themselves.
//!
//! **Each day keeps its own cost to go, in a *lane*, but all days follow the same levels.** So a heavy
//! day stays heavy to its end, as real ones do, and yet no level can see the future.
//! `Tuner::make_passes` tells it from top to bottom.
//!
//! **The invariant:** between two rows, each lane holds what the rest of its own log costs under the
//! levels chosen so far, for every volume on the grid and every state of the pumps. It holds at first,
//! when the rest is only the worth of what is left in the tank. A row keeps it: each lane puts its own
//! draw before those costs, one set of levels is chosen from the gains of all, and each lane then
//! takes the cost of *following* those levels, never that of its own best choice. A lane that reaches
//! its day's beginning goes on into the end of the day before, so each pass looks a day further ahead.
//!
//! Nothing makes a pass's table better than the last. So each is run forwards and scored, and the best
//! is kept. `Tuner::search` repeats the passes for what a cost to go cannot hold: a charge on the
//! highest power, and a bound on the starts.
//!
//! Lanes are added up in fixed groups, and the groups in order. So the table is the same for any
//! number of threads.

use pumpsynth_exact::{Budget, Stopped};
use rayon::prelude::*;

use crate::choice;
use crate::grid::{Grid, TOP, VOLUMES};
use crate::lane::{Gains, Lane, OnePumpLane, StationLane};
use crate::problem::{Levels, Problem, Tuned};
use crate::trial::{self, Score};

/// So many lanes are added up together.
const LANES_A_GROUP: usize = 16;
/// The passes for a tank that is small beside a day's draw, and the most for any.
const LEAST_PASSES: f64 = 3.0;
const MOST_PASSES: f64 = 30.0;
/// If a table uses less than this share of the grid, it is tuned again on a finer one.
const WELL_USED: f64 = 0.6;
const MOST_ZOOMS: u32 = 4;
/// A bound on starts is met by a surcharge on each, of at most this and at least a millionth of it.
const MOST_SURCHARGE: f64 = 30.0;
const BISECTIONS: u32 = 9;
/// The levels that leave all to the guard.
const IDLE: Levels = Levels {
    start: 0.0,
    stop: TOP,
};

/// How far a tuning has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    /// The passes that are done.
    pub done: u32,
    /// Those that are known to be needed. It grows if the tuning has to be repeated.
    pub total: u32,
}

/// Finds a good table on up to so many threads. If the budget ends first, it gives the best so far.
/// The problem must have passed [`Problem::check`].
pub fn tune(
    problem: &Problem,
    threads: usize,
    budget: &Budget,
    report: &mut dyn FnMut(Progress),
) -> Tuned {
    let threads = threads.min(problem.days().div_ceil(LANES_A_GROUP));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let mut tuner = Tuner {
        problem,
        pool: (threads > 1).then(|| pool.build().ok()).flatten(),
        budget,
        progress: Progress { done: 0, total: 0 },
        report,
        best: None,
    };
    let ending = tuner.search();
    match tuner.best {
        Some((_, table)) => Tuned {
            table,
            is_finished: ending.is_ok(),
        },
        None => problem.untuned(),
    }
}

struct Tuner<'a> {
    problem: &'a Problem,
    /// With none, the caller's thread does it all.
    pool: Option<rayon::ThreadPool>,
    budget: &'a Budget,
    progress: Progress,
    report: &'a mut dyn FnMut(Progress),
    /// The cheapest table within the bound on starts, or else the one with the fewest.
    best: Option<(Score, Vec<Levels>)>,
}

/// What the last table of one attempt did.
struct Attempt {
    keeps_bound: bool,
    /// The greatest volume that it reached, or that the guard needs.
    fullest: f64,
    /// The most pumps that it ran.
    highest_stage: usize,
}

impl Tuner<'_> {
    /// Tunes on one grid. So many `more` attempts are to follow.
    fn make_passes<L: Lane>(&mut self, grid: &Grid<'_>, more: u32) -> Result<Attempt, Stopped> {
        let (rows, duty) = (grid.rows.len(), grid.duty);
        let (budget, is_parallel) = (self.budget, self.pool.is_some());

        // The cost to go must look further ahead than the tank lasts.
        let days_held = TOP / grid.mean_drawn.iter().sum::<f64>();
        let passes = (LEAST_PASSES + 2.0 * days_held).min(MOST_PASSES).round() as u32;
        self.progress.total = self.progress.done + passes * (1 + more);

        // At first, what is left in the tank is worth what it would cost to pump, and the table
        // leaves all to the guard.
        let worth = grid.mean_worth();
        let left = VOLUMES.map(|volume| (-worth * f64::from(volume)) as f32);
        let mut lanes = Vec::from_iter((0..grid.days).map(|day| L::new(grid, day * rows, left)));
        let mut table = vec![IDLE; rows * duty];

        let mut visited = Vec::new();
        let mut keeps_bound = false;
        let mut highest_stage = 0;
        for _ in 0..passes {
            // Backwards through one day.
            self.on_threads(|| {
                let mut in_force = Vec::new();
                for row in (0..rows).rev() {
                    budget.check()?;
                    // What does switching in this row gain at each volume, over all the days?
                    let to_follow = (row + 1 < rows).then_some(&in_force[..]);
                    let gains = step_back(grid, &mut lanes, row, to_follow, &visited, is_parallel);

                    // Choose the levels that gain most. The lanes follow them as the guard lets them.
                    let next = &table[(row + 1) % rows * duty..][..duty];
                    let chosen = choice::levels(grid, row, &gains, next);
                    table[row * duty..][..duty].copy_from_slice(&chosen);
                    in_force.clear();
                    in_force.extend(chosen.iter().map(|levels| grid.in_force(row, *levels)));
                }
                for lane in &mut lanes {
                    lane.follow(grid, 0, &in_force);
                    lane.rebase();
                }
                Ok(())
            })?;

            // Forwards through all days, to score the table and show the next pass which volumes matter.
            let score = trial::score(grid, &table, &mut visited);
            keeps_bound |= self.offer(score, table.iter().map(|levels| grid.in_volumes(*levels)));
            highest_stage = score.highest_stage;
            self.progress.done += 1;
            (self.report)(self.progress);
        }

        let reached = visited.iter().map(|volume| f64::from(*volume));
        let needed = grid.rows.iter().map(|row| row.must_run);
        Ok(Attempt {
            keeps_bound,
            highest_stage,
            fullest: grid.volume(reached.chain(needed).fold(0.0, f64::max)),
        })
    }

    /// Under a charge on the highest power, each lower cap on the stage is tried that can keep up.
    fn search(&mut self) -> Result<(), Stopped> {
        let problem = self.problem;
        let highest_stage = self.under_cap(problem.duty())?;
        if problem.peak_charge == 0.0 {
            return Ok(());
        }
        let demand = problem.mean_demand();
        let keeps_up = |cap: &usize| problem.stages[*cap].flows.iter().any(|flow| *flow > demand);
        for cap in (1..highest_stage).rev().take_while(keeps_up) {
            self.under_cap(cap)?;
        }
        Ok(())
    }

    /// Tunes with the stages above a cap made dear. Returns the most pumps that a first table ran.
    fn under_cap(&mut self, cap: usize) -> Result<usize, Stopped> {
        let bottom = self.problem.bottom;
        let room_for_a_run = self.problem.high - self.problem.resume;
        let high = self.problem.useful_high();
        let mut attempt = self.attempt(high, cap, 0.0, 0)?;
        let highest_stage = attempt.highest_stage;
        if attempt.keeps_bound {
            let mut height = high - bottom;
            for _ in 0..MOST_ZOOMS {
                let needed = 1.25 * (attempt.fullest - bottom) + room_for_a_run;
                if needed <= 0.0 || needed >= WELL_USED * height {
                    break;
                }
                height = needed;
                attempt = self.attempt(bottom + height, cap, 0.0, 0)?;
            }
            return Ok(highest_stage);
        }

        // Look for the least surcharge on a start that keeps their bound.
        let [mut too_low, mut enough] = [MOST_SURCHARGE * 1e-6, MOST_SURCHARGE];
        for more in (0..BISECTIONS).rev() {
            let surcharge = (too_low * enough).sqrt();
            match self.attempt(high, cap, surcharge, more)?.keeps_bound {
                true => enough = surcharge,
                false => too_low = surcharge,
            }
        }
        Ok(highest_stage)
    }

    /// Makes all the passes on a grid up to `high`, with a surcharge on each start. So many `more`
    /// attempts are to follow.
    fn attempt(
        &mut self,
        high: f64,
        cap: usize,
        surcharge: f64,
        more: u32,
    ) -> Result<Attempt, Stopped> {
        let mut grid = Grid::new(self.problem, high);
        grid.start_charge += surcharge;
        grid.discourage_above(cap);
        match self.problem.is_one_steady_pump() {
            true => self.make_passes::<OnePumpLane>(&grid, more),
            false => self.make_passes::<StationLane>(&grid, more),
        }
    }

    fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Keeps a table if it is the best so far. Returns whether it is within the bound on starts.
    fn offer(&mut self, score: Score, table: impl Iterator<Item = Levels>) -> bool {
        // A mean that is a whole number may come out a rounding above it.
        let most_starts = self
            .problem
            .most_starts
            .map_or(f64::INFINITY, |most| most + 1e-9);
        let rank = |score: &Score| (score.starts.max(most_starts), score.cost);
        if (self.best.as_ref()).is_none_or(|(best, _)| rank(&score) < rank(best)) {
            self.best = Some((score, table.collect()));
        }
        score.starts <= most_starts
    }
}

/// Lets each lane follow the levels of the row after, if it has yet to, and step back to `row`, in one
/// visit while it is in the cache. Returns what switching gains there, for each stage.
fn step_back<L: Lane>(
    grid: &Grid<'_>,
    lanes: &mut [L],
    row: usize,
    to_follow: Option<&[Levels]>,
    visited: &[f32],
    is_parallel: bool,
) -> Vec<Gains> {
    let none = || vec![Gains::NONE; grid.duty];
    let visit = |group: &mut [L]| {
        let mut sum = none();
        for lane in group {
            if let Some(levels) = to_follow {
                lane.follow(grid, row + 1, levels);
            }
            lane.step_back(grid, row, visited, &mut sum);
        }
        sum
    };
    let sums: Vec<Vec<Gains>> = match is_parallel {
        true => lanes.par_chunks_mut(LANES_A_GROUP).map(visit).collect(),
        false => lanes.chunks_mut(LANES_A_GROUP).map(visit).collect(),
    };
    let mut total = none();
    for sum in &sums {
        for (total, gains) in total.iter_mut().zip(sum) {
            total.add(gains);
        }
    }
    total
}
