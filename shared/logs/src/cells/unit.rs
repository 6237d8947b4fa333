//! Units of volume, of time and of flow.

use std::fmt;

use num_traits::{One, Signed};
use pumpsynth_qe::{Int, Rational, parse_number};

use super::heading::{OPENING, is_other_unit, is_price_unit, words};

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

/// A unit of volume, of time, or of volume over time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unit {
    name: String,
    litres: Option<Rational>,
    seconds: Option<Rational>,
}

/// What a heading says of its column's unit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Named {
    Nothing,
    Known(Unit),
    Unknown(String),
}

fn look_up(table: &[(&'static str, &[&str])], word: &str) -> Option<&'static str> {
    let find = |word: &str| {
        table
            .iter()
            .find(|(_, spellings)| spellings.contains(&word))
            .map(|(size, _)| *size)
    };
    // Single letters have no plural: `ls` is no more litres than `ds` is days.
    find(word).or_else(|| {
        find(
            word.strip_suffix('s')
                .filter(|singular| singular.len() > 1)?,
        )
    })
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
    Some(factor * parse_number(look_up(table, &word.replace('.', ""))?).ok()?)
}

/// `ML` is a million litres and `mL` a thousandth of one; `MG` is a million gallons. Where capitals may have
/// been lost or added, only what is likely for the unit of time is accepted.
fn with_prefix_spelt(volume: &str, seconds: Option<&Rational>) -> &'static str {
    let is_slow = seconds.is_none_or(|seconds| *seconds > Int::from(60).into());
    match volume.trim() {
        "Ml" => "megalitre",
        "ML" if is_slow => "megalitre",
        "mL" => "millilitre",
        "ml" if !is_slow => "millilitre",
        "MG" => "mgal",
        _ => "",
    }
}

impl Unit {
    /// Reads a unit such as `m3`, `min`, `L/s`, `gpm` or `cubic feet per minute`.
    pub fn parse(text: &str) -> Option<Unit> {
        let name = text.trim().to_owned();
        if name.is_empty() || name.contains("0^") || name.contains("0³") {
            return None;
        }
        let spaced = name
            .replace('³', "3")
            .replace("⁻¹", "-1")
            .replace(['_', '·'], " ")
            .replace('^', "");
        let spaced = [" per ", " PER ", " Per "]
            .iter()
            .fold(spaced, |text, per| text.replace(per, "/"));
        let squeezed = |text: &str| text.to_lowercase().replace(char::is_whitespace, "");
        if let Some(flow) = look_up(&FLOWS, &squeezed(&spaced)) {
            return Some(Unit {
                name,
                ..Unit::parse(flow)?
            });
        }
        let litres = |volume: &str, seconds: Option<&Rational>| {
            size(&VOLUMES, with_prefix_spelt(volume, seconds))
                .or_else(|| size(&VOLUMES, &squeezed(volume).replace('-', "")))
        };
        let seconds = |time: &str| size(&TIMES, &squeezed(time));
        let flow = |(volume, time): (&str, &str)| {
            let seconds = seconds(time)?;
            Some(Unit {
                name: name.clone(),
                litres: Some(litres(volume, Some(&seconds))?),
                seconds: Some(seconds),
            })
        };
        let simple = Unit {
            name: name.clone(),
            litres: litres(&spaced, None),
            seconds: seconds(&spaced),
        };
        if simple.litres.is_some() || simple.seconds.is_some() {
            return Some(simple);
        }
        spaced
            .split_once('/')
            .or_else(|| spaced.rsplit_once(' '))
            .and_then(flow)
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

    pub(crate) fn has_size_of(&self, other: &Unit) -> bool {
        self.litres == other.litres && self.seconds == other.seconds
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)
    }
}

/// The longest ending of a text that is a unit. A number is part of it only at the very start, as in
/// `(1000 m3)`; in `Zone 3 m3` it is part of a name.
fn ending(text: &str, is_in_brackets: bool) -> Option<Unit> {
    let is_break = |c: char| c.is_whitespace() || matches!(c, '_' | ',' | ';' | ':' | '.');
    let breaks = text
        .char_indices()
        .filter(|(_, c)| is_break(*c))
        .map(|(at, c)| at + c.len_utf8());
    [0].into_iter().chain(breaks).find_map(|start| {
        let (before, rest) = text.split_at(start);
        let is_number = char::is_numeric;
        let is_after_factor = is_in_brackets && before.trim_end().ends_with(is_number);
        let is_divisor =
            before.trim_end().ends_with('/') || before.to_lowercase().ends_with("per ");
        let is_of_name =
            start > 0 && rest.starts_with(is_number) || !is_in_brackets && rest.trim() == "L";
        if is_after_factor || is_divisor || is_of_name {
            None
        } else {
            Unit::parse(rest)
        }
    })
}

/// A unit of flow that stands anywhere among the words of a text.
pub(crate) fn flow_within(text: &str) -> Option<Unit> {
    let pieces = text
        .split(|c: char| !c.is_alphanumeric() && c != '/')
        .filter(|piece| piece.contains('/'));
    let mut candidates = pieces.map(str::to_owned).chain(words(text));
    candidates.find_map(|word| {
        Unit::parse(&word).filter(|unit| unit.litres.is_some() && unit.seconds.is_some())
    })
}

impl Named {
    /// Brackets are looked in first, from the last, and then the end of the rest.
    pub(crate) fn in_heading(heading: &str) -> Named {
        const MAX_HEADING_BYTES: usize = 300;
        if heading.len() > MAX_HEADING_BYTES {
            return Named::Nothing;
        }
        let mut parts = heading.split(OPENING);
        let name = parts.next().unwrap_or_default().trim();
        let brackets: Vec<&str> = parts
            .filter_map(|part| part.split([')', ']', '）']).next())
            .collect();
        let found = brackets
            .iter()
            .rev()
            .find_map(|text| ending(text.trim(), true))
            .or_else(|| ending(name, false));
        if let Some(unit) = found {
            return Named::Known(unit);
        }
        if let Some(unit) =
            flow_within(name).filter(|unit| unit.name.contains('/') && !name.contains('^'))
        {
            let is_scaled = name
                .split(&unit.name)
                .next()
                .is_some_and(|before| before.trim_end().ends_with("00"));
            return if is_scaled {
                Named::Unknown(name.to_owned())
            } else {
                Named::Known(unit)
            };
        }
        let last_word = name.rsplit(' ').next().filter(|_| name.contains(' '));
        let ends_in_unit = |text: &str| text.rsplit(' ').next().and_then(Unit::parse).is_some();
        let is_unit = |text: &&str| {
            text.contains('/') || is_price_unit(text) || is_other_unit(text) || ends_in_unit(text)
        };
        let in_name = last_word.filter(|word| word.contains('/'));
        let is_short = |text: &&str| (1..=4).contains(&text.chars().count()) && !text.is_ascii();
        let unknown = brackets
            .iter()
            .copied()
            .find(|text| is_unit(text) || is_short(text))
            .or(in_name);
        unknown.map_or(Named::Nothing, |text| {
            Named::Unknown(text.trim().to_owned())
        })
    }

    pub(crate) fn known(&self) -> Option<&Unit> {
        if let Named::Known(unit) = self {
            Some(unit)
        } else {
            None
        }
    }
}

/// The name of a unit of time, for messages.
pub(crate) fn time_name(seconds: &Rational) -> String {
    let found = TIMES
        .iter()
        .find(|(size, _)| parse_number(size).as_ref() == Ok(seconds));
    let spelt = found.and_then(|(_, spellings)| spellings.iter().max_by_key(|word| word.len()));
    spelt.map_or_else(|| format!("{seconds} seconds"), |word| format!("{word}s"))
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use super::*;

    fn litres_an_hour(heading: &str) -> Option<String> {
        let named = Named::in_heading(heading);
        let unit = named.known()?;
        Some(readable(
            &(unit.litres()? / unit.seconds()? * Int::from(3600)),
        ))
    }

    #[test]
    fn flows_are_found_however_they_are_spelt() {
        for (heading, expected) in [
            ("DMA 5 (L/s)", "3600"),
            ("DMA 5 l/s", "3600"),
            ("flow_lps", "3600"),
            ("Flow-L/s", "3600"),
            ("Flow l/sec avg", "3600"),
            ("flow_l_s", "3600"),
            ("Q [m³/h] (avg)", "1000"),
            ("FLOW（M^3/HR）", "1000"),
            ("flow_m3_per_h", "1000"),
            ("Flow (cubic metres per hour)", "1000"),
            ("Use (m3/15min)", "4000"),
            ("Flow (1000 m3/h)", "1000000"),
            ("Flow (1,000 L/h)", "1000"),
            ("Flow (gpm)", "227.12470704"),
            ("Flow (MGD)", "157725.491"),
            ("Air, scfm", "1699.01079552"),
            ("Flow (Ml/d)", "125000/3"),
            ("Dose (ml/min)", "0.06"),
        ] {
            assert_eq!(
                litres_an_hour(heading).as_deref(),
                Some(expected),
                "{heading}"
            );
        }
    }

    #[test]
    fn a_unit_that_is_doubtful_is_not_guessed() {
        for heading in [
            "Flow (kg/h)",
            "Flow (ml/d)",
            "Flow (10^3 m3/d)",
            "Use (10³ m3)",
            "Flow (1.000 m3/h)",
            "Flow kg/min",
        ] {
            assert!(
                matches!(Named::in_heading(heading), Named::Unknown(_)),
                "{heading}"
            );
        }
        for heading in ["Line L", "Flow (north)", "Demand"] {
            assert_eq!(Named::in_heading(heading), Named::Nothing, "{heading}");
        }
    }
}
