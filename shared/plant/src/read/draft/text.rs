//! The text of a drafted model.

use pumpsynth_logs::Unit;
use pumpsynth_qe::{Int, Rational, readable};

use crate::model::logged::FileKeys;
use crate::read::draft::demand_file::DemandFile;
use crate::read::draft::sizes::Sizes;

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
    let units = units_table(file);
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
min = 0
max = {tank}

[pump]
rate = {rate}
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

/// Nothing, unless the file's times are hours.
fn units_table(file: &DemandFile) -> String {
    if !file.is_in_hours {
        return String::new();
    }
    let keys = match &file.interpretation.unit {
        Some(unit) => format!("volume = \"{}\"\ntime = \"h\"", volume_unit(unit)),
        None => "time = \"h\"  # The file names no unit, so volumes are in its own.".to_owned(),
    };
    format!("[units]\n{keys}\n\n")
}

/// Cubic metres for a file in metric units, or litres if its unit is small; and else the nearest
/// common unit of its own kind.
fn volume_unit(of_file: &Unit) -> &'static str {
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
    keys.entry("column".to_owned())
        .or_insert_with(|| file.interpretation.column.clone());
    if let Some(sheet) = &file.interpretation.sheet {
        keys.insert("sheet".to_owned(), sheet.clone());
    }
    keys.iter()
        .map(|(key, value)| format!("{key} = {}\n", quoted(value)))
        .collect()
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
