//! Whether a column of demand holds rates, volumes, or a meter's running count.

use super::Table;
use super::columns::ReadAs;
use crate::cells::heading::is_plain_flow;
use crate::cells::unit::Unit;
use crate::cells::unit_label::UnitLabel;
use crate::cells::words::has_word;
use crate::error::Error;
use crate::options::Holds;
use crate::order::Trend;
use crate::wording::quoted;

/// Headings that name a meter's running count.
const COUNT_WORDS: [&str; 11] = [
    "totaliser",
    "totalizer",
    "totalised",
    "totalized",
    "cumulative",
    "accumulated",
    "counter",
    "odometer",
    "register",
    "zählerstand",
    "meterreading",
];
/// Headings that may name one.
const MAYBE_COUNT_WORDS: [&str; 6] = ["total", "reading", "meter", "count", "sum", "index"];
/// With no unit to go by, so many values that never fall may be a count.
const ROWS_OF_A_COUNT: usize = 6;

impl Trend {
    /// A count falls only when it rolls over or is reset, which some do every night.
    fn hardly_falls(self) -> bool {
        self.falls * 10 <= self.rises
    }

    fn looks_like_count(self) -> bool {
        self.rises >= 2 && self.hardly_falls()
    }

    fn only_rises(self) -> bool {
        self.falls == 0 && self.rises > 0
    }
}

/// A unit of flow settles it; or else the options do; or else the heading and the trend.
pub(super) fn decide(
    table: &Table<'_>,
    unit: Option<&Unit>,
    trend: Trend,
    warnings: &mut Vec<String>,
) -> Result<Holds, Error> {
    let key = table.options.key("holds");
    let name = quoted(table.heading());
    let flow_unit = unit.filter(|unit| unit.seconds().is_some());
    match (flow_unit, table.options.holds) {
        (Some(_), None | Some(Holds::Rate)) => Ok(Holds::Rate),
        (Some(unit), Some(_)) => Err(table.error(format!(
            "{name} is in {unit}, so {key} can only be \"rate\""
        ))),
        (None, Some(stated)) => {
            if stated == Holds::Total && trend.falls > trend.rises / 2 {
                warnings.push(format!(
                    "{name} falls too often to be a meter's count, as {key} says that it is"
                ));
            }
            Ok(stated)
        }
        (None, None) => infer(table, unit, trend, warnings),
    }
}

/// Only a heading makes a count. Values that merely look like one are asked about.
fn infer(
    table: &Table<'_>,
    volume_unit: Option<&Unit>,
    trend: Trend,
    warnings: &mut Vec<String>,
) -> Result<Holds, Error> {
    let heading = table.heading();
    let name = quoted(heading);
    let advice = format!(
        "set {} to \"total\" for a meter's running count, \"volume\" for the volume drawn in each \
         row, or \"rate\"",
        table.options.key("holds")
    );
    let ask = |doubt: &str| Err(table.error(format!("{name} {doubt}; {advice}")));
    let ask_if_count = || ask("hardly ever falls, as a meter's count");

    // The heading says that it is a rate, or a count.
    if let Some(unit) = volume_unit
        && has_word(heading, &["rate", "flowrate"])
    {
        warnings.push(format!(
            "{name} was read as a rate, though {unit} is a volume; {advice}"
        ));
        return Ok(Holds::Rate);
    }
    if has_word(heading, &COUNT_WORDS) {
        if !trend.hardly_falls() {
            return ask("sounds like a count, but it falls");
        }
        return Ok(Holds::Total);
    }

    // It leaves room for a count, so a few rises raise the doubt.
    let is_volume = volume_unit.is_some() || names_only_volume(table);
    let may_name_count = has_word(heading, &MAYBE_COUNT_WORDS);
    if is_volume || may_name_count {
        if trend.looks_like_count() || (may_name_count && trend.only_rises()) {
            return ask_if_count();
        }
        if is_volume {
            return Ok(Holds::Volume);
        }
        return Ok(Holds::Rate);
    }

    // It does not, so that takes many.
    if trend.looks_like_count() && trend.rises >= ROWS_OF_A_COUNT {
        // A rate may be a ramp in each cycle, but not through a whole log.
        let may_be_ramps = trend.falls > 0 && is_plain_flow(heading);
        if table.read_as == ReadAs::Log && !may_be_ramps {
            return ask_if_count();
        }
        warnings.push(format!(
            "{name} hardly ever falls, but was read as a rate; {advice}"
        ));
    }
    Ok(Holds::Rate)
}

/// Whether the heading says `volume`, and neither a word nor an unknown unit may make it a rate.
fn names_only_volume(table: &Table<'_>) -> bool {
    has_word(table.heading(), &["volume"])
        && !has_word(table.heading(), &["rate", "flow", "flowrate", "per"])
        && table.unit == UnitLabel::Nothing
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_may_fall_once_in_ten_rises() {
        let reset_after = |last: i32| Trend::of((0..=last).chain([0, 0]));
        assert_eq!((reset_after(10).rises, reset_after(10).falls), (10, 1));
        assert!(reset_after(10).looks_like_count());
        assert!(!reset_after(9).looks_like_count());
    }
}
