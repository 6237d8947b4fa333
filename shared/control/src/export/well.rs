//! A well's constants as the true volumes, under names that suit them.

use super::constants::{Constant, Value};
use super::syntax::{Syntax, is_in_name};

/// A constant's name for a tank, its name and its note for a well, and whether it holds levels.
type Mirrored = (&'static str, &'static str, &'static str, bool);

#[rustfmt::skip]
const MIRRORED: [Mirrored; 19] = [
    ("HIGH_LEVEL", "BOTTOM_LEVEL", "Below this all pumps stop.", true),
    ("RESUME_LEVEL", "RESUME_LEVEL", "Below this there is too little for a run.", true),
    ("HIGHEST_LOW", "LOWEST_HIGH", "The high level while the clock is in doubt.", true),
    ("CORNERS", "CORNERS", "How many corners the high level has.", false),
    ("LOW_TIMES", "HIGH_TIMES", "When on the clock they are.", false),
    ("LOW_LEVELS", "HIGH_LEVELS", "Above the lines through these, no rest begins.", true),
    ("RESTED_LEVELS", "RESTED_LEVELS", "Above these, rested pumps start.", true),
    ("LEAST_READING", "MOST_READING", "A reading above this is outside the well.", true),
    ("MOST_READING", "LEAST_READING", "So is one below this.", true),
    ("MEMORY", "MEMORY", "How far below a reading earlier ones are relied on.", false),
    ("FASTEST_RISE", "FASTEST_FALL", "A faster fall is impossible.", false),
    ("FASTEST_FALL", "FASTEST_RISE", "So is a faster rise.", false),
    ("MOST_DEMAND", "MOST_DEMAND", "The greatest inflow at any time.", false),
    ("DEMANDS", "DEMANDS", "The greatest inflow from each until the next.", false),
    ("START_LEVELS", "START_LEVELS", "For each row, and each stage in it: start above.", true),
    ("STOP_LEVELS", "STOP_LEVELS", "Stop below.", true),
    ("WORD_ZERO", "WORD_ZERO", "The level for a word of 0.", true),
    ("WORD_UNIT", "WORD_UNIT", "What each unit of a word takes from that.", false),
    ("NO_START", "NO_START", "The start level for a word of 0.", true),
];

/// The code with a well's names for the constants.
pub(super) fn renamed(code: &str, syntax: &Syntax) -> String {
    let names = MIRRORED.map(|(name, in_well, ..)| [name, in_well].map(syntax.name));
    let mut text = String::new();
    for part in code.split_inclusive(|letter| !is_in_name(letter)) {
        let word = part.trim_end_matches(|letter| !is_in_name(letter));
        let found = names.iter().find(|[name, _]| name == word);
        text += found.map_or(word, |[_, in_well]| in_well);
        text += &part[word.len()..];
    }
    text
}

/// Gives a constant its name, its note and its true value in a well.
pub(super) fn make_true(constant: &mut Constant) {
    let found = MIRRORED
        .into_iter()
        .find(|(name, ..)| *name == constant.name);
    let Some((_, name, note, holds_levels)) = found else {
        return;
    };
    constant.name = name;
    constant.note = note;
    // Taken from zero, a zero gets no sign.
    let negate = |level: &mut f64| *level = 0.0 - *level;
    match &mut constant.value {
        Value::Real(level) if holds_levels => negate(level),
        Value::Reals(rows) if holds_levels => rows.iter_mut().flatten().for_each(negate),
        _ => {}
    }
}
