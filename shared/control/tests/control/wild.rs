//! Random settings, and calls in which everything goes wrong.

#![allow(
    dead_code,
    reason = "several test programs include this, and each uses a part"
)]

use fastrand::Rng;
use pumpsynth_control::{
    Curve, Guard, Inputs, Piece, Plan, Policy, Pumps, Sensor, Settings, Station, Table, Timing,
    Verdict, Well, WordFormat,
};

const PERIOD: f64 = 8.0;

/// One call, and what the controller in Rust made of it.
#[derive(Debug, Clone)]
pub(crate) struct Call {
    /// Whether the controller is restarted before it.
    pub(crate) is_restart: bool,
    /// Whether it is reset before it.
    pub(crate) is_reset: bool,
    /// The words that it is then given to load, if any.
    pub(crate) words: Vec<u16>,
    pub(crate) clock: f64,
    pub(crate) elapsed: f64,
    pub(crate) volume: f64,
    pub(crate) available: Vec<bool>,
    /// A digit for whether a load was taken, for each pump, for guarding, for a fault, and for each alarm.
    pub(crate) outputs: String,
}

/// A tank from 0 to 16, with a plan whose switches are anywhere, or a table whose levels are.
pub(crate) fn settings(seed: u64) -> Settings {
    let rng = &mut Rng::with_seed(seed);
    let count = 1 + seed as usize % 3;
    let curve = |values: [f64; 4]| Curve {
        times: vec![0.0, 2.0, 5.5, PERIOD],
        values: values.into(),
    };
    let borders = [-1e30, 4.0, 7.0, 9.0, 1e30];
    let mut times = || {
        let mut times = Vec::from_iter((0..4).map(|_| PERIOD * rng.f64()));
        times.sort_by(f64::total_cmp);
        times
    };
    let piece = |&[from, to]: &[f64; 2]| Piece {
        from,
        to,
        has_law: to - from < 1e9,
        times_from: times(),
        times_to: times(),
    };
    let pieces = borders.array_windows().map(piece).collect();
    let plan = Plan {
        pieces,
        middle: 7.0,
        flow: 3.0,
        first_demand: 1.0,
        least_drawn: curve([0.0, 1.5, 4.5, 7.0]),
        most_drawn: curve([0.0, 2.5, 6.5, 9.0]),
        leeway: 0.4,
    };
    let duty = count.min(2);
    let mut levels = || Vec::from_iter((0..3 * duty).map(|_| 16.0 * rng.f64()));
    let laps = if seed.is_multiple_of(2) { 7.0 } else { 1.0 };
    let policy = match seed % 5 {
        1 | 3 => Policy::Levels(Table {
            times: Vec::from([0.0, 1.0, 4.5, PERIOD].map(|time| time * laps)),
            start: levels(),
            stop: levels(),
            format: WordFormat {
                plant: [32_000, 17],
                rows: 10,
                row_length: PERIOD * laps / 10.0,
                bottom: 0.1,
                unit: 0.01,
                no_start: -0.05,
            },
        }),
        _ => Policy::Plan(plan),
    };
    Settings {
        timing: Timing {
            period: PERIOD,
            cycle_start: [0.0, 3.0][rng.usize(..2)],
            tick: 0.05,
        },
        sensor: Sensor {
            least_reading: -0.05,
            most_reading: 16.05,
            noise: 0.1,
            memory: [0.0, 0.1][rng.usize(..2)],
            fastest_rise: 3.1 * count as f64,
            fastest_fall: 5.0,
            bridge: 0.25,
            longest_still: 1.0,
            demand: curve([1.5, 2.5, 1.2, 1.2]),
        },
        policy,
        guard: Guard {
            is_proved: !seed.is_multiple_of(4),
            low: curve([2.0, 4.0, 1.5, 2.0]),
            rested_low: curve([1.0, 4.0, 0.5, 1.0]),
            deadband: 0.35,
            resume: 12.0,
            high: 14.0,
        },
        pumps: Pumps {
            count,
            duty,
            min_on: [0.0, 0.5][rng.usize(..2)],
            min_off: [0.0, 0.3, 1.0][rng.usize(..3)],
            least_flows: [0.0, 2.9, 5.5, 8.0][..=count].into(),
            most_flows: [0.0, 3.1, 6.2, 9.3][..=count].into(),
        },
        // Its levels are the true ones negated, so it holds from -16 to 0.
        well: (seed % 5 == 3).then(|| Well {
            usual_inflow: vec![0.5, 1.5, 1.0, 1.0],
            mean_inflow: 1.1,
        }),
        shape: (seed % 5 == 1).then(|| curve([0.0, 3.0, 10.0, 16.0])),
        no_limit: 1e30,
    }
}

/// What may go wrong for a while.
#[derive(Clone, Copy, PartialEq)]
enum Trouble {
    NoClock,
    StoppedClock,
    CoarseClock,
    NoTimer,
    NoReading,
    FalseReading,
    FrozenReading,
    DeadPumps,
    Burst,
    Trip(usize),
}

/// A plant with some regard for physics, in which one trouble after another overlaps the last.
pub(crate) fn calls(settings: &Settings, seed: u64, count: usize) -> Vec<Call> {
    use Trouble::*;
    let rng = &mut Rng::with_seed(seed);
    let tick = settings.timing.tick;
    let sign = if settings.well.is_some() { -1.0 } else { 1.0 };
    let mut station = Station::new(settings);
    let mut troubles: Vec<(Trouble, usize)> = Vec::new();
    let mut calls: Vec<Call> = Vec::new();
    let mut last_words = Vec::new();
    let [mut clock, mut volume, mut elapsed] = [settings.timing.cycle_start, 7.0, 0.0];
    let [mut shown, mut reading] = [clock, volume];
    for index in 0..count {
        let event = rng.u32(..2500);
        match event {
            2 | 3 => clock += 40.0 * rng.f64() - 25.0,
            4..8 => clock -= rng.f64().powi(4),
            8..10 => volume = 18.0 * rng.f64() - 1.0,
            10..28 => {
                let trip = Trip(rng.usize(..settings.pumps.count));
                let of_time = [NoClock, StoppedClock, CoarseClock, NoTimer];
                let of_plant = [NoReading, FalseReading, FrozenReading, DeadPumps, Burst];
                let kinds = [&of_time[..], &of_plant, &[trip]].concat();
                troubles.push((kinds[rng.usize(..kinds.len())], index + rng.usize(1..60)));
            }
            _ => {}
        }
        troubles.retain(|(_, ends)| index < *ends);
        let has = |trouble| troubles.iter().any(|(kind, _)| *kind == trouble);
        let nonsense = [f64::NAN, f64::NEG_INFINITY, 1e38][rng.usize(..3)];
        if has(CoarseClock) {
            shown = (clock / tick).floor() * tick;
        } else if !has(StoppedClock) {
            shown = clock;
        }
        if has(FalseReading) {
            reading = 15.9;
        } else if !has(FrozenReading) {
            reading = volume + 0.1 * (rng.f64() - 0.5);
        }

        let mut call = Call {
            is_restart: index == 0 || event == 0,
            // Structured Text takes a reset as an edge.
            is_reset: event >= 2480 && index.is_multiple_of(2),
            words: Vec::new(),
            clock: if has(NoClock) { nonsense } else { shown },
            elapsed: if has(NoTimer) { -1.0 } else { elapsed },
            volume: sign * if has(NoReading) { nonsense } else { reading },
            available: Vec::from_iter((0..settings.pumps.count).map(|pump| !has(Trip(pump)))),
            outputs: String::new(),
        };
        if call.is_restart {
            station = Station::new(settings);
        }
        if let Policy::Levels(table) = &settings.policy
            && (2440..2480).contains(&event)
            && index.is_multiple_of(2)
        {
            call.words = offer(&table.format, settings.pumps.duty, &mut last_words, rng);
        }
        let running = answer(&mut station, &mut call);
        calls.push(call);

        elapsed = tick * [1.0, 1.0, 0.2, 2.5 * rng.f64()][rng.usize(..4)];
        let inflow = if has(DeadPumps) { 0.0 } else { 3.0 };
        let demand = if has(Burst) { 4.0 } else { 1.0 };
        clock += elapsed;
        volume += elapsed * (inflow * running as f64 - demand);
    }
    calls
}

/// A table that is new, the same as the last, torn, damaged, or another plant's.
fn offer(format: &WordFormat, duty: usize, last: &mut Vec<u16>, rng: &mut Rng) -> Vec<u16> {
    let levels = Vec::from_iter(
        (0..format.rows * duty).map(|_| [(); 2].map(|()| rng.u16(..1800).saturating_sub(200))),
    );
    let lifetime = [0, 1, 2, 3, 40_000][rng.usize(..5)];
    let mut words = format.encode([9, rng.u16(..1440)], lifetime, &levels);
    let place = rng.usize(..words.len());
    match rng.usize(..6) {
        0 if !last.is_empty() => words.clone_from(last),
        1 if !last.is_empty() => words[place..].copy_from_slice(&last[place..]),
        2 => words[place] ^= 1 << rng.u8(..16),
        3 => {
            words = WordFormat {
                plant: [1, 17],
                ..*format
            }
            .encode([0; 2], 5, &levels)
        }
        _ => last.clone_from(&words),
    }
    words
}

/// Makes a call and notes its outputs. Returns how many pumps run.
fn answer(station: &mut Station<'_>, call: &mut Call) -> usize {
    if call.is_reset {
        station.reset();
    }
    let is_taken = station.load(&call.words);
    let running = station.step(Inputs {
        available: &call.available,
        ..Inputs::new(call.clock, call.elapsed, call.volume)
    });
    let pumps = (0..call.available.len()).map(|pump| station.is_on(pump));
    let flags = [station.is_guarding(), station.has_fault()];
    let alarms = station.alarms().by_name().map(|(_, is_raised)| is_raised);
    call.outputs = digits(
        [is_taken]
            .into_iter()
            .chain(pumps)
            .chain(flags)
            .chain(alarms),
    );
    running
}

pub(crate) fn digits(flags: impl IntoIterator<Item = bool>) -> String {
    let digit = |flag| if flag { '1' } else { '0' };
    flags.into_iter().map(digit).collect()
}

/// Every case of the guard's decision for up to eight pumps: how many are wanted, run and may run,
/// and the verdict.
pub(crate) fn guard_cases() -> Vec<([usize; 3], Verdict)> {
    let mut cases = Vec::new();
    for duty in 1..=8 {
        for (wanted, running) in (0..=duty).flat_map(|wanted| (0..=duty).map(move |n| (wanted, n)))
        {
            for bits in 0..16 {
                let verdict = Verdict {
                    lacks_room: bits & 1 != 0,
                    lacks_reserve: bits & 2 != 0,
                    is_too_low: bits & 4 != 0,
                    is_too_high: bits & 8 != 0,
                };
                cases.push(([wanted, running, duty], verdict));
            }
        }
    }
    cases
}
