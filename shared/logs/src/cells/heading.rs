//! What a column's heading says that it holds.

use std::fmt;

use super::price_unit::PriceUnit;
use super::unit::{is_other_unit, is_price_unit};
use super::unit_label::UnitLabel;
use super::words::{has_word, has_word_anywhere, is_one_of};

// A heading need only have one of some `WORDS`, but must be nothing but one of some `NAMES`.

const TIME_WORDS: [&str; 6] = [
    "time",
    "timestamp",
    "datetime",
    "zeit",
    "uhrzeit",
    "elapsed",
];
const TIME_NAMES: [&str; 9] = [
    "hour",
    "hours",
    "hourofday",
    "stunde",
    "heure",
    "hora",
    "minutes",
    "seconds",
    "t",
];
const START_WORDS: [&str; 5] = ["start", "starts", "starting", "starttime", "beginning"];
const START_NAMES: [&str; 2] = ["from", "von"];
const END_WORDS: [&str; 7] = ["until", "end", "ends", "ending", "endtime", "bis", "ende"];
const END_NAMES: [&str; 8] = [
    "to", "timeto", "totime", "todate", "dateto", "validto", "periodto", "he",
];
const DURATION_WORDS: [&str; 2] = ["duration", "dauer"];
const DATE_WORDS: [&str; 9] = [
    "date",
    "datetime",
    "timestamp",
    "epoch",
    "unix",
    "unixtime",
    "ts",
    "datum",
    "fecha",
];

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
const PRICE_WORDS: [&str; 9] = [
    "price", "prices", "tariff", "cost", "lmp", "preis", "prix", "precio", "prezzo",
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
/// Columns that only count the rows or the days.
const COUNTING_NAMES: [&str; 13] = [
    "id", "index", "no", "nr", "n", "row", "record", "step", "period", "year", "month", "week",
    "day",
];

/// Which time a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    End,
    Duration,
    Start,
}

impl Role {
    /// Nothing, if the heading does not name a time.
    pub(crate) fn of(heading: &str) -> Option<Role> {
        if UnitLabel::in_heading(heading).has_volume() {
            return None;
        }
        let is_time = has_word(heading, &TIME_WORDS) || is_one_of(heading, &TIME_NAMES);
        // Brackets count only after a time: `Time (end)` is an end, but `Rate (at end)` is a rate.
        let hints_at = |wanted: &[&str]| {
            has_word(heading, wanted) || (is_time && has_word_anywhere(heading, wanted))
        };
        if hints_at(&END_WORDS) || is_one_of(heading, &END_NAMES) {
            Some(Role::End)
        } else if hints_at(&DURATION_WORDS) {
            Some(Role::Duration)
        } else if is_time || has_word(heading, &START_WORDS) || is_one_of(heading, &START_NAMES) {
            Some(Role::Start)
        } else {
            None
        }
    }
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

/// What a column of values is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    /// What leaves the tank.
    Demand,
    /// A flow or a volume that may be the demand.
    Flow,
    /// A pump's flow, an error, or the like.
    SideFlow,
    Price,
    /// Surely neither a flow nor a price.
    Other,
    Unknown,
}

impl Topic {
    /// `unit` is the column's, from the heading or from its cells.
    pub(crate) fn of(heading: &str, unit: &UnitLabel) -> Topic {
        let is_for_energy = |unit: PriceUnit| unit.money.is_some() && unit.watt_hours.is_some();
        let names_price = has_word(heading, &PRICE_WORDS)
            || PriceUnit::within(heading).is_some_and(is_for_energy);
        if is_price_unit(unit.unknown()) || (names_price && !unit.has_volume()) {
            return Topic::Price;
        }

        let names_other = has_word(heading, &OTHER_WORDS) || is_other_unit(unit.unknown());
        if unit.has_volume() || names_flow(heading) {
            return if names_other || has_word(heading, &SIDE_WORDS) {
                Topic::SideFlow
            } else if has_word(heading, &DEMAND_WORDS) {
                Topic::Demand
            } else {
                Topic::Flow
            };
        }

        // A heading as short as `V` or `A` may be a name.
        let is_bare_unit = heading.len() > 2 && is_other_unit(heading);
        if names_other || is_bare_unit || is_one_of(heading, &COUNTING_NAMES) {
            Topic::Other
        } else {
            Topic::Unknown
        }
    }
}

/// Whether numbers under this heading may be dates.
pub(crate) fn names_date(heading: &str) -> bool {
    has_word(heading, &DATE_WORDS)
}

pub(crate) fn names_rate(heading: &str) -> bool {
    has_word(heading, &RATE_WORDS)
}

fn names_flow(heading: &str) -> bool {
    names_rate(heading) || has_word(heading, &VOLUME_WORDS) || has_word(heading, &DEMAND_WORDS)
}

/// Whether a heading names a flow, and says nothing of where it goes.
pub(crate) fn is_plain_flow(heading: &str) -> bool {
    is_one_of(heading, &RATE_WORDS) || is_one_of(heading, &DEMAND_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_give_a_role_only_to_a_time() {
        assert_eq!(Role::of("Time"), Some(Role::Start));
        assert_eq!(Role::of("Time (end)"), Some(Role::End));
        assert_eq!(Role::of("Rate (at end)"), None);
        assert_eq!(Role::of("End use (m3)"), None);
    }

    #[test]
    fn the_words_and_the_unit_both_tell_the_topic() {
        for (heading, topic) in [
            ("Consumption", Topic::Demand),
            ("Zone 3 (m3/h)", Topic::Flow),
            ("Pump flow", Topic::SideFlow),
            ("Rate (p/kWh)", Topic::Price),
            ("Zone 3 (bar)", Topic::Other),
            ("FT-101", Topic::Unknown),
        ] {
            let unit = UnitLabel::in_heading(heading);
            assert_eq!(Topic::of(heading, &unit), topic, "{heading}");
        }
    }
}
