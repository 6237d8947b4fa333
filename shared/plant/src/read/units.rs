//! The `[units]` table.

use pumpsynth_logs::Unit;

use crate::read::field::{Field, Table};
use crate::{ModelError, Units};

pub(super) fn read(root: &Table<'_>) -> Result<Units, ModelError> {
    let Some(field) = root.optional("units") else {
        return Ok(Units::default());
    };
    let table = field.table(&["volume", "time"])?;
    let is_volume = |unit: &Unit| unit.seconds().is_none();
    let is_time = |unit: &Unit| unit.litres().is_none();
    let volume = table.optional("volume").map(|field| {
        unit(
            &field,
            is_volume,
            r#"volume, like "m3", "L", "gal" or "ft3""#,
        )
    });
    let time = table
        .optional("time")
        .map(|field| unit(&field, is_time, r#"time, like "s", "min", "h" or "d""#));
    Ok(Units {
        volume: volume.transpose()?,
        time: time.transpose()?,
    })
}

/// A unit that passes a test, described as in "a unit of ...".
pub(super) fn unit(
    field: &Field<'_>,
    passes: impl Fn(&Unit) -> bool,
    kind: &str,
) -> Result<Unit, ModelError> {
    // Names become labels in pages and in code, so they stay short and on one line.
    const MAX_BYTES: usize = 40;
    let text = Some(field.text()?)
        .filter(|text| text.len() <= MAX_BYTES && !text.contains(char::is_control));
    text.and_then(Unit::parse)
        .filter(passes)
        .ok_or_else(|| field.error(format!("must be a unit of {kind}")))
}
