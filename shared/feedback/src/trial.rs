//! A table run forwards through the days, with the guard over it and no errors.
//!
//! It has a tank of its own, and not that of `pumpsynth-control`, since it runs after every pass and
//! must judge a table as the lanes do: in the grid's units, with their penalties. Its score only ranks
//! tables, and is never reported.

use crate::grid::{CUT_RUN, Grid, TOP, value_at};
use crate::problem::Levels;

/// With no least times and no deadband, a pump could switch for ever along a level.
const LEAST_HOLD: f64 = 0.05;
/// Fewer days than this are repeated, since a rhythm of runs may take several to come round.
const LEAST_DAYS: usize = 16;

/// The figures of a mean day.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Score {
    /// In the problem's own unit, with its own charges, and the penalties for missed aims and cut runs.
    pub(crate) cost: f64,
    pub(crate) starts: f64,
    /// The most pumps that ever ran.
    pub(crate) highest_stage: usize,
}

/// The tank and the pumps.
struct Run<'a> {
    grid: &'a Grid<'a>,
    volume: f64,
    running: usize,
    /// From when a pump may start, and one may stop, counted from this row's beginning.
    may_start: f64,
    may_stop: f64,
    /// The highest power in this month.
    peak: f64,
    /// The sums over all days so far.
    score: Score,
}

/// Runs all the days, after the last of them to settle the volume. `visited` gets the volume as each
/// of their rows begins.
pub(crate) fn score(grid: &Grid<'_>, table: &[Levels], visited: &mut Vec<f32>) -> Score {
    visited.resize(grid.length(), 0.0);
    let in_force = |(index, levels): (usize, &Levels)| grid.in_force(index / grid.duty, *levels);
    let in_force = Vec::from_iter(table.iter().enumerate().map(in_force));
    let mut run = Run {
        grid,
        // A tank that is far too large fills sooner than it drains.
        volume: grid.rows[0].must_run,
        running: 0,
        may_start: 0.0,
        may_stop: 0.0,
        peak: 0.0,
        score: Score::default(),
    };
    run.through_day(grid.days - 1, &in_force, visited);
    let first_volume = run.volume;
    run.score = Score::default();

    let days = grid.days * LEAST_DAYS.div_ceil(grid.days);
    let days_a_month = (grid.problem.days_a_month.round() as usize).clamp(1, days);
    for first in (0..days).step_by(days_a_month) {
        let month = first..days.min(first + days_a_month);
        run.peak = 0.0;
        for day in month.clone() {
            run.through_day(day % grid.days, &in_force, visited);
        }
        run.score.cost += grid.peak_charge * run.peak * month.len() as f64;
    }
    let Score { cost, starts, .. } = run.score;
    // The grid's charge may have a surcharge in it.
    let start_charge = grid.problem.start_charge / grid.unit;
    // A table gains nothing by leaving the tank emptier than it found it.
    let cost = cost + start_charge * starts + grid.mean_worth() * (first_volume - run.volume);
    Score {
        cost: cost * grid.unit / days as f64,
        starts: starts / days as f64,
        ..run.score
    }
}

impl Run<'_> {
    fn through_day(&mut self, day: usize, table: &[Levels], visited: &mut [f32]) {
        let grid = self.grid;
        for (row, levels) in table.chunks(grid.duty).enumerate() {
            let index = day * grid.rows.len() + row;
            visited[index] = self.volume as f32;
            self.through(row, levels, grid.drawn(index));
        }
    }

    fn through(&mut self, row: usize, levels: &[Levels], drawn: f64) {
        let grid = self.grid;
        if let Some([least, most]) = grid.rows[row].aims {
            let miss = (least - self.volume).max(self.volume - most).max(0.0);
            self.score.cost += grid.penalty * miss;
        }
        let mut time = 0.0;
        while time < 1.0 {
            let [flow, power] = self.pumping(drawn, 1.0 - time);
            let rise = flow - drawn;
            let (until, running) = self.next_switch(levels, time, rise);
            let length = until - time;
            let mean_volume = self.volume + rise * length / 2.0;
            self.score.cost +=
                (grid.rows[row].price * power + grid.holding_cost * mean_volume) * length;
            self.peak = self.peak.max(power);
            self.volume += rise * length;
            if self.volume > grid.cut_level() && until < self.may_stop {
                self.score.cost += CUT_RUN;
                self.may_stop = until;
            }
            time = until;
            if time < 1.0 {
                self.switch_to(running, time);
            }
        }
        self.may_start -= 1.0;
        self.may_stop -= 1.0;
    }

    /// The flow and the power halfway through what is left of the row.
    fn pumping(&self, drawn: f64, time_left: f64) -> [f64; 2] {
        let stage = &self.grid.stages[self.running];
        if self.grid.problem.is_one_steady_pump() {
            return [stage.flow[0], stage.power[0]].map(f64::from);
        }
        let halfway = self.volume + (value_at(&stage.flow, self.volume) - drawn) * time_left / 2.0;
        [&stage.flow, &stage.power].map(|values| value_at(values, halfway))
    }

    fn switch_to(&mut self, running: usize, time: f64) {
        let problem = self.grid.problem;
        let after = |least: f64| time + (least / problem.step).max(LEAST_HOLD);
        if running > self.running {
            self.score.starts += 1.0;
            self.score.highest_stage = self.score.highest_stage.max(running);
            self.may_stop = after(problem.min_on);
        } else {
            // Unless all ran, another pump has rested.
            let all_ran = self.running == self.grid.duty;
            self.may_start = after(if all_ran { problem.min_off } else { 0.0 });
        }
        self.running = running;
    }

    /// When in the row the pumps next switch, or 1 if they do not; and how many then run.
    fn next_switch(&self, levels: &[Levels], time: f64, rise: f64) -> (f64, usize) {
        // How far beyond a level the volume is now, and how fast that grows.
        let passes = |beyond: f64, speed: f64, earliest: f64| {
            let earliest = earliest.max(time);
            if earliest >= 1.0 || beyond + speed * (earliest - time) > 0.0 {
                earliest.min(1.0)
            } else if beyond + speed * (1.0 - time) > 0.0 {
                time - beyond / speed
            } else {
                1.0
            }
        };
        let mut next = (1.0, self.running);
        let mut offer = |when: f64, running: usize| {
            if when < next.0 {
                next = (when, running);
            }
        };
        if let Some(fewer) = self.running.checked_sub(1) {
            offer(
                passes(self.volume - levels[fewer].stop, rise, self.may_stop),
                fewer,
            );
            offer(passes(self.volume - TOP, rise, time), 0);
        }
        if let Some(levels) = levels.get(self.running) {
            offer(
                passes(levels.start - self.volume, -rise, self.may_start),
                self.running + 1,
            );
        }
        next
    }
}
