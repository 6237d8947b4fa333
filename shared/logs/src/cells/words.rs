//! Cutting a heading into words, and looking for words in it.
//!
//! A heading's *name* is what comes before its first bracket.

/// The brackets that a unit may follow.
const OPENING_BRACKETS: [char; 3] = ['(', '[', '（'];

/// In brackets, these say nothing of the unit.
pub(crate) const ASIDES: [&str; 8] = [
    "avg", "average", "mean", "pv", "value", "inst", "last", "full",
];

pub(super) fn name_of(heading: &str) -> &str {
    heading.split(OPENING_BRACKETS).next().unwrap_or_default()
}

/// What stands in each pair of a heading's brackets.
pub(crate) fn bracketed(heading: &str) -> impl Iterator<Item = &str> {
    let parts = heading.split(OPENING_BRACKETS).skip(1);
    parts.filter_map(|part| part.split([')', ']', '）']).next())
}

/// The words in lower case, split at punctuation and where a capital follows a small letter.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::with_capacity(text.len());
    let mut previous = ' ';
    for c in text.chars() {
        if c.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(c);
        previous = c;
    }
    spaced
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// The words of a heading without its unit in brackets.
pub(crate) fn name_words(heading: &str) -> Vec<String> {
    words(name_of(heading))
}

/// Whether one of some words is in a text, in brackets or not.
pub(crate) fn has_word_anywhere(text: &str, wanted: &[&str]) -> bool {
    let is_wanted = |word: &String| wanted.contains(&word.as_str());
    words(text).iter().any(is_wanted)
}

/// Whether one is in a heading's name. Odd capitals must not split a plain word.
pub(crate) fn has_word(heading: &str, wanted: &[&str]) -> bool {
    has_word_anywhere(name_of(heading), wanted) || is_one_of(heading, wanted)
}

/// Whether a whole cell is one of some words, in capitals or not.
pub(crate) fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the name is nothing but one of some words.
pub(crate) fn is_one_of(heading: &str, wanted: &[&str]) -> bool {
    wanted.contains(&name_words(heading).concat().as_str())
}

/// Whether the name is one word, and so more surely what it says than a longer one.
pub(crate) fn is_one_word(heading: &str) -> bool {
    name_words(heading).len() == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_in_the_name_however_they_are_joined() {
        assert_eq!(
            words("FlowRate_avg (L/s)"),
            ["flow", "rate", "avg", "l", "s"]
        );
        assert!(has_word("FlowRate_avg (L/s)", &["rate"]));
        assert!(!has_word("Flow (rate)", &["rate"]));
        assert!(has_word("deMand", &["demand"]));
        assert!(!is_one_of("Peak demand", &["demand"]));
    }
}
