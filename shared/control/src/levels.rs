//! The policy that compares the reading with a table of levels at every call.
//!
//! A table that is loaded stands in for the built-in one until its lifetime ends.

use std::sync::Arc;

use crate::clock::{Clock, wrapped};
use crate::reading::Reading;
use crate::settings::{Settings, Table, Timing, row_at};
use crate::signals::Request;
use crate::words::Loaded;

/// The tables, and the row in hand.
#[derive(Debug, Clone)]
pub(crate) struct Switch<'a> {
    built_in: &'a Table,
    /// How many periods each covers.
    laps: f64,
    /// The last that was loaded, even if it has expired.
    loaded: Option<Arc<Loaded>>,
    /// What is left of its lifetime.
    time_left: f64,
    /// Whether that has ended, with no reset since.
    pub(crate) has_expired: bool,
    row: usize,
}

impl<'a> Switch<'a> {
    pub(crate) fn new(table: &'a Table, timing: &Timing) -> Switch<'a> {
        Switch {
            built_in: table,
            laps: table.laps(timing.period),
            loaded: None,
            time_left: 0.0,
            has_expired: false,
            row: 0,
        }
    }

    /// Whether the table in some words is in force from now on. The same words again renew nothing, so
    /// that registers which nobody writes any more cannot keep a table alive.
    pub(crate) fn load(&mut self, words: &[u16], duty: usize) -> bool {
        let Some(new) = self.built_in.format.decode(words, duty) else {
            return false;
        };
        let is_held = |held: &Arc<Loaded>| held.checksum == new.checksum;
        if !self.loaded.as_ref().is_some_and(is_held) && new.lifetime > 0.0 {
            self.time_left = new.lifetime;
            self.has_expired = false;
            self.row = 0;
            self.loaded = Some(Arc::new(new));
            return true;
        }
        new.lifetime > 0.0 && self.time_left > 0.0
    }

    /// One more pump if the volume is surely below the next stage's start level, and one fewer if it
    /// is surely above this stage's stop level. With no clock, only the guard switches them.
    pub(crate) fn step(
        &mut self,
        settings: &Settings,
        clock: &Clock,
        elapsed: f64,
        reading: &Reading,
        running: usize,
    ) -> Request {
        if self.time_left > 0.0 {
            self.time_left -= elapsed;
            if self.time_left <= 0.0 {
                self.has_expired = true;
                self.row = 0;
            }
        }
        let mut request = Request {
            stage: running,
            is_watched: true,
            needs_margins: true,
            ..Request::default()
        };
        if !clock.is_good {
            return request;
        }

        let loaded = self.loaded.as_ref().filter(|_| self.time_left > 0.0);
        let table = loaded.map_or(self.built_in, |loaded| &loaded.table);
        let duty = settings.pumps.duty;
        self.row = row_at(
            &table.times,
            self.time_in_table(&settings.timing, clock),
            self.row,
        );
        let next = self.row * duty + running;
        if running < duty && reading.most < table.start[next] {
            request.stage = running + 1;
        } else if running > 0 {
            // Whatever the table says, noise may not undo a start.
            let level = table.stop[next - 1].max(table.start[next - 1] + settings.guard.deadband);
            if reading.least > level {
                request.stage = running - 1;
            }
        }
        request
    }

    fn time_in_table(&self, timing: &Timing, clock: &Clock) -> f64 {
        let mut time = clock.now;
        if self.laps > 1.0 {
            // The middle of the cycle in hand is in its lap, whatever the rounding.
            let middle = clock.shown - timing.cycle_start - clock.now + timing.period / 2.0;
            let mut before = self.laps * wrapped(middle / self.laps, timing.period);
            while before >= timing.period {
                before -= timing.period;
                time += timing.period;
            }
        }
        time
    }
}
