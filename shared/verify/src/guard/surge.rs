//! How far the volume can fall if demand bounds the draw over each stretch.
//!
//! A day's draw from `s` until `t` is linear while each stays in one cell, so the most over the days
//! is convex there. Cut each such square along `t - s`: on a triangle, the most is at or below the
//! plane through its corners. What is pumped is at or above one such plane too, if a stretch that
//! ends in the wait's last cell is charged `flow * (length - wait)`, which may be negative. So the
//! fall from any time is at most the straight line between the falls from its cell's borders.

use num_traits::{ToPrimitive, Zero};
use pumpsynth_exact::{Int, Range, Rational};

use crate::curve::{Curve, Point};
use crate::input::guard::{Guard, LoggedDays};
use crate::input::plant::Plant;

/// The guard's demand between the borders of the cells.
pub(super) struct Surge<'a> {
    period: &'a Rational,
    cells: usize,
    /// The length of one.
    cell: Rational,
    /// The pump's least flow.
    flow: Rational,
    /// The clock's error in whole cells.
    reach: usize,
    /// The volume in a unit of the log, times the factor.
    unit: Rational,
    /// For each first cell and each length up to a period, the most units drawn.
    most: Vec<Vec<u64>>,
}

impl<'a> Surge<'a> {
    pub(super) fn new(plant: &'a Plant, guard: &Guard, days: &LoggedDays) -> Surge<'a> {
        let cells = days.cells;
        let mut drawn_by = vec![0_u64];
        // A stretch may reach past either end of the log.
        let unknown = vec![0; cells];
        for drawn in unknown.iter().chain(&days.drawn).chain(&unknown) {
            drawn_by.push(drawn_by[drawn_by.len() - 1] + u64::from(*drawn));
        }
        let most_in = |first: usize, length: usize| {
            let beginnings = (first..cells + days.drawn.len()).step_by(cells);
            let draws = beginnings.map(|from| drawn_by[from + length] - drawn_by[from]);
            draws.max().unwrap_or(0) + u64::from(days.unevenness)
        };
        let row = |first: usize| (0..=cells).map(|length| most_in(first, length)).collect();
        let cell = plant.period() / Int::from(cells as u64);
        let reach = (&guard.clock_error / &cell).ceil().to_integer();
        Surge {
            period: plant.period(),
            cells,
            cell,
            flow: plant.flows().least,
            reach: reach.to_usize().unwrap_or(cells),
            unit: &guard.factor * &days.unit,
            most: (0..cells).map(row).collect(),
        }
    }

    /// The most that any stretch of one period draws.
    pub(super) fn drawn_a_period(&self) -> Rational {
        let most = self.most.iter().map(|row| row[self.cells]).max();
        &self.unit * Int::from(most.unwrap_or(0))
    }

    /// The greatest fall after a stop, by any time or by one in a window, at enough times that a
    /// level which covers these covers all. The pump must make up for a period's draw.
    pub(super) fn falls(
        &self,
        level: &Curve,
        wait: &Rational,
        window: Option<&Range>,
    ) -> Vec<Point> {
        let cells = self.cells;
        let time = |border: usize| &self.cell * Int::from(border as u64);
        // A border is a corner of the triangles of all times that are less than a cell from it.
        let is_near = |border: usize| {
            window.is_none_or(|window| {
                let since = time(border) + &self.cell - &window.least;
                let laps = (&since / self.period).ceil() - Int::from(1);
                since - laps * self.period < window.width() + time(2)
            })
        };
        let is_near = Vec::from_iter((0..cells).map(is_near));

        // Whole periods of a long wait only add their draw, since a window rules such a wait out.
        let periods_waited = (wait / self.period).floor();
        let wait = wait - &periods_waited * self.period;
        let waited = (&wait / &self.cell).to_integer().to_usize().unwrap_or(0);
        let pumped = |length: usize| match length < waited {
            true => Rational::zero(),
            false => &self.flow * (time(length) - &wait),
        };
        let pumped = Vec::from_iter((0..=waited + cells + 1).map(pumped));

        let fall_from = |border: usize| {
            let most = &self.most[(border + cells - self.reach) % cells];
            let fall = |(length, pumped): (usize, &Rational)| {
                let lengthened = length + 2 * self.reach;
                let units = (lengthened / cells) as u64 * most[cells] + most[lengthened % cells];
                &self.unit * Int::from(units) - pumped
            };
            let stretches = pumped.iter().enumerate();
            let due = stretches.filter(|(length, _)| is_near[(border + length) % cells]);
            let in_whole_periods = &periods_waited * &self.unit * Int::from(most[cells]);
            Point {
                time: time(border),
                volume: due.map(fall).max().unwrap_or_default() + in_whole_periods,
            }
        };
        let at_borders = Curve((0..=cells).map(fall_from).collect());
        let at_corners = Vec::from_iter(level.times().map(|time| Point {
            time: time.clone(),
            volume: at_borders.at(time),
        }));
        [at_borders.0, at_corners].concat()
    }
}
