//! The `[control]` table.

use pumpsynth_feedback::Problem;
use pumpsynth_qe::{Int, Rational, readable};
use serde_json::{Value, json};

use crate::model::control::Policy;
use crate::model::pump::Pump;
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::tables::guard;

const KEYS: [&str; 2] = ["policy", "step"];

/// The policy that is stated, or else the one that the other keys need.
pub(crate) fn read_policy<'a>(root: &Table<'a>, source: &Source<'a>) -> Result<Policy, ModelError> {
    let table = root.optional_table("control", &KEYS)?;
    let field = |key: &str| table.as_ref()?.optional(key);
    let surge = guard::surge(root)?;
    let stated = root
        .flag("--policy", source.policy)
        .or_else(|| field("policy"));
    let Some(stated) = stated else {
        let needs_levels = surge.is_some() || field("step").is_some();
        return Ok(if needs_levels {
            Policy::Levels
        } else {
            Policy::Plan
        });
    };
    match (stated.word().as_deref(), surge) {
        (Some("plan"), None) => Ok(Policy::Plan),
        (Some("plan"), Some(surge)) => {
            Err(surge.error("needs the policy \"levels\"; a plan takes `guard.factor`"))
        }
        (Some("levels"), _) => Ok(Policy::Levels),
        _ => Err(stated.error("must be \"plan\" or \"levels\"")),
    }
}

/// `control.step`, if it is given.
pub(crate) fn read_step(
    root: &Table<'_>,
    period: &Rational,
) -> Result<Option<Rational>, ModelError> {
    match root.optional_table("control", &KEYS)? {
        Some(table) => table.read_optional("step", |step| dividing(&step, period)),
        None => Ok(None),
    }
}

fn dividing(field: &Field<'_>, period: &Rational) -> Result<Rational, ModelError> {
    let rows = period / field.duration()?;
    let most = Int::from(Problem::MAX_ROWS as u64);
    if rows > most.clone().into() {
        return Err(field.error(format!(
            "is too fine: a table may have at most {most} rows, which are {} long",
            readable(&(period / &most))
        )));
    }
    let must_be = format!(
        "a whole part of the period, such as \"{}\"",
        readable(&(period / rows.round().max(Int::from(1).into())))
    );
    field.time_that(|_| rows.is_integer(), &must_be)
}

/// Refuses least times that last for more rows than a tuning can hold.
pub(crate) fn check_least_times(
    root: &Table<'_>,
    pump: &Pump,
    step: &Rational,
) -> Result<(), ModelError> {
    let most = Int::from(Problem::MAX_ROWS as u64);
    if (&pump.min_on).max(&pump.min_off) <= &(step * &most) {
        return Ok(());
    }
    Err(root.required("pump")?.error(format!(
        "has a least run or rest that is too long: it may last at most {most} rows of {}",
        readable(step)
    )))
}

/// Releases that know no levels refuse this table, and so the whole result.
pub(crate) fn store(step: &Rational) -> Value {
    json!({ "policy": "levels", "step": readable(step) })
}
