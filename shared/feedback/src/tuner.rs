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
use crate::grid::{Grid, TOP};
use crate::lane::{Gains, Lane};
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
}

impl Tuner<'_> {
    fn run(&mut self) -> Result<(), Stopped> {
        let Problem {
            bottom,
            high,
            resume,
            ..
        } = *self.problem;
        let mut attempt = self.attempt(high, 0.0, 0)?;
        if attempt.keeps_bound {
            let mut height = high - bottom;
            for _ in 0..MOST_ZOOMS {
                let needed = 1.25 * (attempt.fullest - bottom) + (high - resume);
                if needed <= 0.0 || needed >= WELL_USED * height {
                    break;
                }
                height = needed;
                attempt = self.attempt(bottom + height, 0.0, 0)?;
            }
            return Ok(());
        }

        // Look for the least surcharge on a start that keeps their bound.
        let [mut too_low, mut enough] = [MOST_SURCHARGE * 1e-6, MOST_SURCHARGE];
        for more in (0..BISECTIONS).rev() {
            let surcharge = (too_low * enough).sqrt();
            match self.attempt(high, surcharge, more)?.keeps_bound {
                true => enough = surcharge,
                false => too_low = surcharge,
            }
        }
        Ok(())
    }

    /// Makes all the passes on a grid up to `high`, with a surcharge on each start. So many `more`
    /// attempts are to follow.
    fn attempt(&mut self, high: f64, surcharge: f64, more: u32) -> Result<Attempt, Stopped> {
        let mut grid = Grid::new(self.problem, high);
        let own_charge = grid.start_charge;
        grid.start_charge += surcharge;
        let grid = &grid;

        // The cost to go must look further ahead than the tank lasts.
        let days_held = TOP / grid.mean_drawn.iter().sum::<f64>();
        let passes = (LEAST_PASSES + 2.0 * days_held).min(MOST_PASSES).round() as u32;
        self.progress.total = self.progress.done + passes * (1 + more);

        let rows = grid.rows.len();
        let worth = grid.mean_worth();
        let lane = |day: usize| Lane::new(grid, day * rows, worth);
        let mut lanes = Vec::from_iter((0..grid.days).map(lane));
        let mut table = vec![
            Levels {
                start: 0.0,
                stop: TOP
            };
            rows
        ];
        let mut visited = Vec::new();
        let mut keeps_bound = false;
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
            self.progress.done += 1;
            (self.report)(self.progress);
        }

        let reached = visited.iter().map(|volume| f64::from(*volume));
        let needed = grid.rows.iter().map(|row| row.must_run);
        Ok(Attempt {
            keeps_bound,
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
fn pass(
    grid: &Grid<'_>,
    lanes: &mut [Lane],
    visited: &[f32],
    table: &mut [Levels],
    is_parallel: bool,
    budget: &Budget,
) -> Result<(), Stopped> {
    let rows = table.len();
    let mut sums = vec![Gains::NONE; lanes.len().div_ceil(LANES_A_GROUP)];
    // A lane follows one row's levels and steps back to the row before in one visit.
    let mut chosen: Option<(usize, Levels)> = None;
    for row in (0..rows).rev() {
        budget.check()?;
        let visit = |(group, sum): (&mut [Lane], &mut Gains)| {
            *sum = Gains::NONE;
            for lane in group {
                if let Some((later, levels)) = chosen {
                    lane.follow(grid, later, levels);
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

        let mut gains = Gains::NONE;
        sums.iter().for_each(|sum| gains.add(sum));
        table[row] = choice::levels(grid, row, &gains, table[(row + 1) % rows]);
        chosen = Some((row, grid.in_force(row, table[row])));
    }
    for lane in lanes {
        lane.follow(grid, 0, grid.in_force(0, table[0]));
        lane.rebase();
    }
    Ok(())
}
