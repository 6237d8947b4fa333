//! A model's demand as it was read.

use pumpsynth_plant::{Holds, Interpretation, LoggedCycles, Model, Policy};
use pumpsynth_qe::{Rational, approximate, rounded};

use super::clock::Clock;
use super::layout::{escaped, quoted, row, table};
use super::numbers::{in_unit, with_unit};

/// A longer table shows only so many of its rows, evenly.
const MAX_ROWS: usize = 48;

fn decimal(number: &Rational) -> String {
    rounded(approximate(number))
}

fn volume(model: &Model, number: &Rational) -> String {
    with_unit(&decimal(number), model.units().volume())
}

fn period(model: &Model) -> String {
    with_unit(&decimal(model.period()), model.units().time())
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
    let interpretation = model.demand_interpretation()?;
    let column = quoted(&interpretation.column);
    let mut line = match &interpretation.pumps[..] {
        [] => format!("column {column}"),
        pumps => format!("level {column} with {}", listed(pumps)),
    };
    line += match interpretation.holds {
        Holds::Volume => ", as volumes",
        Holds::Total => ", as a meter's count",
        _ => "",
    };
    if interpretation.holds == Holds::Rate
        && interpretation.unit.is_none()
        && interpretation.pumps.is_empty()
        && let Some(assumed) = model.units().rate()
    {
        line += &format!(", taken as {}", escaped(&assumed));
    }
    let [_, total, _] = model.drawn_in_cycle();
    let total = volume(model, &total);
    line += &format!("; period {}; total {total} a cycle", period(model));
    if let Some(logged) = model.logged() {
        line += "; ";
        if model.seeks_best_start() {
            line += &format!("from {}, ", on_clock(model, 0.0));
        }
        let LoggedCycles {
            cycles,
            kept,
            skipped,
            ..
        } = logged;
        line += &match model.policy() {
            Policy::Plan => format!("{cycles} complete cycle(s), {kept} kept, {skipped} skipped"),
            _ => {
                format!("{cycles} complete cycle(s), {skipped} with gaps or a change of the clock")
            }
        };
    }
    Some(line)
}

fn listed(headings: &[String]) -> String {
    Vec::from_iter(headings.iter().map(|heading| quoted(heading))).join(", ")
}

fn on_clock(model: &Model, since_reading: f64) -> String {
    Clock::of(model).map_or_else(|| rounded(since_reading), |clock| clock.at(since_reading))
}

/// The answer of `demand`.
pub(crate) fn demand(model: &Model) -> String {
    let name = escaped(model.name().unwrap_or("model"));
    format!(
        "{name}: the demand as read\n\n{}\n{}",
        table("", &facts(model)),
        band(model)
    )
}

/// Where in its file some data was found.
fn column(interpretation: &Interpretation) -> String {
    let mut words = quoted(&interpretation.column);
    if let Some(sheet) = &interpretation.sheet {
        words += &format!(" of the sheet {}", quoted(sheet));
    }
    format!("{words}, {} row(s)", interpretation.rows)
}

/// What the column's values were taken to be, and in which unit.
fn values(model: &Model, interpretation: &Interpretation) -> String {
    if !interpretation.pumps.is_empty() {
        let found = if model.station().empties {
            "inflow"
        } else {
            "demand"
        };
        let pumps = listed(&interpretation.pumps);
        return format!("levels; the {found} is their balance with {pumps}");
    }
    let kind = match interpretation.holds {
        Holds::Volume => "the volume drawn in each row",
        Holds::Total => "a meter's running count",
        _ => "rates",
    };
    let own = match interpretation.holds {
        Holds::Volume | Holds::Total => model.units().volume().map(str::to_owned),
        _ => model.units().rate(),
    };
    let unit = match (interpretation.unit.as_ref().map(|unit| unit.name()), own) {
        (Some(named), Some(own)) if named != own => format!(" in {named}, converted to {own}"),
        (Some(named), _) => format!(" in {named}"),
        (None, Some(own)) => format!(" with no unit, taken as {own}"),
        (None, None) => String::new(),
    };
    escaped(&format!("{kind}{unit}"))
}

fn facts(model: &Model) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    if let Some(interpretation) = model.demand_interpretation() {
        rows.extend(file_rows(model, interpretation));
    }
    let cycle = format!(
        "{}, from {} on the clock",
        period(model),
        on_clock(model, 0.0)
    );
    rows.push(row("Period", cycle));
    if let Some(logged) = model.logged() {
        rows.extend(log_rows(logged));
    }
    let [least, total, most] = model.drawn_in_cycle();
    rows.push(row("Total", format!("{} a cycle", volume(model, &total))));
    if least != most {
        let range = format!("{} to {}", decimal(&least), volume(model, &most));
        let lead = match model.policy() {
            Policy::Plan => "the plan holds for",
            _ => "cycles draw",
        };
        rows.push(row("", format!("{lead} {range}")));
    }
    if let Some(interpretation) = model.price_interpretation() {
        rows.push(row("Prices", column(interpretation)));
        rows.extend(interpretation.remarks.iter().map(|it| row("", escaped(it))));
        let prices = || model.cost().tariff.iter().map(|step| &step.price);
        if let (Some(low), Some(high)) = (prices().min(), prices().max()) {
            let range = format!("from {} to {}", decimal(low), decimal(high));
            rows.push(row("", range));
        }
    }
    rows
}

/// How the demand's file was read.
fn file_rows(model: &Model, interpretation: &Interpretation) -> Vec<[String; 2]> {
    let times = if interpretation.time_columns.is_empty() {
        "none; rows are `demand.interval` apart".into()
    } else {
        listed(&interpretation.time_columns)
    };
    let mut rows = vec![
        row("Column", column(interpretation)),
        row("Values", values(model, interpretation)),
        row("Times", times),
    ];
    for remark in &interpretation.remarks {
        rows.push(row("", escaped(remark)));
    }
    rows
}

/// Which of a log's cycles the band holds.
fn log_rows(logged: &LoggedCycles) -> [[String; 2]; 2] {
    let kept = match logged.kept {
        kept if kept == logged.cycles => "all kept".to_owned(),
        1 => "of which the most ordinary one is kept".to_owned(),
        kept => format!("of which the {kept} most ordinary are kept"),
    };
    let causes = "for a gap, a change of the clock or an end of the log";
    [
        row("Cycles", format!("{} complete, {kept}", logged.cycles)),
        row("Skipped", format!("{}, {causes}", logged.skipped)),
    ]
}

/// The band on the volume drawn since the reading, as a table.
fn band(model: &Model) -> String {
    let corners = model.draw();
    let count = corners.len() - 1;
    let shown = count.min(MAX_ROWS);
    let rate = in_unit("Rate", model.units().rate().as_deref());
    let mut rows = vec![["Until", &rate, "Least", "Drawn", "Most"].map(String::from)];
    for index in 0..shown {
        // Where the table is thinned, a row spans several segments and has their mean rate.
        let (from, [_, before, _]) = &corners[index * count / shown];
        let (until, [least, nominal, most]) = &corners[(index + 1) * count / shown];
        let rate = (nominal - before) / (until - from);
        rows.push([
            on_clock(model, approximate(until)),
            decimal(&rate),
            decimal(least),
            decimal(nominal),
            decimal(most),
        ]);
    }
    let mut heading = match model.policy() {
        Policy::Plan => "The nominal rate, and the volume drawn since the reading".to_owned(),
        _ => "The nominal rate, and the volume drawn since the cycle began".to_owned(),
    };
    if shown < count {
        heading += &format!(", at {shown} of {count} times");
    }
    format!("{heading}:\n{}", table("  ", &rows))
}
