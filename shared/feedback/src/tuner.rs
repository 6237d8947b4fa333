//! The method: dynamic programming backwards over the clock, along the logged days themselves.
//!
//! **Each day keeps its own cost to go, but all days follow the same levels.** So a heavy day stays
//! heavy to its end, as real ones do, and yet no level can see the future. At each row, what
//! switching gains at each volume is added up over the days; the levels are chosen from that sum;
//! and every day's cost to go becomes that of following them. A lane that reaches its day's
//! beginning goes on into the end of the day before, so each pass looks one day further ahead.
//!
//! Lanes are added up in fixed groups, and the groups in order. So the table is the same for any
//! number of threads.

use pumpsynth_exact::{Budget, Stopped};
use rayon::prelude::*;

use crate::choice::{self, knob};
use crate::grid::{Grid, TOP};
use crate::lane::{Gains, Lane};
use crate::problem::{Levels, Problem, Tuned};
use crate::trial::{self, Score};

/// So many lanes are added up together.
const LANES_A_GROUP: usize = 16;
/// The passes for a tank that is small beside a day's draw, and the most for any.
const LEAST_PASSES: f64 = 3.0;
const MOST_PASSES: f64 = 30.0;
/// A bound on starts is met by a surcharge on each, of at most this and at least a millionth of it.
const MOST_SURCHARGE: f64 = 30.0;
const BISECTIONS: u32 = 9;
/// The true controller acts a call late, so it is held a little inside that bound.
const SHARE_OF_STARTS: f64 = 0.995;

/// How far a tuning has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    /// The passes that are done.
    pub done: u32,
    /// The most that there will be.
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
    let mut tuner = Tuner::new(problem, threads, budget, report);
    let ending = tuner.within_bound();
    let Some((_, table)) = &tuner.best else {
        return problem.untuned();
    };
    Tuned {
        table: table
            .iter()
            .map(|row| tuner.grid.in_volumes(*row))
            .collect(),
        is_finished: ending.is_ok(),
    }
}

struct Tuner<'a> {
    grid: Grid<'a>,
    own_charge: f64,
    most_starts: f64,
    passes: u32,
    /// With none, the caller's thread does it all.
    pool: Option<rayon::ThreadPool>,
    budget: &'a Budget,
    progress: Progress,
    report: &'a mut dyn FnMut(Progress),
    /// The cheapest table within the bound on starts, or else the one with the fewest.
    best: Option<(Score, Vec<Levels>)>,
}

impl<'a> Tuner<'a> {
    fn new(
        problem: &'a Problem,
        threads: usize,
        budget: &'a Budget,
        report: &'a mut dyn FnMut(Progress),
    ) -> Tuner<'a> {
        let grid = Grid::new(problem);
        // The cost to go must look further ahead than the tank lasts.
        let days_held = TOP / grid.mean_drawn.iter().sum::<f64>();
        let passes = (knob("PASSES", LEAST_PASSES) + 2.0 * days_held)
            .min(MOST_PASSES)
            .round() as u32;
        let tries = problem.most_starts.map_or(1, |_| 1 + BISECTIONS);
        let threads = threads.min(grid.weights.len().div_ceil(LANES_A_GROUP));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        Tuner {
            own_charge: grid.start_charge,
            most_starts: problem
                .most_starts
                .map_or(f64::INFINITY, |most| most * SHARE_OF_STARTS),
            grid,
            passes,
            pool: (threads > 1).then(|| pool.build().ok()).flatten(),
            budget,
            progress: Progress {
                done: 0,
                total: passes * tries,
            },
            report,
            best: None,
        }
    }

    /// Tunes with the least surcharge on a start that keeps their bound.
    fn within_bound(&mut self) -> Result<(), Stopped> {
        if self.with_surcharge(0.0)? {
            return Ok(());
        }
        let [mut too_low, mut enough] = [MOST_SURCHARGE * 1e-6, MOST_SURCHARGE];
        for _ in 0..BISECTIONS {
            let surcharge = (too_low * enough).sqrt();
            match self.with_surcharge(surcharge)? {
                true => enough = surcharge,
                false => too_low = surcharge,
            }
        }
        Ok(())
    }

    /// Makes all the passes. Returns whether the last one's table keeps the bound on starts.
    fn with_surcharge(&mut self, surcharge: f64) -> Result<bool, Stopped> {
        self.grid.start_charge = self.own_charge + surcharge;
        let rows = self.grid.rows.len();
        let worth = self.grid.mean_worth();
        let lane = |day: usize| Lane::new(&self.grid, day * rows, worth);
        let mut lanes = Vec::from_iter((0..self.grid.weights.len()).map(lane));
        let mut table = vec![
            Levels {
                start: 0.0,
                stop: TOP
            };
            rows
        ];
        let mut score = Score::default();
        for _ in 0..self.passes {
            let (grid, budget) = (&self.grid, self.budget);
            match &self.pool {
                Some(pool) => pool.install(|| pass(grid, &mut lanes, &mut table, true, budget))?,
                None => pass(grid, &mut lanes, &mut table, false, budget)?,
            }
            score = trial::score(grid, &table, self.own_charge);
            if knob("SHOW", 0.0) > 0.0 {
                eprintln!("{score:?}");
            }
            self.offer(score, &table);
            self.progress.done += 1;
            (self.report)(self.progress);
        }
        Ok(score.starts <= self.most_starts)
    }

    fn offer(&mut self, score: Score, table: &[Levels]) {
        let rank = |score: &Score| (score.starts.max(self.most_starts), score.cost);
        if (self.best.as_ref()).is_none_or(|(best, _)| rank(&score) < rank(best)) {
            self.best = Some((score, table.to_vec()));
        }
    }
}

/// Takes every lane back through one day, and chooses each row's levels on the way.
fn pass(
    grid: &Grid<'_>,
    lanes: &mut [Lane],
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
                lane.step_back(grid, row, sum);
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
