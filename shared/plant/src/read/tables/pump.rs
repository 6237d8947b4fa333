//! The `[pump]` table.

use num_traits::ToPrimitive;
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::control::Policy;
use crate::model::pump::Pump;
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::stored::{if_given, without_nulls};

const KEYS: [&str; 5] = ["rate", "power", "activations", "min_on", "min_off"];
const MAX_ACTIVATIONS: usize = 24;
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
        (Some(field), Policy::Plan) => read_activations(&field, MAX_ACTIVATIONS)?,
        (None, Policy::Plan) => read_activations(&table.required("activations")?, MAX_ACTIVATIONS)?,
        (Some(field), Policy::Levels) => read_activations(&field, MAX_MEAN_STARTS)?,
        (None, Policy::Levels) => 0,
    };
    Ok(Pump {
        activations,
        rate: table.required("rate")?.positive()?,
        power: table.read_optional("power", |power| power.positive())?,
        min_on: table.required("min_on")?.non_negative()?,
        min_off: table.required("min_off")?.non_negative()?,
    })
}

fn read_activations(field: &Field<'_>, most: usize) -> Result<usize, ModelError> {
    let as_count = |number: &Rational| {
        let count = number.numer().to_usize()?;
        (number.is_integer() && (1..=most).contains(&count)).then_some(count)
    };
    let must_be = format!("a whole number from 1 to {most}");
    let number = field.number_that(|number| as_count(number).is_some(), &must_be)?;
    Ok(as_count(&number).expect("it has passed that test"))
}

pub(crate) fn store(pump: &Pump) -> Value {
    without_nulls(json!({
        "rate": readable(&pump.rate),
        "power": if_given(&pump.power),
        "activations": (pump.activations > 0).then_some(pump.activations),
        "min_on": readable(&pump.min_on),
        "min_off": readable(&pump.min_off),
    }))
}
