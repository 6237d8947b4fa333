//! The least and the most that the tank can hold, and what the changes of its reading reveal.
//!
//! **The true volume is within a reading's error of the range from `least` to `most`.** A believed
//! reading makes the range a point. Without one, it is *reckoned*: `least` falls by the greatest
//! demand and rises by what the pumps surely deliver, and `most` rises by all that they may.
//!
//! Every earlier reading, reckoned on in that way, is such a `least` too. The best of them is
//! `assured`, which the guard holds against its low levels. So a dip of noise starts no pump.
//!
//! A reading is *impossible* if the plant could not have reached it from the last one believed.
//! Under the guard's assumptions no true reading is, so setting one aside loses nothing. It is
//! believed once it has persisted, since then an assumption has failed.
//!
//! Once the range reaches both of the guard's levels, nothing is safe for sure. A tank's pumps then
//! stay off. A well would spill, so its volume counts as *lost*, and a guess stands in for it.

use crate::clock::Clock;
use crate::settings::{Settings, Well, row_at};
use crate::signals::Inflow;

/// What is known of the volume.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reading {
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// The true volume is at least this, less a reading's error.
    pub(crate) assured: f64,
    /// Whether this call's reading is believed.
    pub(crate) is_believed: bool,
    /// Whether it is the first that was.
    pub(crate) is_first: bool,
    /// The time since one was.
    pub(crate) age: f64,

    pub(crate) is_missing: bool,
    pub(crate) is_impossible: bool,
    pub(crate) is_frozen: bool,
    pub(crate) is_outside_tank: bool,
    /// Whether an impossible reading has been believed since the last reset.
    pub(crate) has_leapt: bool,
    /// Whether a pump has seemed not to deliver since then.
    pub(crate) no_delivery: bool,
    /// Whether demand has been above the guard's since then.
    pub(crate) high_demand: bool,

    was_read: bool,
    /// The last reading believed.
    last: f64,
    /// For how long readings have been impossible since then.
    doubted: f64,
    /// For how long it has not changed.
    still: f64,
    /// The row of the greatest demand.
    row: usize,
    /// The reading since which all have been lower than the assumptions allow.
    anchor: f64,
    /// What the pumps should have delivered since then, at least.
    pumped: f64,
    /// What can have been drawn since then, at most.
    drawn: f64,
    /// A well's volume under its usual inflow since the last reading believed.
    guess: f64,
    /// Whether that stands in for the range.
    is_lost: bool,
}

impl Reading {
    pub(crate) fn step(
        &mut self,
        settings: &Settings,
        clock: &Clock,
        elapsed: f64,
        volume: f64,
        inflow: Inflow,
    ) {
        let sensor = &settings.sensor;
        self.reckon(settings, clock, elapsed, inflow);

        self.is_missing = volume.is_nan() || volume.abs() >= settings.no_limit;
        // A tick is added for a sensor or a timer that lags.
        let time = self.age + settings.timing.tick;
        let is_too_high = volume > self.last + sensor.noise + sensor.fastest_rise * time;
        let is_too_low = volume < self.last - sensor.noise - sensor.fastest_fall * time;
        self.is_impossible = !self.is_missing && self.was_read && (is_too_high || is_too_low);
        if self.is_impossible {
            self.doubted += elapsed;
        }
        let is_bridged = self.is_impossible && self.doubted <= sensor.bridge;
        self.is_believed = !self.is_missing && !is_bridged;
        self.is_first = self.is_believed && !self.was_read;
        if self.is_believed {
            self.believe(settings, volume);
        }
        if let Some(well) = &settings.well {
            self.keep_pumping(settings, well, clock, elapsed, inflow);
        }
    }

    /// Carries a well's guess on, and puts it in place of a range that tells nothing.
    fn keep_pumping(
        &mut self,
        settings: &Settings,
        well: &Well,
        clock: &Clock,
        elapsed: f64,
        inflow: Inflow,
    ) {
        let Settings { sensor, guard, .. } = settings;
        if self.is_believed {
            if self.is_lost {
                self.assured = self.last;
            }
            self.guess = self.last;
            self.is_lost = false;
            return;
        }
        let usual = match clock.is_in_doubt {
            true => well.mean_inflow,
            false => well.usual_inflow[self.row],
        };
        self.guess += (inflow.least - usual) * elapsed;
        // A well that has never been read is taken to be full.
        if self.guess < sensor.least_reading || !(self.was_read || self.is_lost) {
            self.guess = sensor.least_reading;
        }
        let spans_levels = self.most - self.least > guard.high - guard.low.highest();
        self.is_lost |= self.age > sensor.bridge && spans_levels;
        if self.is_lost {
            [self.least, self.most, self.assured] = [self.guess; 3];
        }
    }

    /// Forgets what has been concluded from earlier readings.
    pub(crate) fn reset(&mut self) {
        self.has_leapt = false;
        self.no_delivery = false;
        self.high_demand = false;
        self.is_frozen = false;
        self.still = 0.0;
        self.anchor_at(self.last);
    }

    /// Brings the range up to this call.
    fn reckon(&mut self, settings: &Settings, clock: &Clock, elapsed: f64, inflow: Inflow) {
        let demands = &settings.sensor.demand;
        self.row = row_at(&demands.times, clock.time, self.row);
        self.age += elapsed;
        if !self.was_read {
            self.least = -settings.no_limit;
            self.assured = -settings.no_limit;
            self.most = settings.no_limit;
            return;
        }
        let demand = match clock.is_in_doubt {
            true => demands.highest(),
            false => demands.values[self.row],
        };
        self.least += (inflow.least - demand) * elapsed;
        self.assured += (inflow.least - demand) * elapsed;
        self.most += inflow.most * elapsed;
        self.pumped += inflow.least * elapsed;
        self.drawn += demand * elapsed;
    }

    fn believe(&mut self, settings: &Settings, volume: f64) {
        let sensor = &settings.sensor;
        if volume == self.last && !self.is_first {
            self.still += self.age;
            self.is_frozen |= self.still > sensor.longest_still;
        } else {
            self.still = 0.0;
            self.is_frozen = false;
        }
        if self.is_first || self.is_impossible {
            self.has_leapt |= self.is_impossible;
            self.anchor_at(volume);
        } else {
            self.check_balance(settings, volume);
        }
        self.is_outside_tank = volume < sensor.least_reading || volume > sensor.most_reading;

        self.was_read = true;
        self.last = volume;
        self.least = volume;
        self.most = volume;
        self.assured = self.assured.min(volume + sensor.memory).max(volume);
        self.age = 0.0;
        self.doubted = 0.0;
    }

    /// Names the likeliest cause, if the tank has clearly gained less than it must.
    fn check_balance(&mut self, settings: &Settings, volume: f64) {
        let sensor = &settings.sensor;
        let rise = volume - self.anchor;
        let shortfall = self.pumped - self.drawn - rise;
        let allowance = sensor.noise + sensor.fastest_rise * settings.timing.tick;
        if shortfall > allowance {
            if rise == 0.0 {
                self.is_frozen = true;
            } else if rise > sensor.noise || shortfall > self.pumped + sensor.noise {
                // Something was delivered, or else a dead pump would not explain it.
                self.high_demand = true;
            } else {
                self.no_delivery = true;
            }
        }
        if shortfall > allowance || shortfall <= 0.0 {
            self.anchor_at(volume);
        }
    }

    fn anchor_at(&mut self, volume: f64) {
        self.anchor = volume;
        self.pumped = 0.0;
        self.drawn = 0.0;
    }
}
