//! What a run needs of the calendar: the day of the week for the clock, and the month for the charge
//! on its highest power.

use pumpsynth_control::simulation::{Caller, Tank};
use pumpsynth_qe::approximate;

use crate::model::Model;
use crate::operate::day::Day;

/// Follows the cycles of one run.
pub(super) struct Calendar {
    table_laps: usize,
    cycles_a_month: f64,
    cycles: f64,
    /// What tells the month in hand from the next.
    month: i64,
}

impl Calendar {
    pub(super) fn of(model: &Model) -> Calendar {
        Calendar {
            table_laps: model.table_laps(),
            cycles_a_month: (model.cycles_a_month().as_ref()).map_or(f64::INFINITY, approximate),
            cycles: 0.0,
            month: 0,
        }
    }

    /// Sets the clock, and closes the month if the day is in another. With no dates, a month's cycles are
    /// counted off.
    pub(super) fn begin_cycle(&mut self, day: Day, caller: &mut Caller<'_>, tank: &mut Tank<'_>) {
        caller.laps = day.weekday % self.table_laps;
        let month = match day.date {
            Some(date) => i64::from(date.month()),
            None => (self.cycles / self.cycles_a_month) as i64,
        };
        self.cycles += 1.0;
        if month != self.month {
            tank.end_month();
            self.month = month;
        }
    }
}
