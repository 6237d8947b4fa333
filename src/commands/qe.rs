//! `qe`: responding to a script as an SMT solver does, or eliminating its quantifiers.

use std::collections::HashSet;
use std::ops::Range;

use pumpsynth_optimize::minimize;
use pumpsynth_qe::smtlib::{Context, Dialogue, Located, Request, Step, term};
use pumpsynth_qe::{Budget, Infimum, Stopped, simplify};
use serde_json::json;

use crate::cli::Qe;
use crate::exit::{Exit, Failure};
use crate::input::read_text;
use crate::limits::Memory;
use crate::output;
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

pub(super) fn qe(args: &Qe, json: bool) -> Result<Exit, Failure> {
    let memory = Memory::for_command(args.memory.memory_limit);
    let file = args.file.display().to_string();
    let text = read_text(&args.file)?;
    let read = if args.eliminate {
        Dialogue::read
    } else {
        Dialogue::read_for_search
    };
    let dialogue = memory.read_within_limit(|budget| read(&text, budget))?;
    let dialogue = dialogue.map_err(|error| {
        Failure::bad_input(Diagnostic::at(&error.message, &file, &text, error.span))
    })?;
    let mut responder = Responder {
        dialogue: &dialogue,
        file: &file,
        text: &text,
        warned: HashSet::new(),
    };
    if args.eliminate {
        return print_eliminated(&mut responder, memory, json);
    }
    let is_passed_over = |step: &Located<Step>| matches!(step.value, Step::PassedOver { .. });
    if dialogue.steps.iter().all(is_passed_over) {
        output::warn(NOTHING_ASKED);
    }
    if json {
        print_responses_as_json(&mut responder, memory)
    } else {
        print_responses(&mut responder, memory)
    }
}

fn print_eliminated(
    responder: &mut Responder<'_>,
    memory: Memory,
    json: bool,
) -> Result<Exit, Failure> {
    let terms = memory.within_limit(|budget| responder.eliminate(budget))?;
    let mut document = json!({ "formula": terms.last() });
    if terms.len() > 1 {
        document["formulas"] = json!(terms);
    }
    output::answer(json, &document, &terms.join("\n"))
}

/// Prints each response as soon as it is known.
fn print_responses(responder: &mut Responder<'_>, memory: Memory) -> Result<Exit, Failure> {
    let print = |_: &Step, response: String| output::print(&response);
    let printed = memory.within_limit(|budget| responder.respond(budget, print))?;
    printed.map(|()| Exit::Answered)
}

/// Prints one document at the end. At the memory limit, it has the responses so far.
fn print_responses_as_json(responder: &mut Responder<'_>, memory: Memory) -> Result<Exit, Failure> {
    let mut answers = Vec::new();
    let mut responses = Vec::new();
    let keep = |step: &Step, response: String| {
        if !matches!(step, Step::Request(_)) {
            answers.push(response.clone());
        }
        responses.push(response);
        Ok(())
    };
    let ended = memory.within_limit(|budget| responder.respond(budget, keep));
    let mut document = json!({ "answers": answers });
    if responses != answers {
        document["responses"] = json!(responses);
    }
    let printed = output::answer(true, &document, "");
    ended.and(printed)
}

/// Goes through a script's commands, and warns of those that it passes over.
struct Responder<'a> {
    dialogue: &'a Dialogue,
    file: &'a str,
    text: &'a str,
    /// The warnings given so far.
    warned: HashSet<String>,
}

/// What a `check-sat` found.
struct Checked {
    context: Context,
    /// `None` for `unsat`.
    found: Option<Infimum>,
    /// Whether an objective was in scope that the check did not act on.
    passed_over_objective: bool,
}

impl Responder<'_> {
    /// Each warning is given once, at its first place.
    fn warn(&mut self, span: &Range<usize>, warning: &str) {
        if self.warned.insert(warning.to_owned()) {
            let place = file_and_line(self.file, self.text, span.start);
            output::warn(&format!("{place}: {warning}"));
        }
    }

    /// Gives each response in turn. The inner error is the first failure of `give`.
    fn respond(
        &mut self,
        budget: &Budget,
        mut give: impl FnMut(&Step, String) -> Result<(), Failure>,
    ) -> Result<Result<(), Failure>, Stopped> {
        let mut latest_check = None;
        for (position, Located { value: step, span }) in self.dialogue.steps.iter().enumerate() {
            let response = match step {
                Step::Check(state) => {
                    let checked = self.check(self.dialogue.context(state), position, budget)?;
                    let verdict = if checked.found.is_some() {
                        "sat"
                    } else {
                        "unsat"
                    };
                    latest_check = Some(checked);
                    Some(verdict.to_owned())
                }
                Step::Request(request) => {
                    self.respond_to_request(request, span, latest_check.as_ref(), budget)?
                }
                Step::Eliminate(query) | Step::Echo(query) => Some(query.answer(budget)?),
                Step::PassedOver { command, reason } => {
                    self.warn(span, &format!("`{command}` {reason}, and was passed over"));
                    None
                }
                _ => None,
            };
            if let Some(response) = response
                && let Err(failure) = give(step, response)
            {
                return Ok(Err(failure));
            }
        }
        self.warn_of_unchecked_objective();
        Ok(Ok(()))
    }

    /// The response to a question about the latest check, or `None` after a warning of why not.
    fn respond_to_request(
        &mut self,
        request: &Request,
        span: &Range<usize>,
        latest_check: Option<&Checked>,
        budget: &Budget,
    ) -> Result<Option<String>, Stopped> {
        let command = request.command();
        if let Some(checked) = latest_check {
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
        let dialogue = self.dialogue;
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
                    let command = command_name(&self.text[span.clone()]);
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
