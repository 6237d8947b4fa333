//! The lane of one pump whose flow is the same at every volume.
//!
//! The pump is on or off, and free to switch. A switch holds it for its least time, so it leaps over
//! those rows in one step, and no state need count them.
//!
//! A draw moves every volume by the same amount. So each step is one array shifted against another,
//! which compiles to vector instructions.

use super::{Crossing, Gains, Lane, add_penalty};
use crate::grid::{Grid, POINTS, VOLUMES, Values, value_at};
use crate::problem::Levels;

/// One state of the pump, on or off, over the rows for which a switch to it holds.
struct State {
    /// The pump's flow.
    flow: f64,
    /// The cost to go at this row and at each of those after it, in a ring.
    ring: Vec<Values>,
    /// Where this row is in the ring.
    head: usize,
    /// The cost to go of a switch to this state: at this row, and at the next.
    entering: [Values; 2],
    /// Which of those is this row's.
    newest: usize,
    /// What is drawn in the rows held.
    drawn: f64,
    /// The integral over them of what has been drawn so far.
    area_drawn: f64,
}

/// The pump on, and off.
pub(crate) struct OnePumpLane {
    /// The row, counted through all days.
    index: usize,
    on: State,
    off: State,
}

impl Lane for OnePumpLane {
    fn new(grid: &Grid<'_>, index: usize, values: Values) -> OnePumpLane {
        let state = |flow: f64, held: usize| {
            let draws = || (0..held).map(|ahead| (ahead, grid.drawn(index + ahead)));
            let area = |(ahead, drawn): (usize, f64)| drawn * ((held - ahead) as f64 - 0.5);
            State {
                flow,
                ring: vec![values; held + 1],
                head: 0,
                entering: [values; 2],
                newest: 0,
                drawn: draws().map(|(_, drawn)| drawn).sum(),
                area_drawn: draws().map(area).sum(),
            }
        };
        OnePumpLane {
            index,
            on: state(grid.flow, grid.run_rows),
            off: state(0.0, grid.rest_rows),
        }
    }

    fn step_back(&mut self, grid: &Grid<'_>, row: usize, visited: &[f32], gains: &mut [Gains]) {
        self.index = self.index.checked_sub(1).unwrap_or(grid.length() - 1);
        let prices = &grid.rows[row];
        let to_start = grid.start_charge + prices.price_of_run;
        self.on.step_back(grid, self.index, prices.price, to_start);
        self.off.step_back(grid, self.index, 0.0, 0.0);

        let to_start = [self.off.now(), self.on.entered()];
        let to_stop = [self.on.now(), self.off.entered()];
        gains[0].add_lane(grid, visited.get(self.index), to_start, to_stop);
    }

    fn follow(&mut self, grid: &Grid<'_>, row: usize, levels: &[Levels]) {
        let Levels { start, stop } = levels[0];
        let drawn = grid.drawn(self.index);
        let falling = Crossing {
            level: start,
            rise: -drawn,
            entering: self.on.entering_at(start),
            waiting: grid.holding_cost * start,
        };
        falling.start(&mut self.off.ring[self.off.head], self.on.entered());
        let rising = Crossing {
            level: stop,
            rise: grid.flow - drawn,
            entering: self.off.entering_at(stop),
            waiting: grid.holding_cost * stop + grid.rows[row].price,
        };
        rising.stop(&mut self.on.ring[self.on.head], self.off.entered());

        if let Some(aims) = grid.rows[row].aims {
            add_penalty(&mut self.on.ring[self.on.head], grid, aims, 0.0);
            add_penalty(&mut self.off.ring[self.off.head], grid, aims, 0.0);
        }
    }

    fn rebase(&mut self) {
        let base = self.off.now()[POINTS / 2];
        for state in [&mut self.on, &mut self.off] {
            for values in state.ring.iter_mut().chain(&mut state.entering) {
                values.iter_mut().for_each(|value| *value -= base);
            }
        }
    }
}

impl State {
    fn now(&self) -> &Values {
        &self.ring[self.head]
    }

    fn entered(&self) -> &Values {
        &self.entering[self.newest]
    }

    /// The cost to go of a switch to this state at a volume: as this row begins, and as it ends.
    fn entering_at(&self, volume: f64) -> [f64; 2] {
        [self.newest, 1 - self.newest].map(|which| value_at(&self.entering[which], volume))
    }

    /// Goes back to the row `index`. Staying through it costs `to_stay`, and a switch to this state
    /// costs `to_enter` over all the rows that it holds.
    fn step_back(&mut self, grid: &Grid<'_>, index: usize, to_stay: f64, to_enter: f64) {
        let held = self.ring.len() - 1;
        let rows = held as f64;
        let drawn = grid.drawn(index);
        let dropped = grid.drawn(index + held);
        self.area_drawn += drawn * (rows - 0.5) - self.drawn + 0.5 * dropped;
        self.drawn += drawn - dropped;

        let next = self.head;
        self.head = next.checked_sub(1).unwrap_or(held);
        let released = self.head.checked_sub(1).unwrap_or(held);
        self.newest = 1 - self.newest;

        let entering = &mut self.entering[self.newest];
        let area = self.flow * rows * rows / 2.0 - self.area_drawn;
        let cost = [
            to_enter + grid.holding_cost * area,
            grid.holding_cost * rows,
        ];
        shift(
            entering,
            &self.ring[released],
            self.flow * rows - self.drawn,
            cost,
        );
        if grid.has_aims {
            // The rows that are leapt over have their aims too.
            let mut gained = 0.0;
            for ahead in 1..held {
                gained += self.flow - grid.drawn(index + ahead - 1);
                if let Some(aims) = grid.rows[(index + ahead) % grid.rows.len()].aims {
                    add_penalty(entering, grid, aims, gained);
                }
            }
        }

        let rise = self.flow - drawn;
        let cost = [to_stay + grid.holding_cost * rise / 2.0, grid.holding_cost];
        if let Ok([now, later]) = self.ring.get_disjoint_mut([self.head, next]) {
            shift(now, later, rise, cost);
        }
    }
}

/// Sets each value to the later one at a volume that is higher by `rise`, plus a cost that is a
/// straight line in the volume. Beyond the grid, the later values go straight on.
fn shift(values: &mut Values, later: &Values, rise: f64, [base, slope]: [f64; 2]) {
    let size = POINTS as f64;
    let whole = (rise.clamp(-size, size) + size) as usize;
    let [base, slope] = [base as f32, slope as f32];

    // From `first` until `end`, both neighbours of the later volume are on the grid.
    let first = POINTS.saturating_sub(whole);
    let end = (2 * POINTS - 1)
        .saturating_sub(whole)
        .min(POINTS)
        .max(first);
    let from = (first + whole - POINTS).min(POINTS - 1);
    let share = (rise - (whole as f64 - size)) as f32;
    let neighbours = later[from..].iter().zip(&later[from + 1..]);
    let inside = values[first..end].iter_mut().zip(&VOLUMES[first..end]);
    for ((value, volume), (below, above)) in inside.zip(neighbours) {
        *value = below + share * (above - below) + (base + slope * volume);
    }

    for (outside, edge) in [(0..first, 0), (end..POINTS, POINTS - 2)] {
        let gradient = later[edge + 1] - later[edge];
        let at_zero = later[edge] + gradient * (rise as f32 - VOLUMES[edge]) + base;
        for (value, volume) in values[outside.clone()].iter_mut().zip(&VOLUMES[outside]) {
            *value = at_zero + (gradient + slope) * volume;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_line_stays_straight_under_any_shift() {
        let later = VOLUMES.map(|volume| 2.0 * volume);
        for rise in [0.0, 0.25, -0.25, 7.5, -159.0, 159.0, 160.0, 400.0, -400.0] {
            let mut values = [f32::NAN; POINTS];
            shift(&mut values, &later, rise, [1.0, 0.5]);
            let expected = VOLUMES.map(|volume| 2.0 * (volume + rise as f32) + 1.0 + 0.5 * volume);
            assert_eq!(values, expected, "{rise}");
        }
    }
}
