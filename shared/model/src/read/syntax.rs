//! Parsing the model's TOML, with advice on the slips that people make when they paste.

use toml::de::{DeTable, DeValue};

use crate::read::error::{ModelError, Place};

/// The spaces, quotes and dashes that a word processor puts in place of plain ones.
const TYPOGRAPHIC: &str = "\u{a0}\u{200b}\u{202f}“”‘’−–";

pub(super) fn parse(text: &str) -> Result<DeValue<'_>, ModelError> {
    let table = DeTable::parse(text).map_err(|error| {
        let place = error.span().map_or(Place::Elsewhere, Place::Model);
        let advice = error.span().and_then(|span| advice(text, span.start));
        let advice = advice.unwrap_or_default();
        place.error(format!("not valid TOML: {}{advice}", error.message()))
    })?;
    Ok(DeValue::Table(table.into_inner()))
}

/// Words to add to the message for an error at this byte.
fn advice(text: &str, position: usize) -> Option<String> {
    if is_decimal_comma(text, position) {
        return Some("; write decimals with a point".to_owned());
    }
    let lines_before = text.get(..position)?.matches('\n').count();
    let line = text.lines().nth(lines_before)?;
    let typographic = line.chars().find(|typed| TYPOGRAPHIC.contains(*typed))?;
    Some(format!(
        "; retype the character U+{:04X} as a plain space, quote or minus",
        u32::from(typographic)
    ))
}

/// Whether this byte is a comma between two digits.
fn is_decimal_comma(text: &str, position: usize) -> bool {
    let Some(before) = position.checked_sub(1) else {
        return false;
    };
    let around = text.as_bytes().get(before..=position + 1);
    matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']))
}
