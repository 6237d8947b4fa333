//! The `[guard]` table.

use pumpsynth_qe::readable;
use serde_json::{Value, json};

use crate::model::guard::GuardDemand;
use crate::read::error::ModelError;
use crate::read::field::Table;

const KEYS: [&str; 2] = ["demand", "factor"];

pub(crate) fn read(root: &Table<'_>) -> Result<Option<GuardDemand>, ModelError> {
    let Some(table) = root.optional_table("guard", &KEYS)? else {
        return Ok(None);
    };
    match (table.optional("demand"), table.optional("factor")) {
        (Some(rate), None) => Ok(Some(GuardDemand::Rate(rate.non_negative()?))),
        (None, Some(factor)) => Ok(Some(GuardDemand::Factor(factor.positive()?))),
        (Some(_), Some(factor)) => Err(factor.error("and `guard.demand` cannot both be given")),
        (None, None) => Err(table.field().error("must have a `demand` or a `factor`")),
    }
}

pub(crate) fn store(demand: &GuardDemand) -> Value {
    match demand {
        GuardDemand::Rate(rate) => json!({ "demand": readable(rate) }),
        GuardDemand::Factor(factor) => json!({ "factor": readable(factor) }),
    }
}
