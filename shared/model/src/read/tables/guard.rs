//! The `[guard]` table.

use pumpsynth_qe::readable;
use serde_json::{Value, json};

use crate::model::guard::GuardDemand;
use crate::read::error::ModelError;
use crate::read::field::Table;

const KEYS: [&str; 3] = ["demand", "factor", "surge"];

pub(crate) fn read(root: &Table<'_>) -> Result<Option<GuardDemand>, ModelError> {
    let Some(table) = root.optional_table("guard", &KEYS)? else {
        return Ok(None);
    };
    let Some((key, field)) = table.one_of(&KEYS)? else {
        let complaint = "must have a `demand` or a `factor`, or under levels a `surge`";
        return Err(table.field().error(complaint));
    };
    Ok(Some(match key {
        "demand" => GuardDemand::Rate(field.non_negative()?),
        "factor" => GuardDemand::Factor(field.positive()?),
        _surge => GuardDemand::Surge(field.positive()?),
    }))
}

pub(crate) fn store(demand: &GuardDemand) -> Value {
    let (key, value) = demand.key_and_value();
    json!({ key: readable(value) })
}
