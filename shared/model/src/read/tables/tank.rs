//! The `[tank]` table.

use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use crate::model::shape::{Shape, ShapeRow};
use crate::model::tank::{Limit, Tank};
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::stored::{if_given, unless_empty, without_nulls};

pub(crate) const KEYS: [&str; 5] = ["min", "max", "limits", "area", "shape"];
const MAX_SHAPE_ROWS: usize = 1000;
const MAX_LIMITS: usize = 1000;

/// The tank without its limits by time of day, which need the period.
pub(crate) fn read(table: &Table<'_>) -> Result<Tank, ModelError> {
    let min = table.required("min")?.number()?;
    let must_be = format!("greater than `tank.min`, {}", readable(&min));
    let max = table
        .required("max")?
        .number_that(|max| *max > min, &must_be)?;
    let shape = match table.one_of(&["area", "shape"])? {
        Some(("area", area)) => Some(Shape::with_area(area.positive()?)),
        Some((_shape, list)) => Some(read_shape(&list, [&min, &max])?),
        None => None,
    };
    Ok(Tank {
        min,
        max,
        limits: vec![],
        shape,
    })
}

fn read_shape(list: &Field<'_>, [min, max]: [&Rational; 2]) -> Result<Shape, ModelError> {
    let mut rows: Vec<ShapeRow> = Vec::new();
    for row in list.some_rows(MAX_SHAPE_ROWS)? {
        let row = row.table(&["level", "volume"])?;
        let rising = |key: &str, before: Option<&Rational>| match before {
            Some(before) => {
                let must_be = format!("above that of the row before, {}", readable(before));
                row.required(key)?
                    .number_that(|value| value > before, &must_be)
            }
            None => row.required(key)?.number(),
        };
        rows.push(ShapeRow {
            level: rising("level", rows.last().map(|last| &last.level))?,
            volume: rising("volume", rows.last().map(|last| &last.volume))?,
        });
    }
    let [bottom, top] = [&rows[0].volume, &rows[rows.len() - 1].volume];
    if bottom > min || top < max {
        let [bottom, top, min, max] = [bottom, top, min, max].map(readable);
        return Err(list.error(format!(
            "must cover the tank, from {min} to {max}, but its volumes go from {bottom} to {top}"
        )));
    }
    list.check_denominators(rows.iter().flat_map(|row| [&row.level, &row.volume]))?;
    Ok(Shape(rows))
}

pub(crate) fn read_limits(
    table: &Table<'_>,
    tank: &Tank,
    period: &Rational,
) -> Result<Vec<Limit>, ModelError> {
    let Some(list) = table.optional("limits") else {
        return Ok(vec![]);
    };
    let rows = list.rows()?;
    let count = rows.len();
    if count > MAX_LIMITS {
        return Err(list.error(format!(
            "may have at most {MAX_LIMITS} rows, but has {count}"
        )));
    }
    let limits = rows
        .into_iter()
        .map(|row| read_limit(row, tank, period))
        .collect::<Result<Vec<_>, _>>()?;
    let times = limits.iter().flat_map(|row| [&row.from, &row.until]);
    let volumes = limits.iter().flat_map(|row| [&row.min, &row.max]).flatten();
    list.check_denominators(times.chain(volumes))?;
    Ok(limits)
}

fn read_limit(row: Field<'_>, tank: &Tank, period: &Rational) -> Result<Limit, ModelError> {
    let row = row.table(&["from", "until", "min", "max"])?;
    let from = row.required("from")?.time_within(period)?;
    let until = row.required("until")?.time_within(period)?;

    let must_be = format!("at least `tank.min`, {}", readable(&tank.min));
    let max = row.read_optional("max", |max| {
        max.number_that(|max| *max >= tank.min, &must_be)
    })?;
    let (top, name) = match &max {
        Some(max) if *max <= tank.max => (max, "its `max`"),
        _ => (&tank.max, "`tank.max`"),
    };
    let must_be = format!("at most {name}, {}", readable(top));
    let min = row.read_optional("min", |min| min.number_that(|min| min <= top, &must_be))?;
    if min.is_none() && max.is_none() {
        return Err(row.field().error("must have a `min`, a `max` or both"));
    }
    Ok(Limit {
        from,
        until,
        min,
        max,
    })
}

pub(crate) fn store(tank: &Tank) -> Value {
    let area = tank.shape.as_ref().and_then(Shape::area);
    let shape = tank.shape.as_ref().filter(|_| area.is_none());
    let row =
        |row: &ShapeRow| json!({ "level": readable(&row.level), "volume": readable(&row.volume) });
    without_nulls(json!({
        "min": readable(&tank.min),
        "max": readable(&tank.max),
        "limits": unless_empty(&tank.limits, store_limit),
        "area": area.map(readable),
        "shape": shape.and_then(|shape| unless_empty(shape.rows(), row)),
    }))
}

fn store_limit(limit: &Limit) -> Value {
    without_nulls(json!({
        "from": readable(&limit.from),
        "until": readable(&limit.until),
        "min": if_given(&limit.min),
        "max": if_given(&limit.max),
    }))
}
