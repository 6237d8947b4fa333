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
    let mut given = (KEYS.into_iter()).filter_map(|key| Some((key, table.optional(key)?)));
    let Some((key, field)) = given.next() else {
        let complaint = "must have a `demand` or a `factor`, or under levels a `surge`";
        return Err(table.field().error(complaint));
    };
    if let Some((_, other)) = given.next() {
        return Err(other.error(format!("and `guard.{key}` cannot both be given")));
    }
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
