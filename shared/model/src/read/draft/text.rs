//! The text of a drafted model.

use pumpsynth_logs::{Interpretation, Unit};
use pumpsynth_qe::{Int, Rational, readable};

use crate::model::logged::FileKeys;
use crate::read::data_file::store_keys;
use crate::read::draft::demand_file::DemandFile;
use crate::read::draft::sizes::Sizes;
use crate::read::draft::sizes::StationSizes;

const OPENING: &str = "# The demand is from the file. The tank, the pump and the errors are \
                       guesses that fit it: put in your own.";
/// A draft has levels and a guard if its file is a log, since no two of its cycles are alike.
const TABLES_FOR_A_LOG: &str = "
[control]
policy = \"levels\"  # Start and stop levels that follow the clock.

[guard]
factor = 1.25  # Keep the tank under this many times the highest rates logged.
";

/// A dated log counts in hours.
const CLOCK_LINE: &str = "clock = 1  # How far the clock may be wrong, or jump for summer time.\n";

/// The model file, which names its file of demand as `name` and reads it with the `given` keys.
pub(super) fn model_text(file: &DemandFile, given: &FileKeys, sizes: &Sizes, name: &str) -> String {
    let station = sizes.station.as_ref();
    let units = units_table(file, station.and_then(|station| station.level_unit));
    let bottom = station.map_or_else(|| "0".to_owned(), |station| number(&station.bottom));
    let [area, pumps] = station.map(station_lines).unwrap_or_default();
    let tank = number(&sizes.tank);
    let rate = number(&sizes.rate);
    let rest = number(&sizes.rest);
    let volume_error = number(&sizes.volume_error);
    let time_error = number(&sizes.time_error);
    let form_key = if file.is_log { "log" } else { "csv" };
    let name = quoted(name);
    let file_keys = file_key_lines(file, given);
    let period = number(&file.period);
    let guard = if file.is_log { TABLES_FOR_A_LOG } else { "" };
    let [activations, margin] = match file.is_log {
        true => [""; 2],
        false => [
            "activations = 3  # The most runs in a cycle.\n",
            "margin = \"worst-case\"\n",
        ],
    };
    let clock = if file.has_dates() { CLOCK_LINE } else { "" };
    let quarter = number(&(&file.period / Int::from(4)));
    format!(
        "{OPENING}

{units}[tank]
min = {bottom}
max = {tank}
{area}
[pump]
{pumps}rate = {rate}
{activations}min_on = {rest}
min_off = {rest}
# power = 1  # The energy used in one unit of time. A tariff needs it.

[uncertainty]
volume = {volume_error}  # How far a reading of the level may be off.
time = {time_error}  # How early or late a switch may come.
{clock}{margin}
[demand]
{form_key} = {name}
{file_keys}period = {period}
{guard}
# Without this table, the mean volume is kept low.
# [cost]
# tariff = [{{ until = {quarter}, price = 0.1 }}, {{ until = {period}, price = 0.2 }}]
"
    )
}

/// The lines that a station adds to `[tank]` and to `[pump]`.
fn station_lines(station: &StationSizes) -> [String; 2] {
    let remark = match station.is_area_guessed {
        true => "A guess! Scale every volume and rate with your own.",
        false => "The volume for a unit of level.",
    };
    let area = station.area.as_ref().map(number);
    let area = area.map_or_else(String::new, |area| format!("area = {area}  # {remark}\n"));
    let mut pumps = String::new();
    if station.empties {
        pumps += "direction = \"out\"  # The pumps lower the level, so the demand is an inflow.\n";
    }
    if station.count > 1 {
        pumps += &format!("count = {}\n", station.count);
    }
    [area, pumps]
}

/// Volumes and times have units only if the file's times are hours.
fn units_table(file: &DemandFile, level: Option<&str>) -> String {
    let mut keys = match &file.interpretation.unit {
        _ if !file.is_in_hours => String::new(),
        Some(unit) => format!("volume = \"{}\"\ntime = \"h\"\n", volume_unit(unit)),
        None => "time = \"h\"  # The file names no unit, so volumes are in its own.\n".to_owned(),
    };
    keys.extend(level.map(|level| format!("level = \"{level}\"\n")));
    match keys.is_empty() {
        true => keys,
        false => format!("[units]\n{keys}\n"),
    }
}

/// Cubic metres for a file in metric units, or litres if its unit is small; and else the nearest
/// common unit of its own kind.
pub(super) fn volume_unit(of_file: &Unit) -> &'static str {
    for name in ["ft3", "gal", "igal"] {
        let ratio = Unit::parse(name).and_then(|unit| Some(of_file.litres()? / unit.litres()?));
        if ratio.is_some_and(|ratio| ratio.is_integer()) {
            return name;
        }
    }
    let is_under_a_cubic_metre = of_file
        .litres()
        .is_some_and(|litres| *litres < Int::from(1000).into());
    let is_each_second = of_file
        .seconds()
        .is_some_and(|seconds| *seconds <= Int::from(1).into());
    if is_under_a_cubic_metre && !is_each_second {
        "L"
    } else {
        "m3"
    }
}

/// The keys that were given, and the column and sheet that were found. The period has its own line.
fn file_key_lines(file: &DemandFile, given: &FileKeys) -> String {
    let mut keys = given.clone();
    keys.remove("period");
    let Interpretation { column, pumps, .. } = &file.interpretation;
    let found = match pumps.is_empty() {
        true => vec![("column", column.clone())],
        false => vec![("level", column.clone()), ("pumps", pumps.join("\n"))],
    };
    for (key, heading) in found {
        keys.entry(key.to_owned()).or_insert(heading);
    }
    if let Some(sheet) = &file.interpretation.sheet {
        keys.insert("sheet".to_owned(), sheet.clone());
    }
    toml::to_string(&store_keys(&keys)).expect("the keys have only text and lists of it")
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// A decimal as it is, and any other fraction in quotes.
fn number(value: &Rational) -> String {
    let text = readable(value);
    if text.contains('/') {
        quoted(&text)
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unit_of_volume_suits_the_file() {
        for (of_file, unit) in [
            ("m3/h", "m3"),
            ("L/s", "m3"),
            ("L/min", "L"),
            ("gpm", "gal"),
        ] {
            assert_eq!(
                volume_unit(&Unit::parse(of_file).unwrap()),
                unit,
                "{of_file}"
            );
        }
    }
}
