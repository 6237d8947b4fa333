//! The clock that all steps of a balance count on.

use pumpsynth_exact::approximate;

use crate::log::findings::Tally;
use crate::log::ticks::Ticks;
use crate::options::Options;

/// The clock of a log, with the dates between which it counts.
#[derive(Clone, Copy)]
pub(super) struct Timeline<'a> {
    pub(super) ticks: &'a Ticks,
    pub(super) options: &'a Options,
    /// The ticks in a unit of time.
    pub(super) per_unit: f64,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(ticks: &'a Ticks, options: &'a Options) -> Timeline<'a> {
        Timeline {
            ticks,
            options,
            per_unit: approximate(&ticks.per_unit),
        }
    }

    /// Counts what happened at a time of the wall clock, if that is between the dates.
    pub(super) fn count(&self, tally: &mut Tally, wall: i64) {
        if self.ticks.is_between_dates(wall, self.options) {
            tally.add(|| format!("at {}", self.ticks.label(wall)));
        }
    }
}
