//! A model inside a result: the keys of the model file, with every number as a string.
//!
//! A key that the first release did not have is written only where it is used. That release then
//! opens every result that it can read rightly, and refuses the others for their unknown keys.

use num_traits::Zero;
use pumpsynth_qe::{Rational, readable};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use serde_json::{Value, json};

use crate::model::band::{BandRow, DrawBand, Peak};
use crate::model::cycle::Start;
use crate::{
    Cost, GuardDemand, Limit, LoggedCycle, LoggedCycles, Model, Segment, Source, TariffStep,
};

/// The table without its keys that have no value.
fn used(mut table: Value) -> Value {
    if let Value::Object(keys) = &mut table {
        keys.retain(|_, value| !value.is_null());
    }
    table
}

fn if_given(number: &Option<Rational>) -> Option<String> {
    number.as_ref().map(readable)
}

fn unless_zero(number: &Rational) -> Option<String> {
    (!number.is_zero()).then(|| readable(number))
}

fn unless_empty<T>(rows: &[T], write: fn(&T) -> Value) -> Option<Vec<Value>> {
    (!rows.is_empty()).then(|| rows.iter().map(write).collect())
}

fn segment(segment: &Segment) -> Value {
    used(json!({
        "until": readable(&segment.until),
        "rate": readable(&segment.rate),
        "low": if_given(&segment.low),
        "high": if_given(&segment.high),
    }))
}

fn band_row(row: &BandRow) -> Value {
    json!({
        "until": readable(&row.until),
        "least": readable(&row.least),
        "mean": readable(&row.mean),
        "most": readable(&row.most),
    })
}

fn spaced(numbers: &[f64]) -> String {
    numbers
        .iter()
        .map(f64::to_string)
        .collect::<Vec<_>>()
        .join(" ")
}

fn sample(cycle: &LoggedCycle) -> Value {
    json!({ "date": cycle.date, "kept": cycle.kept, "drawn": spaced(&cycle.drawn) })
}

fn logged(logged: &LoggedCycles) -> Value {
    json!({
        "cycles": logged.cycles,
        "skipped": logged.skipped,
        "kept": logged.kept,
        "times": spaced(&logged.times),
        "samples": unless_empty(&logged.samples, sample),
    })
}

fn draw_band(band: &DrawBand) -> Value {
    used(json!({
        "start": readable(&band.start),
        "rows": unless_empty(&band.rows, band_row),
        "logged": band.logged.as_ref().map(logged),
    }))
}

fn peak(peak: &Peak) -> Value {
    used(json!({ "until": readable(&peak.until), "rate": readable(&peak.rate), "seen": peak.seen }))
}

fn demand(model: &Model) -> Value {
    used(json!({
        "segments": unless_empty(&model.demand, segment).filter(|_| !model.is_banded()),
        "bands": unless_empty(&model.bands, draw_band),
        "peaks": unless_empty(&model.peaks, peak),
        "source": Some(&model.log_keys).filter(|keys| !keys.is_empty()),
    }))
}

fn guard(demand: &GuardDemand) -> Value {
    match demand {
        GuardDemand::Rate(rate) => json!({ "demand": readable(rate) }),
        GuardDemand::Factor(factor) => json!({ "factor": readable(factor) }),
    }
}

fn limit(limit: &Limit) -> Value {
    used(json!({
        "from": readable(&limit.from),
        "until": readable(&limit.until),
        "min": if_given(&limit.min),
        "max": if_given(&limit.max),
    }))
}

fn band(band: &TariffStep) -> Value {
    json!({ "until": readable(&band.until), "price": readable(&band.price) })
}

fn cost(cost: &Cost) -> Value {
    used(json!({
        "tariff": unless_empty(&cost.tariff, band),
        "start": readable(&cost.start),
        "volume": readable(&cost.volume),
    }))
}

fn cycle(start: &Start) -> Option<Value> {
    match start {
        Start::At(time) => unless_zero(time).map(|time| json!({ "start": time })),
        Start::Best { step } => Some(used(json!({ "start": "best", "step": if_given(step) }))),
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Model {
            tank,
            pump,
            uncertainty,
            ..
        } = self;
        let mut keys = json!({
            "name": self.name,
            "tank": used(json!({
                "min": readable(&tank.min),
                "max": readable(&tank.max),
                "limits": unless_empty(&tank.limits, limit),
            })),
            "pump": used(json!({
                "rate": readable(&pump.rate),
                "power": if_given(&pump.power),
                "activations": pump.activations,
                "min_on": readable(&pump.min_on),
                "min_off": readable(&pump.min_off),
            })),
            "uncertainty": used(json!({
                "demand_rate": readable(&uncertainty.demand_rate),
                "demand_share": unless_zero(&uncertainty.demand_share),
                "pump_rate": unless_zero(&uncertainty.pump_rate),
                "volume": readable(&uncertainty.volume),
                "time": readable(&uncertainty.time),
                "margin": uncertainty.margin.to_string(),
            })),
            "demand": demand(self),
            "grid": { "step": readable(&self.step) },
        });
        if self.units.volume.is_some() || self.units.time.is_some() {
            keys["units"] =
                used(json!({ "volume": self.units.volume(), "time": self.units.time() }));
        }
        if let Some(demand) = &self.guard {
            keys["guard"] = guard(demand);
        }
        if !self.cost.is_mean_volume() {
            keys["cost"] = cost(&self.cost);
        }
        if let Some(cycle) = cycle(&self.start) {
            keys["cycle"] = cycle;
        }
        keys.serialize(out)
    }
}

impl Model {
    /// The model as a file that names no other: segments, bands and prices are written out.
    pub fn to_toml(&self) -> String {
        toml::to_string(&used(json!(self)))
            .expect("a model has only tables, text, counts and truths")
    }
}

/// Goes through the model file's reader, so that it passes the same checks.
impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Model, D::Error> {
        let mut keys = serde_json::Map::deserialize(input)?;
        keys.retain(|_, value| !value.is_null());
        let text = toml::to_string(&keys)
            .map_err(|error| D::Error::custom(format!("in `model`: {error}")))?;
        Model::read(&Source::new(&text))
            .map_err(|error| D::Error::custom(format!("in `model`: {error}")))
    }
}
