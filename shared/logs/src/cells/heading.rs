//! What a column's heading says that it holds.

use std::fmt;

use super::unit::Named;

pub(crate) const CURRENCIES: [char; 4] = ['€', '$', '£', '¥'];
/// The brackets that a unit may follow.
pub(crate) const OPENING: [char; 3] = ['(', '[', '（'];

/// These can only be what leaves the tank.
const DEMAND_WORDS: [&str; 6] = [
    "demand",
    "outflow",
    "consumption",
    "draw",
    "usage",
    "verbrauch",
];
/// These may be that, or some other flow.
const RATE_WORDS: [&str; 6] = [
    "rate",
    "flow",
    "flowrate",
    "discharge",
    "durchfluss",
    "caudal",
];
const VOLUME_WORDS: [&str; 3] = ["volume", "totaliser", "totalizer"];
const PRICE_WORDS: [&str; 8] = [
    "price", "prices", "tariff", "cost", "lmp", "preis", "prix", "precio",
];
/// With one of these, a flow is probably not the demand itself.
const SIDE_WORDS: [&str; 14] = [
    "pump",
    "pumped",
    "pumps",
    "inflow",
    "inlet",
    "supply",
    "error",
    "uncertainty",
    "tolerance",
    "minimum",
    "maximum",
    "max",
    "stdev",
    "setpoint",
];
/// Columns of numbers that are neither a flow nor a price.
const OTHER_WORDS: [&str; 22] = [
    "pressure",
    "level",
    "temperature",
    "temp",
    "quality",
    "status",
    "flag",
    "flags",
    "battery",
    "voltage",
    "power",
    "energy",
    "rain",
    "rainfall",
    "humidity",
    "speed",
    "druck",
    "state",
    "alarm",
    "weekday",
    "holiday",
    "unnamed",
];
/// The same, if they are the whole heading.
const COUNTING_WORDS: [&str; 13] = [
    "id", "index", "no", "nr", "n", "row", "record", "step", "period", "year", "month", "week",
    "day",
];
const OTHER_UNITS: [&str; 21] = [
    "volts", "bar", "psi", "kpa", "mpa", "mbar", "m", "mm", "cm", "ft", "°c", "°f", "degc", "%",
    "kw", "mw", "v", "a", "hz", "rpm", "mg/l",
];
const MONEY: [&str; 12] = [
    "eur", "usd", "gbp", "chf", "dkk", "sek", "nok", "aud", "ct", "cent", "cents", "p",
];

/// Which time a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    End,
    Duration,
    Start,
}

/// What a column of values is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Demand,
    Flow,
    /// A pump's flow, an error, or the like.
    SideFlow,
    Price,
    Other,
    Unknown,
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Role::End => "end time",
            Role::Duration => "duration",
            Role::Start => "start time",
        })
    }
}

/// The words in lower case, split at punctuation and where a capital follows a small letter.
pub(crate) fn words(text: &str) -> Vec<String> {
    let after = [' '].into_iter().chain(text.chars());
    let spaced = |(c, before): (char, char)| {
        (c.is_uppercase() && before.is_lowercase())
            .then_some(' ')
            .into_iter()
            .chain([c])
    };
    let text: String = text.chars().zip(after).flat_map(spaced).collect();
    let lower = text.to_lowercase();
    lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// The words of a heading without its unit in brackets.
pub(crate) fn name(heading: &str) -> Vec<String> {
    words(heading.split(OPENING).next().unwrap_or_default())
}

/// Whether one of some words is in a heading's name. Odd capitals must not split a plain word.
pub(crate) fn has(heading: &str, wanted: &[&str]) -> bool {
    name(heading)
        .iter()
        .any(|word| wanted.contains(&word.as_str()))
        || is(heading, wanted)
}

/// Whether the name is nothing but one of some words.
pub(crate) fn is(heading: &str, wanted: &[&str]) -> bool {
    wanted.contains(&name(heading).concat().as_str())
}

/// Whether a heading is one word, and so more surely what it says than a longer one.
pub(crate) fn is_plain(heading: &str) -> bool {
    name(heading).len() == 1
}

pub(crate) fn role(heading: &str) -> Option<Role> {
    const ENDS: [&str; 6] = ["until", "end", "ends", "ending", "endtime", "bis"];
    if Named::in_heading(heading)
        .known()
        .is_some_and(|unit| unit.litres().is_some())
    {
        return None;
    }
    let is_time = has(
        heading,
        &[
            "time",
            "timestamp",
            "datetime",
            "zeit",
            "uhrzeit",
            "elapsed",
        ],
    ) || is(
        heading,
        &[
            "hour",
            "hours",
            "hourofday",
            "stunde",
            "heure",
            "hora",
            "minutes",
            "seconds",
            "t",
        ],
    );
    // `Time (end)` is an end, but `Rate (at end)` is a rate.
    let hints_at = |wanted: &[&str]| {
        has(heading, wanted)
            || (is_time
                && words(heading)
                    .iter()
                    .any(|word| wanted.contains(&word.as_str())))
    };
    if hints_at(&ENDS)
        || is(
            heading,
            &[
                "to", "timeto", "totime", "todate", "dateto", "validto", "he",
            ],
        )
    {
        Some(Role::End)
    } else if hints_at(&["duration", "dauer"]) {
        Some(Role::Duration)
    } else {
        let starts = has(
            heading,
            &["start", "starts", "starting", "starttime", "beginning"],
        );
        (is_time || starts || is(heading, &["from", "von"])).then_some(Role::Start)
    }
}

/// Whether numbers under this heading may be dates.
pub(crate) fn is_of_dates(heading: &str) -> bool {
    has(
        heading,
        &[
            "date",
            "datetime",
            "timestamp",
            "epoch",
            "unix",
            "unixtime",
            "ts",
            "datum",
            "fecha",
        ],
    )
}

pub(crate) fn is_price_unit(text: &str) -> bool {
    let text = text.to_lowercase();
    let money = text.split('/').next().unwrap_or_default().trim();
    text.contains(CURRENCIES)
        || MONEY.contains(&money)
        || (text.contains('/') && text.ends_with("wh"))
}

pub(crate) fn is_other_unit(text: &str) -> bool {
    let text = text.trim().to_lowercase();
    OTHER_UNITS.contains(&text.as_str()) || ["wh", "kwh", "mwh"].contains(&text.as_str())
}

pub(crate) fn names_rate(heading: &str) -> bool {
    has(heading, &RATE_WORDS)
}

fn names_flow(heading: &str) -> bool {
    names_rate(heading) || has(heading, &VOLUME_WORDS) || has(heading, &DEMAND_WORDS)
}

/// Whether a heading names a flow, and says nothing of where it goes.
pub(crate) fn is_plain_flow(heading: &str) -> bool {
    is(heading, &RATE_WORDS) || is(heading, &DEMAND_WORDS)
}

/// `unit` is the column's, from the heading or from its cells.
pub(crate) fn topic(heading: &str, unit: &Named) -> Topic {
    let has_volume = unit.known().is_some_and(|unit| unit.litres().is_some());
    let unknown_unit = if let Named::Unknown(text) = unit {
        text.as_str()
    } else {
        ""
    };
    let is_flow = has_volume || names_flow(heading);
    if is_price_unit(unknown_unit) || (has(heading, &PRICE_WORDS) && !has_volume) {
        Topic::Price
    } else if !is_flow {
        let has_other_unit =
            is_other_unit(unknown_unit) || (heading.len() > 2 && is_other_unit(heading));
        let is_other = has_other_unit || has(heading, &OTHER_WORDS) || is(heading, &COUNTING_WORDS);
        if is_other {
            Topic::Other
        } else {
            Topic::Unknown
        }
    } else if has(heading, &SIDE_WORDS) || has(heading, &OTHER_WORDS) || is_other_unit(unknown_unit)
    {
        Topic::SideFlow
    } else if has(heading, &DEMAND_WORDS) {
        Topic::Demand
    } else {
        Topic::Flow
    }
}
