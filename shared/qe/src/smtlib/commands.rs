//! The commands of a script.

use super::operators::{cases, formula};
use super::request::{Asked, Term};
use super::script::Question;
use super::sexpr::{self, Sexpr};
use super::terms::{Mark, Meaning, Scope, name, of_sort};
use super::value::Value;
use super::{Dialogue, Located, Objective, Query, Request, ScriptError, State, Step, Symbol};
use crate::{Budget, Formula, Int};

/// Valid commands whose answers this solver does not give.
const UNSUPPORTED: [&str; 7] = [
    "get-info",
    "get-option",
    "get-assertions",
    "get-assignment",
    "get-proof",
    "get-unsat-core",
    "get-unsat-assumptions",
];

/// z3's tactics that leave a goal equivalent. Eliminating its quantifiers and simplifying it does the work of any.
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

pub(super) fn read(
    text: &str,
    may_add_constants: bool,
    budget: &Budget,
) -> Result<Dialogue, ScriptError> {
    let tree = sexpr::parse(text, budget)?;
    let commands = tree.top_level();
    let mut reader = Reader {
        scope: Scope::within_budget(budget),
        may_add_constants: may_add_constants && !commands.iter().any(asks_for_elimination),
        ..Reader::default()
    };
    for command in commands {
        reader.scope.charge(0, command)?;
        match command.list().as_deref() {
            Some([head]) if head.text() == "exit" => break,
            Some([head, operands @ ..]) => reader.command(head.text(), operands, command)?,
            _ => {
                return Err(command.error(
                    "is not a command; SMT-LIB commands are in brackets, like (assert ...)",
                ));
            }
        }
    }
    reader.dialogue.end = reader.dialogue.state();
    Ok(reader.dialogue)
}

fn asks_for_elimination(command: &Sexpr<'_>) -> bool {
    let head = command.list().and_then(|items| items.first().copied());
    head.is_some_and(|head| matches!(head.text(), "get-qe" | "apply"))
}

#[derive(Default)]
struct Reader<'a> {
    dialogue: Dialogue,
    scope: Scope<'a>,
    /// Each `push`, with how many of its levels are left.
    levels: Vec<(Level, u64)>,
    may_add_constants: bool,
    /// Whether there has been a check, and its assertions and objectives are still those in scope.
    has_answer: bool,
}

#[derive(Clone, Copy, Default)]
struct Level {
    scope: Mark,
    state: State,
}

impl<'a> Reader<'a> {
    fn command(
        &mut self,
        head: &str,
        operands: &[Sexpr<'a>],
        whole: Sexpr<'a>,
    ) -> Result<(), ScriptError> {
        let is_empty = |list: &Sexpr<'_>| list.list().is_some_and(|items| items.is_empty());
        if matches!(
            head,
            "assert" | "minimize" | "maximize" | "pop" | "reset" | "reset-assertions"
        ) {
            self.has_answer = false;
        }
        match (head, operands) {
            ("set-logic", [_]) => {}
            ("set-option", [keyword, values @ ..]) => {
                self.dialogue.options.push(setting(*keyword, values, whole))
            }
            ("set-info", [keyword, values @ ..]) => {
                self.dialogue.info.push(setting(*keyword, values, whole))
            }
            ("declare-const", [name, sort]) => self.declare(*name, *sort)?,
            ("declare-fun", [name, parameters, sort]) if is_empty(parameters) => {
                self.declare(*name, *sort)?
            }
            ("declare-fun", [name, _, _]) => {
                return Err(name.error("is an uninterpreted function, which is not supported"));
            }
            ("define-const", [name, sort, body]) => self.define_constant(*name, *sort, *body)?,
            ("define-fun", [name, parameters, sort, body]) if is_empty(parameters) => {
                self.define_constant(*name, *sort, *body)?
            }
            ("define-fun", [name, parameters, sort, body]) => {
                let parameters = self.scope.parameters(*parameters)?;
                let result = self.scope.sort_of_term(name.text(), *sort)?;
                self.scope.define(
                    *name,
                    Meaning::Function {
                        parameters,
                        result,
                        body: *body,
                    },
                )?;
            }
            ("define-sort", [name, parameters, sort]) if is_empty(parameters) => self
                .scope
                .define(*name, Meaning::Sort(self.scope.written_sort(*sort)?))?,
            ("assert", [term]) => self.assert(*term)?,
            ("minimize" | "maximize", [term, attributes @ ..]) => {
                self.aim(head == "maximize", *term, attributes)?
            }
            ("check-sat", []) | ("check-sat-using", [_, ..]) => self.check(&[], whole)?,
            ("check-sat", assumptions) => self.check(assumptions, whole)?,
            ("check-sat-assuming", [list]) => self.check(
                &list
                    .list()
                    .ok_or_else(|| list.error("must be a list of formulas"))?,
                whole,
            )?,
            ("get-qe", [term]) => {
                let formula = formula(&self.scope.evaluate(*term)?)?;
                self.eliminate(formula, whole)?;
            }
            ("apply", [tactic, ..]) => {
                check_tactic(*tactic)?;
                let assertions = self.dialogue.assertions.at(self.dialogue.assertions.top);
                self.scope.charge(assertions.len(), whole)?;
                self.eliminate(
                    Formula::all(assertions.into_iter().map(|assertion| assertion.value)),
                    whole,
                )?;
            }
            ("get-model" | "get-value" | "eval" | "get-objectives", _) => {
                self.request(head, operands, whole)
            }
            ("echo", [text]) => self.step(
                Step::Echo(Query(Question::Echo(text.text().to_owned()))),
                whole,
            ),
            ("push", [] | [_]) => {
                let level = Level {
                    scope: self.scope.mark(),
                    state: self.dialogue.state(),
                };
                self.levels.push((level, count(operands)?));
            }
            ("pop", [] | [_]) => self.pop(count(operands)?, whole)?,
            ("reset" | "reset-assertions", []) => {
                self.levels.clear();
                self.return_to(Level::default());
            }
            _ if UNSUPPORTED.contains(&head) => self.pass_over(head, "is not supported", whole),
            _ => {
                return Err(
                    whole.error("is not a supported command, or has the wrong number of operands")
                );
            }
        }
        Ok(())
    }

    fn step(&mut self, step: Step, whole: Sexpr<'_>) {
        self.dialogue.steps.push(Located {
            value: step,
            span: whole.span(),
        });
    }

    fn pass_over(&mut self, command: &str, reason: &str, whole: Sexpr<'_>) {
        self.step(
            Step::PassedOver {
                command: command.to_owned(),
                reason: reason.to_owned(),
            },
            whole,
        );
    }

    /// Evaluates a term that may bring auxiliary constants with it. The answer to a check has no values for later
    /// ones, so none is made while it can be asked about.
    fn evaluate(
        &mut self,
        term: Sexpr<'a>,
        as_one_case: bool,
    ) -> Result<(Sexpr<'a>, Value), ScriptError> {
        let may_add = self.may_add_constants && !self.has_answer;
        let (value, definitions) =
            self.scope
                .evaluate_with_auxiliaries(term, may_add, as_one_case)?;
        for definition in definitions {
            self.dialogue.constants.push(Located {
                value: Symbol::auxiliary(),
                span: term.span(),
            });
            self.dialogue.assertions.push(Located {
                value: definition,
                span: term.span(),
            });
        }
        Ok((term, value))
    }

    fn declare(&mut self, source: Sexpr<'a>, sort: Sexpr<'a>) -> Result<(), ScriptError> {
        let symbol = Symbol {
            name: name(source)?.to_owned(),
            sort: self.scope.sort_of_variable(name(source)?, sort)?,
        };
        let value = self.scope.new_variable(symbol.sort, source)?;
        self.dialogue.constants.push(Located {
            value: symbol,
            span: source.span(),
        });
        self.scope.define(source, Meaning::Value(value))
    }

    fn define_constant(
        &mut self,
        source: Sexpr<'a>,
        sort: Sexpr<'a>,
        body: Sexpr<'a>,
    ) -> Result<(), ScriptError> {
        let value = of_sort(
            &self.evaluate(body, false)?,
            self.scope.sort_of_term(name(source)?, sort)?,
        )?;
        self.scope.define(source, Meaning::Value(value))
    }

    fn assert(&mut self, term: Sexpr<'a>) -> Result<(), ScriptError> {
        let value = formula(&self.evaluate(term, false)?)?;
        self.dialogue.assertions.push(Located {
            value,
            span: term.span(),
        });
        Ok(())
    }

    fn aim(
        &mut self,
        is_maximum: bool,
        term: Sexpr<'a>,
        attributes: &[Sexpr<'a>],
    ) -> Result<(), ScriptError> {
        let name = match attributes {
            [] => term.text(),
            [keyword, id] if keyword.text() == ":id" => id.text(),
            [keyword, _, other, ..] if keyword.text() == ":id" => {
                return Err(unknown_attribute(*other));
            }
            [other, ..] => return Err(unknown_attribute(*other)),
        };
        let mut cost = cases(&self.evaluate(term, true)?)?.clone();
        if is_maximum {
            cost.iter_mut()
                .for_each(|(_, polynomial)| *polynomial = polynomial.scaled(&Int::from(-1).into()));
        }
        let objective = Objective {
            cost,
            is_maximum,
            name: name.to_owned(),
        };
        self.dialogue.objectives.push(Located {
            value: objective,
            span: term.span(),
        });
        Ok(())
    }

    fn check(&mut self, assumptions: &[Sexpr<'a>], whole: Sexpr<'a>) -> Result<(), ScriptError> {
        let before = self.dialogue.state();
        for term in assumptions {
            let value = formula(&self.scope.evaluate(*term)?)?;
            self.dialogue.assertions.push(Located {
                value,
                span: term.span(),
            });
        }
        self.step(Step::Check(self.dialogue.state()), whole);
        self.dialogue.return_to(before);
        self.has_answer = true;
        Ok(())
    }

    fn eliminate(&mut self, formula: Formula, whole: Sexpr<'a>) -> Result<(), ScriptError> {
        let constants = self.dialogue.constants.at(self.dialogue.constants.top);
        self.scope.charge(2 * constants.len(), whole)?;
        let symbols = constants
            .into_iter()
            .map(|constant| constant.value)
            .collect();
        self.step(
            Step::Eliminate(Query(Question::GetQe(formula, symbols))),
            whole,
        );
        Ok(())
    }

    /// A request that cannot be answered does not keep the rest of the script from running.
    fn request(&mut self, command: &str, operands: &[Sexpr<'a>], whole: Sexpr<'a>) {
        if !self.has_answer {
            return self.pass_over(
                command,
                "has no check-sat since the last change to the assertions",
                whole,
            );
        }
        let asked = match (command, operands) {
            ("get-model", _) => Ok(Asked::Model),
            ("get-objectives", _) => Ok(Asked::Objectives),
            ("eval", [term, ..]) => self.term(*term).map(Asked::Value),
            (_, [list]) if let Some(terms) = list.list() => {
                let pair = |term: Sexpr<'a>| Ok((term.text().to_owned(), self.term(term)?));
                terms
                    .into_iter()
                    .map(pair)
                    .collect::<Result<_, _>>()
                    .map(Asked::Values)
            }
            _ => Err(whole.error("needs a list of terms")),
        };
        match asked {
            Ok(asked) => self.step(Step::Request(Request(asked)), whole),
            Err(error) => self.pass_over(
                command,
                &format!("cannot be answered, because {error}"),
                whole,
            ),
        }
    }

    fn term(&mut self, term: Sexpr<'a>) -> Result<Term, ScriptError> {
        Ok(match self.scope.evaluate_or_recover(term)? {
            Value::Bool(formula) => Term::Bool(formula),
            Value::Real(cases) => Term::Real(cases.to_vec()),
        })
    }

    fn pop(&mut self, mut count: u64, whole: Sexpr<'_>) -> Result<(), ScriptError> {
        while count > 0 {
            let (level, pushed) = self
                .levels
                .pop()
                .ok_or_else(|| whole.error("pops more than was pushed"))?;
            self.levels
                .extend((pushed > count).then(|| (level, pushed - count)));
            count = count.saturating_sub(pushed);
            self.return_to(level);
        }
        Ok(())
    }

    fn return_to(&mut self, level: Level) {
        self.scope.return_to(level.scope);
        self.dialogue.return_to(level.state);
    }
}

fn unknown_attribute(attribute: Sexpr<'_>) -> ScriptError {
    attribute.error("is not supported on an objective, which takes one term and perhaps `:id NAME`")
}

fn check_tactic(tactic: Sexpr<'_>) -> Result<(), ScriptError> {
    let mut pending = vec![tactic];
    while let Some(tactic) = pending.pop() {
        match tactic.list().as_deref() {
            None if TACTICS.contains(&tactic.text()) => {}
            Some([head, inner @ ..]) if matches!(head.text(), "then" | "and-then" | "or-else") => {
                pending.extend(inner)
            }
            Some([head, inner, ..])
                if matches!(head.text(), "using-params" | "with" | "!" | "repeat") =>
            {
                pending.push(*inner)
            }
            _ => {
                return Err(tactic.error(format!(
                    "is not a supported tactic; these are: {}",
                    TACTICS.join(", ")
                )));
            }
        }
    }
    Ok(())
}

fn count(operands: &[Sexpr<'_>]) -> Result<u64, ScriptError> {
    operands.first().map_or(Ok(1), |count| {
        count
            .text()
            .parse()
            .map_err(|_| count.error("is not a number of levels"))
    })
}

fn setting(
    keyword: Sexpr<'_>,
    values: &[Sexpr<'_>],
    whole: Sexpr<'_>,
) -> Located<(String, Vec<String>)> {
    let words = values.iter().flat_map(|value| words(*value)).collect();
    Located {
        value: (keyword.text().to_owned(), words),
        span: whole.span(),
    }
}

/// The words of `"a |b c|"`, of `(a |b c|)`, or of a single symbol or number.
fn words(value: Sexpr<'_>) -> Vec<String> {
    let word = |item: Sexpr<'_>| item.symbol().unwrap_or(item.text()).to_owned();
    let Some(quoted) = value
        .text()
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    else {
        return value
            .list()
            .unwrap_or(vec![value])
            .into_iter()
            .map(word)
            .collect();
    };
    let stretches = quoted.split('|').enumerate();
    let split = |(index, stretch): (usize, &str)| match index % 2 {
        0 => stretch
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect(),
        _ => vec![stretch.to_owned()],
    };
    stretches.flat_map(split).collect()
}
