//! A model's demand as it was read.

use pumpsynth_plant::{Holds, Model, Reading};
use pumpsynth_qe::{Rational, approximate, rounded};

use super::clock::Clock;
use super::layout::{inert, table};

/// A longer table shows only so many of its rows, evenly.
const MAX_ROWS: usize = 48;

fn figure(number: &Rational) -> String {
    rounded(approximate(number))
}

pub(super) fn labelled(number: String, unit: Option<&str>) -> String {
    unit.into_iter()
        .fold(number, |number, unit| format!("{number} {}", inert(unit)))
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", inert(name))
}

/// As `demand.holds` writes it.
pub(crate) fn holds_word(holds: Holds) -> &'static str {
    match holds {
        Holds::Volume => "volume",
        Holds::Total => "total",
        _ => "rate",
    }
}

/// In one line: what was taken from the demand's file, if there is one.
pub(crate) fn demand_summary(model: &Model) -> Option<String> {
    let reading = model.demand_reading()?;
    let [_, total, _] = model.drawn_in_cycle();
    let holds = match reading.holds {
        Holds::Volume => ", as volumes",
        Holds::Total => ", as a meter's count",
        _ => "",
    };
    let assumed = model
        .units()
        .rate()
        .filter(|_| reading.unit.is_none() && reading.holds == Holds::Rate);
    let assumed = assumed
        .map(|unit| format!(", taken as {}", inert(&unit)))
        .unwrap_or_default();
    let cycles = model.logged().map(|logged| {
        let from = if model.seeks_best_start() {
            format!("from {}, ", on_clock(model, 0.0))
        } else {
            String::new()
        };
        format!(
            "; {from}{} complete cycle(s), {} kept, {} skipped",
            logged.cycles, logged.kept, logged.skipped
        )
    });
    Some(format!(
        "column {}{holds}{assumed}; period {}; total {} a cycle{}",
        quoted(&reading.column),
        labelled(figure(model.period()), model.units().time()),
        labelled(figure(&total), model.units().volume()),
        cycles.unwrap_or_default()
    ))
}

fn on_clock(model: &Model, since_reading: f64) -> String {
    Clock::of(model).map_or_else(|| rounded(since_reading), |clock| clock.at(since_reading))
}

pub(crate) fn demand(model: &Model) -> String {
    let name = inert(model.name().unwrap_or("model"));
    format!(
        "{name}: the demand as read\n\n{}\n{}",
        table("", &facts(model)),
        draws(model)
    )
}

fn column(reading: &Reading) -> String {
    let sheet = reading
        .sheet
        .as_ref()
        .map(|sheet| format!(" of the sheet {}", quoted(sheet)));
    format!(
        "{}{}, {} row(s)",
        quoted(&reading.column),
        sheet.unwrap_or_default(),
        reading.rows
    )
}

fn values(model: &Model, reading: &Reading) -> String {
    let units = model.units();
    let (kind, own) = match reading.holds {
        Holds::Volume => (
            "the volume drawn in each row",
            units.volume().map(str::to_owned),
        ),
        Holds::Total => ("a meter's running count", units.volume().map(str::to_owned)),
        _ => ("rates", units.rate()),
    };
    let unit = match (reading.unit.as_ref().map(|unit| unit.name()), own) {
        (Some(named), Some(own)) if named != own => format!(" in {named}, converted to {own}"),
        (Some(named), _) => format!(" in {named}"),
        (None, Some(own)) => format!(" with no unit, taken as {own}"),
        (None, None) => String::new(),
    };
    inert(&format!("{kind}{unit}"))
}

fn facts(model: &Model) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    let mut row = |name: &str, value: String| rows.push([name.to_owned(), value]);
    let volume = |number: &Rational| labelled(figure(number), model.units().volume());
    if let Some(reading) = model.demand_reading() {
        row("Column", column(reading));
        row("Values", values(model, reading));
        let times: Vec<String> = reading
            .time_columns
            .iter()
            .map(|heading| quoted(heading))
            .collect();
        row(
            "Times",
            if times.is_empty() {
                "none; rows are `demand.interval` apart".into()
            } else {
                times.join(", ")
            },
        );
        reading
            .remarks
            .iter()
            .for_each(|remark| row("", inert(remark)));
    }
    let period = labelled(figure(model.period()), model.units().time());
    row(
        "Period",
        format!("{period}, from {} on the clock", on_clock(model, 0.0)),
    );
    if let Some(logged) = model.logged() {
        let kept = match logged.kept {
            kept if kept == logged.cycles => "all kept".to_owned(),
            1 => "of which the most ordinary one is kept".to_owned(),
            kept => format!("of which the {kept} most ordinary are kept"),
        };
        row("Cycles", format!("{} complete, {kept}", logged.cycles));
        row(
            "Skipped",
            format!(
                "{}, for a gap, a change of the clock or an end of the log",
                logged.skipped
            ),
        );
    }
    let [least, total, most] = model.drawn_in_cycle();
    row("Total", format!("{} a cycle", volume(&total)));
    if least != most {
        row(
            "",
            format!("the plan holds for {} to {}", figure(&least), volume(&most)),
        );
    }
    if let Some(reading) = model.price_reading() {
        row("Prices", column(reading));
        let prices = model.cost().tariff.iter().map(|band| &band.price);
        let ends = prices.clone().min().zip(prices.max());
        ends.inspect(|(low, high)| row("", format!("from {} to {}", figure(low), figure(high))));
    }
    rows
}

/// The band on the volume drawn since the reading.
fn draws(model: &Model) -> String {
    let draw = model.draw();
    let count = draw.len() - 1;
    let shown = count.min(MAX_ROWS);
    let rate = labelled(
        "Rate".to_owned(),
        model
            .units()
            .rate()
            .map(|unit| format!("({unit})"))
            .as_deref(),
    );
    let mut rows = vec![["Until", &rate, "Least", "Drawn", "Most"].map(String::from)];
    for row in 0..shown {
        let (from, [_, before, _]) = &draw[row * count / shown];
        let (until, [least, nominal, most]) = &draw[(row + 1) * count / shown];
        let rate = (nominal - before) / (until - from);
        rows.push([
            on_clock(model, approximate(until)),
            figure(&rate),
            figure(least),
            figure(nominal),
            figure(most),
        ]);
    }
    let thinned = if shown < count {
        format!(", at {shown} of {count} times")
    } else {
        String::new()
    };
    format!(
        "The nominal rate, and the volume drawn since the reading{thinned}:\n{}",
        table("  ", &rows)
    )
}
