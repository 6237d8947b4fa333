//! Calling the whole controller as a PLC would: at a steady pace, with the clock and a reading.
//!
//! The pace is `uncertainty.time`. If that is zero, or would take too many calls, the pace is
//! slower. Then a call that switches the pump is taken back, and the first call that would have
//! done so is found by halving.

use std::collections::VecDeque;

use super::plant::{Draw, Plant, Stretch};
use super::tank::Tank;
use crate::settings::Settings;
use crate::station::{Alarms, Inputs, Station};

/// The controller takes a slower caller for a clock that jumps.
pub const LEAST_CALLS_A_CYCLE: f64 = 40.0;
/// A switch is never timed more finely than this share of the period.
const FINEST: f64 = 1e-11;

/// What the controller said of itself in one cycle.
#[derive(Default)]
pub struct Flags {
    /// Whether the guard acted.
    pub has_guarded: bool,
    /// Whether the reading was outside the tank, or had no schedule.
    pub has_faulted: bool,
}

/// What one pump has done.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PumpRecord {
    /// How often it has started.
    pub starts: u64,
    /// The length of its runs.
    pub running_time: f64,
    /// The shortest of those that have ended.
    pub shortest_run: Option<f64>,
    /// When the run in hand began.
    on_since: Option<f64>,
}

impl PumpRecord {
    /// Notes whether the pump runs from a time on.
    fn note(&mut self, time: f64, is_on: bool) {
        match (self.on_since, is_on) {
            (None, true) => {
                self.starts += 1;
                self.on_since = Some(time);
            }
            (Some(since), false) => {
                let run = time - since;
                self.running_time += run;
                self.shortest_run = Some(self.shortest_run.map_or(run, |least| least.min(run)));
                self.on_since = None;
            }
            _ => {}
        }
    }
}

/// The other alarms tell of broken equipment, which is not simulated, or of demand beyond the
/// guard's, which is counted apart.
fn is_fault(alarms: Alarms) -> bool {
    alarms.outside_tank || alarms.no_schedule
}

/// The whole controller, and the PLC that calls it.
pub struct Caller<'a> {
    plant: &'a Plant,
    station: Station<'a>,
    cycle_start: f64,
    /// The whole periods that the clock shows as the next cycle begins, such as the days since Monday.
    pub laps: usize,
    /// Tables to load in that cycle, in order, each with the time since its start at which to do so.
    pub to_load: VecDeque<(f64, &'a [u16])>,
    /// The time between calls.
    pub pace: f64,
    /// If the pace is slower than the model asks: how finely switches are timed.
    pub precision: Option<f64>,
    last_wait: f64,
    /// That of the next reading.
    error: f64,
    /// The length of all cycles before this one.
    elapsed: f64,
    records: Vec<PumpRecord>,
}

impl<'a> Caller<'a> {
    /// It makes at most so many calls in a cycle. `allowed_delay` is `uncertainty.time`.
    pub fn new(
        plant: &'a Plant,
        settings: &'a Settings,
        most_calls: f64,
        allowed_delay: f64,
    ) -> Caller<'a> {
        let wanted = (plant.period / settings.timing.tick * (1.0 - FINEST)).ceil();
        let calls = wanted.min(most_calls.floor().max(LEAST_CALLS_A_CYCLE));
        let is_slow = calls < wanted || allowed_delay == 0.0;
        Caller {
            plant,
            station: Station::new(settings),
            cycle_start: settings.timing.cycle_start,
            laps: 0,
            to_load: VecDeque::new(),
            pace: plant.period / calls,
            precision: is_slow.then(|| allowed_delay.max(plant.period * FINEST)),
            last_wait: 0.0,
            error: 0.0,
            elapsed: 0.0,
            records: vec![PumpRecord::default(); settings.pumps.count],
        }
    }

    /// Runs one cycle, up to but without [`Tank::end_cycle`]. `misreading` gives each reading's error.
    pub fn run(
        &mut self,
        cycle: &[Draw],
        tank: &mut Tank<'_>,
        mut misreading: impl FnMut() -> f64,
    ) -> Flags {
        let stretches: Vec<Stretch<'_>> = self.plant.stretches(cycle).collect();
        let end = stretches[stretches.len() - 1].until;
        let mut ahead = &stretches[..];
        let mut flags = Flags::default();
        self.error = misreading();
        while let Some(stretch) = ahead.first() {
            let is_due = |(due, _): &mut (f64, _)| *due <= tank.time + stretch.shift;
            while let Some((_, words)) = self.to_load.pop_front_if(is_due) {
                self.station.load(words);
            }
            let clock = self.clock(stretch, tank.time);
            let inputs = Inputs::new(clock, self.last_wait, tank.volume + self.error);
            self.error = misreading();
            // No pump trips here, so they change only when their number does.
            let running = self.station.step(inputs);
            if running != tank.running {
                tank.switch_to(running);
                for (pump, record) in self.records.iter_mut().enumerate() {
                    record.note(self.elapsed + tank.time, self.station.is_on(pump));
                }
            }
            flags.has_guarded |= self.station.is_guarding();
            flags.has_faulted |= is_fault(self.station.alarms());

            let mut due = self.next_call(tank.time, end);
            if let Some(precision) = self.precision {
                due = self.first_switch(ahead, tank, due, precision);
            }
            self.last_wait = due - tank.time;

            // The tank goes on until then, through any stretches that end before.
            while let Some((stretch, later)) = ahead.split_first() {
                tank.advance(stretch, stretch.until.min(due));
                if stretch.until > due {
                    break;
                }
                ahead = later;
            }
        }
        self.elapsed += end;
        flags
    }

    /// What each pump has done in the cycles so far.
    pub fn pumps(&self) -> Vec<PumpRecord> {
        let in_hand = |pump: &PumpRecord| pump.on_since.map_or(0.0, |since| self.elapsed - since);
        let so_far = |pump: &PumpRecord| PumpRecord {
            running_time: pump.running_time + in_hand(pump),
            ..*pump
        };
        self.records.iter().map(so_far).collect()
    }

    /// When the next call is due in a cycle that lasts until `end`.
    fn next_call(&self, now: f64, end: f64) -> f64 {
        let due = now + self.pace;
        // The sum of the waits may fall a rounding short of the end.
        if due > end - self.pace * 1e-6 {
            end
        } else {
            due
        }
    }

    fn clock(&self, stretch: &Stretch<'_>, time: f64) -> f64 {
        self.laps as f64 * self.plant.period + self.cycle_start + time + stretch.shift
    }

    /// The first time, up to `due`, at which the next call would switch the pump.
    fn first_switch(
        &self,
        ahead: &[Stretch<'_>],
        tank: &Tank<'_>,
        due: f64,
        precision: f64,
    ) -> f64 {
        // A call at the cycle's very end would begin the next one.
        let is_last = due == ahead[ahead.len() - 1].until;
        let latest = if is_last {
            (due - precision).max(tank.time)
        } else {
            due
        };
        if !self.would_switch(ahead, tank, latest) {
            return due;
        }
        let mut early = tank.time;
        let mut late = due;
        while late - early > precision {
            let middle = early.midpoint(late);
            if self.would_switch(ahead, tank, middle) {
                late = middle;
            } else {
                early = middle;
            }
        }
        late
    }

    /// Whether the next call would switch the pump if it came at a time. It is tried on a copy.
    fn would_switch(&self, ahead: &[Stretch<'_>], tank: &Tank<'_>, time: f64) -> bool {
        let mut from = tank.time;
        let mut volume = tank.volume;
        for stretch in ahead {
            volume += tank.net_flow(stretch) * (stretch.until.min(time) - from);
            from = stretch.until;
            if time < stretch.until {
                let inputs = Inputs::new(
                    self.clock(stretch, time),
                    time - tank.time,
                    volume + self.error,
                );
                return self.station.clone().step(inputs) != tank.running;
            }
        }
        false
    }
}
