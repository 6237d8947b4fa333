//! The problem in the units of the grid: volumes in points from the bottom, times in rows, and
//! costs scaled so that 32-bit floats hold them well.

use pumpsynth_control::simulation::Stage;

use crate::problem::{Levels, Problem};

/// The volumes at which a cost to go is kept, from the bottom to the high level or near it.
pub(crate) const POINTS: usize = 160;
/// The last of them.
pub(crate) const TOP: f64 = (POINTS - 1) as f64;

/// Missing an aim by some volume costs, in each row, so many times what that volume can cost.
const AIM_WEIGHT: f64 = 4.0;
/// What it costs to leave a run no room for its least time.
pub(crate) const CUT_RUN: f64 = 0.3;

/// A value at each point.
pub(crate) type Values = [f32; POINTS];

/// Each point as a float, so that a loop need not convert it.
pub(crate) const VOLUMES: Values = {
    let mut volumes = [0.0; POINTS];
    let mut point = 0;
    while point < POINTS {
        volumes[point] = point as f32;
        point += 1;
    }
    volumes
};

/// The value at a volume on the grid, or at its nearest end.
pub(crate) fn value_at(values: &Values, volume: f64) -> f64 {
    let volume = volume.clamp(0.0, TOP);
    let point = (volume as usize).min(POINTS - 2);
    let [below, above] = [values[point], values[point + 1]].map(f64::from);
    below + (volume - point as f64) * (above - below)
}

/// What some pumps do together.
pub(crate) struct GridStage {
    pub(crate) flow: Values,
    /// In units of one pump's power in a tank that is half full.
    pub(crate) power: Values,
    /// What is charged for the start that leads to it, beyond the charge for any start.
    pub(crate) surcharge: f64,
}

/// What holds during one row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GridRow {
    /// What a unit of power costs through it.
    pub(crate) price: f64,
    /// What a least run costs that begins with it.
    pub(crate) price_of_run: f64,
    pub(crate) must_start: f64,
    pub(crate) must_run: f64,
    /// The least and the greatest volume to aim for, if there is either.
    pub(crate) aims: Option<[f64; 2]>,
}

/// A [`Problem`], whose fields these are.
pub(crate) struct Grid<'a> {
    pub(crate) problem: &'a Problem,
    /// The points in a unit of volume.
    scale: f64,
    /// The unit of cost: about what it takes to fill the grid once and keep it for a day.
    pub(crate) unit: f64,
    pub(crate) rows: Vec<GridRow>,
    pub(crate) days: usize,
    pub(crate) resume: f64,
    pub(crate) highest_must_start: f64,
    pub(crate) deadband: f64,
    /// That of one pump in a tank that is half full.
    pub(crate) flow: f64,
    /// From no pump up.
    pub(crate) stages: Vec<GridStage>,
    pub(crate) duty: usize,
    /// The least run and rest, in whole rows.
    pub(crate) run_rows: usize,
    pub(crate) rest_rows: usize,
    pub(crate) start_charge: f64,
    pub(crate) holding_cost: f64,
    pub(crate) peak_charge: f64,
    /// The cost of missing an aim by a point, in one row.
    pub(crate) penalty: f64,
    pub(crate) has_aims: bool,
    /// The mean draw in each row.
    pub(crate) mean_drawn: Vec<f64>,
}

impl<'a> Grid<'a> {
    /// The grid reaches up to `high`, which is at most the high level.
    pub(crate) fn new(problem: &'a Problem, high: f64) -> Grid<'a> {
        let count = problem.rows.len();
        let height = high - problem.bottom;
        let scale = TOP / height;
        let point = |volume: f64| (volume - problem.bottom) * scale;
        let [flow, power] = problem.stages[1].at(0.5);
        let prices = problem.rows.iter().map(|row| row.price.abs() * power);
        let to_fill = prices.fold(0.0, f64::max) * height / flow;
        let to_keep = problem.holding_cost.abs() * height * problem.step * count as f64;
        let unit = to_fill + to_keep + problem.start_charge;
        let unit = if unit > 0.0 { unit } else { 1.0 };

        let run_rows = problem.rows_held(problem.min_on);
        let price = |row: usize| problem.rows[row % count].price * power * problem.step / unit;
        let mut price_of_run: f64 = (0..run_rows).map(price).sum();
        let mut rows = Vec::new();
        for (index, row) in problem.rows.iter().enumerate() {
            let least = row.least.map_or(f64::NEG_INFINITY, point);
            let most = row.most.map_or(f64::INFINITY, point);
            rows.push(GridRow {
                price: price(index),
                price_of_run,
                must_start: point(row.must_start),
                must_run: point(row.must_run),
                aims: row.least.or(row.most).map(|_| [least, most]),
            });
            price_of_run += price(index + run_rows) - price(index);
        }

        let stage = |stage: &Stage| {
            let share = |point: f32| f64::from(point) / scale / (problem.top - problem.bottom);
            let values = VOLUMES.map(|point| stage.at(share(point)));
            GridStage {
                flow: values.map(|[flow, _]| (flow * problem.step * scale) as f32),
                power: values.map(|[_, own]| (own / power.max(f64::MIN_POSITIVE)) as f32),
                surcharge: 0.0,
            }
        };

        let days = problem.days();
        let mut mean_drawn = vec![0.0; count];
        for day in problem.drawn.chunks(count) {
            for (mean, drawn) in mean_drawn.iter_mut().zip(day) {
                *mean += scale * f64::from(*drawn) / days as f64;
            }
        }
        Grid {
            problem,
            scale,
            unit,
            has_aims: rows.iter().any(|row| row.aims.is_some()),
            highest_must_start: rows.iter().map(|row| row.must_start).fold(0.0, f64::max),
            rows,
            days,
            resume: point(problem.resume - (problem.high - high)),
            deadband: problem.deadband * scale,
            flow: flow * problem.step * scale,
            stages: problem.stages.iter().map(stage).collect(),
            duty: problem.duty(),
            peak_charge: problem.peak_charge * power / unit,
            run_rows,
            rest_rows: problem.rows_held(problem.min_off),
            start_charge: problem.start_charge / unit,
            holding_cost: problem.holding_cost * problem.step / scale / unit,
            penalty: AIM_WEIGHT / height / scale,
            mean_drawn,
        }
    }

    /// Makes the stages above a cap dear to start. One such start may set the month's highest power,
    /// or come after another that has.
    pub(crate) fn discourage_above(&mut self, cap: usize) {
        let a_month = self.peak_charge * self.problem.days_a_month;
        for running in cap + 1..=self.duty {
            let [fewer, more] = [running - 1, running].map(|at| self.stages[at].power[0]);
            self.stages[running].surcharge = a_month * f64::from(more - fewer) / 2.0;
        }
    }

    /// Above this a run that has not had its least time is in danger. One pump never begins such a
    /// run.
    pub(crate) fn cut_level(&self) -> f64 {
        match self.duty > 1 && self.problem.min_on > 0.0 {
            true => self.resume,
            false => f64::INFINITY,
        }
    }

    /// What a point of volume costs to pump at the mean price.
    pub(crate) fn mean_worth(&self) -> f64 {
        let total: f64 = self.rows.iter().map(|row| row.price).sum();
        total / self.rows.len() as f64 / self.flow
    }

    /// The rows of all days together.
    pub(crate) fn length(&self) -> usize {
        self.problem.drawn.len()
    }

    /// What is drawn in one of those. They go round.
    pub(crate) fn drawn(&self, index: usize) -> f64 {
        let drawn = &self.problem.drawn;
        let value = drawn
            .get(index)
            .unwrap_or_else(|| &drawn[index % drawn.len()]);
        self.scale * f64::from(*value)
    }

    /// The levels at which the pump truly switches in a row, with the guard over the table.
    pub(crate) fn in_force(&self, row: usize, levels: Levels) -> Levels {
        let row = &self.rows[row];
        let stop = levels.stop.max(levels.start + self.deadband);
        Levels {
            start: levels.start.min(self.resume).max(row.must_start),
            stop: stop.max(row.must_run).min(TOP),
        }
    }

    /// A point in the problem's own unit.
    pub(crate) fn volume(&self, point: f64) -> f64 {
        self.problem.bottom + point / self.scale
    }

    /// Levels in the problem's own unit.
    pub(crate) fn in_volumes(&self, levels: Levels) -> Levels {
        Levels {
            start: self.volume(levels.start),
            stop: self.volume(levels.stop),
        }
    }
}
