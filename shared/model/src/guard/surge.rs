//! What the tank must hold when the guard's demand bounds the draw, and not the rate.
//!
//! Let `B(s, t)` be the factor times the most that any logged day drew from `s` until `t` on the
//! clock. The need at `s` is the most, over `t`, of `B(s, t)` less what is pumped after the wait.
//! Only stretches of up to a period more than the wait count, since the pump makes up for the rest.
//!
//! `B` is convex while `s` and `t` each stay in one cell. So it is enough to take both at the cells'
//! borders, and to join the needs by straight lines. The wait may end inside a cell: the pump is then
//! charged from that cell's beginning, as a negative amount.

use num_traits::{ToPrimitive, Zero};
use pumpsynth_logs::Days;
use pumpsynth_qe::{Int, Rational};

use crate::guard::window::Window;
use crate::model::Model;
use crate::model::curve::{Curve, Knot};

/// A guard's demand, on the borders of the log's cells.
pub struct Surge<'a> {
    days: &'a Days,
    /// The volume in a unit of the days, times the factor.
    unit: Rational,
    /// The length of a cell.
    pub cell: Rational,
    /// The cells by which the clock's error lengthens a stretch at each end.
    reach: usize,
    /// For each border, the most units drawn in no cell, one cell and so on up to a period.
    most: Vec<Vec<u64>>,
}

impl<'a> Surge<'a> {
    /// The days' greatest draws, times a factor.
    pub fn new(model: &Model, factor: &Rational, days: &'a Days) -> Surge<'a> {
        let cells = days.cells;
        let mut most = vec![vec![0; cells + 1]; cells];
        // A stretch may begin in the cycle before the log does.
        let padded = [&vec![0; cells][..], &days.drawn].concat();
        for first in 0..padded.len() {
            let sums = &mut most[first % cells][1..];
            for (most, drawn) in sums.iter_mut().zip(running_sums(&padded[first..])) {
                *most = drawn.max(*most);
            }
        }
        let cell = model.period() / Int::from(cells as u64);
        Surge {
            days,
            unit: factor * &days.unit,
            reach: whole((model.clock_error() / &cell).ceil()),
            cell,
            most,
        }
    }

    /// The border from which a period draws most, and that draw.
    pub fn worst_period(&self) -> (usize, Rational) {
        let cells = self.days.cells;
        let first = (0..cells)
            .max_by_key(|first| self.most[*first][cells])
            .unwrap_or(0);
        let units = self.most[first][cells] + u64::from(self.days.unevenness);
        (first, &self.unit * Int::from(units))
    }

    /// The most that the guard allows to be drawn from a border in so many cells, by its own clock.
    pub fn drawn(&self, first: usize, length: usize) -> Rational {
        let cells = self.days.cells;
        self.volume(
            (first + cells - self.reach) % cells,
            length + 2 * self.reach,
        )
    }

    /// The same on a true clock. A long stretch is whole periods and a rest.
    fn volume(&self, first: usize, length: usize) -> Rational {
        let cells = self.days.cells;
        let [period, rest] = [cells, length % cells].map(|length| self.most[first][length]);
        let parts = (length / cells) as u64;
        let uneven = u64::from(self.days.unevenness);
        &self.unit * (Int::from(period + uneven) * Int::from(parts) + Int::from(rest + uneven))
    }

    /// The lengths in cells that can matter after a wait, each with the time that counts as pumped.
    pub fn stretches(&self, wait: &Rational) -> Vec<(usize, Rational)> {
        let cells = self.days.cells;
        let waited = whole((wait / &self.cell).floor());
        let pumping = |length: usize| match length < waited {
            true => Rational::zero(),
            false => &self.cell * Int::from(length as u64) - wait,
        };
        let lengths = waited.saturating_sub(cells)..=waited + cells + 1;
        lengths.map(|length| (length, pumping(length))).collect()
    }

    /// The most that the volume can fall from each border: by any time, or by one in a window.
    pub fn need(&self, flow: &Rational, wait: &Rational, window: Option<&Window>) -> Curve {
        let cells = self.days.cells;
        let time = |border: usize| &self.cell * Int::from(border as u64);
        let is_due = |border: usize| {
            let [after, before] = [time(border) - &self.cell, time(border + 1)];
            window.is_none_or(|window| window.meets(&after, &before))
        };
        let is_due = Vec::from_iter((0..cells).map(is_due));
        let stretches = self.stretches(wait);
        let corner = |border: usize| {
            let due = stretches
                .iter()
                .filter(|(length, _)| is_due[(border + length) % cells]);
            let fall =
                due.map(|(length, pumping)| self.drawn(border % cells, *length) - flow * pumping);
            Knot::new(time(border), fall.max().unwrap_or_default())
        };
        Curve((0..=cells).map(corner).collect())
    }

    /// The length in cells of the stretch from a border that takes most from the tank.
    pub(super) fn worst_length(&self, first: usize, flow: &Rational, wait: &Rational) -> usize {
        let fall =
            |(length, pumping): &(usize, Rational)| self.drawn(first, *length) - flow * pumping;
        let worst = self.stretches(wait).into_iter().max_by_key(fall);
        worst.map_or(1, |(length, _)| length.clamp(1, self.days.cells))
    }

    /// Each day's date and what it drew in a stretch, the heaviest first.
    pub(super) fn ranked_days(&self, first: usize, length: usize) -> Vec<(&str, Rational)> {
        let days = self.days;
        let drawn =
            |day: usize| running_sums(&days.drawn[day * days.cells + first..]).nth(length - 1);
        let mut ranked = Vec::from_iter((0..days.dates.len()).map(|day| (drawn(day), day)));
        ranked.sort_by_key(|(drawn, _)| std::cmp::Reverse(*drawn));
        let entry = |(drawn, day): (Option<u64>, usize)| {
            (
                days.dates[day].as_str(),
                &days.unit * Int::from(drawn.unwrap_or(0)),
            )
        };
        ranked.into_iter().map(entry).collect()
    }
}

/// The units drawn by the end of each of a log's cells. Nothing is
/// known to be drawn after the log's end.
fn running_sums(cells: &[u32]) -> impl Iterator<Item = u64> {
    let draws = cells.iter().chain(std::iter::repeat(&0));
    draws.scan(0, |sum, drawn| {
        *sum += u64::from(*drawn);
        Some(*sum)
    })
}

/// A count of cells. One beyond any real wait is cut short of overflow, and fails the proof.
fn whole(number: Rational) -> usize {
    number.to_integer().to_u32().unwrap_or(u32::MAX) as usize
}
