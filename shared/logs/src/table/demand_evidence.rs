//! Whether the column that was found may be something else than the demand. Strong signs are asked
//! about, and weak ones draw a warning. A column that the user names is never doubted.

use super::label_columns::is_status;
use super::time_form::as_float;
use super::value_column::unit_of;
use crate::cells::heading::{Topic, names_rate};
use crate::cells::number::split_unit;
use crate::cells::unit::Unit;
use crate::cells::words::{has_word, name_words};
use crate::error::Error;
use crate::layout::Layout;
use crate::options::Options;
use crate::wording::quoted;

/// These name what a tank holds.
const CONTENT_WORDS: [&str; 7] = [
    "stored",
    "storage",
    "content",
    "contents",
    "inventory",
    "level",
    "inhalt",
];
const VESSEL_WORDS: [&str; 6] = ["tank", "reservoir", "tower", "well", "sump", "cistern"];
const VOLUME_WORDS: [&str; 2] = ["volume", "vol"];
/// With one of these, a volume is one that flowed.
const FLOWING_WORDS: [&str; 10] = [
    "out",
    "outlet",
    "from",
    "drawn",
    "used",
    "delivered",
    "supplied",
    "meter",
    "totaliser",
    "totalizer",
];
/// How the tags of instruments begin (ISA 5.1): those for a level, and for a pressure.
const LEVEL_TAGS: [&str; 4] = ["lt", "lit", "li", "lic"];
const PRESSURE_TAGS: [&str; 2] = ["pt", "pit"];
/// So many rows show whether a pump only runs and rests.
const ROWS_OF_A_PUMP: usize = 24;

/// What a column may hold in place of the demand.
enum Doubt {
    Strong(&'static str),
    Weak(&'static str),
}

pub(super) fn check(
    layout: &Layout,
    column: usize,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let name = quoted(layout.heading(column));
    let key = options.key("column");
    match doubt(layout, column, options) {
        Some(Doubt::Strong(what)) => Err(layout.error(format!(
            "{name} looks like {what}. If it is the demand, name it in {key}; for a log of a level \
             and its pumps, name those in {} and {}",
            options.key("level"),
            options.key("pumps")
        ))),
        Some(Doubt::Weak(what)) => {
            warnings.push(format!(
                "{name} sounds like {what}; if it is the demand, name it in {key}"
            ));
            Ok(())
        }
        None => Ok(()),
    }
}

fn doubt(layout: &Layout, column: usize, options: &Options) -> Option<Doubt> {
    let heading = layout.heading(column);
    let unit = unit_of(layout, column);
    let topic = Topic::of(heading, &unit);
    if has_word(heading, &["pump"]) {
        if topic != Topic::Demand && only_runs_and_rests(layout, column) {
            return Some(Doubt::Strong("a pump's flow"));
        }
        return Some(Doubt::Weak("a pump's flow"));
    }
    let is_flow = unit.known().is_some_and(Unit::is_flow) || names_rate(heading);
    let is_vouched_for =
        options.holds.is_some() || options.unit.as_ref().is_some_and(Unit::is_flow);
    if is_flow || is_vouched_for || topic == Topic::Demand || has_word(heading, &FLOWING_WORDS) {
        return None;
    }

    let names_vessel = has_word(heading, &VESSEL_WORDS);
    let has_status = || {
        layout
            .columns()
            .any(|at| at != column && is_status(layout, at))
    };
    let names_volume = names_vessel && has_word(heading, &VOLUME_WORDS);
    let names_content = names_volume || has_word(heading, &CONTENT_WORDS);
    // Other words may be the name of a place, as in `Storage Road`.
    let is_of_content = |word: &String| {
        let is_in = |words: &[&str]| words.contains(&word.as_str());
        let is_known = is_in(&CONTENT_WORDS) || is_in(&VESSEL_WORDS) || is_in(&VOLUME_WORDS);
        is_known || is_in(&["water", "in"]) || (names_vessel && word.len() == 1)
    };
    let is_unknown = topic == Topic::Unknown;
    if names_content && (name_words(heading).iter().all(is_of_content) || has_status()) {
        Some(Doubt::Strong("what a tank holds"))
    } else if is_unknown && has_tag(heading, &LEVEL_TAGS) {
        Some(Doubt::Strong("a level"))
    } else if is_unknown && has_tag(heading, &PRESSURE_TAGS) {
        Some(Doubt::Weak("a pressure"))
    } else if names_content || names_vessel || (is_unknown && has_status()) {
        Some(Doubt::Weak("a tank's level or volume"))
    } else {
        None
    }
}

/// As in `LT101.PV` or `WTP_LIT-204`: some letters, and then the number of a loop.
fn has_tag(heading: &str, letters: &[&str]) -> bool {
    let words = name_words(heading);
    let is_loop = |digits: &str| digits.bytes().take_while(u8::is_ascii_digit).count() >= 2;
    let is_tag = |at: usize, letters: &str| match words[at].strip_prefix(letters) {
        Some("") => words.get(at + 1).is_some_and(|next| is_loop(next)),
        Some(digits) => is_loop(digits),
        None => false,
    };
    (0..words.len()).any(|at| letters.iter().any(|letters| is_tag(at, letters)))
}

/// Whether it is often zero, and else nearly always about one flow.
fn only_runs_and_rests(layout: &Layout, column: usize) -> bool {
    let numbers = layout
        .cells(column)
        .filter_map(|cell| as_float(split_unit(cell).0));
    let (mut running, resting): (Vec<f64>, Vec<f64>) = numbers.partition(|flow| *flow > 0.0);
    running.sort_by(f64::total_cmp);
    let count = running.len() + resting.len();
    let decile = |tenths: usize| running.get(running.len() * tenths / 10);
    let is_steady = decile(1)
        .zip(decile(9))
        .is_some_and(|(low, high)| *high <= 1.5 * low);
    count >= ROWS_OF_A_PUMP && 10 * resting.len() >= count && is_steady
}
