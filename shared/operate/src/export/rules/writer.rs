//! The rules themselves, in the words of each engine.

use num_traits::Zero;
use pumpsynth_model::{Model, Words};
use pumpsynth_qe::{Int, Rational, readable};

use super::calendar::{Calendar, Times};
use super::fold::Folded;
use super::network::{Engine, Gauge, Network, RulesError};
use super::steps::Steps;
use crate::export::paragraph::on_clock;

/// Levels are written in these parts of a metre or a foot.
const PARTS: u32 = 10_000;
/// An engine looks at every rule at every step, so more than this would hardly run.
const MOST_RULES: u64 = 200_000;

/// What a rule is for. Its number is its priority.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Stop = 1,
    Start,
    GuardStart,
    GuardStop,
    Spare,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Kind::Stop => "stop",
            Kind::Start => "start",
            Kind::GuardStart => "guard_start",
            Kind::GuardStop => "guard_stop",
            Kind::Spare => "spare",
        }
    }

    fn starts(self) -> bool {
        matches!(self, Kind::Start | Kind::GuardStart)
    }
}

/// A model in a network.
pub(super) struct Writer<'a> {
    pub(super) model: &'a Model,
    pub(super) network: &'a Network,
    pub(super) gauge: Gauge<'a>,
    pub(super) times: Times,
    /// That of the table.
    pub(super) calendar: Calendar,
    pub(super) tank: String,
    pub(super) pumps: Vec<String>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(model: &'a Model, network: &'a Network) -> Result<Writer<'a>, RulesError> {
        let gauge = Gauge::new(model, network)?;
        let times = Times::new(model, network.engine)?;
        Ok(Writer {
            tank: network.tank_id(model)?,
            pumps: network.pump_ids(model)?,
            calendar: Calendar::new(times.seconds(&model.table_span()), network)?,
            model,
            network,
            gauge,
            times,
        })
    }

    /// The section that sets the rules' step, and then that of the rules.
    pub(super) fn sections(&self, folded: &Folded) -> Result<String, RulesError> {
        let step = on_clock(self.times.rule_step);
        let mut text = match self.network.engine {
            Engine::Epanet => format!("[TIMES]\nRule Timestep {step}\n\n[RULES]\n"),
            Engine::Swmm => format!("[OPTIONS]\nRULE_STEP {step}\n\n[CONTROLS]\n"),
        };
        for pump in 0..self.pumps.len() {
            if pump >= folded.starts.len() {
                text += &self.rule(Kind::Spare, pump, 1, &[self.is(pump, true)]);
                continue;
            }
            let is_full = self.is_beyond(Kind::GuardStop, &folded.guard_stop);
            text += &self.rule(Kind::GuardStop, pump, 1, &[is_full]);
            let guard_start = folded.guard_start.map(|level| Some(level.clone()));
            text += &self.rules(Kind::GuardStart, pump, &guard_start)?;
            text += &self.rules(Kind::Start, pump, &folded.starts[pump])?;
            text += &self.rules(Kind::Stop, pump, &folded.stops[pump])?;
        }
        Ok(text)
    }

    /// A rule for each step of a level.
    fn rules(
        &self,
        kind: Kind,
        pump: usize,
        volumes: &Steps<Option<Rational>>,
    ) -> Result<String, RulesError> {
        let engine = self.network.engine;
        let calendar = Calendar::new(volumes.length(), self.network)?;
        let laps = calendar.length().div_ceil(volumes.length());
        if laps * (volumes.values().len() * self.pumps.len()) as u64 > MOST_RULES {
            return Err(RulesError(format!(
                "this table would take over {MOST_RULES} rules; give fewer --days, or the model a \
                 longer period"
            )));
        }

        let premise = |volume: &Option<Rational>| Some(self.is_beyond(kind, volume.as_ref()?));
        let levels = volumes.map(premise).lasting(calendar.length());
        let mut bands = Vec::from_iter(levels.bands().map(|(band, level)| (band, level.clone())));
        // The guard goes on after the last day, at its most careful.
        if kind == Kind::GuardStart && matches!(calendar, Calendar::Elapsed(_)) {
            let highest = volumes.values().max().and_then(premise);
            bands.push(([calendar.length(), u64::MAX], highest));
        }

        let conditions = self.conditions(kind, pump);
        let mut rules = Vec::new();
        for (band, level) in bands {
            let Some(level) = level else { continue };
            for mut premises in calendar.premises(engine, band) {
                premises.push(level.clone());
                premises.extend_from_slice(&conditions);
                rules.push(self.rule(kind, pump, rules.len() + 1, &premises));
            }
        }
        Ok(rules.concat())
    }

    /// Its name begins with the pump's ID, so that several stations can share a file.
    fn rule(&self, kind: Kind, pump: usize, number: usize, premises: &[String]) -> String {
        format!(
            "\nRULE {}_{}_{number}\nIF {}\nTHEN {}\nPRIORITY {}\n",
            self.pumps[pump],
            kind.name(),
            premises.join("\nAND "),
            self.is(pump, kind.starts()),
            kind as u8
        )
    }

    /// What a switch waits for, beside the time and the level.
    fn conditions(&self, kind: Kind, pump: usize) -> Vec<String> {
        let mut premises = Vec::new();
        if kind == Kind::Start && pump > 0 {
            premises.push(self.is(pump - 1, true));
        }
        if kind == Kind::Stop && pump + 1 < self.model.station().duty() {
            premises.push(self.is(pump + 1, false));
        }
        let (timer, least) = match kind.starts() {
            true => ("TIMECLOSED", &self.model.pump().min_off),
            false => ("TIMEOPEN", &self.model.pump().min_on),
        };
        if self.network.engine == Engine::Swmm && !least.is_zero() {
            let least = on_clock(self.times.seconds(least));
            premises.push(format!("PUMP {} {timer} >= {least}", self.pumps[pump]));
        }
        premises
    }

    /// That a pump is on, or off: as a premise or as an action.
    fn is(&self, pump: usize, is_on: bool) -> String {
        let status = match (self.network.engine, is_on) {
            (Engine::Epanet, true) => "IS OPEN",
            (Engine::Epanet, false) => "IS CLOSED",
            (Engine::Swmm, true) => "= ON",
            (Engine::Swmm, false) => "= OFF",
        };
        format!("PUMP {} STATUS {status}", self.pumps[pump])
    }

    /// That the water is past a volume of [`Folded`], on the side where this kind of rule acts.
    fn is_beyond(&self, kind: Kind, volume: &Rational) -> String {
        // The guard's stop comes early. All else errs towards pumping.
        let level = self.level(volume, kind != Kind::GuardStop);
        let Words { start, stop, .. } = self.model.words();
        let side = if kind.starts() { start } else { stop };
        let tank = &self.tank;
        match (self.network.engine, side) {
            (Engine::Epanet, _) => format!("TANK {tank} LEVEL {} {level}", side.to_uppercase()),
            (Engine::Swmm, "above") => format!("NODE {tank} DEPTH > {level}"),
            (Engine::Swmm, _) => format!("NODE {tank} DEPTH < {level}"),
        }
    }

    /// The network's level for a volume of [`Folded`], rounded the way that the pumps move it or
    /// against that.
    pub(super) fn level(&self, volume: &Rational, is_with_pumps: bool) -> String {
        let is_well = self.model.is_well();
        let level = match is_well {
            true => self.gauge.level(&(self.model.reflection() - volume)),
            false => self.gauge.level(volume),
        };
        let parts = level * Int::from(PARTS);
        let whole = match is_with_pumps != is_well {
            true => parts.ceil(),
            false => parts.floor(),
        };
        readable(&(whole / Int::from(PARTS)))
    }
}
