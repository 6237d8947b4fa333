//! A script that has been read.

use std::ops::Range;
use std::sync::Arc;

use super::{Dialogue, Objective, Polynomial, Step, Symbol, term};
use crate::{Budget, Formula, PointSearch, Stopped, simplify};

/// The most assertions in scope, added over all the checks of a [`Script`], whose queries each hold theirs.
const MAX_CHECKED: usize = 12_000_000;

/// Why a script cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ScriptError {
    /// What is wrong, naming the term.
    pub message: String,
    /// The bytes of the script at fault.
    pub span: Range<usize>,
}

impl ScriptError {
    /// An error at some bytes of a script.
    pub fn new(message: impl Into<String>, span: &Range<usize>) -> ScriptError {
        ScriptError {
            message: message.into(),
            span: span.clone(),
        }
    }
}

/// Something, and the bytes of the script that it came from.
#[derive(Debug, Clone)]
pub struct Located<T> {
    /// The thing.
    pub value: T,
    /// Its place.
    pub span: Range<usize>,
}

/// What a script asks, and what it has declared and asserted by its end. A [`Dialogue`] also has the state at
/// each check, and the questions about its answer.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Script {
    /// The commands that print something, in order.
    pub queries: Vec<Query>,
    /// The constants. `Var(i)` is the one at position `i`.
    pub constants: Vec<Located<Symbol>>,
    /// The assertions that have not been popped.
    pub assertions: Vec<Located<Formula>>,
    /// Each term to `minimize`, as polynomials under conditions of which exactly one holds. A term to
    /// `maximize` is negated.
    pub objectives: Vec<Located<Vec<(Formula, Polynomial)>>>,
    /// Each `set-info` keyword, with the words of its value.
    pub info: Vec<Located<(String, Vec<String>)>>,
    /// The names of the commands that `queries` passes over, such as `get-model`.
    pub unsupported: Vec<String>,
}

/// A command that prints something.
#[derive(Debug, Clone)]
pub struct Query(pub(super) Question);

#[derive(Debug, Clone)]
pub(super) enum Question {
    CheckSat(Formula),
    GetQe(Formula, Arc<[Symbol]>),
    Echo(String),
}

impl Query {
    /// `sat` or `unsat`, a term without quantifiers, or the echoed string.
    pub fn answer(&self, budget: &Budget) -> Result<String, Stopped> {
        Ok(match &self.0 {
            Question::CheckSat(formula) => {
                if PointSearch::new(formula, budget)?.find()?.is_some() {
                    "sat"
                } else {
                    "unsat"
                }
                .to_owned()
            }
            Question::GetQe(formula, symbols) => term(&simplify(formula, budget)?, symbols),
            Question::Echo(text) => text.clone(),
        })
    }
}

impl Script {
    /// Reads a whole script. Nothing is solved yet, so every error comes before any answer.
    pub fn read(text: &str) -> Result<Script, ScriptError> {
        Script::read_within(text, &Budget::unlimited())
    }

    /// The same, but it ends with an error if the budget is cancelled.
    pub fn read_within(text: &str, budget: &Budget) -> Result<Script, ScriptError> {
        let dialogue = Dialogue::read(text, budget)?;
        let end = dialogue.context(&dialogue.end);
        let cost = |objective: Located<Objective>| Located {
            value: objective.value.cost,
            span: objective.span,
        };
        let mut script = Script {
            constants: end.constants,
            assertions: end.assertions,
            objectives: end.objectives.into_iter().map(cost).collect(),
            info: dialogue.info.clone(),
            ..Script::default()
        };
        let mut checked = 0;
        for Located { value: step, span } in &dialogue.steps {
            match step {
                Step::Check(state) => {
                    let assertions = dialogue.assertions.at(state.assertions);
                    checked += assertions.len();
                    if checked > MAX_CHECKED {
                        let message =
                            format!("the checks pass the limit of {MAX_CHECKED} assertions in all");
                        return Err(ScriptError::new(message, span));
                    }
                    let asserted =
                        Formula::all(assertions.into_iter().map(|assertion| assertion.value));
                    script.queries.push(Query(Question::CheckSat(asserted)));
                }
                Step::Eliminate(query) | Step::Echo(query) => script.queries.push(query.clone()),
                Step::Request(request) => script.unsupported.push(request.command().to_owned()),
                Step::PassedOver { command, .. } => script.unsupported.push(command.clone()),
            }
        }
        Ok(script)
    }

    /// The conjunction of the assertions.
    pub fn asserted(&self) -> Formula {
        Formula::all(
            self.assertions
                .iter()
                .map(|assertion| assertion.value.clone()),
        )
    }

    /// The constants, as [`term`] takes them.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.constants
            .iter()
            .map(|constant| constant.value.clone())
            .collect()
    }

    /// A short term without quantifiers that is equivalent to the assertions.
    pub fn eliminated(&self, budget: &Budget) -> Result<String, Stopped> {
        Ok(term(&simplify(&self.asserted(), budget)?, &self.symbols()))
    }
}
