//! The plant, as checked data.

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational, readable};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use serde_json::json;

use crate::Source;

/// A pump, a tank and one period of demand. Only [`Model::read`] makes one, so it is always valid.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model {
    pub(crate) name: Option<String>,
    pub(crate) tank: Tank,
    pub(crate) pump: Pump,
    pub(crate) uncertainty: Uncertainty,
    pub(crate) demand: Vec<Segment>,
    pub(crate) step: Rational,
    pub(crate) notes: Notes,
}

/// Warnings about how a model was read. They are no part of what it is, so all are equal.
#[derive(Debug, Clone, Eq)]
pub(crate) struct Notes(pub(crate) Vec<String>);

impl PartialEq for Notes {
    fn eq(&self, _: &Notes) -> bool {
        true
    }
}

/// The limits on the volume.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tank {
    /// The least safe volume.
    pub min: Rational,
    /// The greatest safe volume.
    pub max: Rational,
}

/// What the pump delivers, and how it may be switched.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pump {
    /// The inflow while it is on.
    pub rate: Rational,
    /// The most runs in a cycle.
    pub activations: usize,
    /// The shortest run.
    pub min_on: Rational,
    /// The shortest rest, which also comes before the first run.
    pub min_off: Rational,
}

/// The errors that a controller must survive.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// By how much a demand other than zero may be off.
    pub demand_rate: Rational,
    /// By how much the reading of the start volume may be off.
    pub volume: Rational,
    /// By how much each switch may be early or late.
    pub time: Rational,
    /// How the last two are allowed for.
    pub margin: Margin,
}

/// How errors of reading and timing are allowed for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Margin {
    /// Narrow the tank and the end-of-cycle interval by this much on both sides.
    Fixed(Rational),
    /// The same, by [`Model::error_bound`].
    Bound,
    /// Check the lowest and the highest possible run, with no blanket margin.
    WorstCase,
}

/// A stretch of constant demand, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// The time at which it ends.
    pub until: Rational,
    /// The nominal outflow.
    pub rate: Rational,
}

impl Model {
    /// The label, which may be any text.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The tank.
    pub fn tank(&self) -> &Tank {
        &self.tank
    }

    /// The pump.
    pub fn pump(&self) -> &Pump {
        &self.pump
    }

    /// The errors.
    pub fn uncertainty(&self) -> &Uncertainty {
        &self.uncertainty
    }

    /// One period of demand. Neighbouring segments have different rates.
    pub fn demand(&self) -> &[Segment] {
        &self.demand
    }

    /// The step of the grid of intervals.
    pub fn step(&self) -> &Rational {
        &self.step
    }

    /// The length of a cycle.
    pub fn period(&self) -> &Rational {
        &self.demand[self.demand.len() - 1].until
    }

    /// The most that errors of reading and timing can move the volume (the paper's Lemma 1).
    pub fn error_bound(&self) -> Rational {
        &self.uncertainty.volume
            + &self.pump.rate * &self.uncertainty.time * Int::from(2 * self.pump.activations as u64)
    }

    /// What is legal in this model but probably not meant.
    pub fn warnings(&self) -> Vec<String> {
        let thin = self.thin_margin().map(|margin| {
            format!(
                "the margin {} is below {}, which is how far errors of reading and timing can move the volume, so \
                 the controller may be unsafe under them; margin = \"bound\" is safe",
                readable(margin),
                readable(&self.error_bound())
            )
        });
        self.notes.0.iter().cloned().chain(thin).collect()
    }

    /// The margin, if it is a number too small to cover the errors of reading and timing.
    pub(crate) fn thin_margin(&self) -> Option<&Rational> {
        match &self.uncertainty.margin {
            Margin::Fixed(margin) if *margin < self.error_bound() => Some(margin),
            _ => None,
        }
    }

    /// How far from the tank's limits the planned volume must stay, and how far each switch is
    /// moved for the worse.
    pub(crate) fn allowance(&self) -> (Rational, Rational) {
        match &self.uncertainty.margin {
            Margin::Fixed(margin) => (margin.clone(), Rational::zero()),
            Margin::Bound => (self.error_bound(), Rational::zero()),
            Margin::WorstCase => (self.uncertainty.volume.clone(), self.uncertainty.time.clone()),
        }
    }

    /// The least and the greatest true rate behind a nominal one.
    pub(crate) fn demand_range(&self, rate: &Rational) -> [Rational; 2] {
        let error = if rate.is_zero() { rate } else { &self.uncertainty.demand_rate };
        [(rate - error).max(Rational::zero()), rate + error]
    }
}

impl std::fmt::Display for Margin {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Margin::Fixed(margin) => out.write_str(&readable(margin)),
            Margin::Bound => out.write_str("bound"),
            Margin::WorstCase => out.write_str("worst-case"),
        }
    }
}

/// The keys of the model file, with every number as a string.
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Model { name, tank, pump, uncertainty, demand, step, notes: _ } = self;
        let segments = demand.iter().map(|s| json!({ "until": readable(&s.until), "rate": readable(&s.rate) }));
        json!({
            "name": name,
            "tank": { "min": readable(&tank.min), "max": readable(&tank.max) },
            "pump": {
                "rate": readable(&pump.rate),
                "activations": pump.activations,
                "min_on": readable(&pump.min_on),
                "min_off": readable(&pump.min_off),
            },
            "uncertainty": {
                "demand_rate": readable(&uncertainty.demand_rate),
                "volume": readable(&uncertainty.volume),
                "time": readable(&uncertainty.time),
                "margin": uncertainty.margin.to_string(),
            },
            "demand": { "segments": segments.collect::<Vec<_>>() },
            "grid": { "step": readable(step) },
        })
        .serialize(out)
    }
}

/// Goes through the model file's reader, so that it passes the same checks.
impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Model, D::Error> {
        let mut keys = serde_json::Map::deserialize(input)?;
        keys.retain(|_, value| !value.is_null());
        let text = toml::to_string(&keys).map_err(|error| D::Error::custom(format!("in `model`: {error}")))?;
        Model::read(&Source::new(&text)).map_err(|error| D::Error::custom(format!("in `model`: {error}")))
    }
}
