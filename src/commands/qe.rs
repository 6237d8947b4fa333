//! `qe`: responding to a script as an SMT solver does, or eliminating its quantifiers.

use std::collections::HashSet;
use std::ops::Range;

use pumpsynth_optimize::minimize;
use pumpsynth_qe::smtlib::{Context, Dialogue, Located, Step, term};
use pumpsynth_qe::{Budget, Infimum, Stopped, simplify};
use serde_json::json;

use crate::cli::Qe;
use crate::exit::{Exit, Failure};
use crate::input::{locate, place, read_text};
use crate::memory::Memory;
use crate::output::{self, answer};

const ROLES: [&str; 3] = [":outer", ":adversary", ":parameters"];
const UNASKED_OBJECTIVE: &str = "this objective was passed over; follow a (check-sat) with (get-objectives), or use `pumpsynth optimize`";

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
    let dialogue = dialogue
        .map_err(|error| Failure::bad_input(locate(&error.message, &file, &text, error.span)))?;
    let mut responder = Responder {
        dialogue: &dialogue,
        file: &file,
        text: &text,
        warned: HashSet::new(),
    };
    if args.eliminate {
        let terms = memory.within_limit(|budget| responder.eliminate(budget))?;
        let mut document = json!({ "formula": terms.last() });
        if terms.len() > 1 {
            document["formulas"] = json!(terms);
        }
        return answer(json, &document, &terms.join("\n"));
    }
    if dialogue
        .steps
        .iter()
        .all(|step| matches!(step.value, Step::PassedOver { .. }))
    {
        let warning = "the script has no check-sat or get-qe; --eliminate prints its assertions without quantifiers";
        output::tell("warning", warning);
    }
    if !json {
        let print = |_: &Step, response: String| output::print(&response);
        return memory
            .within_limit(|budget| responder.respond(budget, print))?
            .map(|()| Exit::Answered);
    }

    let mut answers = Vec::new();
    let mut responses = Vec::new();
    let keep = |step: &Step, response: String| {
        answers.extend((!matches!(step, Step::Request(_))).then(|| response.clone()));
        responses.push(response);
        Ok(())
    };
    let ended = memory.within_limit(|budget| responder.respond(budget, keep));
    let mut document = json!({ "answers": answers });
    if responses != answers {
        document["responses"] = json!(responses);
    }
    let printed = answer(true, &document, "");
    ended.and(printed)
}

struct Responder<'a> {
    dialogue: &'a Dialogue,
    file: &'a str,
    text: &'a str,
    warned: HashSet<String>,
}

/// What the latest check found.
struct Checked {
    context: Context,
    found: Option<Infimum>,
    /// Whether an objective was in scope that the check did not act on.
    has_left_objective: bool,
}

impl Responder<'_> {
    /// Each warning is given once, at its first place.
    fn warn(&mut self, span: &Range<usize>, warning: &str) {
        if self.warned.insert(warning.to_owned()) {
            output::tell(
                "warning",
                &format!("{}: {warning}", place(self.file, self.text, span.start)),
            );
        }
    }

    /// Gives each response in turn, until `give` fails.
    fn respond(
        &mut self,
        budget: &Budget,
        mut give: impl FnMut(&Step, String) -> Result<(), Failure>,
    ) -> Result<Result<(), Failure>, Stopped> {
        let mut checked = None;
        for (position, Located { value: step, span }) in self.dialogue.steps.iter().enumerate() {
            let response = match (step, &checked) {
                (Step::Check(state), _) => {
                    let checked = checked.insert(self.check(
                        self.dialogue.context(state),
                        position,
                        budget,
                    )?);
                    if checked.found.is_some() {
                        "sat"
                    } else {
                        "unsat"
                    }
                    .to_owned()
                }
                (
                    Step::Request(request),
                    Some(Checked {
                        has_left_objective: true,
                        ..
                    }),
                ) if request.command() == "get-objectives" => {
                    self.warn(span, "`get-objectives` was passed over with its objective");
                    continue;
                }
                (
                    Step::Request(request),
                    Some(Checked {
                        context,
                        found: Some(found),
                        ..
                    }),
                ) => request.respond(context, found, budget)?,
                (Step::Request(request), _) => {
                    self.warn(
                        span,
                        &format!(
                            "`{}` follows `unsat`, and was passed over",
                            request.command()
                        ),
                    );
                    continue;
                }
                (Step::Eliminate(query) | Step::Echo(query), _) => query.answer(budget)?,
                (Step::PassedOver { command, reason }, _) => {
                    self.warn(span, &format!("`{command}` {reason}, and was passed over"));
                    continue;
                }
                _ => continue,
            };
            if let Err(failure) = give(step, response) {
                return Ok(Err(failure));
            }
        }
        self.warn_of_unchecked_objective();
        Ok(Ok(()))
    }

    /// An objective is minimised only if the script goes on to ask about the answer.
    fn check(
        &mut self,
        mut context: Context,
        position: usize,
        budget: &Budget,
    ) -> Result<Checked, Stopped> {
        let later = self.dialogue.steps[position + 1..]
            .iter()
            .map(|step| &step.value);
        let mut before_next_check = later.take_while(|step| !matches!(step, Step::Check(_)));
        let is_asked_about = before_next_check.any(|step| matches!(step, Step::Request(_)));
        let has_roles = self
            .dialogue
            .info
            .iter()
            .any(|info| ROLES.contains(&info.value.0.as_str()));
        let why_not = match &context.objectives[..] {
            [] => None,
            [_, _, ..] => {
                Some("several objectives at once are not supported, so they were passed over")
            }
            [_] if has_roles => Some(
                "this objective and the roles were passed over; `pumpsynth optimize` acts on them",
            ),
            [_] if !is_asked_about => Some(UNASKED_OBJECTIVE),
            [_] => None,
        };
        if let Some(warning) = why_not {
            self.warn(&context.objectives[0].span, warning);
            context.objectives.clear();
        }
        let mut found = None;
        minimize(&context, budget, &mut found)?;
        Ok(Checked {
            context,
            found,
            has_left_objective: why_not.is_some(),
        })
    }

    fn warn_of_unchecked_objective(&mut self) {
        let state = |step: &Located<Step>| {
            if let Step::Check(state) = step.value {
                Some(state)
            } else {
                None
            }
        };
        let states: Vec<_> = self.dialogue.steps.iter().filter_map(state).collect();
        if let Some(span) = self.dialogue.objectives_outside(&states).first() {
            self.warn(span, UNASKED_OBJECTIVE);
        }
    }

    /// The term for each elimination that the script asks for. With none, the term for its assertions.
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
                Step::Check(state) if *state == dialogue.end && !asks_for_one => {}
                _ => {
                    let command = self.text[span.start + 1..span.end - 1]
                        .split(['(', ';'])
                        .next()
                        .unwrap_or_default();
                    let command = command.split_whitespace().next().unwrap_or("this command");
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
            terms.push(term(&simplify(&end.asserted(), budget)?, &end.symbols()));
        }
        Ok(terms)
    }
}
