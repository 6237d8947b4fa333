//! The `[pump]` table.

use pumpsynth_qe::readable;
use serde_json::{Value, json};

use crate::model::control::Policy;
use crate::model::pump::{MAX_ACTIVATIONS, Pump};
use crate::read::error::ModelError;
use crate::read::field::Table;
use crate::read::source::Source;
use crate::read::stored::without_nulls;
use crate::read::tables::station;

const KEYS: [&str; 9] = [
    "rate",
    "power",
    "activations",
    "min_on",
    "min_off",
    "count",
    "standby",
    "stages",
    "direction",
];
/// Under levels they only bound a mean, which takes no search.
const MAX_MEAN_STARTS: usize = 10_000;

pub(crate) fn read<'a>(
    root: &Table<'a>,
    policy: Policy,
    source: &Source<'a>,
) -> Result<Pump, ModelError> {
    let table = root.required("pump")?.table(&KEYS)?;
    let flag = root.flag("--activations", source.activations);
    let activations = match (flag.or_else(|| table.optional("activations")), policy) {
        (Some(field), Policy::Plan) => field.count_in(1..=MAX_ACTIVATIONS)?,
        (None, Policy::Plan) => table
            .required("activations")?
            .count_in(1..=MAX_ACTIVATIONS)?,
        (Some(field), Policy::Levels) => field.count_in(1..=MAX_MEAN_STARTS)?,
        (None, Policy::Levels) => 0,
    };
    let station = station::read(&table)?;
    let first = &station.stages[0];
    Ok(Pump {
        activations,
        rate: first.rate.0[0].clone(),
        power: first.power.as_ref().map(|power| power.0[0].clone()),
        min_on: table.required("min_on")?.non_negative()?,
        min_off: table.required("min_off")?.non_negative()?,
        station,
    })
}

pub(crate) fn store(pump: &Pump) -> Value {
    let mut keys = station::store(&pump.station);
    keys["activations"] = json!((pump.activations > 0).then_some(pump.activations));
    keys["min_on"] = json!(readable(&pump.min_on));
    keys["min_off"] = json!(readable(&pump.min_off));
    without_nulls(keys)
}
