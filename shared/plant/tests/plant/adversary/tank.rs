//! A plant in floats, read straight from its TOML, and one cycle of it under chosen errors.

use fastrand::Rng;
use toml::{Table, Value};

/// Far above the rounding of floats, and far below any error that these plants allow.
pub(crate) const SLACK: f64 = 1e-9;

/// Which way errors push the volume.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Push {
    Down,
    Up,
    /// Each error is at one of its limits.
    Either,
    /// Each is anywhere between them.
    Anywhere,
}

impl Push {
    /// From -1 for down to 1 for up.
    pub(crate) fn draw(self, rng: &mut Rng) -> f64 {
        match self {
            Push::Down => -1.0,
            Push::Up => 1.0,
            Push::Either => [-1.0, 1.0][rng.usize(..2)],
            Push::Anywhere => 2.0 * rng.f64() - 1.0,
        }
    }
}

pub(crate) struct Tank {
    keys: Table,
    /// When on the clock the reading is taken.
    start: f64,
    pub(crate) volume: f64,
    /// How long into this cycle the pump still runs, because its last switch came late.
    overrun: f64,
}

fn number(value: Option<&Value>) -> Option<f64> {
    value.map(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64)).unwrap())
}

impl Tank {
    pub(crate) fn new(text: &str, start: f64, volume: f64) -> Tank {
        Tank { keys: text.parse().unwrap(), start, volume, overrun: 0.0 }
    }

    pub(crate) fn key(&self, table: &str, key: &str) -> f64 {
        number(self.keys[table].get(key)).unwrap()
    }

    fn rows(&self, table: &str, key: &str) -> &[Value] {
        self.keys[table][key].as_array().unwrap()
    }

    fn period(&self) -> f64 {
        number(self.rows("demand", "segments").last().unwrap().get("until")).unwrap()
    }

    /// The least and the greatest demand just after a time of the clock.
    fn demand(&self, clock: f64) -> [f64; 2] {
        let segment =
            self.rows("demand", "segments").iter().find(|row| number(row.get("until")) > Some(clock)).unwrap();
        let rate = number(segment.get("rate")).unwrap();
        let error = self.key("uncertainty", "demand_rate") + rate * self.key("uncertainty", "demand_share");
        let error = if rate == 0.0 { 0.0 } else { error };
        [
            number(segment.get("low")).unwrap_or((rate - error).max(0.0)),
            number(segment.get("high")).unwrap_or(rate + error),
        ]
    }

    fn check(&self, clock: f64) -> Result<(), String> {
        let applies = |limit: &&Value| {
            let [from, until] = ["from", "until"].map(|key| number(limit.get(key)).unwrap());
            let length = if until < from { until + self.period() - from } else { until - from };
            (clock - from + SLACK).rem_euclid(self.period()) <= length + 2.0 * SLACK
        };
        for limit in self.rows("tank", "limits").iter().filter(applies).chain([&self.keys["tank"]]) {
            if number(limit.get("min")).is_some_and(|min| self.volume < min - SLACK)
                || number(limit.get("max")).is_some_and(|max| self.volume > max + SLACK)
            {
                return Err(format!("the volume is {} at {clock} on the clock", self.volume));
            }
        }
        Ok(())
    }

    /// Checks the commanded times themselves.
    pub(crate) fn check_timing(&self, times: &[f64]) -> Result<(), String> {
        let gaps = [self.key("pump", "min_off"), self.key("pump", "min_on")];
        let before = [0.0].iter().chain(times);
        let is_spaced =
            times.iter().zip(before).zip(gaps.iter().cycle()).all(|((time, before), gap)| time - before >= gap - SLACK);
        let fits = times.len().is_multiple_of(2) && times.len() as f64 <= 2.0 * self.key("pump", "activations");
        if is_spaced && fits { Ok(()) } else { Err(format!("the times {times:?} break the pump's rules")) }
    }

    /// Runs one cycle. The push on the switches may differ from that on the flows.
    pub(crate) fn cycle(&mut self, times: &[f64], [timing, flows]: [Push; 2], rng: &mut Rng) -> Result<(), String> {
        let period = self.period();
        let slip = self.key("uncertainty", "time");
        let mut runs = vec![[0.0, self.overrun]];
        for run in times.chunks(2) {
            runs.push([run[0] - slip * timing.draw(rng), run[1] + slip * timing.draw(rng)]);
        }
        self.overrun = runs.iter().map(|run| run[1] - period).fold(0.0, f64::max);

        // Segments and limits change at whole times, and flows may change in between too.
        let quarters = (0..=4 * period as u32).map(|quarter| f64::from(quarter) / 4.0);
        let mut moments: Vec<f64> =
            quarters.chain(runs.concat()).filter(|time| (0.0..=period).contains(time)).collect();
        moments.sort_by(f64::total_cmp);
        self.check(self.start)?;
        for pair in moments.windows(2) {
            let middle = pair[0].midpoint(pair[1]);
            let [least, most] = self.demand((self.start + middle) % period);
            let outflow = least.midpoint(most) - (most - least) / 2.0 * flows.draw(rng);
            let inflow = self.key("pump", "rate") + self.key("uncertainty", "pump_rate") * flows.draw(rng);
            let is_on = runs.iter().any(|[on, off]| *on < middle && middle < *off);
            self.volume += (pair[1] - pair[0]) * (if is_on { inflow } else { 0.0 } - outflow);
            self.check(self.start + pair[1])?;
        }
        Ok(())
    }
}
