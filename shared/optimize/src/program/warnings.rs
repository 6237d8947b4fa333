//! Warnings of what a script says that is not acted on.

use pumpsynth_qe::smtlib::{Context, Dialogue, Located, ScriptError, State, Step};

use super::roles::{Roles, STEP, check_spelling};

/// A message, and the place in the script that it is about.
pub(super) type Warning = Located<String>;

/// Commands that are neither checks nor requests after one.
pub(super) fn of_commands(script: &Dialogue) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for step in &script.steps {
        let message = match &step.value {
            Step::Check(_) | Step::Request(_) => continue,
            Step::PassedOver { command, reason } => {
                format!("`{command}` {reason}, and was passed over")
            }
            Step::Echo(_) => "`echo` was passed over; `pumpsynth qe` prints it".to_owned(),
            _ => "this elimination was passed over; `pumpsynth qe` answers it".to_owned(),
        };
        warnings.push(Located {
            value: message,
            span: step.span.clone(),
        });
    }
    warnings
}

/// Settings that look like roles but are none, and a step with no grid. One that is surely a
/// misspelt role is an error.
pub(super) fn of_settings(
    script: &Dialogue,
    context: &Context,
    roles: &Roles,
) -> Result<Vec<Warning>, ScriptError> {
    let mut warnings = Vec::new();
    for (settings, is_option) in [(&script.info, false), (&script.options, true)] {
        for setting in settings {
            let (keyword, _) = &setting.value;
            let message = match check_spelling(setting, is_option, context)? {
                Some(message) => message,
                None if keyword == STEP && roles.outer.is_empty() => {
                    "`:step` has no `:outer` variable to apply to".to_owned()
                }
                None => continue,
            };
            warnings.push(Located {
                value: message,
                span: setting.span.clone(),
            });
        }
    }
    Ok(warnings)
}

/// The first objective and the last assertion that are in scope at none of the `asked` states.
pub(super) fn of_the_unasked(script: &Dialogue, asked: &[State]) -> Vec<Warning> {
    let objective = script.objectives_outside(asked).into_iter().next();
    let assertion = script.assertions_outside(asked).into_iter().next_back();
    let mut warnings = Vec::new();
    for (what, span) in [("objective", objective), ("assertion", assertion)] {
        let Some(span) = span else { continue };
        let message =
            format!("this {what} is in scope at no check-sat, so it has no part in any answer");
        warnings.push(Located {
            value: message,
            span,
        });
    }
    warnings
}
