//! What a column's heading says that it holds.

use std::fmt;

const TIME_UNITS: [(&str, &[&str]); 4] = [
    ("seconds", &["s", "sec", "secs", "second", "seconds"]),
    ("minutes", &["min", "mins", "minute", "minutes"]),
    ("hours", &["h", "hr", "hrs", "hour", "hours", "hh"]),
    ("days", &["d", "day", "days"]),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The column of values: rates of demand, or prices.
    Rate,
    End,
    Duration,
    Start,
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Role::Rate => "rate",
            Role::End => "end time",
            Role::Duration => "duration",
            Role::Start => "start time",
        })
    }
}

/// The words in lower case, split at punctuation and where a capital follows a small letter.
pub(super) fn words(text: &str) -> Vec<String> {
    let after = [' '].into_iter().chain(text.chars());
    let spaced =
        |(c, before): (char, char)| (c.is_uppercase() && before.is_lowercase()).then_some(' ').into_iter().chain([c]);
    let text: String = text.chars().zip(after).flat_map(spaced).collect();
    text.to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// The heading without a unit in brackets.
pub(super) fn name(heading: &str) -> Vec<String> {
    words(heading.split(['(', '[']).next().unwrap_or_default())
}

/// `value_words` are those that mark the column of values.
pub(super) fn role(heading: &str, value_words: &[&str]) -> Option<Role> {
    let (name, all) = (name(heading), words(heading));
    // Odd capitals must not split a plain word.
    let name = [name.clone(), vec![name.concat()]].concat();
    let has = |words: &[String], wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    let is = |wanted: &[&str]| has(&name[name.len() - 1..], wanted);
    let is_time = has(&name, &["time", "timestamp"]) || is(&["hour", "hours", "hourofday"]);
    // `Time (end)` is an end, but `Rate (at end)` is a rate.
    let hints = if is_time { [&name[..], &all].concat() } else { name.clone() };
    if has(&hints, &["until", "end", "ends", "ending", "endtime"]) || is(&["to", "timeto", "totime"]) {
        Some(Role::End)
    } else if has(&hints, &["duration"]) {
        Some(Role::Duration)
    } else if is_time || has(&name, &["start", "starts", "starting", "starttime"]) || is(&["from"]) {
        Some(Role::Start)
    } else {
        has(&name, value_words).then_some(Role::Rate)
    }
}

/// Whether a heading is one word, and so more surely what it says than a longer one.
pub(super) fn is_plain(heading: &str) -> bool {
    name(heading).len() == 1
}

/// The unit of time that a text ends in, as in `Duration (s)` or `m3/h`.
pub(super) fn time_unit(text: &str) -> Option<&'static str> {
    let last = words(text).pop()?;
    TIME_UNITS.iter().find(|(_, spellings)| spellings.contains(&last.as_str())).map(|(unit, _)| *unit)
}
