//! The rows of `cost.tariff`, which cover the period, or else each kind of day.

use pumpsynth_logs::DaySet;
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::cost::TariffStep;
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::size::MAX_ROWS;

const CALENDAR_KEYS: [&str; 2] = ["days", "months"];

/// A day's steps for each kind of day.
pub(super) type Kinds = Vec<(DaySet, Vec<TariffStep>)>;

/// The first `days` or `months` in any row.
pub(super) fn calendar_key<'a>(list: &Field<'a>) -> Option<Field<'a>> {
    let of_row = |row: &Field<'a>| CALENDAR_KEYS.iter().find_map(|key| row.key(key));
    list.rows().ok()?.iter().find_map(of_row)
}

/// Rows of `until` and `price` that cover the period.
pub(super) fn read_cycle(
    list: &Field<'_>,
    period: &Rational,
) -> Result<Vec<TariffStep>, ModelError> {
    let rows = rows(list)?;
    read_steps(&Vec::from_iter(&rows), period, "the period")
}

/// A row with no `days` holds on all of them, and likewise for `months`.
pub(super) fn read_kinds(list: &Field<'_>, day: &Rational) -> Result<Kinds, ModelError> {
    let rows = rows(list)?;
    let sets: Vec<DaySet> = rows.iter().map(read_set).collect::<Result<_, _>>()?;
    let holding = |weekday, month| {
        Vec::from_iter((0..rows.len()).filter(|index| sets[*index].contains(weekday, month)))
    };
    let mut kinds = Vec::new();
    for (kind, indices) in DaySet::group(holding) {
        let when = described(kind);
        if indices.is_empty() {
            return Err(list.error(format!("has no row for {when}")));
        }
        let rows = Vec::from_iter(indices.into_iter().map(|index| &rows[index]));
        let steps = read_steps(&rows, day, "the day").map_err(|mut error| {
            error.message += &format!(" (among the rows for {when})");
            error
        })?;
        kinds.push((kind, steps));
    }
    Ok(kinds)
}

fn described(kind: DaySet) -> String {
    match kind.months() {
        months if months == DaySet::ALL.months() => kind.days(),
        months => format!("{} in {months}", kind.days()),
    }
}

fn rows<'a>(list: &Field<'a>) -> Result<Vec<Table<'a>>, ModelError> {
    let keys = [["until", "price"], CALENDAR_KEYS].concat();
    let rows = list.some_rows(MAX_ROWS)?;
    rows.into_iter().map(|row| row.table(&keys)).collect()
}

fn read_set(row: &Table<'_>) -> Result<DaySet, ModelError> {
    let mut set = DaySet::ALL;
    if let Some(days) = row.optional("days") {
        let named = set.on_days(&days.written_rows()?.join(","));
        set = named.ok_or_else(|| days.error(r#"must name days, like "Mon-Fri" or "Sat, Sun""#))?;
    }
    if let Some(months) = row.optional("months") {
        let named = set.in_months(&months.written_rows()?.join(","));
        set = named.ok_or_else(|| months.error(r#"must name months, like "Jun-Sep""#))?;
    }
    Ok(set)
}

/// The rows must cover a `length`, which messages call `whole`.
fn read_steps(
    rows: &[&Table<'_>],
    length: &Rational,
    whole: &str,
) -> Result<Vec<TariffStep>, ModelError> {
    let mut steps = Vec::new();
    let mut end = Rational::default();
    for (index, row) in rows.iter().enumerate() {
        let until = row.required("until")?;
        until.time_after(&end, "prices")?;
        let must_be = format!("from 0 to {whole}, {}", readable(length));
        end = until.time_that(|until| until <= length, &must_be)?;
        if index + 1 == rows.len() {
            let must_be = format!(
                "{}, because the tariff must cover {whole}",
                readable(length)
            );
            until.time_that(|until| until == length, &must_be)?;
        }
        steps.push(TariffStep {
            until: end.clone(),
            price: row.required("price")?.number()?,
        });
    }
    Ok(TariffStep::joined(steps))
}

pub(super) fn store_step(step: &TariffStep) -> Value {
    json!({ "until": readable(&step.until), "price": readable(&step.price) })
}

/// Every row names its days, so that it is not taken for one of a cycle.
pub(super) fn store_kind(kind: DaySet, steps: &[TariffStep]) -> Vec<Value> {
    let mut rows = Vec::from_iter(steps.iter().map(store_step));
    for row in &mut rows {
        row["days"] = json!(kind.days());
        if kind.months() != DaySet::ALL.months() {
            row["months"] = json!(kind.months());
        }
    }
    rows
}
