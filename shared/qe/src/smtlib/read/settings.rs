//! The operands of commands that are not terms: options, attributes and tactics.

use super::sexpr::Sexpr;
use crate::smtlib::source::ScriptError;

/// z3's tactics that leave a goal equivalent. Eliminating its quantifiers and simplifying it does
/// the work of any.
const TACTICS: [&str; 9] = [
    "qe",
    "qe2",
    "qe_rec",
    "qe-light",
    "simplify",
    "ctx-simplify",
    "ctx-solver-simplify",
    "propagate-values",
    "propagate-ineqs",
];

/// The beginnings of the options that only allow later commands, which always are allowed or else
/// warn by themselves, or that change nothing in a solver with no randomness and no log.
const IDLE_OPTIONS: [&str; 6] = [
    ":produce-",
    ":interactive-mode",
    ":incremental",
    ":random-seed",
    ":verbosity",
    ":diagnostic-output-channel",
];

/// What a `set-option` asks of the reader.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// It holds already.
    Nothing,
    /// Whether names outlive a `pop`.
    GlobalNames(bool),
    /// It cannot be acted on.
    Unsupported,
}

pub(super) fn effect_of_option(keyword: Sexpr<'_>, values: &[Sexpr<'_>]) -> Effect {
    let truth = match values {
        [value] => value.text().parse::<bool>().ok(),
        _ => None,
    };
    match (keyword.text(), truth) {
        // The second is z3's older name.
        (":global-declarations" | ":global-decls", Some(truth)) => Effect::GlobalNames(truth),
        (":print-success", Some(false)) => Effect::Nothing,
        (name, _) if IDLE_OPTIONS.iter().any(|idle| name.starts_with(idle)) => Effect::Nothing,
        _ => Effect::Unsupported,
    }
}

/// Fails unless a tactic is made only of [`TACTICS`].
pub(super) fn check_tactic(tactic: Sexpr<'_>) -> Result<(), ScriptError> {
    let joins_tactics = |head: &Sexpr<'_>| matches!(head.text(), "then" | "and-then" | "or-else");
    let wraps_tactic =
        |head: &Sexpr<'_>| matches!(head.text(), "using-params" | "with" | "!" | "repeat");
    let mut pending = vec![tactic];
    while let Some(tactic) = pending.pop() {
        match tactic.list().as_deref() {
            None if TACTICS.contains(&tactic.text()) => {}
            Some([head, inner @ ..]) if joins_tactics(head) => pending.extend(inner),
            Some([head, inner, ..]) if wraps_tactic(head) => pending.push(*inner),
            _ => {
                let known = TACTICS.join(", ");
                return Err(tactic.error(format!("is not a supported tactic; these are: {known}")));
            }
        }
    }
    Ok(())
}

/// An objective's `:id`, or else its term as written.
pub(super) fn objective_name<'a>(
    term: Sexpr<'a>,
    attributes: &[Sexpr<'a>],
) -> Result<&'a str, ScriptError> {
    let unknown = match attributes {
        [] => return Ok(term.text()),
        [keyword, id] if keyword.text() == ":id" => return Ok(id.text()),
        [keyword, _, other, ..] if keyword.text() == ":id" => other,
        [other, ..] => other,
    };
    let complaint = "is not supported on an objective, which takes one term and perhaps `:id NAME`";
    Err(unknown.error(complaint))
}

/// The keyword of a `set-info` or a `set-option`, and the words of its value.
pub(super) fn setting(keyword: Sexpr<'_>, values: &[Sexpr<'_>]) -> (String, Vec<String>) {
    let words = values.iter().flat_map(|value| words(*value)).collect();
    (keyword.text().to_owned(), words)
}

/// The words of `"a |b c|"`, of `(a |b c|)`, or of a single symbol or number.
fn words(value: Sexpr<'_>) -> Vec<String> {
    if let Some(rest) = value.text().strip_prefix('"')
        && let Some(string) = rest.strip_suffix('"')
    {
        return words_of_string(string);
    }
    let items = value.list().unwrap_or(vec![value]);
    let word = |item: Sexpr<'_>| item.symbol().unwrap_or(item.text()).to_owned();
    items.into_iter().map(word).collect()
}

/// Spaces and commas part the words, except between bars.
fn words_of_string(string: &str) -> Vec<String> {
    let mut words = Vec::new();
    for (index, stretch) in string.split('|').enumerate() {
        let is_between_bars = index % 2 == 1;
        if is_between_bars {
            words.push(stretch.to_owned());
        } else {
            let parts = stretch.split(|c: char| c.is_whitespace() || c == ',');
            words.extend(parts.filter(|part| !part.is_empty()).map(String::from));
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_keep_a_word_together() {
        assert_eq!(words_of_string("a, b |c, d|e"), ["a", "b", "c, d", "e"]);
    }
}
