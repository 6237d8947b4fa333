//! Units of volume, of time and of flow, and some that are known to be none of those.

use std::fmt;

use num_traits::{One, Signed};
use pumpsynth_exact::{Int, Rational, parse_number};

use super::unit_words::{Worded, are_gallons};

/// The litres in each unit. A gallon is the American one.
const VOLUMES: [(&str, &[&str]); 15] = [
    ("0.001", &["millilitre", "milliliter", "cm3"]),
    ("1", &["l", "lt", "ltr", "litre", "liter", "litro", "dm3"]),
    ("100", &["hl", "hectolitre"]),
    (
        "1000",
        &[
            "m3",
            "nm3",
            "sm3",
            "cbm",
            "mc",
            "cubicmetre",
            "cubicmeter",
            "kl",
            "kilolitre",
            "kiloliter",
        ],
    ),
    ("1000000", &["megalitre", "megaliter"]),
    (
        "3.785411784",
        &["gal", "gallon", "usgal", "usgallon", "galus", "usg"],
    ),
    ("3785.411784", &["kgal"]),
    ("3785411.784", &["mgal"]),
    (
        "4.54609",
        &[
            "igal",
            "impgal",
            "ukgal",
            "galuk",
            "imperialgal",
            "imperialgallon",
            "ukgallon",
        ],
    ),
    ("4546090", &["migal"]),
    (
        "28.316846592",
        &["ft3", "cf", "scf", "cuft", "cubicfoot", "cubicfeet"],
    ),
    ("2831.6846592", &["ccf", "hcf"]),
    ("158.987294928", &["bbl", "barrel"]),
    (
        "1233481.83754752",
        &["acreft", "acrefoot", "acrefeet", "acft"],
    ),
    ("764.554857984", &["yd3"]),
];

/// The seconds in each unit.
const TIMES: [(&str, &[&str]); 6] = [
    ("0.001", &["ms", "millisecond"]),
    ("1", &["s", "sec", "second", "sek"]),
    ("60", &["min", "minute"]),
    ("3600", &["h", "hr", "hour", "hh", "std"]),
    ("86400", &["d", "day"]),
    ("604800", &["week", "wk"]),
];

/// Flows that are written as one word.
const FLOWS: [(&str, &[&str]); 19] = [
    ("l/s", &["lps", "ls-1"]),
    ("l/min", &["lpm"]),
    ("l/h", &["lph"]),
    ("l/d", &["lpd"]),
    ("megalitre/d", &["mld"]),
    ("kl/d", &["kld", "cmd", "m3d"]),
    ("m3/s", &["cms", "m3s", "cumec", "m3s-1"]),
    ("m3/h", &["cmh", "m3h", "m3hr", "m3ph", "m3h-1"]),
    ("gal/s", &["gps"]),
    ("gal/min", &["gpm", "usgpm"]),
    ("gal/h", &["gph"]),
    ("gal/d", &["gpd"]),
    ("mgal/d", &["mgd"]),
    ("igal/min", &["igpm"]),
    ("migal/d", &["imgd"]),
    ("ft3/s", &["cfs", "cusec"]),
    ("ft3/min", &["cfm", "scfm", "acfm"]),
    ("ft3/h", &["cfh", "scfh"]),
    ("acreft/d", &["afd"]),
];

pub(super) const CURRENCIES: [char; 4] = ['€', '$', '£', '¥'];
const MONEY: [&str; 12] = [
    "eur", "usd", "gbp", "chf", "dkk", "sek", "nok", "aud", "ct", "cent", "cents", "p",
];
const OTHER_UNITS: [&str; 24] = [
    "volts", "bar", "psi", "kpa", "mpa", "mbar", "m", "mm", "cm", "ft", "°c", "°f", "degc", "%",
    "kw", "mw", "v", "a", "hz", "rpm", "mg/l", "wh", "kwh", "mwh",
];

/// A unit of volume, of time, or of volume over time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unit {
    name: String,
    litres: Option<Rational>,
    seconds: Option<Rational>,
    /// If it has words that change its size, or is a rare one: what those words multiply it by.
    pub(crate) factor_of_words: Option<Box<Rational>>,
}

impl Unit {
    /// Reads a unit such as `m3`, `min`, `L/s`, `gpm` or `thousands of cubic feet per day`.
    pub fn parse(text: &str) -> Option<Unit> {
        // Read plainly, `gal thousands` would be gallons in a thousand seconds.
        Unit::parse_worded(text.trim()).or_else(|| Unit::parse_plain(text))
    }

    fn parse_worded(name: &str) -> Option<Unit> {
        let worded = Worded::of(name)?;
        let plain = Unit::parse_plain(&worded.plain)?;
        let litres = plain
            .litres
            .filter(|it| !worded.needs_gallons || are_gallons(it))?;
        Some(Unit {
            name: name.to_owned(),
            litres: Some(litres * &worded.factor),
            seconds: plain.seconds,
            factor_of_words: Some(Box::new(worded.factor)),
        })
    }

    fn parse_plain(text: &str) -> Option<Unit> {
        let name = text.trim();
        // Without its mark, a power of ten like `10^3` would be read as 103.
        if name.is_empty() || name.contains("0^") || name.contains("0³") {
            return None;
        }
        let sized = |litres, seconds| Unit {
            name: name.to_owned(),
            litres,
            seconds,
            factor_of_words: None,
        };
        let text = with_plain_marks(name);

        // A flow in one word.
        if let Some(spelt_out) = look_up(&FLOWS, &squeezed(&text)) {
            let flow = Unit::parse_plain(spelt_out)?;
            return Some(sized(flow.litres, flow.seconds));
        }

        // A volume or a time.
        let litres = litres_in(&text, None);
        let seconds = seconds_in(&text);
        if litres.is_some() || seconds.is_some() {
            return Some(sized(litres, seconds));
        }

        // A volume over a time.
        let (volume, time) = text.split_once('/').or_else(|| text.rsplit_once(' '))?;
        let seconds = seconds_in(time)?;
        let litres = litres_in(volume, Some(&seconds))?;
        Some(sized(Some(litres), Some(seconds)))
    }

    /// The litres in its volume, if it has one.
    pub fn litres(&self) -> Option<&Rational> {
        self.litres.as_ref()
    }

    /// The seconds in its time, if it has one.
    pub fn seconds(&self) -> Option<&Rational> {
        self.seconds.as_ref()
    }

    /// As it was written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a volume or a flow, and not a time.
    pub(crate) fn has_volume(&self) -> bool {
        self.litres.is_some()
    }

    /// Whether it is a volume over a time.
    pub(crate) fn is_flow(&self) -> bool {
        self.litres.is_some() && self.seconds.is_some()
    }

    /// Whether it is the same unit, however it is spelt.
    pub(crate) fn has_size_of(&self, other: &Unit) -> bool {
        self.litres == other.litres && self.seconds == other.seconds
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)
    }
}

/// With `3` for a cube, `/` for "per", and spaces between the words.
fn with_plain_marks(name: &str) -> String {
    name.replace('³', "3")
        .replace("⁻¹", "-1")
        .replace(['_', '·'], " ")
        .replace('^', "")
        .replace(" per ", "/")
        .replace(" PER ", "/")
        .replace(" Per ", "/")
}

/// As the tables spell it: in lower case, with no spaces.
fn squeezed(text: &str) -> String {
    text.to_lowercase().replace(char::is_whitespace, "")
}

fn seconds_in(time: &str) -> Option<Rational> {
    size(&TIMES, &squeezed(time))
}

/// `per_seconds` is the unit of time that the volume is over, if it is part of a flow.
fn litres_in(volume: &str, per_seconds: Option<&Rational>) -> Option<Rational> {
    match prefix_spelt_out(volume, per_seconds) {
        Some(spelt_out) => size(&VOLUMES, spelt_out),
        None => size(&VOLUMES, &squeezed(volume).replace('-', "")),
    }
}

/// `ML` is a million litres and `mL` a thousandth of one; `MG` is a million gallons. Where capitals
/// may have been lost or added, only what is likely for the unit of time is accepted.
fn prefix_spelt_out(volume: &str, per_seconds: Option<&Rational>) -> Option<&'static str> {
    let is_slow = per_seconds.is_none_or(|seconds| *seconds > Int::from(60).into());
    match volume.trim() {
        "Ml" => Some("megalitre"),
        "ML" if is_slow => Some("megalitre"),
        "mL" => Some("millilitre"),
        "ml" if !is_slow => Some("millilitre"),
        "MG" => Some("mgal"),
        _ => None,
    }
}

/// The size of a unit from a table, which may follow a factor, as in `15min` or `thousand gal`.
fn size(table: &[(&'static str, &[&str])], text: &str) -> Option<Rational> {
    let text = text
        .replace("thousand", "1000")
        .replace("million", "1000000")
        .replace(",000", "000");
    let text = text.trim_start_matches(['x', '×']);
    let word = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let factor = match &text[..text.len() - word.len()] {
        "" => Rational::one(),
        // `1.000 m3` is a thousand in half the world.
        digits if digits.len() > 9 || digits.ends_with(".000") => return None,
        digits => parse_number(digits).ok().filter(Signed::is_positive)?,
    };
    let size = look_up(table, &word.replace('.', ""))?;
    Some(factor * parse_number(size).ok()?)
}

/// What a table gives for a word, or for its singular.
fn look_up(table: &[(&'static str, &[&str])], word: &str) -> Option<&'static str> {
    let find = |word: &str| {
        let (meaning, _) = table
            .iter()
            .find(|(_, spellings)| spellings.contains(&word))?;
        Some(*meaning)
    };
    // Single letters have no plural: `ls` is no more litres than `ds` is days.
    let singular = word.strip_suffix('s').filter(|singular| singular.len() > 1);
    find(word).or_else(|| find(singular?))
}

/// The name of a unit of time, for messages.
pub(crate) fn time_name(seconds: &Rational) -> String {
    let longest_spelling = TIMES
        .iter()
        .find(|(size, _)| parse_number(size).as_ref() == Ok(seconds))
        .and_then(|(_, spellings)| spellings.iter().max_by_key(|word| word.len()));
    match longest_spelling {
        Some(word) => format!("{word}s"),
        None => format!("{seconds} seconds"),
    }
}

/// Whether it is money, or anything for a unit of energy.
pub(crate) fn is_price_unit(text: &str) -> bool {
    let text = text.to_lowercase();
    let money = text.split('/').next().unwrap_or_default().trim();
    text.contains(CURRENCIES)
        || MONEY.contains(&money)
        || (text.contains('/') && text.ends_with("wh"))
}

/// Whether it measures something that is never read, such as a pressure or a power.
pub(crate) fn is_other_unit(text: &str) -> bool {
    OTHER_UNITS.contains(&text.trim().to_lowercase().as_str())
}

/// Whether it is either of those, or a [`Unit`].
pub(crate) fn is_any_unit(text: &str) -> bool {
    Unit::parse(text).is_some() || is_price_unit(text) || is_other_unit(text)
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::readable;

    use super::*;

    #[test]
    fn the_unit_of_time_tells_megalitres_from_millilitres() {
        let litres = |text| Some(readable(Unit::parse(text)?.litres()?));
        assert_eq!(litres("ML/d").as_deref(), Some("1000000"));
        assert_eq!(litres("ml/min").as_deref(), Some("0.001"));
        assert_eq!(litres("ML/min"), None);
        assert_eq!(litres("ml/d"), None);
    }
}
