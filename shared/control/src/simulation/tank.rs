//! The tank under one controller: its volume, and the sums that it is judged by.

use super::plant::{Plant, Stretch};

/// The state of the plant from one corner of the volume until the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    /// Since the first cycle began.
    pub time: f64,
    /// The true volume.
    pub volume: f64,
    /// How many pumps run.
    pub running: usize,
    /// The true outflow, or a well's inflow.
    pub demand: f64,
}

/// The volume is never cut off at a limit, so its extremes show by how much the limit was missed.
/// For a well the fields are those of its image, and the methods give true volumes.
pub struct Tank<'a> {
    /// Its pumps, its limits and its prices.
    pub plant: &'a Plant,
    /// The true time since this cycle began.
    pub time: f64,
    /// The true volume.
    pub volume: f64,
    /// How many pumps run.
    pub running: usize,
    /// What each delivers beyond its nominal flow.
    pub flow_error: f64,
    /// The least and the greatest volume in this cycle.
    pub range: [f64; 2],
    /// The same in the cycles that have ended.
    extremes: [f64; 2],
    /// How often a pump has started.
    pub starts: u64,
    /// The cycles that left the tank.
    pub violations: u64,
    /// The cycles that broke a limit by time of day.
    pub limits_broken: u64,
    /// The length of the cycles that have ended.
    elapsed: f64,
    area: f64,
    paid: f64,
    /// The highest power in this month, and when the month began.
    peak: f64,
    month_began: f64,
    /// The sum over earlier months of their highest power times their length.
    peak_area: f64,
    has_broken_limit: bool,
    /// This cycle's corners, if they are wanted.
    points: Option<Vec<Corner>>,
}

impl<'a> Tank<'a> {
    /// At the beginning of a cycle, with the pumps off.
    pub fn new(plant: &'a Plant, volume: f64, is_traced: bool) -> Tank<'a> {
        Tank {
            plant,
            time: 0.0,
            volume,
            running: 0,
            flow_error: 0.0,
            range: [volume; 2],
            extremes: [volume; 2],
            starts: 0,
            violations: 0,
            limits_broken: 0,
            elapsed: 0.0,
            area: 0.0,
            paid: 0.0,
            peak: 0.0,
            month_began: 0.0,
            peak_area: 0.0,
            has_broken_limit: false,
            points: is_traced.then(Vec::new),
        }
    }

    /// The true flow and the power of the running pumps at a volume.
    #[inline]
    fn pumping_at(&self, volume: f64) -> [f64; 2] {
        let stage = &self.plant.stages[self.running];
        let [min, max] = self.plant.tank;
        // A search for trigger levels comes here some hundred million times.
        let [flow, power] = match (&stage.flows[..], &stage.powers[..]) {
            ([flow], [power]) => [*flow, *power],
            _ => stage.at((volume - min) / (max - min)),
        };
        [flow + self.flow_error * self.running as f64, power]
    }

    /// How fast the volume rises now.
    #[inline]
    pub fn net_flow(&self, stretch: &Stretch<'_>) -> f64 {
        self.pumping_at(self.volume)[0] - stretch.demand
    }

    /// The volume at a later time in the stretch, if it goes on rising as fast.
    #[inline]
    pub fn volume_at(&self, stretch: &Stretch<'_>, time: f64) -> f64 {
        self.volume + self.net_flow(stretch) * (time - self.time)
    }

    /// Goes on to a time in the stretch, with the pumps as they are.
    #[inline]
    pub fn advance(&mut self, stretch: &Stretch<'_>, until: f64) {
        let length = until - self.time;
        if length <= 0.0 {
            return;
        }
        if self.points.is_some() {
            self.trace(stretch);
        }
        let before = self.volume;
        let halfway = self.volume_at(stretch, self.time + length / 2.0);
        let [flow, power] = self.pumping_at(halfway);
        self.volume += (flow - stretch.demand) * length;
        self.time = until;
        self.area += length * (before + self.volume) / 2.0;
        self.paid += length * power * stretch.price;
        self.peak = self.peak.max(power);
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
        let goes_on = |last: &Corner| last.running == self.running && last.demand == stretch.demand;
        if !points.last().is_some_and(goes_on) {
            points.push(Corner {
                time: self.elapsed + self.time,
                volume: self.plant.true_volume(self.volume),
                running: self.running,
                demand: stretch.demand,
            });
        }
    }

    fn is_outside(&self, volume: f64, [min, max]: [f64; 2]) -> bool {
        volume < min - self.plant.tolerance || volume > max + self.plant.tolerance
    }

    /// Starts pumps, or stops them, so that so many run.
    pub fn switch_to(&mut self, running: usize) {
        self.starts += running.saturating_sub(self.running) as u64;
        self.running = running;
    }

    /// Between two cycles, closes the month for the charge on its highest power.
    pub fn end_month(&mut self) {
        self.peak_area += self.peak * (self.elapsed - self.month_began);
        self.month_began = self.elapsed;
        self.peak = 0.0;
    }

    /// Closes a cycle, and hands over its corners.
    pub fn end_cycle(&mut self) -> Vec<Corner> {
        let [least, most] = self.range;
        let limits = self.plant.tank;
        let has_left_tank = self.is_outside(least, limits) || self.is_outside(most, limits);
        self.elapsed += self.time;
        self.extremes = [self.extremes[0].min(least), self.extremes[1].max(most)];
        self.violations += u64::from(has_left_tank);
        self.limits_broken += u64::from(self.has_broken_limit);

        self.time = 0.0;
        self.range = [self.volume; 2];
        self.has_broken_limit = false;
        self.points.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The mean volume over the cycles that have ended.
    pub fn mean(&self) -> f64 {
        self.plant.true_volume(self.area / self.elapsed)
    }

    /// The least and the greatest volume in them.
    pub fn extremes(&self) -> [f64; 2] {
        self.plant.true_range(self.extremes)
    }

    /// The volume now.
    pub fn last_volume(&self) -> f64 {
        self.plant.true_volume(self.volume)
    }

    /// The length of those cycles in periods. That is their number, unless a clock was changed.
    fn periods(&self) -> f64 {
        self.elapsed / self.plant.period
    }

    /// The mean cost of their energy.
    pub fn bill(&self) -> f64 {
        self.paid / self.periods()
    }

    /// Their mean share of the charges on each month's highest power.
    pub fn peak_charge(&self) -> f64 {
        let area = self.peak_area + self.peak * (self.elapsed - self.month_began);
        self.plant.peak_charge * area / self.elapsed
    }

    /// Their mean cost, with all its parts.
    pub fn cost(&self) -> f64 {
        let charges = self.plant.start_charge * self.starts as f64 / self.periods();
        self.bill() + charges + self.peak_charge() + self.plant.volume_weight * self.mean()
    }
}
