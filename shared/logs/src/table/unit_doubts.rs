//! The words of a heading that its unit does not explain. Those that are surely a unit are asked
//! about, and those that may change one draw a warning.

use pumpsynth_exact::{Rational, approximate};

use super::Table;
use crate::cells::unit::Unit;
use crate::cells::unit_label::UnitLabel;
use crate::cells::unit_words::{are_gallons, factor_of, is_imperial, is_prefixed_unit};
use crate::cells::words::{ASIDES, bracketed, words};
use crate::error::Error;
use crate::wording::quoted;

/// A scale this near to a conversion is meant as that.
const SAME_SHARE: f64 = 0.01;

pub(super) fn check(table: &Table<'_>, warnings: &mut Vec<String>) -> Result<(), Error> {
    let options = table.options;
    let name = quoted(table.heading());
    let unit = table.unit.known();
    let rest = match unit {
        Some(unit) => unit
            .name()
            .split(' ')
            .fold(table.heading().to_owned(), without_last),
        None => table.heading().to_owned(),
    };
    if options.scale.is_none() && may_name_factor(&rest, unit) {
        let key = options.key("scale");
        warnings.push(format!(
            "{name} may name a factor; if it does, give it in {key}"
        ));
    } else if let Some(word) = unit.and_then(|unit| word_before(table.heading(), unit)) {
        let (word, key) = (quoted(&word), options.key("scale"));
        warnings.extend(options.scale.is_none().then(|| {
            format!("{word} in {name} was passed over; if it changes the unit, give that in {key}")
        }));
    }

    if table.unit != UnitLabel::Nothing || options.unit.is_some() || options.volume_unit.is_none() {
        return Ok(());
    }
    let key = options.key("unit");
    let is_volume =
        |word: &str| is_prefixed_unit(word) || Unit::parse(word).is_some_and(|it| it.has_volume());
    for text in bracketed(table.heading()) {
        let doubt = format!("{} in {name} is not known as a unit", quoted(text));
        if options.scale.is_none() && text.split([' ', ',']).any(is_volume) {
            return Err(table.error(format!(
                "{doubt}; give one like \"m3/h\" or \"gal\" in {key}"
            )));
        } else if !words(text).iter().all(|word| is_aside(word)) {
            warnings.push(format!(
                "{doubt}, so the values are taken as the model's; see {key}"
            ));
        }
    }
    Ok(())
}

fn without_last(text: String, part: &str) -> String {
    text.rsplit_once(part)
        .map_or(text.clone(), |(before, after)| format!("{before} {after}"))
}

fn is_aside(word: &str) -> bool {
    ASIDES.contains(&word) || ["in", "us", "total"].contains(&word)
}

/// As in `Flow x 10`, `Flow in thousands` or `Imperial flow (gpm)`.
fn may_name_factor(text: &str, unit: Option<&Unit>) -> bool {
    let is_in_gallons = unit.and_then(Unit::litres).is_some_and(are_gallons);
    let is_factor = |word: &String| match is_imperial(word) {
        true => is_in_gallons,
        false => word.starts_with("x10") || factor_of(word).is_some(),
    };
    words(
        &text
            .replace('×', "x")
            .replace("x 1", "x1")
            .replace("X 1", "x1"),
    )
    .iter()
    .any(is_factor)
}

/// A word that is not known, right before the unit in its brackets.
fn word_before(heading: &str, unit: &Unit) -> Option<String> {
    let before = bracketed(heading).find_map(|text| text.trim().strip_suffix(unit.name()))?;
    let is_set_apart = before.trim_end().ends_with([',', ';', ':']);
    words(before)
        .pop()
        .filter(|word| !is_set_apart && !is_aside(word))
}

/// The conversion that a scale only repeats, among those that a heading's words or a rare unit
/// bring about. It must then count once.
pub(super) fn repeated_by_scale(
    table: &Table<'_>,
    conversions: [&Rational; 2],
) -> Option<Rational> {
    let of_words = table.unit.known()?.factor_of_words.as_deref()?;
    let scale = table.options.scale.as_ref()?;
    let is_same = |it: &&Rational| (approximate(&(scale / *it)) - 1.0).abs() < SAME_SHARE;
    let mut all = [of_words].into_iter().chain(conversions);
    all.find(is_same)
        .filter(|_| table.options.converts_units())
        .cloned()
}
