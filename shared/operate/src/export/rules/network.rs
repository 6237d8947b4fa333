//! The network that rules are written for: its engine, its IDs and its unit of length.

use num_traits::{One, Signed};
use pumpsynth_model::{Model, Shape};
use pumpsynth_qe::{Int, Rational, approximate, rounded};

/// Each unit of length, with its tenths of a millimetre and the unit of a network that is like it.
const LENGTHS: [(&str, u32, &str); 5] = [
    ("m", 10_000, "m"),
    ("cm", 100, "m"),
    ("mm", 10, "m"),
    ("ft", 3_048, "ft"),
    ("in", 254, "ft"),
];

/// A simulator of networks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// EPANET 2.2, for water under pressure.
    Epanet,
    /// SWMM 5.2, for sewers and drains.
    Swmm,
}

impl Engine {
    pub(super) fn name(self) -> &'static str {
        match self {
            Engine::Epanet => "EPANET",
            Engine::Swmm => "SWMM",
        }
    }

    /// In bytes. SWMM limits only a whole line.
    fn longest_id(self) -> usize {
        match self {
            Engine::Epanet => 31,
            Engine::Swmm => 255,
        }
    }

    fn is_same_id(self, one: &str, other: &str) -> bool {
        match self {
            Engine::Epanet => one == other,
            Engine::Swmm => one.eq_ignore_ascii_case(other),
        }
    }
}

/// The network file that a table's rules are to be pasted into.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Network {
    /// What runs it.
    pub engine: Engine,
    /// The ID of the tank or storage node. By default `Tank1`, or `Well1`.
    pub tank: Option<String>,
    /// The IDs of the pumps on duty, in the order in which they start, and then of any spare ones.
    /// By default `Pump1`, `Pump2` and so on.
    pub pumps: Vec<String>,
    /// Its unit of length, `"m"` or `"ft"`. By default that which suits the model's unit of level.
    pub level_unit: Option<String>,
    /// How long a run lasts. It is needed only where the engine's clock cannot repeat the table.
    pub days: Option<u32>,
}

/// Why a table cannot be written as a network's rules.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RulesError(pub(super) String);

impl Network {
    /// With every default.
    pub fn new(engine: Engine) -> Network {
        Network {
            engine,
            tank: None,
            pumps: Vec::new(),
            level_unit: None,
            days: None,
        }
    }

    pub(super) fn tank_id(&self, model: &Model) -> Result<String, RulesError> {
        let default = if model.is_well() { "Well1" } else { "Tank1" };
        let id = self.tank.as_deref().unwrap_or(default);
        self.check_id("--tank", id)?;
        Ok(id.to_owned())
    }

    pub(super) fn pump_ids(&self, model: &Model) -> Result<Vec<String>, RulesError> {
        let station = model.station();
        let duty = station.duty();
        if self.pumps.is_empty() {
            // Not `P1`, which is often a pipe, and EPANET would switch that without a word.
            return Ok((1..=duty).map(|stage| format!("Pump{stage}")).collect());
        }
        if !(duty..=station.count).contains(&self.pumps.len()) {
            return Err(RulesError(format!(
                "--pump is given {} time(s), but the model has {duty} pump(s) on duty and {} spare; \
                 give it once for each, in the order in which they start",
                self.pumps.len(),
                station.standby
            )));
        }
        for (index, id) in self.pumps.iter().enumerate() {
            self.check_id("--pump", id)?;
            let mut earlier = self.pumps[..index].iter();
            if earlier.any(|other| self.engine.is_same_id(id, other)) {
                return Err(RulesError(format!("--pump {id:?} is given twice")));
            }
        }
        Ok(self.pumps.clone())
    }

    fn check_id(&self, flag: &str, id: &str) -> Result<(), RulesError> {
        let longest = self.engine.longest_id();
        let ends_a_word = |c: char| c.is_whitespace() || c.is_control() || ";\"".contains(c);
        if id.is_empty() || id.len() > longest || id.contains(ends_a_word) {
            return Err(RulesError(format!(
                "{flag} {id:?} cannot be an ID in {}: it must have 1 to {longest} bytes, and no \
                 space, semicolon or double quote",
                self.engine.name()
            )));
        }
        Ok(())
    }
}

/// Turns a model's volumes into a network's levels.
pub(super) struct Gauge<'a> {
    shape: &'a Shape,
    /// The network's units in one of the model's.
    factor: Rational,
    /// The network's, unless the model names none.
    pub(super) unit: Option<&'static str>,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(model: &'a Model, network: &Network) -> Result<Gauge<'a>, RulesError> {
        let engine = network.engine.name();
        let shape = model.shape().ok_or_else(|| {
            RulesError(format!(
                "{engine}'s rules compare levels, but this model has only volumes; give it \
                 `tank.area` or `tank.shape`, and solve again"
            ))
        })?;
        let (factor, unit) = conversion(model.units().level(), network.level_unit.as_deref())?;
        let lowest = shape.level_at(&model.tank().min);
        if lowest.is_negative() {
            return Err(RulesError(format!(
                "`tank.min` is at the level {}, but {engine} counts levels up from the floor; give \
                 `tank.shape` such levels, and solve again",
                rounded(approximate(&lowest))
            )));
        }
        Ok(Gauge {
            shape,
            factor,
            unit,
        })
    }

    pub(super) fn level(&self, volume: &Rational) -> Rational {
        self.shape.level_at(volume) * &self.factor
    }
}

/// The factor from the model's unit of level to the network's, and the name of that.
fn conversion(
    of_model: Option<&str>,
    asked: Option<&str>,
) -> Result<(Rational, Option<&'static str>), RulesError> {
    let find = |unit: &str| LENGTHS.into_iter().find(|(name, ..)| *name == unit);
    if of_model.is_none() && asked.is_none() {
        return Ok((Rational::one(), None));
    }
    let Some((_, from, alike)) = of_model.and_then(find) else {
        return Err(RulesError(
            "the model's levels have no unit of length to convert from; set `units.level` to one, \
             such as \"m\", and solve again"
                .to_owned(),
        ));
    };
    let wanted = asked.unwrap_or(alike);
    match find(wanted) {
        Some((name @ ("m" | "ft"), to, _)) => {
            Ok((Rational::new(Int::from(from), Int::from(to)), Some(name)))
        }
        _ => Err(RulesError(format!(
            "--level-unit must be m or ft, not {wanted:?}"
        ))),
    }
}
