//! The tank under one controller: its volume, and the sums that it is judged by.

use super::plant::{Plant, Stretch};

/// The state of the plant from one corner of the volume until the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    /// Since the first cycle began.
    pub time: f64,
    /// The true volume.
    pub volume: f64,
    /// Whether the pump runs.
    pub is_on: bool,
    /// The true outflow.
    pub demand: f64,
}

/// The volume is never cut off at a limit, so its extremes show by how much the limit was missed.
pub struct Tank<'a> {
    plant: &'a Plant,
    /// The true time since this cycle began.
    pub time: f64,
    /// The true volume.
    pub volume: f64,
    /// Whether the pump runs.
    pub is_on: bool,
    /// The pump's true flow.
    pub flow: f64,
    /// The least and the greatest volume in this cycle.
    pub range: [f64; 2],
    /// The least volume in the cycles that have ended.
    pub min: f64,
    /// The greatest.
    pub max: f64,
    /// How often the pump has started.
    pub starts: u64,
    /// The cycles that left the tank.
    pub violations: u64,
    /// The cycles that broke a limit by time of day.
    pub limits_broken: u64,
    /// The length of the cycles that have ended.
    elapsed: f64,
    area: f64,
    paid: f64,
    has_broken_limit: bool,
    /// This cycle's corners, if they are wanted.
    points: Option<Vec<Corner>>,
}

impl<'a> Tank<'a> {
    /// At the beginning of a cycle, with the pump off.
    pub fn new(plant: &'a Plant, volume: f64, is_traced: bool) -> Tank<'a> {
        Tank {
            plant,
            time: 0.0,
            volume,
            is_on: false,
            flow: plant.flow,
            range: [volume; 2],
            min: volume,
            max: volume,
            starts: 0,
            violations: 0,
            limits_broken: 0,
            elapsed: 0.0,
            area: 0.0,
            paid: 0.0,
            has_broken_limit: false,
            points: is_traced.then(Vec::new),
        }
    }

    /// How fast the volume rises.
    pub fn net_flow(&self, stretch: &Stretch<'_>) -> f64 {
        if self.is_on {
            self.flow - stretch.demand
        } else {
            -stretch.demand
        }
    }

    /// The volume at a later time in the stretch, if the pump stays as it is.
    pub fn volume_at(&self, stretch: &Stretch<'_>, time: f64) -> f64 {
        self.volume + self.net_flow(stretch) * (time - self.time)
    }

    /// Goes on to a time in the stretch, with the pump as it is.
    pub fn advance(&mut self, stretch: &Stretch<'_>, until: f64) {
        let length = until - self.time;
        if length <= 0.0 {
            return;
        }
        self.trace(stretch);
        let before = self.volume;
        self.volume = self.volume_at(stretch, until);
        self.time = until;
        self.area += length * (before + self.volume) / 2.0;
        if self.is_on {
            self.paid += length * stretch.slot.price;
        }
        self.range = [
            self.range[0].min(self.volume),
            self.range[1].max(self.volume),
        ];

        let slot = stretch.slot;
        let limits = if until < slot.until - stretch.shift {
            slot.limits
        } else {
            slot.end_limits
        };
        self.has_broken_limit |=
            self.is_outside(before, slot.limits) || self.is_outside(self.volume, limits);
    }

    /// Adds a corner here, if corners are wanted and the pump or the demand has changed.
    fn trace(&mut self, stretch: &Stretch<'_>) {
        let Some(points) = &mut self.points else {
            return;
        };
        let goes_on = |last: &Corner| last.is_on == self.is_on && last.demand == stretch.demand;
        if !points.last().is_some_and(goes_on) {
            points.push(Corner {
                time: self.elapsed + self.time,
                volume: self.volume,
                is_on: self.is_on,
                demand: stretch.demand,
            });
        }
    }

    fn is_outside(&self, volume: f64, [min, max]: [f64; 2]) -> bool {
        volume < min - self.plant.tolerance || volume > max + self.plant.tolerance
    }

    /// Starts the pump, or stops it.
    pub fn switch(&mut self) {
        self.is_on = !self.is_on;
        self.starts += u64::from(self.is_on);
    }

    /// Closes a cycle, and hands over its corners.
    pub fn end_cycle(&mut self) -> Vec<Corner> {
        let [least, most] = self.range;
        let limits = self.plant.tank;
        let has_left_tank = self.is_outside(least, limits) || self.is_outside(most, limits);
        self.elapsed += self.time;
        self.min = self.min.min(least);
        self.max = self.max.max(most);
        self.violations += u64::from(has_left_tank);
        self.limits_broken += u64::from(self.has_broken_limit);

        self.time = 0.0;
        self.range = [self.volume; 2];
        self.has_broken_limit = false;
        self.points.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The mean volume over the cycles that have ended.
    pub fn mean(&self) -> f64 {
        self.area / self.elapsed
    }

    /// Their length in periods. That is their number, unless a clock was changed.
    fn periods(&self) -> f64 {
        self.elapsed / self.plant.period
    }

    /// The mean cost of their energy.
    pub fn bill(&self) -> f64 {
        self.paid / self.periods()
    }

    /// Their mean cost, with all its parts.
    pub fn cost(&self) -> f64 {
        let charges = self.plant.start_charge * self.starts as f64 / self.periods();
        self.bill() + charges + self.plant.volume_weight * self.mean()
    }
}
