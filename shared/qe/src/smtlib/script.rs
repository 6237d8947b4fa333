//! A script as a list of things to print, with its state at the end.

use pumpsynth_exact::{Budget, Stopped};

use super::context::{Objective, conjunction, symbols_of};
use super::dialogue::{Dialogue, Step};
use super::polynomial::Polynomial;
use super::query::{Query, Question};
use super::source::{Located, ScriptError};
use super::write::term;
use crate::elimination::simplify::simplify;
use crate::linear::Symbol;
use crate::logic::Formula;

/// The most assertions in scope, added over all the checks of a [`Script`], whose queries each hold
/// theirs.
const MAX_CHECKED: usize = 12_000_000;

/// What a script asks, and what it has declared and asserted by its end. A [`Dialogue`] also has
/// the state at each check, and the questions about its answer.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Script {
    /// The commands that print something, in order.
    pub queries: Vec<Query>,
    /// The constants. `Var(i)` is the one at position `i`.
    pub constants: Vec<Located<Symbol>>,
    /// The assertions that have not been popped.
    pub assertions: Vec<Located<Formula>>,
    /// Each term to `minimize`, as polynomials under conditions of which exactly one holds. A term
    /// to `maximize` is negated.
    pub objectives: Vec<Located<Vec<(Formula, Polynomial)>>>,
    /// Each `set-info` keyword, with the words of its value.
    pub info: Vec<Located<(String, Vec<String>)>>,
    /// The names of the commands that `queries` passes over, such as `get-model`.
    pub unsupported: Vec<String>,
}

impl Script {
    /// Reads a whole script. Nothing is solved yet, so every error comes before any answer.
    ///
    /// # Errors
    /// At the first fault in the script, with its place.
    pub fn read(text: &str) -> Result<Script, ScriptError> {
        Script::read_within(text, &Budget::unlimited())
    }

    /// The same, under a budget.
    ///
    /// # Errors
    /// At the first fault in the script, with its place; or if the budget ends first.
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
                    let asserted = conjunction(&assertions);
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
        conjunction(&self.assertions)
    }

    /// The constants, as [`term`] takes them.
    pub fn symbols(&self) -> Vec<Symbol> {
        symbols_of(&self.constants)
    }

    /// A short term without quantifiers that is equivalent to the assertions.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn eliminated(&self, budget: &Budget) -> Result<String, Stopped> {
        Ok(term(&simplify(&self.asserted(), budget)?, &self.symbols()))
    }
}
