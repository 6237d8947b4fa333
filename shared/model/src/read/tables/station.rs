//! The keys of `[pump]` that say how many pumps there are, and what they deliver.

use pumpsynth_control::MAX_PUMPS;
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::station::{ByVolume, Stage, Station};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::stored::without_nulls;

/// The most values in a curve.
const MAX_VALUES: usize = 101;

pub(super) fn read(table: &Table<'_>) -> Result<Station, ModelError> {
    let count = table.read_optional("count", |count| count.count_in(1..=MAX_PUMPS))?;
    let count = count.unwrap_or(1);
    let standby = table.read_optional("standby", |field| match field.count_in(0..=MAX_PUMPS)? {
        standby if standby < count => Ok(standby),
        standby => Err(field.error(format!(
            "must be less than `pump.count`, {count}, which includes the spare pumps, but is {standby}"
        ))),
    })?;
    let empties = table.read_optional("direction", |field| match field.word().as_deref() {
        Some("in") => Ok(false),
        Some("out") => Ok(true),
        _ => Err(field.error(r#"must be "in" for a tank that is filled, or "out" for a well"#)),
    })?;
    let mut station = Station {
        count,
        standby: standby.unwrap_or(0),
        empties: empties.unwrap_or(false),
        stages: Vec::new(),
    };
    station.stages = match table.optional("stages") {
        Some(list) => read_stages(&list, table, &station)?,
        None => vec![read_stage(table)?],
    };
    Ok(station)
}

fn read_stage(table: &Table<'_>) -> Result<Stage, ModelError> {
    Ok(Stage {
        rate: read_by_volume(table.required("rate")?)?,
        power: table.read_optional("power", read_by_volume)?,
    })
}

fn read_by_volume(field: Field<'_>) -> Result<ByVolume, ModelError> {
    if field.rows().is_err() {
        return Ok(ByVolume(vec![field.positive()?]));
    }
    let rows = field.some_rows(MAX_VALUES)?;
    let values: Vec<Rational> = rows.iter().map(Field::positive).collect::<Result<_, _>>()?;
    field.check_denominators(values.iter())?;
    Ok(ByVolume(values))
}

fn read_stages(
    list: &Field<'_>,
    pump: &Table<'_>,
    station: &Station,
) -> Result<Vec<Stage>, ModelError> {
    let rows = list.some_rows(MAX_PUMPS)?;
    let [given, duty, count] = [rows.len(), station.duty(), station.count];
    if given > count {
        return Err(list.error(format!("has {given} rows, but `pump.count` is {count}")));
    }
    if given < duty {
        return Err(list.error(format!(
            "has {given} row(s), but needs one for each stage up to the {duty} pumps that may run"
        )));
    }
    let mut stages = Vec::new();
    for row in rows {
        let row = row.table(&["rate", "power"])?;
        let stage = read_stage(&row)?;
        if let Some(fewer) = stages.last() {
            check_order(&row, fewer, &stage)?;
        }
        stages.push(stage);
    }

    // `pump.rate` and `pump.power` are those of one pump, so they can only repeat the first row.
    let first = [Some(&stages[0].rate), stages[0].power.as_ref()];
    for (key, stated) in ["rate", "power"].into_iter().zip(first) {
        if let Some(field) = pump.optional(key)
            && Some(&read_by_volume(field.clone())?) != stated
        {
            return Err(field.error(format!(
                "differs from the first row of `pump.stages`; give the `{key}` of each stage there"
            )));
        }
    }
    Ok(stages)
}

fn check_order(row: &Table<'_>, fewer: &Stage, stage: &Stage) -> Result<(), ModelError> {
    if fewer.power.is_some() != stage.power.is_some() {
        let complaint = "must have a `power` if the row before has one, and else none";
        return Err(row.field().error(complaint));
    }
    let pairs = [
        ("rate", Some([&fewer.rate, &stage.rate])),
        (
            "power",
            fewer
                .power
                .as_ref()
                .zip(stage.power.as_ref())
                .map(Into::into),
        ),
    ];
    for (key, pair) in pairs {
        if pair.is_some_and(|[before, after]| least_gain(before, after) <= Rational::default()) {
            return Err(row.required(key)?.error(
                "must be above that of the row before at every volume: each row is the total of one \
                 more pump",
            ));
        }
    }
    Ok(())
}

fn least_gain(before: &ByVolume, after: &ByVolume) -> Rational {
    let shares = before.shares().chain(after.shares());
    let gains = shares.map(|share| after.at(&share) - before.at(&share));
    gains.min().unwrap_or_default()
}

/// The least that one more pump adds to the flow, at any stage and volume.
pub(super) fn least_added_flow(station: &Station) -> Rational {
    let rates = Vec::from_iter((0..=station.count).map(|running| station.stage(running).rate));
    let gains = rates
        .array_windows()
        .map(|[before, after]| least_gain(before, after));
    gains.min().unwrap_or_default()
}

/// What [`read`] makes the same station of.
pub(super) fn store(station: &Station) -> Value {
    let mut keys = match &station.stages[..] {
        [stage] => store_stage(stage),
        stages => json!({ "stages": Vec::from_iter(stages.iter().map(store_stage)) }),
    };
    keys["count"] = json!((station.count > 1).then_some(station.count));
    keys["standby"] = json!((station.standby > 0).then_some(station.standby));
    keys["direction"] = json!(station.empties.then_some("out"));
    keys
}

fn store_stage(stage: &Stage) -> Value {
    let stored = |values: &ByVolume| match values.values() {
        [value] => json!(readable(value)),
        values => json!(Vec::from_iter(values.iter().map(readable))),
    };
    without_nulls(json!({ "rate": stored(&stage.rate), "power": stage.power.as_ref().map(stored) }))
}
