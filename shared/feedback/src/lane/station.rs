//! The lane of several pumps, or of one whose flow follows the volume.
//!
//! A state is a stage and a wait. After a start, the stage is *held* for a least run: it may rise,
//! and may not fall. After a stop from all on duty it *rests*, and may not rise. A long wait is
//! counted down by chance, in a few steps that take as long on average.

use super::{Crossing, Gains, Lane, add_penalty};
use crate::grid::{CUT_RUN, Grid, GridStage, POINTS, TOP, VOLUMES, Values, value_at};
use crate::problem::Levels;

/// What a point costs by which the volume falls below the grid. It is more than any pumping does.
const SHORTAGE: f32 = 2.0 / TOP as f32;

/// The costs to go of one stage.
#[derive(Clone)]
struct States {
    free: Values,
    /// With one step of a least run to go, with two, and so on.
    held: Vec<Values>,
    /// The same for a least rest.
    resting: Vec<Values>,
}

impl States {
    fn after_a_start(&self) -> &Values {
        self.held.last().unwrap_or(&self.free)
    }

    fn after_a_stop(&self) -> &Values {
        self.resting.last().unwrap_or(&self.free)
    }

    fn all(&mut self) -> impl Iterator<Item = &mut Values> {
        let waiting = self.held.iter_mut().chain(&mut self.resting);
        waiting.chain([&mut self.free])
    }
}

/// The states of every stage, from no pump up.
pub(crate) struct StationLane {
    /// The row, counted through all days.
    index: usize,
    now: Vec<States>,
    /// Those of the next row.
    later: Vec<States>,
}

impl Lane for StationLane {
    fn new(grid: &Grid<'_>, index: usize, values: Values) -> StationLane {
        let [runs, rests] = grid.problem.waits();
        let states = |running: usize| States {
            free: values,
            held: vec![values; if running > 0 { runs } else { 0 }],
            resting: vec![values; if running + 1 == grid.duty { rests } else { 0 }],
        };
        let now = Vec::from_iter((0..=grid.duty).map(states));
        StationLane {
            index,
            later: now.clone(),
            now,
        }
    }

    fn step_back(&mut self, grid: &Grid<'_>, row: usize, visited: &[f32], gains: &mut [Gains]) {
        self.index = self.index.checked_sub(1).unwrap_or(grid.length() - 1);
        std::mem::swap(&mut self.now, &mut self.later);
        let drawn = grid.drawn(self.index);
        for ((now, later), stage) in self.now.iter_mut().zip(&self.later).zip(&grid.stages) {
            let passage = Passage::new(grid, row, stage, drawn);
            passage.carry(&mut now.free, &later.free);
            passage.count_down(&mut now.held, &later.held, &later.free, grid.run_rows);
            passage.count_down(
                &mut now.resting,
                &later.resting,
                &later.free,
                grid.rest_rows,
            );
            if grid.cut_level() < TOP {
                passage.charge_cut_runs(now, grid.cut_level());
            }
        }

        for (running, gains) in gains.iter_mut().enumerate() {
            let [fewer, more] = [&self.now[running], &self.now[running + 1]];
            let starting = charged(grid, running + 1, more.after_a_start());
            let to_stop = [&more.free, fewer.after_a_stop()];
            gains.add_lane(
                grid,
                visited.get(self.index),
                [&fewer.free, &starting],
                to_stop,
            );
        }
    }

    fn follow(&mut self, grid: &Grid<'_>, row: usize, levels: &[Levels]) {
        let drawn = grid.drawn(self.index);
        let crossing = |running: usize, level: f64, entering: [&Values; 2], charge: f64| {
            let GridStage { flow, power, .. } = &grid.stages[running];
            Crossing {
                level,
                rise: value_at(flow, level) - drawn,
                entering: entering.map(|values| charge + value_at(values, level)),
                waiting: grid.holding_cost * level + grid.rows[row].price * value_at(power, level),
            }
        };

        // One start may lead to the next at once, and one stop to the next.
        for more in (1..=grid.duty).rev() {
            let entering = [&self.now, &self.later].map(|states| states[more].after_a_start());
            let falling = crossing(
                more - 1,
                levels[more - 1].start,
                entering,
                charge(grid, more),
            );
            let entered = charged(grid, more, entering[0]);
            let States { free, held, .. } = &mut self.now[more - 1];
            for values in held.iter_mut().chain([free]) {
                falling.start(values, &entered);
            }
        }
        for fewer in 0..grid.duty {
            let entering = [&self.now, &self.later].map(|states| states[fewer].after_a_stop());
            let rising = crossing(fewer + 1, levels[fewer].stop, entering, 0.0);
            let entered = *entering[0];
            let States { free, resting, .. } = &mut self.now[fewer + 1];
            for values in resting.iter_mut().chain([free]) {
                rising.stop(values, &entered);
            }
        }

        if let Some(aims) = grid.rows[row].aims {
            for values in self.now.iter_mut().flat_map(States::all) {
                add_penalty(values, grid, aims, 0.0);
            }
        }
    }

    fn rebase(&mut self) {
        let base = self.now[0].free[POINTS / 2];
        for values in self.now.iter_mut().flat_map(States::all) {
            values.iter_mut().for_each(|value| *value -= base);
        }
    }
}

/// What the start costs that leads to a stage.
fn charge(grid: &Grid<'_>, running: usize) -> f64 {
    grid.start_charge + grid.stages[running].surcharge
}

fn charged(grid: &Grid<'_>, running: usize, values: &Values) -> Values {
    let charge = charge(grid, running) as f32;
    values.map(|value| value + charge)
}

/// Where one row takes each point at one stage, and what that costs.
struct Passage {
    /// The volume that it reaches, even if that is off the grid.
    reached: Values,
    /// The point below that, and how far it is from there to the next.
    below: [u8; POINTS],
    share: Values,
    cost: Values,
}

impl Passage {
    fn new(grid: &Grid<'_>, row: usize, stage: &GridStage, drawn: f64) -> Passage {
        let [price, holding_cost] =
            [grid.rows[row].price, grid.holding_cost].map(|cost| cost as f32);
        // The flow changes as the volume does, so it is taken halfway.
        let bend = 1.0 + (stage.flow[POINTS - 1] - stage.flow[0]) / TOP as f32 / 2.0;
        let mut passage = Passage {
            reached: VOLUMES,
            below: [0; POINTS],
            share: VOLUMES,
            cost: VOLUMES,
        };
        for (point, volume) in VOLUMES.into_iter().enumerate() {
            let rise = (stage.flow[point] - drawn as f32) * bend.max(0.5);
            let on_grid = (volume + rise).clamp(0.0, TOP as f32);
            let below = (on_grid as u8).min(POINTS as u8 - 2);
            passage.reached[point] = volume + rise;
            passage.below[point] = below;
            passage.share[point] = on_grid - f32::from(below);
            passage.cost[point] = price * stage.power[point]
                + holding_cost * (volume + rise / 2.0)
                + SHORTAGE * (on_grid - volume - rise).max(0.0);
        }
        passage
    }

    /// Sets the costs to go as the row begins from those as it ends.
    fn carry(&self, values: &mut Values, later: &Values) {
        for (point, value) in values.iter_mut().enumerate() {
            let below = usize::from(self.below[point]).min(POINTS - 2);
            let rise = later[below + 1] - later[below];
            *value = later[below] + self.share[point] * rise + self.cost[point];
        }
    }

    /// The same for the steps of a wait of so many rows, which leads to `free`.
    fn count_down(&self, waits: &mut [Values], later: &[Values], free: &Values, rows: usize) {
        let chance = later.len() as f32 / rows as f32;
        let shorter = [free].into_iter().chain(later);
        for ((values, same), shorter) in waits.iter_mut().zip(later).zip(shorter) {
            if later.len() == rows {
                self.carry(values, shorter);
            } else {
                let mixed = |point: usize| same[point] + chance * (shorter[point] - same[point]);
                self.carry(values, &std::array::from_fn(mixed));
            }
        }
    }

    /// A held stage that passes a level is let go, at a price.
    fn charge_cut_runs(&self, states: &mut States, level: f64) {
        let is_cut = |point: &usize| f64::from(self.reached[*point]) > level;
        for point in (0..POINTS).rev().take_while(is_cut) {
            for held in &mut states.held {
                held[point] = states.free[point] + CUT_RUN as f32;
            }
        }
    }
}
