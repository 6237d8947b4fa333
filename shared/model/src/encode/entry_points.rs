//! The methods of [`Model`] that encode it.

use pumpsynth_optimize::Problem;
use pumpsynth_optimize::chain::Chains;
use pumpsynth_qe::{Budget, Stopped};

use crate::encode::script::{self, ScriptRefusal};
use crate::encode::{chain, choice, enumeration};
use crate::model::Model;

impl Model {
    /// The problem whose outer variables are L and U, whose adversary is the start volume, and
    /// whose inner variables are the switch times, counted from [`Model::cycle_start`].
    ///
    /// With a tariff, the number of its cases grows as the tariff's steps to the power of the
    /// switches.
    pub fn problem(&self) -> Problem {
        enumeration::problem(self)
    }

    /// The model's chain for each of its [starts](Model::cycle_starts).
    #[doc(hidden)]
    pub fn chains(&self) -> Chains {
        chain::for_each_start(self, &Budget::unlimited()).expect("the budget is unlimited")
    }

    /// The problem in the form that is expected to be searched soonest: [`Model::problem`] for a
    /// small plant, and otherwise one along [`Model::chains`]. Evaluating `every_cell` favours the
    /// first, whose pieces serve them all.
    #[doc(hidden)]
    pub fn problem_to_search(&self, every_cell: bool) -> Problem {
        self.problem_to_search_within(every_cell, &Budget::unlimited())
            .expect("the budget is unlimited")
    }

    /// The same under a budget. With many starts and many segments it takes seconds, and much
    /// memory.
    #[doc(hidden)]
    pub fn problem_to_search_within(
        &self,
        every_cell: bool,
        budget: &Budget,
    ) -> Result<Problem, Stopped> {
        choice::problem_to_search(self, every_cell, budget)
    }

    /// The problem of [`Model::problem`] as an SMT-LIB script that `pumpsynth optimize` reads.
    pub fn to_smtlib(&self) -> String {
        script::write(self)
    }

    /// [`Model::to_smtlib`], unless the model has no one start or the script would be huge.
    ///
    /// # Errors
    /// In those two cases.
    pub fn encode(&self) -> Result<String, ScriptRefusal> {
        script::check(self)?;
        Ok(script::write(self))
    }
}
