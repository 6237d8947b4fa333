//! Finding the unit in a heading.

use super::unit::{Unit, is_other_unit, is_price_unit};
use super::unit_words::factor_of;
use super::words::{bracketed, name_of, words};

/// No unit is looked for in a longer heading.
const MAX_HEADING_BYTES: usize = 300;

/// What a file says of a column's unit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum UnitLabel {
    Nothing,
    Known(Unit),
    /// Some text that looks like a unit, but cannot be converted.
    Unknown(String),
}

impl UnitLabel {
    /// Brackets are looked in first, from the last, and then the name before them.
    pub(crate) fn in_heading(heading: &str) -> UnitLabel {
        if heading.len() > MAX_HEADING_BYTES {
            return UnitLabel::Nothing;
        }
        let name = name_of(heading).trim();
        let bracketed: Vec<&str> = bracketed(heading).collect();

        let (factors, others): (Vec<&str>, Vec<&str>) =
            bracketed.iter().partition(|text| has_only_factors(text));
        let in_brackets = |text: &&str| unit_at_end(text.trim(), true);
        let last_in_brackets = others.iter().rev().find_map(in_brackets);
        if let Some(unit) = last_in_brackets.or_else(|| unit_at_end(name, false)) {
            let with =
                |unit: Unit, words: &str| Unit::parse(&format!("{words} {unit}")).unwrap_or(unit);
            return UnitLabel::Known(factors.into_iter().fold(unit, with));
        }
        if let Some(label) = flow_inside_name(name) {
            return label;
        }
        match unknown_unit(name, &others) {
            Some(text) => UnitLabel::Unknown(text.trim().to_owned()),
            None => UnitLabel::Nothing,
        }
    }

    pub(crate) fn known(&self) -> Option<&Unit> {
        match self {
            UnitLabel::Known(unit) => Some(unit),
            _ => None,
        }
    }

    /// The text that cannot be converted, which is empty if there is none.
    pub(crate) fn unknown(&self) -> &str {
        match self {
            UnitLabel::Unknown(text) => text,
            _ => "",
        }
    }

    /// Whether it is known to be a volume or a flow.
    pub(crate) fn has_volume(&self) -> bool {
        self.known().is_some_and(Unit::has_volume)
    }

    /// Whether it is known to be a time.
    pub(crate) fn is_time(&self) -> bool {
        self.known().is_some_and(|unit| !unit.has_volume())
    }
}

/// A bracket with nothing but words like `Imp` or `thousands` belongs to the unit.
fn has_only_factors(bracketed: &str) -> bool {
    let words = words(&bracketed.replace("x 1", "x1"));
    !words.is_empty() && words.iter().all(|word| factor_of(word).is_some())
}

/// The longest ending of a text that is a unit.
fn unit_at_end(text: &str, is_in_brackets: bool) -> Option<Unit> {
    let is_break = |c: char| c.is_whitespace() || matches!(c, '_' | ',' | ';' | ':' | '.');
    let after_breaks = text
        .char_indices()
        .filter(|(_, c)| is_break(*c))
        .map(|(at, c)| at + c.len_utf8());
    std::iter::once(0)
        .chain(after_breaks)
        .map(|start| text.split_at(start))
        .filter(|(before, ending)| may_be_whole_unit(before, ending, is_in_brackets))
        .find_map(|(_, ending)| Unit::parse(ending))
}

/// Whether an ending is neither the tail of a longer unit nor part of a name.
fn may_be_whole_unit(before: &str, ending: &str, is_in_brackets: bool) -> bool {
    let is_after_factor = is_in_brackets && before.trim_end().ends_with(char::is_numeric);
    let is_divisor = before.trim_end().ends_with('/') || before.to_lowercase().ends_with("per ");
    // A number is part of a unit only at the very start, as in `(1000 m3)`; in `Zone 3 m3` it is
    // part of a name. So is the letter in `Line L`.
    let is_number_in_name = !before.is_empty() && ending.starts_with(char::is_numeric);
    let is_letter_in_name = !is_in_brackets && ["L", "AF", "cl"].contains(&ending.trim());
    !(is_after_factor || is_divisor || is_number_in_name || is_letter_in_name)
}

/// A flow with a slash in the middle of a name, as in `Flow l/sec avg`.
fn flow_inside_name(name: &str) -> Option<UnitLabel> {
    let unit = flow_within(name)?;
    if !unit.name().contains('/') || name.contains('^') {
        return None;
    }
    // The number in `Flow 100 l/s avg` may be a factor.
    let before = name.split(unit.name()).next().unwrap_or_default();
    if before.trim_end().ends_with("00") {
        return Some(UnitLabel::Unknown(name.to_owned()));
    }
    Some(UnitLabel::Known(unit))
}

/// What looks like a unit in a heading that has no known one.
fn unknown_unit<'a>(name: &'a str, bracketed: &[&'a str]) -> Option<&'a str> {
    if let Some(text) = bracketed.iter().find(|text| looks_like_unit(text)) {
        return Some(text);
    }
    let (_, last_word) = name.rsplit_once(' ')?;
    last_word.contains('/').then_some(last_word)
}

fn looks_like_unit(bracketed: &str) -> bool {
    let last_word = bracketed.rsplit(' ').next().unwrap_or_default();
    let is_symbol = (1..=4).contains(&bracketed.chars().count()) && !bracketed.is_ascii();
    bracketed.contains('/')
        || is_price_unit(bracketed)
        || is_other_unit(bracketed)
        || Unit::parse(last_word).is_some()
        || is_symbol
}

/// A unit of flow that stands anywhere among the words of a text.
pub(crate) fn flow_within(text: &str) -> Option<Unit> {
    let as_flow = |word: &str| Unit::parse(word).filter(Unit::is_flow);
    let with_slash = text
        .split(|c: char| !c.is_alphanumeric() && c != '/')
        .filter(|word| word.contains('/'))
        .find_map(as_flow);
    with_slash.or_else(|| words(text).iter().find_map(|word| as_flow(word)))
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::{Int, readable};

    use super::*;

    fn litres_an_hour(heading: &str) -> Option<String> {
        let label = UnitLabel::in_heading(heading);
        let unit = label.known()?;
        let per_second = unit.litres()? / unit.seconds()?;
        Some(readable(&(per_second * Int::from(3600))))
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
            ("Flow (Imp gpm)", "272.7654"),
            ("Flow (gpm) (UK)", "272.7654"),
            ("flow_imp_gpm", "272.7654"),
            ("Flow (gal/min, imperial)", "272.7654"),
            ("Flow (thousands of litres per hour)", "1000"),
            ("Flow (m3/h) (x 1000)", "1000000"),
            ("Abgabe (Tsd. m3/h)", "1000000"),
            ("Flow (mil gal/day)", "157725.491"),
            ("Flow (MIGD)", "2273045/12"),
            ("Flow (dl/min)", "6"),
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
                matches!(UnitLabel::in_heading(heading), UnitLabel::Unknown(_)),
                "{heading}"
            );
        }
        for heading in ["Line L", "Flow (north)", "Demand"] {
            assert_eq!(
                UnitLabel::in_heading(heading),
                UnitLabel::Nothing,
                "{heading}"
            );
        }
    }
}
