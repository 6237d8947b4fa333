//! The policy that compares the reading with a table of levels at every call.

use crate::clock::Clock;
use crate::reading::Reading;
use crate::settings::{Settings, Table, row_at};
use crate::signals::Request;

/// A table, and the row in hand.
#[derive(Debug, Clone)]
pub(crate) struct Switch<'a> {
    table: &'a Table,
    row: usize,
}

impl<'a> Switch<'a> {
    pub(crate) fn new(table: &'a Table) -> Switch<'a> {
        Switch { table, row: 0 }
    }

    /// One more pump if the volume is surely below the next stage's start level, and one fewer if it
    /// is surely above this stage's stop level. With no clock, only the guard switches them.
    pub(crate) fn step(
        &mut self,
        settings: &Settings,
        clock: &Clock,
        reading: &Reading,
        running: usize,
    ) -> Request {
        let Table { times, start, stop } = self.table;
        let duty = settings.pumps.duty;
        self.row = row_at(times, clock.now, self.row);
        let next = self.row * duty + running;
        let mut stage = running;
        if clock.is_good && running < duty && reading.most < start[next] {
            stage = running + 1;
        } else if clock.is_good && running > 0 {
            // Whatever the table says, noise may not undo a start.
            let level = stop[next - 1].max(start[next - 1] + settings.guard.deadband);
            if reading.least > level {
                stage = running - 1;
            }
        }
        Request {
            stage,
            is_watched: true,
            needs_margins: true,
            ..Request::default()
        }
    }
}
