//! A plant in floats, read straight from its TOML, and one cycle of it under chosen errors.
//!
//! It shares no code with the product's simulated tanks, so that it cannot share their mistakes.

use fastrand::Rng;
use toml::{Table, Value};

/// Far above the rounding of floats, and far below any error that these plants allow.
pub(crate) const SLACK: f64 = 1e-9;
/// So short that no flow moves the volume by [`SLACK`] in it.
const TIME_SLACK: f64 = 1e-12;

/// Which way errors push the volume.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Bias {
    Down,
    Up,
    /// Each error is at one of its limits.
    Either,
    /// Each is anywhere between them.
    Anywhere,
}

impl Bias {
    /// From -1 for down to 1 for up.
    pub(crate) fn draw(self, rng: &mut Rng) -> f64 {
        match self {
            Bias::Down => -1.0,
            Bias::Up => 1.0,
            Bias::Either => [-1.0, 1.0][rng.usize(..2)],
            Bias::Anywhere => 2.0 * rng.f64() - 1.0,
        }
    }
}

/// How a cycle went wrong.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Breach {
    #[error("a fault")]
    Fault,
    #[error("the times {0:?} break the pump's rules")]
    Timing(Vec<f64>),
    #[error("the volume is {volume} at {clock} on the clock")]
    Limit { volume: f64, clock: f64 },
}

/// A stretch of the clock, and the least and the greatest volume in it.
struct Limit {
    from: f64,
    length: f64,
    volumes: [f64; 2],
}

pub(crate) struct Tank {
    period: f64,
    /// When on the clock the reading is taken.
    start: f64,
    /// When each segment ends, and its least and greatest rate.
    segments: Vec<[f64; 3]>,
    /// The tank's own are the last.
    limits: Vec<Limit>,
    /// The shortest rest and run.
    least_lengths: [f64; 2],
    activations: f64,
    flow: f64,
    flow_error: f64,
    slip: f64,
    pub(crate) misreading: f64,
    pub(crate) volume: f64,
    /// How long into this cycle the pump still runs, because its last switch came late.
    overrun: f64,
}

fn optional(table: &Value, key: &str) -> Option<f64> {
    table.get(key).map(|value| {
        value
            .as_float()
            .or(value.as_integer().map(|whole| whole as f64))
            .unwrap()
    })
}

fn number(table: &Value, key: &str) -> f64 {
    optional(table, key).unwrap()
}

impl Tank {
    pub(crate) fn new(text: &str, start: f64) -> Tank {
        let keys: Table = text.parse().unwrap();
        let [tank, pump, errors] = ["tank", "pump", "uncertainty"].map(|table| &keys[table]);
        let segment = |row: &Value| {
            let rate = number(row, "rate");
            let error = number(errors, "demand_rate") + rate * number(errors, "demand_share");
            let error = if rate == 0.0 { 0.0 } else { error };
            let least = optional(row, "low").unwrap_or((rate - error).max(0.0));
            [
                number(row, "until"),
                least,
                optional(row, "high").unwrap_or(rate + error),
            ]
        };
        let segments: Vec<[f64; 3]> = keys["demand"]["segments"]
            .as_array()
            .unwrap()
            .iter()
            .map(segment)
            .collect();
        let period = segments.last().unwrap()[0];
        let limit = |row: &Value| {
            let from = optional(row, "from").unwrap_or(0.0);
            let until = optional(row, "until").unwrap_or(period);
            let volumes = [
                optional(row, "min").unwrap_or(f64::MIN),
                optional(row, "max").unwrap_or(f64::MAX),
            ];
            Limit {
                from,
                length: if until < from {
                    until + period - from
                } else {
                    until - from
                },
                volumes,
            }
        };
        Tank {
            period,
            start,
            segments,
            limits: tank["limits"]
                .as_array()
                .unwrap()
                .iter()
                .chain([tank])
                .map(limit)
                .collect(),
            least_lengths: [number(pump, "min_off"), number(pump, "min_on")],
            activations: number(pump, "activations"),
            flow: number(pump, "rate"),
            flow_error: number(errors, "pump_rate"),
            slip: number(errors, "time"),
            misreading: number(errors, "volume"),
            volume: 0.0,
            overrun: 0.0,
        }
    }

    /// Begins again from a volume, with the pump off.
    pub(crate) fn reset(&mut self, volume: f64) {
        self.volume = volume;
        self.overrun = 0.0;
    }

    fn check(&self, clock: f64) -> Result<(), Breach> {
        let applies = |limit: &&Limit| {
            (clock - limit.from + TIME_SLACK).rem_euclid(self.period)
                <= limit.length + 2.0 * TIME_SLACK
        };
        let is_kept = |limit: &Limit| {
            (limit.volumes[0] - SLACK..=limit.volumes[1] + SLACK).contains(&self.volume)
        };
        if self.limits.iter().filter(applies).all(is_kept) {
            return Ok(());
        }
        let volume = self.volume;
        Err(Breach::Limit { volume, clock })
    }

    /// Checks the commanded times themselves.
    pub(crate) fn check_timing(&self, times: &[f64]) -> Result<(), Breach> {
        let lengths = times
            .iter()
            .zip([0.0].iter().chain(times))
            .map(|(time, before)| time - before);
        let is_spaced = lengths
            .zip(self.least_lengths.iter().cycle())
            .all(|(length, least)| length >= least - SLACK);
        let fits = times.len().is_multiple_of(2) && times.len() as f64 <= 2.0 * self.activations;
        if is_spaced && fits {
            Ok(())
        } else {
            Err(Breach::Timing(times.to_vec()))
        }
    }

    /// Runs one cycle. The bias of the switches may differ from that of the flows.
    pub(crate) fn cycle(
        &mut self,
        times: &[f64],
        timing: Bias,
        flows: Bias,
        rng: &mut Rng,
    ) -> Result<(), Breach> {
        let Tank { period, slip, .. } = *self;
        let mut runs = vec![[0.0, self.overrun]];
        for run in times.chunks(2) {
            runs.push([
                run[0] - slip * timing.draw(rng),
                run[1] + slip * timing.draw(rng),
            ]);
        }
        self.overrun = runs.iter().map(|run| run[1] - period).fold(0.0, f64::max);

        // Segments and limits change at whole times, and flows may change in between too.
        let quarters = (0..=4 * period as u32).map(|quarter| f64::from(quarter) / 4.0);
        let mut moments: Vec<f64> = quarters
            .chain(runs.concat())
            .filter(|time| (0.0..=period).contains(time))
            .collect();
        moments.sort_by(f64::total_cmp);
        self.check(self.start)?;
        for pair in moments.windows(2) {
            let middle = pair[0].midpoint(pair[1]);
            let clock = (self.start + middle) % period;
            let [_, least, most] = *self
                .segments
                .iter()
                .find(|[until, ..]| *until > clock)
                .unwrap();
            let outflow = least.midpoint(most) - (most - least) / 2.0 * flows.draw(rng);
            let inflow = self.flow + self.flow_error * flows.draw(rng);
            let is_on = runs.iter().any(|[on, off]| *on < middle && middle < *off);
            self.volume += (pair[1] - pair[0]) * (if is_on { inflow } else { 0.0 } - outflow);
            self.check(self.start + pair[1])?;
        }
        Ok(())
    }
}
