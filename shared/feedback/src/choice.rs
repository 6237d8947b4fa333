//! From what switching gains at each volume to a level.
//!
//! A pump starts at every volume below its start level. So the best level is where the sum of the
//! gains below it is greatest. Where the price is flat many levels are nearly as good, and then the
//! next row's is kept, or else one that leaves all to the guard. That makes a table easy to read.

use crate::grid::{Grid, POINTS, TOP, Values};
use crate::lane::Gains;
use crate::problem::Levels;

/// What a day's rows may lose in all by plainer levels, in the units of their sums. On real logs that
/// costs under a thousandth of the bill.
const TOLERANCE: f64 = 0.2;

/// The best levels of each stage for a row, before one that has the levels `next`. No stage's are
/// above those of the stage below.
pub(crate) fn levels(grid: &Grid<'_>, row: usize, gains: &[Gains], next: &[Levels]) -> Vec<Levels> {
    let mut below = Levels {
        start: grid.resume,
        stop: TOP,
    };
    let choose = |running: usize| {
        below = of_stage(grid, row, running, &gains[running], next[running], below);
        below
    };
    (0..grid.duty).map(choose).collect()
}

/// The levels between so many pumps and one more. They are at most the `highest`.
fn of_stage(
    grid: &Grid<'_>,
    row: usize,
    running: usize,
    gains: &Gains,
    next: Levels,
    highest: Levels,
) -> Levels {
    let guard = &grid.rows[row];
    let tolerance = TOLERANCE / grid.rows.len() as f64;
    // A gain compares switching now with waiting a whole row. Where it is zero, the best moment is
    // in the middle of the row, when the volume has moved on.
    let flow = |running: usize| f64::from(grid.stages[running].flow[POINTS / 2]);
    let fall = (grid.mean_drawn[row] - flow(running)).max(0.0) / 2.0;
    let rise = (flow(running + 1) - grid.mean_drawn[row]).max(0.0) / 2.0;

    // The guard starts all pumps at once, so only the last may be left to it.
    let clearance = (grid.duty - 1 - running) as f64 * (grid.deadband / 2.0).max(1.0);
    let lowest = guard.must_start + clearance;
    let free = [lowest, highest.start.max(lowest)];
    let starts = Sums::new(&gains.of_start, 1.0, free, -fall);
    let idle = if clearance > 0.0 {
        grid.highest_must_start + clearance
    } else {
        0.0
    };
    let mut plain = vec![next.start, idle, highest.start.max(0.0)];
    plain.retain(|level| *level <= free[1] && (*level >= lowest || clearance == 0.0));
    let start = starts.choose(&plain, tolerance);

    let lowest = (start + grid.deadband).min(TOP);
    let highest = highest.stop.max(lowest);
    let free = [guard.must_run.max(lowest).min(highest), highest];
    let stops = Sums::new(&gains.of_stop, -1.0, free, rise);
    let stop = stops.choose(
        &[next.stop.clamp(lowest, highest), highest, lowest],
        tolerance,
    );
    Levels { start, stop }
}

/// What each level gains, but for a constant.
struct Sums {
    /// What raising the level past each point gains.
    slopes: [f64; POINTS],
    /// The integral of those, up to each point.
    sums: [f64; POINTS],
    /// The guard overrides a level beyond these.
    free: [f64; 2],
    /// What to add to a point for its level.
    offset: f64,
}

impl Sums {
    fn new(gains: &Values, sign: f64, free: [f64; 2], offset: f64) -> Sums {
        let slopes = gains.map(|gain| sign * f64::from(gain));
        let mut sums = [0.0; POINTS];
        for point in 1..POINTS {
            sums[point] = sums[point - 1] + (slopes[point - 1] + slopes[point]) / 2.0;
        }
        Sums {
            slopes,
            sums,
            free,
            offset,
        }
    }

    fn at(&self, level: f64) -> f64 {
        let volume = level.max(self.free[0]).min(self.free[1]) - self.offset;
        let volume = volume.clamp(0.0, TOP);
        let point = (volume as usize).min(POINTS - 2);
        let share = volume - point as f64;
        let bend = self.slopes[point + 1] - self.slopes[point];
        self.sums[point] + share * (self.slopes[point] + share * bend / 2.0)
    }

    /// The first of the plain levels that is nearly as good as the best, or else the best.
    fn choose(&self, plain: &[f64], tolerance: f64) -> f64 {
        let mut best = (self.at(self.free[0]), self.free[0]);
        let peaks = (0..POINTS - 1).filter_map(|point| {
            let [before, after] = [self.slopes[point], self.slopes[point + 1]];
            let crossing = point as f64 + before / (before - after);
            (before > 0.0 && after <= 0.0).then_some(crossing + self.offset)
        });
        for level in peaks.chain([self.free[1]]) {
            let level = level.max(self.free[0]).min(self.free[1]);
            if self.at(level) > best.0 {
                best = (self.at(level), level);
            }
        }
        let is_good = |level: &f64| self.at(*level) >= best.0 - tolerance;
        plain.iter().copied().find(is_good).unwrap_or(best.1)
    }
}
