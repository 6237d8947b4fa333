//! The method: dynamic programming backwards over the clock, along the logged days themselves.
//!
//! **Each day keeps its own cost to go, but all days follow the same levels.** So a heavy day stays
//! heavy to its end, as real ones do, and yet no level can see the future. At each row, what
//! switching gains at each volume is added up over the days; the levels are chosen from that sum;
//! and every day's cost to go becomes that of following them. A lane that reaches its day's
//! beginning goes on into the end of the day before, so each pass looks one day further ahead. After
//! each pass the table is run forwards, which scores it and shows the next pass which volumes matter.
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
    let ending = tuner.run();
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
    /// Under a charge on the highest power, each lower cap on the stage is tried that can keep up.
    fn run(&mut self) -> Result<(), Stopped> {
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

    fn make_passes<L: Lane>(&mut self, grid: &Grid<'_>, more: u32) -> Result<Attempt, Stopped> {
        let own_charge = self.problem.start_charge / grid.unit;

        // The cost to go must look further ahead than the tank lasts.
        let days_held = TOP / grid.mean_drawn.iter().sum::<f64>();
        let passes = (LEAST_PASSES + 2.0 * days_held).min(MOST_PASSES).round() as u32;
        self.progress.total = self.progress.done + passes * (1 + more);

        let rows = grid.rows.len();
        // At first, what is left in the tank is worth what it would cost to pump.
        let worth = grid.mean_worth();
        let left = VOLUMES.map(|volume| (-worth * f64::from(volume)) as f32);
        let lane = |day: usize| L::new(grid, day * rows, left);
        let mut lanes = Vec::from_iter((0..grid.days).map(lane));
        let mut table = vec![
            Levels {
                start: 0.0,
                stop: TOP
            };
            rows * grid.duty
        ];
        let mut visited = Vec::new();
        let mut keeps_bound = false;
        let mut highest_stage = 0;
        for _ in 0..passes {
            let (budget, is_parallel) = (self.budget, self.pool.is_some());
            let mut backwards =
                || pass(grid, &mut lanes, &visited, &mut table, is_parallel, budget);
            match &self.pool {
                Some(pool) => pool.install(backwards)?,
                None => backwards()?,
            }
            let score = trial::score(grid, &table, own_charge, &mut visited);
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

/// Takes every lane back through one day, and chooses each row's levels on the way.
fn pass<L: Lane>(
    grid: &Grid<'_>,
    lanes: &mut [L],
    visited: &[f32],
    table: &mut [Levels],
    is_parallel: bool,
    budget: &Budget,
) -> Result<(), Stopped> {
    let [rows, duty] = [grid.rows.len(), grid.duty];
    let mut sums = vec![vec![Gains::NONE; duty]; lanes.len().div_ceil(LANES_A_GROUP)];
    // A lane follows one row's levels and steps back to the row before in one visit.
    let mut in_force: Vec<Levels> = Vec::new();
    for row in (0..rows).rev() {
        budget.check()?;
        let visit = |(group, sum): (&mut [L], &mut Vec<Gains>)| {
            sum.fill(Gains::NONE);
            for lane in group {
                if row + 1 < rows {
                    lane.follow(grid, row + 1, &in_force);
                }
                lane.step_back(grid, row, visited, sum);
            }
        };
        match is_parallel {
            true => lanes
                .par_chunks_mut(LANES_A_GROUP)
                .zip(&mut sums)
                .for_each(visit),
            false => lanes
                .chunks_mut(LANES_A_GROUP)
                .zip(&mut sums)
                .for_each(visit),
        }

        let mut gains = vec![Gains::NONE; duty];
        for sum in &sums {
            gains
                .iter_mut()
                .zip(sum)
                .for_each(|(gains, sum)| gains.add(sum));
        }
        let next = &table[(row + 1) % rows * duty..][..duty];
        let chosen = choice::levels(grid, row, &gains, next);
        table[row * duty..][..duty].copy_from_slice(&chosen);
        in_force = Vec::from_iter(chosen.into_iter().map(|levels| grid.in_force(row, levels)));
    }
    for lane in lanes {
        lane.follow(grid, 0, &in_force);
        lane.rebase();
    }
    Ok(())
}
