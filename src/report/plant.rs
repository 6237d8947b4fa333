//! The model in words, as rows of a table.

use num_traits::Zero;
use pumpsynth_plant::{Model, Policy, Segment, TariffStep};
use pumpsynth_qe::{approximate, readable, rounded};

use crate::text::{capitalised, measured, quoted, units};

/// A list is cut after this many rows: a day in quarter hours.
const MAX_LISTED: usize = 96;

fn listed<Row>(rows: &[Row], separator: &str, show: impl Fn(&Row) -> String) -> String {
    let mut shown: Vec<String> = rows.iter().take(MAX_LISTED).map(show).collect();
    if rows.len() > MAX_LISTED {
        shown.push(format!(
            "and {} more, which are in the result file",
            rows.len() - MAX_LISTED
        ));
    }
    shown.join(separator)
}

fn segment(segment: &Segment) -> String {
    let mut bounds = Vec::new();
    if let Some(low) = &segment.low {
        bounds.push(format!("at least {}", readable(low)));
    }
    if let Some(high) = &segment.high {
        bounds.push(format!("at most {}", readable(high)));
    }
    let mut rate = readable(&segment.rate);
    if !bounds.is_empty() {
        rate += &format!(" ({})", bounds.join(" and "));
    }
    format!("{rate} until {}", readable(&segment.until))
}

/// A band's `low` and `high` bound no rate, so it is told by its totals.
fn demand(model: &Model) -> String {
    let Some((_, total)) = model.draw().pop().filter(|_| model.is_banded()) else {
        return listed(model.demand(), ", ", segment);
    };
    let [least, nominal, most] = total.map(|drawn| rounded(approximate(&drawn)));
    if model.policy() == Policy::Levels {
        return format!("from {least} to {most} in a cycle, and {nominal} on average");
    }
    let rate = |segment: &Segment| {
        let rate = measured(approximate(&segment.rate));
        format!("{rate} until {}", readable(&segment.until))
    };
    format!(
        "a band on the volume drawn since the reading, which comes to between {least} and {most} \
         in a cycle, and to {nominal} nominally. The nominal rate is {}",
        listed(model.demand(), ", ", rate)
    )
}

fn log(model: &Model) -> Option<String> {
    let logged = model.logged()?;
    let cycles = match model.policy() {
        Policy::Plan => format!(
            "{} complete cycle(s), of which the {} most ordinary are kept; {} skipped",
            logged.cycles, logged.kept, logged.skipped
        ),
        _ => format!(
            "{} complete cycle(s), and {} others",
            logged.cycles, logged.skipped
        ),
    };
    match model.log_column() {
        Some(column) if !column.is_empty() => Some(format!("{}: {cycles}", quoted(column))),
        _ => Some(cycles),
    }
}

fn tariff_step(step: &TariffStep) -> String {
    format!("{} until {}", readable(&step.price), readable(&step.until))
}

fn pump(model: &Model) -> String {
    let pump = model.pump();
    let station = model.station();
    let stage = |running: usize| {
        let stage = station.stage(running);
        let mut words = listed(stage.rate.values(), ", ", readable);
        if let Some(power) = &stage.power {
            words += &format!(" at a power of {}", listed(power.values(), ", ", readable));
        }
        words
    };
    let verb = if model.is_well() {
        "takes out"
    } else {
        "delivers"
    };
    let mut flow = format!("{verb} {}", stage(1));
    if station.count > 1 {
        flow = format!(
            "{} alike, {} of them spare; one {flow}",
            station.count, station.standby
        );
    }
    for running in 2..=station.duty() {
        flow += &format!("; {running} together {}", stage(running));
    }
    let starts = match (pump.activations, model.policy()) {
        (0, _) => String::new(),
        (most, Policy::Plan) => format!("at most {most} start(s) a cycle; "),
        (most, _) => format!("at most {most} start(s) a cycle on average; "),
    };
    format!("{flow}; {starts}{}", pump.least_times_in_words())
}

fn errors(model: &Model) -> String {
    let errors = model.uncertainty();
    let mut words = readable(&errors.demand_rate);
    if !errors.demand_share.is_zero() {
        words += &format!(" plus {} of the rate", readable(&errors.demand_share));
    }
    words += &format!(" in {}", model.words().demand);
    if !errors.pump_rate.is_zero() {
        words += &format!(", {} in the pump's flow", readable(&errors.pump_rate));
    }
    let [volume, time] = [&errors.volume, &errors.time].map(readable);
    words += &format!(", {volume} in the reading, {time} in each switch");
    if let Some(clock) = &errors.clock {
        words += &format!(", {} in the clock", readable(clock));
    }
    if model.policy() == Policy::Plan {
        words += &format!("; margin: {}", errors.margin);
    }
    words
}

/// The terms of the cost, or nothing for the usual one, the mean volume.
fn cost(model: &Model) -> String {
    let cost = model.cost();
    if cost.is_mean_volume() {
        return String::new();
    }
    let mut terms = Vec::new();
    if !cost.tariff.is_empty() {
        terms.push("energy at the tariff's price".to_owned());
    }
    if !cost.start.is_zero() {
        terms.push(format!("{} for each start", readable(&cost.start)));
    }
    if !cost.peak.is_zero() {
        terms.push(format!(
            "{} times each month's highest power",
            readable(&cost.peak)
        ));
    }
    if !cost.volume.is_zero() {
        terms.push(format!("{} times the mean volume", readable(&cost.volume)));
    }
    terms.join(", plus ")
}

/// Rows of a name and some words. What the model does not use has no row.
pub(super) fn rows(model: &Model) -> Vec<[String; 2]> {
    let tank = model.tank();
    let [min, max] = [&tank.min, &tank.max].map(readable);
    let guard = model
        .guard()
        .map(|demand| format!("for any {} {demand}", model.words().demand));
    let shape = model.shape().map(|shape| match shape.area() {
        Some(area) => format!("{} for a unit of level", readable(area)),
        None => listed(shape.rows(), ", ", |row| {
            format!(
                "{} at level {}",
                readable(&row.volume),
                readable(&row.level)
            )
        }),
    });
    let [vessel, flow] = [model.words().vessel, model.words().demand].map(capitalised);
    let rows = [
        ("Units", units(model)),
        (&vessel, format!("from {min} to {max}")),
        ("Shape", shape.unwrap_or_default()),
        ("Limits", listed(&tank.limits, "; ", ToString::to_string)),
        ("Pump", pump(model)),
        ("Errors", errors(model)),
        ("Log", log(model).unwrap_or_default()),
        (&flow, demand(model)),
        ("Guard", guard.unwrap_or_default()),
        ("Cost", cost(model)),
        ("Tariff", listed(&model.cost().tariff, ", ", tariff_step)),
    ];
    rows.into_iter()
        .filter(|(_, words)| !words.is_empty())
        .map(|(name, words)| [name.to_owned(), words])
        .collect()
}
