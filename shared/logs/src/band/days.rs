//! What a log drew in each part of each cycle, for tuning on the cycles themselves.
//!
//! Cycles begin at 0 on the wall clock, and are cut into equal *cells*. An hour that the clock
//! skips is a gap, and one that it repeats has both its draws.

use num_traits::{Signed, ToPrimitive};
use pumpsynth_exact::{Int, Rational, approximate};

use super::cycles::share;
use super::rounding::power_of_ten_below;
use crate::log::Log;

/// The most cells in a cycle, which is a week in half hours.
const MAX_CELLS: usize = 336;
/// The most cells in all cycles together.
const MAX_CELLS_IN_ALL: usize = 400_000;
/// The most cycles, which is some thirty years of days.
const MAX_DAYS: usize = 12_000;
/// The fullest cell has at least so many units.
const UNITS_IN_FULLEST: u32 = 10_000;

/// A log's cycles, one after the other. Draws are whole numbers of one unit, rounded up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Days {
    /// The volume in a unit.
    pub unit: Rational,
    /// How many cells a cycle has.
    pub cells: usize,
    /// The draw in each cell of each cycle, as far as it is known.
    pub drawn: Vec<u32>,
    /// For each of those, whether a part of it is a gap.
    pub has_gap: Vec<bool>,
    /// Rows may be finer than cells. A stretch of time drew at most this much more than it would
    /// have if each cell's draw were spread evenly.
    pub unevenness: u32,
    /// When each cycle began.
    pub dates: Vec<String>,
    /// Whether earlier cycles are left out, because the log is so long.
    pub is_cut: bool,
}

impl Days {
    /// The most cells in a cycle, and in all.
    pub const LIMITS: [usize; 2] = [MAX_CELLS, MAX_CELLS_IN_ALL];
}

/// One unbroken pass of the log through a cell.
#[derive(Default)]
struct Visit {
    cell: i64,
    /// The ticks into the cell at which rows begin or end, with what was drawn by then.
    corners: Vec<(i64, i128)>,
    /// The most that any visit has been ahead of an even draw, and behind one.
    worst: [f64; 2],
}

impl Visit {
    /// Adds a row's part of a cell, from and until so many ticks into it.
    fn add(&mut self, cell: i64, [from, until]: [i64; 2], drawn: i128, width: i64) {
        let (reached, _) = self.corners.last().copied().unwrap_or_default();
        if cell != self.cell || from < reached {
            self.end(width);
            self.cell = cell;
        }
        let (_, before) = self.corners.last().copied().unwrap_or_default();
        self.corners
            .extend([(from, before), (until, before + drawn)]);
    }

    fn end(&mut self, width: i64) {
        let (_, total) = self.corners.last().copied().unwrap_or_default();
        for (ticks, drawn) in self.corners.drain(..) {
            if 0 < ticks && ticks < width {
                // A trillionth of the total is far more than these floats can be off.
                let ahead = drawn as f64 - total as f64 * ticks as f64 / width as f64;
                let rounding = 1e-12 * total as f64;
                self.worst[0] = self.worst[0].max(ahead + rounding);
                self.worst[1] = self.worst[1].max(rounding - ahead);
            }
        }
    }
}

impl Log {
    /// All cycles that the log touches between its dates, or the latest if they are too many.
    #[doc(hidden)]
    pub fn days(&self) -> Days {
        let period = self.ticks.period;
        let segments = self.segment_starts.len();
        let divides =
            |cells: &usize| segments.is_multiple_of(*cells) && period % *cells as i64 == 0;
        let cells = (1..=MAX_CELLS.min(segments)).rfind(divides).unwrap_or(1);
        let width = period / cells as i64;

        let end = (self.span.end - 1).div_euclid(period) + 1;
        let earliest = self.span.start.div_euclid(period);
        let first = earliest.max(end - MAX_DAYS.min(MAX_CELLS_IN_ALL / cells) as i64);
        let origin = first * period;

        let mut totals = vec![0_i128; (end - first) as usize * cells];
        let mut known = vec![0_i64; totals.len()];
        let mut visit = Visit::default();
        for clipped in self.clipped_samples().filter(|it| it.sample.is_known()) {
            let spread_over = self.spread(clipped.length);
            let mut from = clipped.wall.start.max(origin) - origin;
            let row_end = clipped.wall.end - origin;
            while from < row_end {
                let cell = from / width;
                let until = row_end.min((cell + 1) * width);
                let drawn = share(clipped.sample, until - from, spread_over).high;
                totals[cell as usize] += drawn;
                known[cell as usize] += until - from;
                let within = [from - cell * width, until - cell * width];
                visit.add(cell, within, drawn, width);
                from = until;
            }
        }
        visit.end(width);

        let fullest = self.to_volume(totals.iter().copied().max().unwrap_or(0));
        let unit = match fullest.is_positive() {
            true => power_of_ten_below(&(fullest / Int::from(UNITS_IN_FULLEST))),
            false => Int::from(1).into(),
        };
        let units_in_one = self.to_volume(1) / &unit;
        let in_units = |total: &i128| {
            let units = (&units_in_one * Int::from(*total)).ceil().to_integer();
            units
                .to_u32()
                .expect("the fullest cell has under 100,000 units")
        };
        let unevenness = (visit.worst[0] + visit.worst[1]) * approximate(&units_in_one);
        let date = |day: i64| self.ticks.label(day * period);
        Days {
            cells,
            drawn: totals.iter().map(in_units).collect(),
            has_gap: known.iter().map(|ticks| *ticks < width).collect(),
            unevenness: unevenness.ceil() as u32,
            dates: (first..end).map(date).collect(),
            is_cut: first > earliest,
            unit,
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::{parse_number, readable};

    use crate::{File, Log, Options};

    #[test]
    fn cells_hold_their_draws_and_a_burst_inside_one_is_allowed_for() {
        let text = "time,demand\n0,1\n1,3\n2,2\n3,2\n4,0\n5,0\n6,\n7,4\n";
        let options = Options {
            period: parse_number("4").ok(),
            resolution: parse_number("2").ok(),
            ..Options::default()
        };
        let log = Log::read(&File::from_text(text), &options).unwrap();
        let days = log.days();
        assert_eq!(readable(&days.unit), "0.0001");
        assert_eq!(days.drawn, [40_000, 40_000, 0, 40_000]);
        assert_eq!(days.has_gap, [false, false, false, true]);
        // From 7 until 8 it drew 4, where an even spread has 2.
        assert!((20_000..20_003).contains(&days.unevenness), "{days:?}");
    }
}
