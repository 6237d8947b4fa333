//! The `[grid]` table.

use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational, readable};
use serde_json::{Value, json};

use crate::model::tank::Tank;
use crate::read::error::ModelError;
use crate::read::field::Table;
use crate::read::source::Source;

const KEYS: [&str; 1] = ["step"];
const MAX_STEPS_ACROSS_TANK: u32 = 30_000_000;
/// The default step gives at least this many steps across the tank.
const DEFAULT_STEPS_ACROSS_TANK: u32 = 100;

/// The grid's step.
pub(crate) fn read<'a>(
    root: &Table<'a>,
    tank: &Tank,
    source: &Source<'a>,
) -> Result<Rational, ModelError> {
    let table = root.optional_table("grid", &KEYS)?;
    let flag = root.flag("--step", source.step);
    let Some(field) = flag.or_else(|| table?.optional("step")) else {
        return Ok(default_step(&tank.height(), DEFAULT_STEPS_ACROSS_TANK));
    };
    let step = field.positive()?;
    if tank.height() > &step * Int::from(MAX_STEPS_ACROSS_TANK) {
        return Err(field.error(format!(
            "is too fine: there may be at most {MAX_STEPS_ACROSS_TANK} steps across the tank"
        )));
    }
    Ok(step)
}

pub(crate) fn store(step: &Rational) -> Value {
    json!({ "step": readable(step) })
}
