//! A table run forwards through the days, with the guard over it and no errors.

use crate::grid::{Grid, TOP};
use crate::problem::Levels;

/// With no least times and no deadband, a pump could switch for ever along a level.
const LEAST_HOLD: f64 = 0.05;

/// The figures of a mean day.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Score {
    /// In the problem's own unit, with its own charge for starts and the penalty for missed aims.
    pub(crate) cost: f64,
    pub(crate) starts: f64,
}

/// The tank and the pump.
struct Run<'a> {
    grid: &'a Grid<'a>,
    volume: f64,
    is_on: bool,
    /// When the pump's least time is over, from this row's beginning.
    free_at: f64,
    /// Those of this day.
    score: Score,
}

/// Runs all the days once, after the last of them to settle the volume. `visited` gets the volume as
/// each of their rows begins.
pub(crate) fn score(
    grid: &Grid<'_>,
    table: &[Levels],
    start_charge: f64,
    visited: &mut Vec<f32>,
) -> Score {
    visited.resize(grid.length(), 0.0);
    let in_force = Vec::from_iter((0..table.len()).map(|row| grid.in_force(row, table[row])));
    let mut run = Run {
        grid,
        // A tank that is far too large fills sooner than it drains.
        volume: grid.rows[0].must_run,
        is_on: false,
        free_at: 0.0,
        score: Score::default(),
    };
    let days = grid.days;
    let mut mean = Score::default();
    let mut first_volume = 0.0;
    for (count, day) in [days - 1].into_iter().chain(0..days).enumerate() {
        run.score = Score::default();
        for (row, levels) in in_force.iter().enumerate() {
            let index = day * table.len() + row;
            visited[index] = run.volume as f32;
            run.through(row, *levels, grid.drawn(index));
        }
        if count == 0 {
            first_volume = run.volume;
            continue;
        }
        mean.cost += (run.score.cost + start_charge * run.score.starts) / days as f64;
        mean.starts += run.score.starts / days as f64;
    }
    // A table gains nothing by leaving the tank emptier than it found it.
    mean.cost += grid.mean_worth() * (first_volume - run.volume) / days as f64;
    mean.cost *= grid.unit;
    mean
}

impl Run<'_> {
    fn through(&mut self, row: usize, levels: Levels, drawn: f64) {
        let grid = self.grid;
        if let Some([least, most]) = grid.rows[row].aims {
            let miss = (least - self.volume).max(self.volume - most).max(0.0);
            self.score.cost += grid.penalty * miss;
        }
        let mut time = 0.0;
        loop {
            let rise = if self.is_on { grid.flow } else { 0.0 } - drawn;
            let until = self.next_switch(levels, time, rise);
            let length = until - time;
            let price = if self.is_on {
                grid.rows[row].price
            } else {
                0.0
            };
            let mean_volume = self.volume + rise * length / 2.0;
            self.score.cost += (price + grid.holding_cost * mean_volume) * length;
            self.volume += rise * length;
            if until >= 1.0 {
                break;
            }
            time = until;
            self.is_on = !self.is_on;
            self.score.starts += f64::from(self.is_on);
            let least_time = if self.is_on {
                grid.min_on
            } else {
                grid.min_off
            };
            self.free_at = time + least_time.max(LEAST_HOLD);
        }
        self.free_at -= 1.0;
    }

    /// When in the row the pump next switches, or 1 if it does not.
    fn next_switch(&self, levels: Levels, time: f64, rise: f64) -> f64 {
        // How far beyond a level the volume is now, and how fast that grows.
        let passes = |beyond: f64, speed: f64, earliest: f64| {
            if earliest >= 1.0 || beyond + speed * (earliest - time) > 0.0 {
                earliest.min(1.0)
            } else if beyond + speed * (1.0 - time) > 0.0 {
                time - beyond / speed
            } else {
                1.0
            }
        };
        let free = self.free_at.max(time);
        if self.is_on {
            let at_top = passes(self.volume - TOP, rise, time);
            at_top.min(passes(self.volume - levels.stop, rise, free))
        } else {
            passes(levels.start - self.volume, -rise, free)
        }
    }
}
