//! The commands that can be answered by themselves: `check-sat`, `get-qe` and `echo`.

use std::sync::Arc;

use pumpsynth_exact::{Budget, Stopped};

use super::write::term;
use crate::elimination::simplify::simplify;
use crate::linear::Symbol;
use crate::logic::Formula;
use crate::search::points::PointSearch;

/// A command that prints something.
#[derive(Debug, Clone)]
pub struct Query(pub(super) Question);

/// What a [`Query`] asks, with all that its answer needs.
#[derive(Debug, Clone)]
pub(super) enum Question {
    CheckSat(Formula),
    GetQe(Formula, Arc<[Symbol]>),
    Echo(String),
}

impl Query {
    /// `sat` or `unsat`, a term without quantifiers, or the echoed string.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn answer(&self, budget: &Budget) -> Result<String, Stopped> {
        Ok(match &self.0 {
            Question::CheckSat(formula) => match PointSearch::new(formula, budget)?.find()? {
                Some(_) => "sat".to_owned(),
                None => "unsat".to_owned(),
            },
            Question::GetQe(formula, symbols) => term(&simplify(formula, budget)?, symbols),
            Question::Echo(text) => text.clone(),
        })
    }
}
