//! The `[units]` table.

use pumpsynth_logs::Unit;
use serde_json::{Value, json};

use crate::model::units::{LEVEL_UNITS, POWER_UNITS, Units};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::stored::without_nulls;

const KEYS: [&str; 5] = ["volume", "time", "currency", "level", "power"];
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
    let currency = table.read_optional("currency", |field| match field.text()? {
        name if is_label(name) => Ok(name.to_owned()),
        _ => Err(field.error(r#"must be a short label, like "EUR""#)),
    })?;
    let level = table.read_optional("level", |field| {
        let name = field.text()?.trim();
        let known = LEVEL_UNITS.into_iter().find(|unit| *unit == name);
        known.ok_or_else(|| field.error(format!("must be one of {}", LEVEL_UNITS.join(", "))))
    })?;
    let power = table.read_optional("power", |field| {
        let name = field.text()?.trim();
        let known = POWER_UNITS.into_iter().find(|(unit, _)| *unit == name);
        let names = POWER_UNITS.map(|(unit, _)| unit).join(", ");
        known.ok_or_else(|| field.error(format!("must be one of {names}")))
    })?;
    Ok(Units {
        volume,
        time,
        currency,
        level,
        power,
    })
}

fn is_label(name: &str) -> bool {
    name.len() <= MAX_NAME_BYTES && !name.contains(char::is_control)
}

/// The currency in a heading such as `Price (EUR/kWh)`: a sign, or a code of three capitals.
pub(crate) fn currency_in(heading: &str) -> Option<String> {
    let (before, _) = heading.split_once('/')?;
    let word = before.trim_end().rsplit([' ', '(', '[']).next()?;
    let is_code = word.len() == 3 && word.bytes().all(|letter| letter.is_ascii_uppercase());
    (is_code || ["€", "$", "£", "¥"].contains(&word)).then(|| word.to_owned())
}

/// A unit that passes a test, described as in "a unit of ...".
pub(crate) fn unit_that(
    field: &Field<'_>,
    passes: impl Fn(&Unit) -> bool,
    kind: &str,
) -> Result<Unit, ModelError> {
    let name = field.text()?;
    if is_label(name)
        && let Some(unit) = Unit::parse(name).filter(passes)
    {
        return Ok(unit);
    }
    Err(field.error(format!("must be a unit of {kind}")))
}

pub(crate) fn store(units: &Units) -> Option<Value> {
    let keys = json!({
        "volume": units.volume(),
        "time": units.time(),
        "currency": units.currency(),
        "level": units.level,
        "power": units.power(),
    });
    (*units != Units::default()).then(|| without_nulls(keys))
}
