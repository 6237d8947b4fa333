//! The model in words, as rows of a table.

use num_traits::Zero;
use pumpsynth_plant::{Model, Segment, TariffStep};
use pumpsynth_qe::{approximate, readable, rounded};

use crate::text::inert;
use crate::text::replay::figure;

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
    let low = segment
        .low
        .iter()
        .map(|low| format!("at least {}", readable(low)));
    let high = segment
        .high
        .iter()
        .map(|high| format!("at most {}", readable(high)));
    let stated = low.chain(high).collect::<Vec<_>>().join(" and ");
    let stated = if stated.is_empty() {
        stated
    } else {
        format!(" ({stated})")
    };
    format!(
        "{}{stated} until {}",
        readable(&segment.rate),
        readable(&segment.until)
    )
}

/// A band's `low` and `high` bound no rate, so it is told by its totals.
fn demand(model: &Model) -> String {
    let Some((_, total)) = model.draw().pop().filter(|_| model.is_banded()) else {
        return listed(model.demand(), ", ", segment);
    };
    let [least, nominal, most] = total.map(|drawn| rounded(approximate(&drawn)));
    let rate = |row: &Segment| {
        format!(
            "{} until {}",
            figure(approximate(&row.rate)),
            readable(&row.until)
        )
    };
    format!(
        "a band on the volume drawn since the reading, which comes to between {least} and {most} in a cycle, and to \
         {nominal} nominally. The nominal rate is {}",
        listed(model.demand(), ", ", rate)
    )
}

fn log(model: &Model) -> Option<String> {
    let logged = model.logged()?;
    let column = model.log_column().filter(|column| !column.is_empty());
    Some(format!(
        "{}{} complete cycle(s), of which the {} most ordinary are kept; {} skipped",
        column
            .map(|column| format!("\"{}\": ", inert(column)))
            .unwrap_or_default(),
        logged.cycles,
        logged.kept,
        logged.skipped
    ))
}

fn units(model: &Model) -> String {
    let units = model.units();
    let named = [("volumes", units.volume()), ("times", units.time())];
    let words = named
        .into_iter()
        .filter_map(|(name, unit)| Some(format!("{name} in {}", inert(unit?))));
    words.collect::<Vec<_>>().join(", ")
}

fn band(band: &TariffStep) -> String {
    format!("{} until {}", readable(&band.price), readable(&band.until))
}

fn pump(model: &Model) -> String {
    let pump = model.pump();
    let [rate, min_on, min_off] = [&pump.rate, &pump.min_on, &pump.min_off].map(readable);
    let power = pump
        .power
        .as_ref()
        .map(|power| format!(" at a power of {}", readable(power)));
    format!(
        "delivers {rate}{}; at most {} start(s) a cycle; runs at least {min_on} and rests at least {min_off}",
        power.unwrap_or_default(),
        pump.activations
    )
}

fn errors(model: &Model) -> String {
    let errors = model.uncertainty();
    let mut words = readable(&errors.demand_rate);
    if !errors.demand_share.is_zero() {
        words += &format!(" plus {} of the rate", readable(&errors.demand_share));
    }
    words += " in demand";
    if !errors.pump_rate.is_zero() {
        words += &format!(", {} in the pump's flow", readable(&errors.pump_rate));
    }
    let [volume, time] = [&errors.volume, &errors.time].map(readable);
    format!(
        "{words}, {volume} in the reading, {time} in each switch; margin: {}",
        errors.margin
    )
}

fn cost(model: &Model) -> String {
    let cost = model.cost();
    let parts = [
        (!cost.tariff.is_empty()).then(|| "energy at the tariff's price".to_owned()),
        (!cost.start.is_zero()).then(|| format!("{} for each start", readable(&cost.start))),
        (!cost.volume.is_zero())
            .then(|| format!("{} times the mean volume", readable(&cost.volume))),
    ];
    parts
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", plus ")
}

/// What the model does not use has no row.
pub(super) fn rows(model: &Model) -> Vec<[String; 2]> {
    let tank = model.tank();
    let rows = [
        ("Units", units(model)),
        (
            "Tank",
            format!("from {} to {}", readable(&tank.min), readable(&tank.max)),
        ),
        ("Limits", listed(&tank.limits, "; ", ToString::to_string)),
        ("Pump", pump(model)),
        ("Errors", errors(model)),
        ("Log", log(model).unwrap_or_default()),
        ("Demand", demand(model)),
        (
            "Guard",
            model
                .guard()
                .map(|demand| format!("for any demand {demand}"))
                .unwrap_or_default(),
        ),
        (
            "Cost",
            if model.cost().is_mean_volume() {
                String::new()
            } else {
                cost(model)
            },
        ),
        ("Tariff", listed(&model.cost().tariff, ", ", band)),
    ];
    rows.into_iter()
        .filter(|(_, words)| !words.is_empty())
        .map(|(name, words)| [name.to_owned(), words])
        .collect()
}
