//! The parts of the controller in order, and its alarms.

use crate::clock::Clock;
use crate::guard::{Watch, decide};
use crate::levels::Switch;
use crate::plan::Planner;
use crate::pumps::Pumps;
use crate::reading::Reading;
use crate::settings::{MAX_PUMPS, Policy, Settings};
use crate::signals::Order;

/// What the controller is told at a call. NaN stands for a signal that is missing.
#[derive(Debug, Clone, Copy)]
pub struct Inputs<'a> {
    /// The time on the clock.
    pub clock: f64,
    /// The time since the call before, from a timer that never jumps.
    pub elapsed: f64,
    /// The reading.
    pub volume: f64,
    /// For each pump, whether it is neither tripped nor in manual.
    pub available: &'a [bool],
}

impl Inputs<'_> {
    /// With every pump available.
    pub fn new(clock: f64, elapsed: f64, volume: f64) -> Inputs<'static> {
        Inputs {
            clock,
            elapsed,
            volume,
            available: &[true; MAX_PUMPS],
        }
    }
}

/// What is wrong. An alarm ends with its cause, unless it says otherwise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Alarms {
    /// The clock is missing, or has stopped.
    pub no_clock: bool,
    /// `elapsed` is missing or negative.
    pub no_timer: bool,
    /// The reading is missing.
    pub no_reading: bool,
    /// The plant could not have reached the reading. If it comes to be believed, this lasts until a
    /// reset.
    pub impossible_reading: bool,
    /// The reading has not changed, though the volume must have.
    pub frozen_reading: bool,
    /// The reading is outside the tank's limits.
    pub outside_tank: bool,
    /// A pump runs, and the tank does not gain by it. This lasts until a reset.
    pub no_delivery: bool,
    /// More is drawn than the guard allows for. This lasts until a reset.
    pub high_demand: bool,
    /// Fewer pumps are available than the guard counts on.
    pub too_few_pumps: bool,
    /// The cycle's reading has no law, and there is no guard.
    pub no_schedule: bool,
    /// A loaded table's lifetime has ended. This lasts until another is loaded, or a reset.
    pub table_expired: bool,
}

impl Alarms {
    /// Each by the name that exported code gives it, and whether it is raised.
    pub fn by_name(self) -> [(&'static str, bool); 11] {
        [
            ("no_clock", self.no_clock),
            ("no_timer", self.no_timer),
            ("no_reading", self.no_reading),
            ("impossible_reading", self.impossible_reading),
            ("frozen_reading", self.frozen_reading),
            ("outside_tank", self.outside_tank),
            ("no_delivery", self.no_delivery),
            ("high_demand", self.high_demand),
            ("too_few_pumps", self.too_few_pumps),
            ("no_schedule", self.no_schedule),
            ("table_expired", self.table_expired),
        ]
    }
}

/// A policy at work.
#[derive(Debug, Clone)]
enum Asker<'a> {
    Plan(Planner<'a>),
    Levels(Switch<'a>),
}

/// The controller.
#[derive(Debug, Clone)]
pub struct Station<'a> {
    settings: &'a Settings,
    clock: Clock,
    reading: Reading,
    asker: Asker<'a>,
    watch: Watch,
    pumps: Pumps,
    has_started: bool,
    is_guarding: bool,
    alarms: Alarms,
}

impl<'a> Station<'a> {
    /// As it is after power-on.
    pub fn new(settings: &'a Settings) -> Station<'a> {
        Station {
            settings,
            clock: Clock::default(),
            reading: Reading::default(),
            asker: match &settings.policy {
                Policy::Plan(plan) => Asker::Plan(Planner::new(plan)),
                Policy::Levels(table) => Asker::Levels(Switch::new(table, &settings.timing)),
            },
            watch: Watch::default(),
            pumps: Pumps::default(),
            has_started: false,
            is_guarding: false,
            alarms: Alarms::default(),
        }
    }

    /// One call. Returns how many pumps are to run until the next; [`Station::is_on`] says which.
    pub fn step(&mut self, inputs: Inputs<'_>) -> usize {
        let settings = self.settings;
        let available = &inputs.available[..settings.pumps.count];

        // Without a timer, the longest time allowed has passed. Nothing comes before a first call.
        let no_timer = self.has_started && !(0.0..settings.no_limit).contains(&inputs.elapsed);
        let elapsed = match self.has_started {
            true if no_timer => settings.timing.tick,
            true => inputs.elapsed,
            false => 0.0,
        };
        self.has_started = true;

        let Station {
            clock,
            reading,
            asker,
            watch,
            pumps,
            ..
        } = self;
        clock.step(&settings.timing, inputs.clock, elapsed);
        let volume = match settings.well {
            Some(_) => -inputs.volume,
            None => inputs.volume,
        };
        reading.step(settings, clock, elapsed, volume, pumps.inflow);

        let was_at_level = watch.verdict.is_too_low || watch.verdict.is_too_high;
        let request = match asker {
            Asker::Plan(plan) => plan.step(settings, clock, elapsed, reading, pumps, was_at_level),
            Asker::Levels(table) => table.step(settings, clock, elapsed, reading, pumps.running),
        };

        let verdict = watch.step(settings, clock, reading, request);
        let stage = decide(request.stage, pumps.running, settings.pumps.duty, verdict);
        let is_overridden = stage != request.stage;

        let order = Order {
            stage,
            verdict,
            is_first: reading.is_first,
            late: if is_overridden { 0.0 } else { request.late },
        };
        pumps.step(settings, elapsed, order, available);

        // What the guard began, a least run or rest may prolong.
        self.is_guarding = (is_overridden || self.is_guarding) && pumps.running != request.stage;
        let usable = available.iter().filter(|is| **is).count();
        self.alarms = Alarms {
            no_clock: !clock.is_good,
            no_timer,
            no_reading: reading.is_missing,
            impossible_reading: reading.is_impossible || reading.has_leapt,
            frozen_reading: reading.is_frozen,
            outside_tank: reading.is_outside_tank,
            no_delivery: reading.no_delivery,
            high_demand: reading.high_demand,
            too_few_pumps: usable < settings.pumps.duty,
            no_schedule: request.has_no_schedule,
            table_expired: matches!(asker, Asker::Levels(table) if table.has_expired),
        };
        pumps.running
    }

    /// Clears the alarms. One whose cause remains comes back. The timers and the pumps are left
    /// alone.
    pub fn reset(&mut self) {
        self.reading.reset();
        if let Asker::Levels(table) = &mut self.asker {
            table.has_expired = false;
        }
        self.alarms = Alarms::default();
    }

    /// Takes a table in place of the built-in one, and says whether that table is in force. If not,
    /// all stays as it was. A plan takes none.
    pub fn load(&mut self, words: &[u16]) -> bool {
        match &mut self.asker {
            Asker::Plan(_) => false,
            Asker::Levels(table) => table.load(words, self.settings.pumps.duty),
        }
    }

    /// Whether a pump is to run until the next call. They count from zero.
    pub fn is_on(&self, pump: usize) -> bool {
        self.pumps.is_on(pump)
    }

    /// Whether the guard made the last answer differ from the policy's.
    pub fn is_guarding(&self) -> bool {
        self.is_guarding
    }

    /// The alarms after the last call.
    pub fn alarms(&self) -> Alarms {
        self.alarms
    }

    /// Whether there is any.
    pub fn has_fault(&self) -> bool {
        self.alarms != Alarms::default()
    }
}
