//! The `[uncertainty]` table.

use num_traits::{One, Zero};
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::control::Policy;
use crate::model::pump::Pump;
use crate::model::uncertainty::{Margin, Uncertainty};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::stored::{if_given, unless_zero, without_nulls};
use crate::read::tables::station;

const KEYS: [&str; 7] = [
    "demand_rate",
    "demand_share",
    "pump_rate",
    "volume",
    "time",
    "clock",
    "margin",
];

pub(crate) fn read<'a>(
    root: &Table<'a>,
    pump: &Pump,
    policy: Policy,
    source: &Source<'a>,
) -> Result<Uncertainty, ModelError> {
    let table = root.optional_table("uncertainty", &KEYS)?;
    let field = |key: &str| table.as_ref()?.optional(key);
    let amount = |key: &str| match &table {
        Some(table) => table.amount(key),
        None => Ok(Rational::zero()),
    };
    let mut errors = Uncertainty {
        demand_rate: amount("demand_rate")?,
        demand_share: amount("demand_share")?,
        pump_rate: amount("pump_rate")?,
        volume: amount("volume")?,
        time: amount("time")?,
        clock: None,
        margin: Margin::Bound,
    };
    if let Some(share) = field("demand_share") {
        let must_be = "at most 1 (5% is written 0.05)";
        share.number_that(|share| *share <= Rational::one(), must_be)?;
    }
    if let Some(error) = field("pump_rate") {
        let least = station::least_added_flow(&pump.station);
        let name = match least == pump.rate {
            true => "`pump.rate`",
            false => "the least that a pump adds to the flow",
        };
        let must_be = format!("less than {name}, {}", readable(&least));
        error.number_that(|error| *error < least, &must_be)?;
    }
    let flag = root.flag("--margin", source.margin);
    if let Some(margin) = flag.or_else(|| field("margin")) {
        match policy {
            Policy::Plan => errors.margin = read_margin(&margin, pump, &errors.time)?,
            // Levels use no margin, so it need only be well written.
            Policy::Levels => drop(read_margin(&margin, pump, &Rational::zero())?),
        }
    }
    Ok(errors)
}

/// `uncertainty.clock`, which is read once the period is known.
pub(crate) fn read_clock(
    root: &Table<'_>,
    period: &Rational,
) -> Result<Option<Rational>, ModelError> {
    let Some(table) = root.optional_table("uncertainty", &KEYS)? else {
        return Ok(None);
    };
    table.read_optional("clock", |clock| clock.time_within(period))
}

fn read_margin(field: &Field<'_>, pump: &Pump, slip: &Rational) -> Result<Margin, ModelError> {
    let can_swap_switches = slip + slip > *(&pump.min_on).min(&pump.min_off);
    match field.word().as_deref() {
        Some("bound") => Ok(Margin::Bound),
        Some("worst-case") if can_swap_switches => Err(field.error(
            "cannot be \"worst-case\" unless `pump.min_on` and `pump.min_off` are at least twice \
             `uncertainty.time`: otherwise errors could swap the order of two switches",
        )),
        Some("worst-case") => Ok(Margin::WorstCase),
        Some(_) => Err(field.error("must be a number, \"bound\" or \"worst-case\"")),
        None => field.non_negative().map(Margin::Fixed),
    }
}

pub(crate) fn store(errors: &Uncertainty) -> Value {
    without_nulls(json!({
        "demand_rate": readable(&errors.demand_rate),
        "demand_share": unless_zero(&errors.demand_share),
        "pump_rate": unless_zero(&errors.pump_rate),
        "volume": readable(&errors.volume),
        "time": readable(&errors.time),
        "clock": if_given(&errors.clock),
        "margin": errors.margin.to_string(),
    }))
}
