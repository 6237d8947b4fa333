//! The `[units]` table.

use pumpsynth_logs::Unit;
use serde_json::{Value, json};

use crate::model::units::Units;
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::stored::without_nulls;

const KEYS: [&str; 2] = ["volume", "time"];
/// Names become labels in pages and in code, so they stay short and on one line.
const MAX_NAME_BYTES: usize = 40;

pub(crate) fn read(root: &Table<'_>) -> Result<Units, ModelError> {
    let Some(table) = root.optional_table("units", &KEYS)? else {
        return Ok(Units::default());
    };
    let volume = table.read_optional("volume", |field| {
        let kind = r#"volume, like "m3", "L", "gal" or "ft3""#;
        unit_that(&field, |unit| unit.seconds().is_none(), kind)
    })?;
    let time = table.read_optional("time", |field| {
        let kind = r#"time, like "s", "min", "h" or "d""#;
        unit_that(&field, |unit| unit.litres().is_none(), kind)
    })?;
    Ok(Units { volume, time })
}

/// A unit that passes a test, described as in "a unit of ...".
pub(crate) fn unit_that(
    field: &Field<'_>,
    passes: impl Fn(&Unit) -> bool,
    kind: &str,
) -> Result<Unit, ModelError> {
    let name = field.text()?;
    let is_label = name.len() <= MAX_NAME_BYTES && !name.contains(char::is_control);
    if is_label && let Some(unit) = Unit::parse(name).filter(passes) {
        return Ok(unit);
    }
    Err(field.error(format!("must be a unit of {kind}")))
}

pub(crate) fn store(units: &Units) -> Option<Value> {
    let is_named = units.volume.is_some() || units.time.is_some();
    is_named.then(|| without_nulls(json!({ "volume": units.volume(), "time": units.time() })))
}
