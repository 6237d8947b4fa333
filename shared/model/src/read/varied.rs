//! Setting keys by their names, and a text in which that can be done without the model's files.

use std::ops::Range;

use serde_json::{Value, json};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::read::error::{ModelError, Place};
use crate::read::source::Source;
use crate::read::syntax;

/// The place of a setting, which is on no line of the text.
pub(super) const NOWHERE: Range<usize> = usize::MAX..usize::MAX;

/// The source's text, with its settings.
pub(super) fn parse<'a>(source: &Source<'a>) -> Result<DeValue<'a>, ModelError> {
    let mut document = syntax::parse(source.text)?;
    for (key, number) in source.settings {
        let place = place_of(&mut document, key)?;
        *place = Spanned::new(NOWHERE, DeValue::String((*number).into()));
    }
    Ok(document)
}

/// Whether the text has a key. An error if it is none that can be set.
pub(super) fn has_key(text: &str, key: &str) -> Result<bool, ModelError> {
    let mut document = syntax::parse(text)?;
    Ok(place_of(&mut document, key)?.span() != NOWHERE)
}

/// The value of a key like `tank.limits[1].min`. What is missing on the way is added, as an empty table.
fn place_of<'d, 'a>(
    document: &'d mut DeValue<'a>,
    key: &'a str,
) -> Result<&'d mut Spanned<DeValue<'a>>, ModelError> {
    let refusal = |why: String| Place::Elsewhere.error(format!("`{key}` cannot be set: {why}"));
    let mut parts = key.split('.');
    let mut place = step(document, parts.next().unwrap_or_default()).map_err(refusal)?;
    for part in parts {
        place = step(place.get_mut(), part).map_err(refusal)?;
    }
    match place.get_ref() {
        DeValue::Array(_) => Err(refusal(format!(
            "it is a list; name a number in one of its rows, as in `{key}[1].KEY`"
        ))),
        DeValue::Table(_) if place.span() != NOWHERE => {
            Err(refusal("it is a table; name one of its keys".into()))
        }
        _ => Ok(place),
    }
}

/// One part of a key: a name, and perhaps a row in brackets. Rows count from 1, as in messages.
fn step<'d, 'a>(
    parent: &'d mut DeValue<'a>,
    part: &'a str,
) -> Result<&'d mut Spanned<DeValue<'a>>, String> {
    let (name, row) = match part.strip_suffix(']').and_then(|part| part.split_once('[')) {
        Some((name, row)) => (name, Some(row)),
        None => (part, None),
    };
    let table = match parent {
        DeValue::Table(table) => table,
        DeValue::Array(_) => return Err(format!("give a row before `{name}`, as in `[1].{name}`")),
        _ => return Err(format!("what comes before `{name}` is not a table")),
    };
    let empty = || Spanned::new(NOWHERE, DeValue::Table(DeTable::new()));
    let value = table
        .entry(Spanned::new(NOWHERE, name.into()))
        .or_insert_with(empty);
    let Some(row) = row else {
        return Ok(value);
    };
    let DeValue::Array(rows) = value.get_mut() else {
        return Err(format!("the model has no list `{name}`"));
    };
    let count = rows.len();
    let index = row.parse::<usize>().ok().and_then(|row| row.checked_sub(1));
    let found = index.and_then(|index| rows.get_mut(index));
    found.ok_or_else(|| format!("the rows of `{name}` go from 1 to {count}"))
}

/// The keys as they were written and set, with the `stored` model's tables in place of those that
/// name a file.
///
/// The stored model alone would not do. It has worked its defaults out, and a grid's step, for one,
/// must follow the tank.
pub(super) fn without_files(source: &Source<'_>, stored: &Value) -> Result<Value, ModelError> {
    let mut keys = as_json(&parse(source)?);
    if source.demand_file().or(source.log_file()).is_some() {
        keys["demand"] = stored["demand"].clone();
    }
    if source.price_file().is_some() {
        keys["cost"] = stored["cost"].clone();
    }
    // Every point has the same policy, or their values could not be compared.
    let is_levels = stored.get("control").is_some();
    keys["control"]["policy"] = json!(if is_levels { "levels" } else { "plan" });
    // A name is no part of a plant.
    if let Value::Object(keys) = &mut keys {
        keys.shift_remove("name");
    }
    Ok(keys)
}

/// Numbers and dates become text, which the reader takes too, so none passes through a float.
fn as_json(value: &DeValue<'_>) -> Value {
    match value {
        DeValue::String(text) => json!(text),
        DeValue::Integer(number) => json!(number.as_str()),
        DeValue::Float(number) => json!(number.as_str()),
        DeValue::Boolean(truth) => json!(truth),
        DeValue::Datetime(date) => json!(date.to_string()),
        DeValue::Array(rows) => rows.iter().map(|row| as_json(row.get_ref())).collect(),
        DeValue::Table(entries) => (entries.iter())
            .map(|(key, value)| (key.get_ref().to_string(), as_json(value.get_ref())))
            .collect(),
    }
}
