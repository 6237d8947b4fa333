//! One day's cost to go, carried backwards a row at a time.
//!
//! **A lane holds what the rest of its own log costs under the levels chosen so far**, for each
//! volume, and for a pump that is on or off and free to switch. A switch holds the pump for its
//! least time, so it leaps over those rows in one step, and no state need count them.
//!
//! A draw moves every volume by the same amount. So each step is one array shifted against another,
//! which compiles to vector instructions.

use crate::grid::{Grid, POINTS, Values};
use crate::problem::Levels;

/// A day's gain counts in full at the volume that the last table gave it, and falls off to a least
/// share so many points away. A low tank is mostly a heavy day's, so a level can then tell them apart.
const NEAR: f32 = 40.0;
const LEAST_SHARE: f32 = 0.05;

/// What switching now gains over waiting for a row, at each volume, summed over some lanes.
#[derive(Clone)]
pub(crate) struct Gains {
    pub(crate) of_start: Values,
    pub(crate) of_stop: Values,
}

impl Gains {
    pub(crate) const NONE: Gains = Gains {
        of_start: [0.0; POINTS],
        of_stop: [0.0; POINTS],
    };

    pub(crate) fn add(&mut self, other: &Gains) {
        for point in 0..POINTS {
            self.of_start[point] += other.of_start[point];
            self.of_stop[point] += other.of_stop[point];
        }
    }
}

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

/// A place in the log, and the cost to go from there.
pub(crate) struct Lane {
    /// The row, counted through all days.
    index: usize,
    on: State,
    off: State,
}

impl Lane {
    /// At the beginning of a row, where what is left in the tank is worth so much a point.
    pub(crate) fn new(grid: &Grid<'_>, index: usize, worth: f64) -> Lane {
        let values: Values = std::array::from_fn(|point| (-worth * point as f64) as f32);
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
        Lane {
            index,
            on: state(grid.flow, grid.run_rows),
            off: state(0.0, grid.rest_rows),
        }
    }

    /// Goes back to `row`, and adds what switching would gain there. Until [`Lane::follow`], the
    /// cost to go is that of not switching. `visited` has the last table's volume as each row of each
    /// day began, or nothing.
    pub(crate) fn step_back(
        &mut self,
        grid: &Grid<'_>,
        row: usize,
        visited: &[f32],
        gains: &mut Gains,
    ) {
        self.index = self.index.checked_sub(1).unwrap_or(grid.length() - 1);
        let prices = &grid.rows[row];
        let to_start = grid.start_charge + prices.price_of_run;
        self.on.step_back(grid, self.index, prices.price, to_start);
        self.off.step_back(grid, self.index, 0.0, 0.0);

        let weight = 1.0 / grid.days as f32;
        let (middle, slope) = match visited.get(self.index) {
            Some(volume) => (*volume, 1.0 / NEAR),
            None => (0.0, 0.0),
        };
        let [on, off] = [self.on.now(), self.off.now()];
        let [starting, stopping] = [self.on.entered(), self.off.entered()];
        for point in 0..POINTS {
            let share = 1.0 - slope * (VOLUMES[point] - middle).abs();
            // This comparison is one instruction, where `max` must also look for a NaN.
            let weight = weight
                * if share > LEAST_SHARE {
                    share
                } else {
                    LEAST_SHARE
                };
            gains.of_start[point] += weight * (off[point] - starting[point]);
            gains.of_stop[point] += weight * (on[point] - stopping[point]);
        }
    }

    /// Makes the cost to go that of the levels in force. They are compared all the time, so a volume
    /// that reaches one within the row switches there.
    pub(crate) fn follow(&mut self, grid: &Grid<'_>, row: usize, levels: Levels) {
        let drawn = grid.drawn(self.index);
        let points_below = |level: f64| (level.ceil().max(0.0) as usize).min(POINTS);
        let points_to = |level: f64| ((level + 1.0).max(0.0) as usize).min(POINTS);

        let off = &mut self.off.ring[self.off.head];
        let starting = points_below(levels.start);
        off[..starting].copy_from_slice(&self.on.entered()[..starting]);
        let [now, next] = self.on.entering_at(levels.start);
        let waiting = grid.holding_cost * levels.start;
        for (point, value) in off
            .iter_mut()
            .enumerate()
            .take(points_below(levels.start + drawn))
            .skip(starting)
        {
            let share = (point as f64 - levels.start) / drawn;
            *value = (now + share * (next - now + waiting)) as f32;
        }

        let on = &mut self.on.ring[self.on.head];
        let running = points_to(levels.stop);
        on[running..].copy_from_slice(&self.off.entered()[running..]);
        let [now, next] = self.off.entering_at(levels.stop);
        let waiting = grid.holding_cost * levels.stop + grid.rows[row].price;
        let rise = grid.flow - drawn;
        for (point, value) in on
            .iter_mut()
            .enumerate()
            .take(running)
            .skip(points_to(levels.stop - rise))
        {
            let share = (levels.stop - point as f64) / rise;
            *value = (now + share * (next - now + waiting)) as f32;
        }

        if let Some(aims) = grid.rows[row].aims {
            add_penalty(&mut self.on.ring[self.on.head], grid, aims, 0.0);
            add_penalty(&mut self.off.ring[self.off.head], grid, aims, 0.0);
        }
    }

    /// Takes the same amount off every cost, which changes no choice and keeps the floats small.
    pub(crate) fn rebase(&mut self) {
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
        let point = (volume.max(0.0) as usize).min(POINTS - 2);
        let share = volume - point as f64;
        [self.newest, 1 - self.newest].map(|which| {
            let [below, above] = [point, point + 1].map(|at| f64::from(self.entering[which][at]));
            below + share * (above - below)
        })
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

/// Each point as a float, so that a loop need not convert it.
const VOLUMES: Values = {
    let mut volumes = [0.0; POINTS];
    let mut point = 0;
    while point < POINTS {
        volumes[point] = point as f32;
        point += 1;
    }
    volumes
};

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

/// Adds the cost of missing a row's aims, once each volume has `gained` so much.
fn add_penalty(values: &mut Values, grid: &Grid<'_>, aims: [f64; 2], gained: f64) {
    let [least, most] = aims.map(|aim| (aim - gained) as f32);
    let penalty = grid.penalty as f32;
    for (value, volume) in values.iter_mut().zip(VOLUMES) {
        *value += penalty * (least - volume).max(volume - most).max(0.0);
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
