//! A tank in floats, with a controller in charge of its pump, and things that go wrong there.
//!
//! It is not the product's own simulated tank, in which nothing breaks, and whose mistakes it would share.

#![allow(
    dead_code,
    reason = "several test programs include this, and each uses a part"
)]

use std::collections::VecDeque;

use fastrand::Rng;
use pumpsynth_control::{Inputs, Settings, Station};
use pumpsynth_plant::{Controller, Document, GuardDemand, Language, LevelController, Limit, Model};
use pumpsynth_qe::{approximate, parse_fraction};
use serde_json::Value;

use super::interpreter::Instance;

/// What is drawn in a cycle, and which way the errors push.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Day {
    /// All that the guard allows, with a weak pump and a sensor that reads high.
    Full,
    /// Nothing, with a strong pump and a sensor that reads low.
    Idle,
    /// Those two and anything between, changing at random moments.
    Mixed,
    /// The most that the plan allows, with errors as on a full day.
    Most,
    /// The least that it allows, with errors as on an idle day.
    Least,
    /// Either of those, with each error at either limit at each call.
    Noisy,
}

/// What may happen at a call, about twice a cycle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mishap {
    Restart,
    /// The clock is far out for a while, but is right again before it shows a cycle's start.
    Jump,
    /// For a while the reading is not a number.
    Dropout,
    /// For a while the clock is not.
    NoClock,
    /// For no longer than the controller bridges, the reading is far out or missing.
    Spike,
    /// The clock and the demand jump together, by turns forward and back, as far as the model
    /// allows.
    SummerTime,
    /// From now on the clock is as far ahead or behind as the model allows.
    WrongClock,
}

/// The controller under test.
#[derive(Clone)]
enum Block<'a> {
    /// The exported `PumpController`.
    Wrapper(Instance),
    Station(Box<Station<'a>>),
}

/// One call, as it went.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Call {
    pub(crate) is_restart: bool,
    /// On a timer that never jumps.
    pub(crate) timer: f64,
    pub(crate) clock: f64,
    pub(crate) reading: f64,
    pub(crate) run: bool,
    pub(crate) guarding: bool,
    pub(crate) fault: bool,
}

/// The mishap in progress, if there is one.
#[derive(Default)]
struct Disturbance {
    mishap: Option<Mishap>,
    ends: f64,
    /// How far out the clock is, in a jump.
    clock_offset: f64,
}

/// A plant with its controller, and the record of all calls so far.
pub(crate) struct Site<'a> {
    /// The controller after power-on.
    cold: Block<'a>,
    block: Block<'a>,
    rng: Rng,
    period: f64,
    start: f64,
    tick: f64,
    bridge: f64,
    /// How far the clock may be wrong or jump, and which way it last was.
    pub(crate) clock_error: f64,
    clock_offset: f64,
    flows: [f64; 2],
    misreading: f64,
    /// Rows `[until, rate]` since the cycle's start: the plan's least and most.
    planned: [Vec<[f64; 2]>; 2],
    /// The guard's, on the clock.
    full: Vec<[f64; 2]>,
    /// Whether calls come at uneven times. If not, one falls on each cycle's start.
    pub(crate) is_jittery: bool,
    pub(crate) mishaps: Vec<Mishap>,
    /// The longest time between calls. The pump takes up to the rest of a tick to obey. If it is
    /// under a tick, only the calls that switch or restart are kept.
    pub(crate) scan: f64,
    /// The commands that the pump has yet to obey, each with its time on the timer.
    pending: VecDeque<(f64, bool)>,
    is_pumping: bool,
    timer: f64,
    last_call: f64,
    last_good_reading: f64,
    /// The true time on the clock, which grows for ever.
    pub(crate) time: f64,
    pub(crate) volume: f64,
    /// The least and the greatest volume so far.
    pub(crate) extremes: [f64; 2],
    /// From, until and the least volume, for each limit that the guard keeps.
    floors: Vec<[f64; 3]>,
    /// The least by which the volume has been above those.
    pub(crate) above_floors: f64,
    pub(crate) calls: Vec<Call>,
}

/// Those of a plan, or of levels.
pub(crate) fn settings_of(document: &Document) -> Settings {
    match LevelController::of(document) {
        Some(levels) => levels.settings(),
        None => Controller::of(document).unwrap().settings(),
    }
}

/// Rows `[until, rate]` for the highest rates of a log, from a result's JSON.
fn peaks(document: &Document) -> Option<Vec<[f64; 2]>> {
    let json: Value = serde_json::from_str(&document.to_json()).unwrap();
    let number = |value: &Value| approximate(&parse_fraction(value.as_str().unwrap()).unwrap());
    let rows = json["model"]["demand"]["peaks"].as_array()?;
    Some(
        rows.iter()
            .map(|row| [number(&row["until"]), number(&row["rate"])])
            .collect(),
    )
}

/// Rows `[until, rate]` since the cycle's start, for the least and the most that the plan allows.
fn planned_rates(model: &Model) -> [Vec<[f64; 2]>; 2] {
    let draw = model.draw();
    // A row of the draw has the least, the nominal and the most.
    [0, 2].map(|edge| {
        let mut rows = Vec::new();
        for pair in draw.windows(2) {
            let (from, drawn_before) = &pair[0];
            let (until, drawn_after) = &pair[1];
            let rate = (&drawn_after[edge] - &drawn_before[edge]) / (until - from);
            rows.push([approximate(until), approximate(&rate)]);
        }
        rows
    })
}

/// Rows `[until, rate]` on the clock for all that the guard allows, or else for the highest rates
/// known.
fn guard_rates(document: &Document, planned_most: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let model = &document.model;
    let period = approximate(model.period());
    let start = approximate(model.cycle_start());
    let on_clock = |&[until, rate]: &[f64; 2]| {
        let until = until + start;
        [
            if until > period {
                until - period
            } else {
                until
            },
            rate,
        ]
    };
    let mut highest =
        peaks(document).unwrap_or_else(|| planned_most.iter().map(on_clock).collect());
    highest.sort_by(|a, b| a[0].total_cmp(&b[0]));
    match model.guard() {
        Some(GuardDemand::Rate(rate)) => vec![[period, approximate(rate)]],
        Some(GuardDemand::Factor(factor)) => highest
            .iter()
            .map(|[until, rate]| [*until, rate * approximate(factor)])
            .collect(),
        _ => highest,
    }
}

impl<'a> Site<'a> {
    /// With the exported `PumpController`, at a cycle's start and in the middle of the interval.
    pub(crate) fn new(document: &Document, seed: u64) -> Site<'a> {
        let code = Controller::of(document)
            .unwrap()
            .export(Language::StructuredText);
        Site::with(
            Block::Wrapper(Instance::new(&code, "PumpController")),
            document,
            seed,
        )
    }

    /// Likewise, with the station controller in Rust. Its settings may have been tampered with.
    pub(crate) fn with_station(document: &Document, settings: &'a Settings, seed: u64) -> Site<'a> {
        Site::with(
            Block::Station(Box::new(Station::new(settings))),
            document,
            seed,
        )
    }

    fn with(cold: Block<'a>, document: &Document, seed: u64) -> Site<'a> {
        let settings = settings_of(document);
        let model = &document.model;
        let errors = model.uncertainty();
        let period = approximate(model.period());
        let start = approximate(model.cycle_start());
        let planned = planned_rates(model);
        let full = guard_rates(document, &planned[1]);
        let volume = match &document.interval {
            Some(interval) => interval
                .low
                .approximate()
                .midpoint(interval.high.approximate()),
            None => settings.guard.high,
        };
        let kept = LevelController::of(document).map(|levels| levels.limits()[0].clone());
        let floor = |limit: &Limit| {
            [&limit.from, &limit.until, limit.min.as_ref().unwrap()].map(approximate)
        };
        Site {
            block: cold.clone(),
            tick: settings.timing.tick,
            bridge: settings.sensor.bridge,
            clock_error: errors.clock.as_ref().map_or(0.0, approximate),
            clock_offset: 0.0,
            cold,
            rng: Rng::with_seed(seed),
            period,
            start,
            flows: [
                &model.pump().rate - &errors.pump_rate,
                &model.pump().rate + &errors.pump_rate,
            ]
            .map(|flow| approximate(&flow)),
            misreading: approximate(&errors.volume),
            planned,
            full,
            is_jittery: false,
            mishaps: Vec::new(),
            scan: settings.timing.tick,
            pending: VecDeque::new(),
            is_pumping: false,
            timer: 0.0,
            last_call: 0.0,
            last_good_reading: f64::NEG_INFINITY,
            time: start,
            volume,
            extremes: [volume; 2],
            floors: kept.iter().flatten().map(floor).collect(),
            above_floors: f64::MAX,
            calls: Vec::new(),
        }
    }

    /// So many cycles, each drawn from some kinds, in spells.
    pub(crate) fn live(&mut self, cycles: usize, kinds: &[Day]) {
        let mut day = kinds[0];
        for _ in 0..cycles {
            self.cycle(day);
            if self.rng.bool() {
                day = kinds[self.rng.usize(..kinds.len())];
            }
        }
    }

    fn cycle(&mut self, day: Day) {
        let cycle_end =
            self.start + self.period * (((self.time - self.start) / self.period).round() + 1.0);
        let chance = 2.0 * self.scan / self.period;
        let mut share = if day == Day::Idle { 0.0 } else { 1.0 };
        let edge = usize::from(day == Day::Most || (day == Day::Noisy && self.rng.bool()));
        let mut disturbance = Disturbance::default();
        while self.time < cycle_end {
            let mut is_restart = false;
            if self.time >= disturbance.ends {
                disturbance = self.next_disturbance(chance);
                is_restart = disturbance.mishap == Some(Mishap::Restart);
                self.upset_clock(&disturbance);
            }
            if day == Day::Mixed && self.rng.f64() < 4.0 * chance {
                share = [0.0, 1.0, 1.0, self.rng.f64()][self.rng.usize(..4)];
            }
            let is_pushed_up = match day {
                Day::Full | Day::Most => false,
                Day::Idle | Day::Least => true,
                Day::Mixed | Day::Noisy => self.rng.bool(),
            };

            let [clock, reading] = self.inputs(&disturbance, is_pushed_up);
            let run = self.call(is_restart, clock, reading);
            self.command(run, is_pushed_up);

            let is_short = self.is_jittery && self.rng.u8(..4) == 0;
            let mut next = self.time + self.scan * if is_short { self.rng.f64() } else { 1.0 };
            if !self.is_jittery && next > cycle_end - 1e-9 {
                next = cycle_end.max(self.time);
            }
            let flow = self.flows[usize::from(is_pushed_up)];
            match day {
                Day::Full | Day::Idle | Day::Mixed => self.obey_until(next, flow, None, share),
                Day::Most | Day::Least | Day::Noisy => self.obey_until(next, flow, Some(edge), 1.0),
            }
        }
    }

    /// The pump is as slow as it may be when that hurts, and else obeys at once.
    fn command(&mut self, run: bool, is_pushed_up: bool) {
        let commanded = self.pending.back().map_or(self.is_pumping, |(_, run)| *run);
        if run != commanded {
            let delay = if run == is_pushed_up {
                0.0
            } else {
                self.tick - self.scan
            };
            self.pending.push_back((self.timer + delay, run));
        }
    }

    /// Goes on to a time, and switches the pump as its commands come due.
    fn obey_until(&mut self, end: f64, flow: f64, edge: Option<usize>, share: f64) {
        loop {
            let due = self
                .pending
                .front()
                .map(|(due, _)| self.time + (due - self.timer));
            let due = due.filter(|due| *due <= end);
            let inflow = if self.is_pumping { flow } else { 0.0 };
            let before = self.time;
            self.flow_until(due.unwrap_or(end), inflow, edge, share);
            self.timer += self.time - before;
            match due.and_then(|_| self.pending.pop_front()) {
                Some((_, run)) => self.is_pumping = run,
                None => return,
            }
        }
    }

    fn upset_clock(&mut self, disturbance: &Disturbance) {
        match disturbance.mishap {
            Some(Mishap::SummerTime) => self.time += self.clock_error,
            Some(Mishap::WrongClock) => self.clock_offset = self.clock_error,
            _ => return,
        }
        self.clock_error = -self.clock_error;
    }

    /// With some chance, a mishap that begins now.
    fn next_disturbance(&mut self, chance: f64) -> Disturbance {
        if self.mishaps.is_empty() || self.rng.f64() >= chance {
            return Disturbance::default();
        }
        let mishap = self.rng.choice(&self.mishaps).copied();
        let clock_offset = self.period * (0.1 + 0.8 * self.rng.f64());
        let until_wrong_start = (self.start - self.time - clock_offset).rem_euclid(self.period);
        Disturbance {
            mishap,
            ends: self.time + until_wrong_start * self.rng.f64().powi(3),
            clock_offset,
        }
    }

    /// The clock and the reading that the controller is given now.
    fn inputs(&mut self, disturbance: &Disturbance, is_pushed_up: bool) -> [f64; 2] {
        let nonsense = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][self.rng.usize(..3)];
        let clock = match disturbance.mishap {
            Some(Mishap::Jump) => self.time + disturbance.clock_offset,
            Some(Mishap::NoClock) => nonsense,
            _ => self.time + self.clock_offset,
        };
        let may_bridge = self.timer - self.last_good_reading < self.bridge;
        if disturbance.mishap == Some(Mishap::Spike) && may_bridge {
            return [clock, [nonsense, 40.0, -25.0][self.rng.usize(..3)]];
        }
        self.last_good_reading = self.timer;
        let reading = match disturbance.mishap {
            Some(Mishap::Dropout) => nonsense,
            _ if is_pushed_up => self.volume - self.misreading,
            _ => self.volume + self.misreading,
        };
        [clock, reading]
    }

    fn call(&mut self, is_restart: bool, clock: f64, reading: f64) -> bool {
        if is_restart {
            self.block = self.cold.clone();
        }
        let elapsed = self.timer - std::mem::replace(&mut self.last_call, self.timer);
        let [run, guarding, fault] = match &mut self.block {
            Block::Wrapper(block) => block.step(clock, reading),
            Block::Station(station) => {
                let run = station.step(Inputs::new(clock, elapsed, reading)) > 0;
                [run, station.is_guarding(), station.has_fault()]
            }
        };
        let switches = self.calls.last().is_none_or(|last| last.run != run);
        if switches || is_restart || self.scan >= self.tick {
            self.calls.push(Call {
                is_restart,
                timer: self.timer,
                clock,
                reading,
                run,
                guarding,
                fault,
            });
        }
        run
    }

    /// Draws a share of an edge of the plan's demand, or else of the guard's. It stops at each
    /// change of rate.
    fn flow_until(&mut self, end: f64, inflow: f64, edge: Option<usize>, share: f64) {
        let rows = edge.map_or(&self.full, |edge| &self.planned[edge]);
        let origin = if edge.is_some() { self.start } else { 0.0 };
        while self.time < end {
            // Looking a hair ahead gets past a change that rounding has left just in front.
            let phase = (self.time - origin + 1e-11).rem_euclid(self.period);
            let [until, rate] = rows[rows.partition_point(|row| row[0] <= phase) % rows.len()];
            let stop =
                end.min(self.time + 1e-11 + (until - phase).rem_euclid(self.period).max(1e-11));
            self.volume += (inflow - share * rate) * (stop - self.time);
            self.time = stop;
            self.extremes = [
                self.extremes[0].min(self.volume),
                self.extremes[1].max(self.volume),
            ];
            for [from, until, min] in &self.floors {
                if (self.time - from).rem_euclid(self.period)
                    <= (until - from).rem_euclid(self.period)
                {
                    self.above_floors = self.above_floors.min(self.volume - min);
                }
            }
        }
    }
}
