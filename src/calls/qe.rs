//! `qe`: responding to a script as an SMT solver does, or eliminating its quantifiers.

use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use pumpsynth_optimize::minimize;
use pumpsynth_qe::smtlib::{Context, Dialogue, Located, Request, ScriptError, Step, term};
use pumpsynth_qe::{Budget, Infimum, Stopped, simplify};

use crate::error::Error;
use crate::input::Input;
use crate::limits::{Memory, why_stopped};
use crate::notice::Notice;
use crate::options::Resources;
use crate::text::{Diagnostic, file_and_line};

/// The keys of `set-info` that give variables the roles which `optimize` acts on.
const ROLES: [&str; 3] = [":outer", ":adversary", ":parameters"];

const UNASKED_OBJECTIVE: &str = "this objective was passed over; follow a (check-sat) with \
                                 (get-objectives), or use `pumpsynth optimize`";
const SEVERAL_OBJECTIVES: &str =
    "several objectives at once are not supported, so they were passed over";
const OBJECTIVE_WITH_ROLES: &str =
    "this objective and the roles were passed over; `pumpsynth optimize` acts on them";
const NOTHING_ASKED: &str = "the script has no check-sat or get-qe; --eliminate prints its \
                             assertions without quantifiers";

/// The response to one command of a script.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// In SMT-LIB, as a solver prints it.
    pub text: String,
    /// Whether its command asks about the latest check, as `get-model` and `get-value` do.
    pub is_about_check: bool,
}

/// Responds to an SMT-LIB script over linear real arithmetic, as a solver does. Each response is
/// worked out when the iterator is asked for it. Of the resources, it uses only the memory limit.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) for a fault in the script.
/// [`Stopped`](crate::ErrorKind::Stopped) at the memory limit: from the call while the script is read,
/// and later as the iterator's last item.
pub fn qe<'a, N: FnMut(Notice)>(
    input: &'a Input,
    resources: &Resources,
    mut notify: N,
) -> Result<impl Iterator<Item = Result<Response, Error>> + use<'a, N>, Error> {
    let memory = Memory::new(resources.memory_limit);
    let dialogue = read(input, memory, Dialogue::read_for_search)?;
    let is_passed_over = |step: &Located<Step>| matches!(step.value, Step::PassedOver { .. });
    if dialogue.steps.iter().all(is_passed_over) {
        notify(Notice::Warning(NOTHING_ASKED.to_owned()));
    }
    let watch = memory.limit().watch(&Budget::unlimited());
    let mut unfinished = Some(Responder::new(dialogue, input, notify));
    Ok(std::iter::from_fn(move || {
        let response = unfinished.as_mut()?.respond(watch.budget()).transpose();
        if !matches!(response, Some(Ok(_))) {
            unfinished = None;
        }
        Some(response?.map_err(|stopped| why_stopped(&watch, stopped)))
    }))
}

/// A term without quantifiers for each `get-qe` and `apply` of a script. With none, the one term for
/// all its assertions. Of the resources, it uses only the memory limit.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) for a fault in the script.
/// [`Stopped`](crate::ErrorKind::Stopped) at the memory limit.
pub fn eliminate(
    input: &Input,
    resources: &Resources,
    notify: impl FnMut(Notice),
) -> Result<Vec<String>, Error> {
    let memory = Memory::new(resources.memory_limit);
    let dialogue = read(input, memory, Dialogue::read)?;
    let mut responder = Responder::new(dialogue, input, notify);
    memory.within_limit(|budget| responder.eliminate(budget))
}

fn read(
    input: &Input,
    memory: Memory,
    reader: fn(&str, &Budget) -> Result<Dialogue, ScriptError>,
) -> Result<Dialogue, Error> {
    let dialogue = memory.read_within_limit(|budget| reader(&input.text, budget))?;
    dialogue.map_err(|error| {
        Error::bad_input(Diagnostic::at(
            &error.message,
            &input.name(),
            &input.text,
            error.span,
        ))
    })
}

/// Goes through a script's commands, and warns of those that it passes over.
struct Responder<'a, N> {
    dialogue: Rc<Dialogue>,
    input: &'a Input,
    notify: N,
    /// The warnings given so far.
    warned: HashSet<String>,
    /// The position of the next command.
    next: usize,
    latest_check: Option<Checked>,
}

/// What a `check-sat` found.
struct Checked {
    context: Context,
    /// `None` for `unsat`.
    found: Option<Infimum>,
    /// Whether an objective was in scope that the check did not act on.
    passed_over_objective: bool,
}

impl<'a, N: FnMut(Notice)> Responder<'a, N> {
    fn new(dialogue: Dialogue, input: &'a Input, notify: N) -> Responder<'a, N> {
        Responder {
            dialogue: Rc::new(dialogue),
            input,
            notify,
            warned: HashSet::new(),
            next: 0,
            latest_check: None,
        }
    }

    /// Each warning is given once, at its first place.
    fn warn(&mut self, span: &Range<usize>, warning: &str) {
        if self.warned.insert(warning.to_owned()) {
            let place = file_and_line(&self.input.name(), &self.input.text, span.start);
            (self.notify)(Notice::Warning(format!("{place}: {warning}")));
        }
    }

    /// Goes on to the next command that has a response. `None` at the end of the script.
    fn respond(&mut self, budget: &Budget) -> Result<Option<Response>, Stopped> {
        let dialogue = Rc::clone(&self.dialogue);
        while let Some(Located { value: step, span }) = dialogue.steps.get(self.next) {
            let position = self.next;
            self.next += 1;
            let response = match step {
                Step::Check(state) => {
                    let checked = self.check(dialogue.context(state), position, budget)?;
                    let verdict = if checked.found.is_some() {
                        "sat"
                    } else {
                        "unsat"
                    };
                    self.latest_check = Some(checked);
                    Some(verdict.to_owned())
                }
                Step::Request(request) => self.respond_to_request(request, span, budget)?,
                Step::Eliminate(query) | Step::Echo(query) => Some(query.answer(budget)?),
                Step::PassedOver { command, reason } => {
                    self.warn(span, &format!("`{command}` {reason}, and was passed over"));
                    None
                }
                _ => None,
            };
            if let Some(text) = response {
                let is_about_check = matches!(step, Step::Request(_));
                return Ok(Some(Response {
                    text,
                    is_about_check,
                }));
            }
        }
        self.warn_of_unchecked_objective();
        Ok(None)
    }

    /// The response to a question about the latest check, or `None` after a warning of why not.
    fn respond_to_request(
        &mut self,
        request: &Request,
        span: &Range<usize>,
        budget: &Budget,
    ) -> Result<Option<String>, Stopped> {
        let command = request.command();
        if let Some(checked) = &self.latest_check {
            if checked.passed_over_objective && command == "get-objectives" {
                self.warn(span, "`get-objectives` was passed over with its objective");
                return Ok(None);
            }
            if let Some(found) = &checked.found {
                return request.respond(&checked.context, found, budget).map(Some);
            }
        }
        let warning = format!("`{command}` follows `unsat`, and was passed over");
        self.warn(span, &warning);
        Ok(None)
    }

    /// Answers the check at a position in the script. Its objective is minimised only if the
    /// script goes on to ask about the answer.
    fn check(
        &mut self,
        mut context: Context,
        position: usize,
        budget: &Budget,
    ) -> Result<Checked, Stopped> {
        let reason_to_pass_over = match context.objectives.len() {
            0 => None,
            1 if self.has_roles() => Some(OBJECTIVE_WITH_ROLES),
            1 if !self.is_asked_about(position) => Some(UNASKED_OBJECTIVE),
            1 => None,
            _ => Some(SEVERAL_OBJECTIVES),
        };
        if let Some(warning) = reason_to_pass_over {
            self.warn(&context.objectives[0].span, warning);
            context.objectives.clear();
        }
        let mut found = None;
        minimize(&context, budget, &mut found)?;
        Ok(Checked {
            context,
            found,
            passed_over_objective: reason_to_pass_over.is_some(),
        })
    }

    fn has_roles(&self) -> bool {
        let mut keys = self.dialogue.info.iter().map(|info| info.value.0.as_str());
        keys.any(|key| ROLES.contains(&key))
    }

    /// Whether a request comes between the check at a position and the next check.
    fn is_asked_about(&self, position: usize) -> bool {
        self.dialogue.steps[position + 1..]
            .iter()
            .take_while(|step| !matches!(step.value, Step::Check(_)))
            .any(|step| matches!(step.value, Step::Request(_)))
    }

    /// Warns of the first objective that no check had in scope.
    fn warn_of_unchecked_objective(&mut self) {
        let state = |step: &Located<Step>| match step.value {
            Step::Check(state) => Some(state),
            _ => None,
        };
        let states: Vec<_> = self.dialogue.steps.iter().filter_map(state).collect();
        if let Some(span) = self.dialogue.objectives_outside(&states).first() {
            self.warn(span, UNASKED_OBJECTIVE);
        }
    }

    /// The term for each elimination that the script asks for. With none, the term for its
    /// assertions.
    fn eliminate(&mut self, budget: &Budget) -> Result<Vec<String>, Stopped> {
        let dialogue = Rc::clone(&self.dialogue);
        let asks_for_one = dialogue
            .steps
            .iter()
            .any(|step| matches!(step.value, Step::Eliminate(_)));
        let mut terms = Vec::new();
        for Located { value: step, span } in &dialogue.steps {
            match step {
                Step::Eliminate(query) => terms.push(query.answer(budget)?),
                // A check of the final assertions only closes the script.
                Step::Check(state) if *state == dialogue.end && !asks_for_one => {}
                _ => {
                    let command = command_name(&self.input.text[span.clone()]);
                    self.warn(span, &format!("--eliminate passes over `{command}`"));
                }
            }
        }
        if let Some(span) = dialogue.objectives_outside(&[]).first() {
            self.warn(
                span,
                "--eliminate passes over this objective; `pumpsynth optimize` acts on it",
            );
        }
        if terms.is_empty() {
            let end = dialogue.context(&dialogue.end);
            let formula = simplify(&end.asserted(), budget)?;
            terms.push(term(&formula, &end.symbols()));
        }
        Ok(terms)
    }
}

/// The first word of a command, which is given with its brackets.
fn command_name(command: &str) -> &str {
    let inside = &command[1..command.len() - 1];
    let head = inside.split(['(', ';']).next().unwrap_or_default();
    head.split_whitespace().next().unwrap_or("this command")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commands_name_ends_at_a_space_a_bracket_or_a_comment() {
        assert_eq!(command_name("( echo \"x\")"), "echo");
        assert_eq!(command_name("(get-value(x))"), "get-value");
        assert_eq!(command_name("(; why\ncheck-sat)"), "this command");
    }
}
