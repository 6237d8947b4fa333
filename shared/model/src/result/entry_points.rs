//! The methods of [`Model`] that make a result.

use pumpsynth_optimize::Outcome;
use pumpsynth_qe::{Budget, Rational, Stopped};

use crate::model::Model;
use crate::result::document::{Document, Ends};
use crate::result::{one_interval, present};

impl Model {
    /// The best controller for one interval, on or off the grid.
    ///
    /// # Errors
    /// The budget ran out. An interval with no controller is no error: its document says why.
    pub fn solve_interval(
        &self,
        low: &Rational,
        high: &Rational,
        budget: &Budget,
    ) -> Result<Document, Stopped> {
        let (low, high) = (low.clone(), high.clone());
        one_interval::solve(self, &Ends { low, high }, budget)
    }

    /// The document for the outcome of a search of [`Model::problem`] or
    /// [`Model::problem_to_search`].
    pub fn present(&self, outcome: Outcome) -> Document {
        self.present_within(outcome, &Budget::unlimited())
            .expect("the budget is unlimited")
    }

    /// The same under a budget, which is for the recovery pieces of a model with a guard.
    #[doc(hidden)]
    pub fn present_within(&self, outcome: Outcome, budget: &Budget) -> Result<Document, Stopped> {
        present::document_for(self, outcome, budget)
    }
}
