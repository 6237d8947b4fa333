//! The `[control]` table.

use pumpsynth_feedback::Problem;
use pumpsynth_qe::{Int, Rational, readable};
use serde_json::{Value, json};

use crate::model::control::Policy;
use crate::model::pump::Pump;
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::tables::price_file::OpenedPrices;
use crate::read::tables::tariff;

const KEYS: [&str; 2] = ["policy", "step"];

/// The first key that asks for something which only levels can do.
pub(crate) fn key_for_levels<'a>(
    root: &Table<'a>,
    prices: Option<&OpenedPrices<'a>>,
) -> Option<Field<'a>> {
    let field = |table: &str, key: &str| root.optional(table)?.key(key);
    let is_not = |plain: i32| {
        move |field: &Field<'_>| {
            field
                .number()
                .is_ok_and(|number| number != Int::from(plain).into())
        }
    };
    let is_curve = |field: &Field<'_>| field.rows().is_ok();
    let keys = [
        field("guard", "surge"),
        field("pump", "count").filter(is_not(1)),
        field("pump", "standby").filter(is_not(0)),
        field("pump", "stages"),
        field("pump", "rate").filter(is_curve),
        field("pump", "power").filter(is_curve),
        field("pump", "direction").filter(|field| field.word().as_deref() == Some("out")),
        field("tank", "area"),
        field("tank", "shape"),
        field("demand", "level"),
        field("demand", "pumps"),
        field("cost", "peak").filter(is_not(0)),
        field("cost", "prices"),
        field("cost", "means"),
        field("cost", "tariff").and_then(|list| tariff::calendar_key(&list)),
        prices.and_then(OpenedPrices::calendar_key),
    ];
    keys.into_iter().flatten().next()
}

/// The policy that is stated, or else the one that the other keys need.
pub(crate) fn read_policy<'a>(
    root: &Table<'a>,
    prices: Option<&OpenedPrices<'a>>,
    source: &Source<'a>,
) -> Result<Policy, ModelError> {
    let table = root.optional_table("control", &KEYS)?;
    let field = |key: &str| table.as_ref()?.optional(key);
    let for_levels = key_for_levels(root, prices);
    let stated = root
        .flag("--policy", source.policy)
        .or_else(|| field("policy"));
    let Some(stated) = stated else {
        let needs_levels = for_levels.is_some() || field("step").is_some();
        return Ok(if needs_levels {
            Policy::Levels
        } else {
            Policy::Plan
        });
    };
    match (stated.word().as_deref(), for_levels) {
        (Some("plan"), None) => Ok(Policy::Plan),
        (Some("plan"), Some(key)) if key.rows().is_ok() => {
            Err(key.error("is a list, which needs the policy \"levels\""))
        }
        (Some("plan"), Some(key)) => Err(key.error("needs the policy \"levels\", and not a plan")),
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
    let longest = step * &most;
    if pump.least_times().iter().all(|time| **time <= longest) {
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
