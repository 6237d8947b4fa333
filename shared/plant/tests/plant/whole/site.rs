//! A tank in floats, with the exported Structured Text in charge of its pump, and things that go
//! wrong there.

use fastrand::Rng;
use pumpsynth_plant::{Controller, Document, GuardDemand, Language, Model};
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
}

/// One call, as it went.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Call {
    pub(crate) is_restart: bool,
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
pub(crate) struct Site {
    /// The controller after power-on.
    cold: Instance,
    block: Instance,
    rng: Rng,
    period: f64,
    start: f64,
    tick: f64,
    flows: [f64; 2],
    misreading: f64,
    /// Rows `[until, rate]` since the cycle's start: the plan's least and most.
    planned: [Vec<[f64; 2]>; 2],
    /// The guard's, on the clock.
    full: Vec<[f64; 2]>,
    /// Whether calls come at uneven times. If not, one falls on each cycle's start.
    pub(crate) is_jittery: bool,
    pub(crate) mishaps: Vec<Mishap>,
    /// The true time on the clock, which grows for ever.
    pub(crate) time: f64,
    pub(crate) volume: f64,
    /// The least and the greatest volume so far.
    pub(crate) extremes: [f64; 2],
    pub(crate) calls: Vec<Call>,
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

impl Site {
    /// At a cycle's start, in the middle of the interval.
    pub(crate) fn new(document: &Document, seed: u64) -> Site {
        let controller = Controller::of(document).unwrap();
        let model = controller.model;
        let errors = model.uncertainty();
        let period = approximate(model.period());
        let start = approximate(model.cycle_start());
        let planned = planned_rates(model);
        let full = guard_rates(document, &planned[1]);
        let cold = Instance::new(
            &controller.export(Language::StructuredText),
            "PumpController",
        );
        let volume = approximate(controller.low).midpoint(approximate(controller.high));
        Site {
            block: cold.clone(),
            tick: cold.get("TICK")[0],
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
            time: start,
            volume,
            extremes: [volume; 2],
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
        let chance = 2.0 * self.tick / self.period;
        let mut share = if day == Day::Idle { 0.0 } else { 1.0 };
        let edge = usize::from(day == Day::Most || (day == Day::Noisy && self.rng.bool()));
        let mut disturbance = Disturbance::default();
        while self.time < cycle_end {
            let mut is_restart = false;
            if self.time >= disturbance.ends {
                disturbance = self.next_disturbance(chance);
                is_restart = disturbance.mishap == Some(Mishap::Restart);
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
            let inflow = match self.call(is_restart, clock, reading) {
                true => self.flows[usize::from(is_pushed_up)],
                false => 0.0,
            };

            let is_short = self.is_jittery && self.rng.u8(..4) == 0;
            let mut next = self.time + self.tick * if is_short { self.rng.f64() } else { 1.0 };
            if !self.is_jittery && next > cycle_end - 1e-9 {
                next = cycle_end;
            }
            match day {
                Day::Full | Day::Idle | Day::Mixed => self.flow_until(next, inflow, None, share),
                Day::Most | Day::Least | Day::Noisy => {
                    self.flow_until(next, inflow, Some(edge), 1.0)
                }
            }
        }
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
            _ => self.time,
        };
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
        let [run, guarding, fault] = self.block.step(clock, reading);
        self.calls.push(Call {
            is_restart,
            clock,
            reading,
            run,
            guarding,
            fault,
        });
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
        }
    }
}
