//! Where one month ends and the next begins, for the charge on its highest power.

use num_traits::Zero;
use pumpsynth_control::simulation::Tank;
use pumpsynth_qe::approximate;

use crate::model::Model;

/// Follows the cycles of one run.
pub(super) struct Months {
    /// `None` if nothing is charged.
    cycles_a_month: Option<f64>,
    cycles: f64,
    /// What tells the month in hand from the next.
    name: String,
}

impl Months {
    pub(super) fn of(model: &Model) -> Months {
        let cycles = model
            .cycles_a_month()
            .filter(|_| !model.cost.peak.is_zero());
        Months {
            cycles_a_month: cycles.as_ref().map(approximate),
            cycles: 0.0,
            name: String::new(),
        }
    }

    /// Closes the tank's month if this cycle is in another. Cycles with no date are counted off.
    pub(super) fn begin_cycle(&mut self, tank: &mut Tank<'_>, date: impl Fn() -> Option<String>) {
        let Some(cycles_a_month) = self.cycles_a_month else {
            return;
        };
        let by_count = || (self.cycles / cycles_a_month).floor().to_string();
        let name = date().and_then(year_and_month).unwrap_or_else(by_count);
        self.cycles += 1.0;
        if name != self.name {
            tank.end_month();
            self.name = name;
        }
    }
}

/// The first part of a date like `2022-03-01`.
fn year_and_month(date: String) -> Option<String> {
    let mut parts = date.split('-');
    let [year, month, _day] = [parts.next()?, parts.next()?, parts.next()?];
    Some(format!("{year}-{month}"))
}
