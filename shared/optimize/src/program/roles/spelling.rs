//! Annotations that look like roles. Passing one over in silence would solve another problem.

use pumpsynth_qe::parse_number;
use pumpsynth_qe::smtlib::{Context, ScriptError};

use super::annotations::{ROLES, STEP, Setting, real_constant};

/// A keyword that takes this many edits to become one of ours, or fewer, was probably meant to be
/// it.
const NEAR_MISS: usize = 2;
/// So was one that begins with this many of the same characters.
const SHARED_START: usize = 5;

/// Looks for a role that was meant but would not be acted on. That is an error if the keyword and
/// its value both look like a role's, and a warning if only one does. No keyword is acted on if it
/// `is_option`.
pub(crate) fn check_spelling(
    setting: &Setting,
    is_option: bool,
    context: &Context,
) -> Result<Option<String>, ScriptError> {
    let (keyword, words) = &setting.value;
    if !is_option && keywords().any(|known| known == keyword) {
        return Ok(None);
    }
    let is_variable = |word: &String| real_constant(word, context).is_some();
    let names_variables = !words.is_empty() && words.iter().all(is_variable);
    let Some(meant) = keyword_like(keyword) else {
        let roles = ROLES.join(", ");
        let warning =
            format!("`{keyword}` gives no role, and was passed over; the roles are {roles}");
        return Ok(names_variables.then_some(warning));
    };

    let advice = format!(
        "`{keyword}` here means nothing to pumpsynth; did you mean (set-info {meant} ...)?"
    );
    let has_fitting_value = match meant {
        STEP => parse_number(&words.concat()).is_ok(),
        _ => names_variables,
    };
    if has_fitting_value {
        Err(ScriptError::new(advice, &setting.span))
    } else {
        Ok(Some(advice))
    }
}

/// Those that are acted on.
fn keywords() -> impl Iterator<Item = &'static str> {
    ROLES.into_iter().chain([STEP])
}

/// The one of ours that a keyword was probably meant to be.
fn keyword_like(typed: &str) -> Option<&'static str> {
    let typed = typed.to_lowercase();
    keywords().find(|known| {
        strsim::damerau_levenshtein(known, &typed) <= NEAR_MISS
            || typed.starts_with(&known[..SHARED_START])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_known_by_a_few_edits_or_by_its_start() {
        assert_eq!(keyword_like(":OUTRE"), Some(":outer"));
        assert_eq!(keyword_like(":params"), Some(":parameters"));
        assert_eq!(keyword_like(":source"), None);
    }
}
