//! The guard and the least run and rest times, between a request to run and the pump.
//!
//! The guard's proof needs three things of this. Above the high level the pump is off. Below the
//! low level it is never stopped. And below the low level it starts at the first call at which it
//! has rested.

use super::tables::Tables;
use super::timekeeper::Call;

/// What the plan asks for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request {
    pub(super) to_run: bool,
    /// How long ago it was planned to begin.
    pub(super) age: f64,
}

impl Request {
    pub(super) fn unplanned(to_run: bool) -> Request {
        Request {
            to_run,
            age: f64::INFINITY,
        }
    }
}

/// The pump, its timers, and what is known of the volume.
#[derive(Debug, Clone)]
pub(super) struct Interlock {
    pub(super) is_running: bool,
    pub(super) is_guarding: bool,
    /// Whether this call's reading is a number.
    pub(super) has_reading: bool,
    /// Whether no reading before this call's was.
    is_fresh: bool,
    /// The least that a working sensor could read now.
    least: f64,
    /// The most that it could.
    most: f64,
    /// The time since the pump last switched.
    held: f64,
    /// How long after its planned time that switch came. The next planned switch need not wait for
    /// that.
    late: f64,
    /// Whether the high level has cut short the run that is requested.
    is_full: bool,
    /// Whether the guard has acted since the timers last ran out.
    is_overridden: bool,
}

impl Interlock {
    pub(super) fn new() -> Interlock {
        Interlock {
            is_running: false,
            is_guarding: false,
            has_reading: false,
            is_fresh: true,
            least: f64::NEG_INFINITY,
            most: f64::INFINITY,
            held: 0.0,
            late: 0.0,
            is_full: false,
            is_overridden: false,
        }
    }

    /// Brings the timers and the possible readings up to this call.
    pub(super) fn observe(&mut self, tables: &Tables, call: &Call, volume: f64) {
        self.is_fresh = self.most.is_infinite();
        self.has_reading = volume.abs() < tables.no_limit;
        if self.has_reading {
            self.least = volume;
            self.most = volume;
        } else if self.is_running {
            self.least += (tables.least_flow - tables.most_demand) * call.elapsed;
            self.most += tables.most_flow * call.elapsed;
        } else {
            self.least -= tables.most_demand * call.elapsed;
        }
        // A fresh controller takes the pump to have just stopped.
        if !self.is_fresh {
            self.held += call.elapsed;
        } else if call.begins_cycle && call.is_steady {
            self.late = call.now;
        }
    }

    pub(super) fn possible_reading_nearest(&self, reading: f64) -> f64 {
        reading.max(self.least).min(self.most)
    }

    /// Whether the timers allow a planned switch.
    pub(super) fn is_settled(&self, tables: &Tables) -> bool {
        let least_time = if self.is_running {
            tables.min_on
        } else {
            tables.min_off
        };
        self.held + self.late + tables.slack >= least_time
    }

    /// Whether to run. Without a low level, the high level does not apply either.
    pub(super) fn decide(
        &mut self,
        tables: &Tables,
        call: &Call,
        request: Request,
        low_level: Option<f64>,
    ) -> bool {
        let is_watched = low_level.is_some();
        let is_low = low_level.is_some_and(|level| self.least < level);
        let is_high = is_watched && self.most > tables.high_level;
        let lacks_room = is_watched && self.is_full && self.most > tables.resume_level;
        self.is_full = request.to_run && (is_high || lacks_room);

        // Each rule overrides those before it.
        let is_settled = self.is_settled(tables);
        let mut run = self.is_running;
        if is_settled {
            run = request.to_run && !self.is_full;
        }
        let has_rested = self.is_fresh || self.held + tables.slack >= tables.min_off;
        if is_low && (self.is_running || has_rested) {
            run = true;
        }
        if is_high {
            run = false;
        }

        // What to report and to remember.
        let switches = run != self.is_running;
        let acts = (self.is_full && !run) || (is_low && run && !request.to_run);
        self.is_overridden = acts || (self.is_overridden && (switches || !is_settled));
        self.is_guarding = self.is_overridden && run != request.to_run;
        if switches {
            let is_as_planned = run == request.to_run && request.age <= call.elapsed;
            self.late = if is_as_planned { request.age } else { 0.0 };
            self.held = 0.0;
        }
        self.is_running = run;
        run
    }
}
