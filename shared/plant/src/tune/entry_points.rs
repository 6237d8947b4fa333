//! The methods of [`Model`] that lead to a tuning, and back.

use pumpsynth_feedback::{Problem, Tuned};

use crate::model::Model;
use crate::result::document::Document;
use crate::tune::{present, problem};

impl Model {
    /// What to tune. `None` if the policy is a plan, or no guard can keep the tank.
    #[doc(hidden)]
    pub fn tuning(&self) -> Option<Problem> {
        self.table_step.as_ref()?;
        let model = self.as_filling();
        let guard = model.guard_levels()?.ok()?;
        Some(problem::problem(&model, &guard))
    }

    /// The document for the table of [`Model::tuning`], or for the lack of a guard. `stopped_by`
    /// names what ended an unfinished tuning, as in "the timeout of 1.5 s".
    #[doc(hidden)]
    pub fn present_tuned(&self, tuned: Option<&Tuned>, stopped_by: Option<&str>) -> Document {
        let mut document = present::document(&self.as_filling(), tuned, stopped_by);
        if self.pump.station.empties {
            document.model = self.clone();
            document.guard = (document.guard).map(|guard| guard.mirrored(&self.reflection()));
        }
        document.levels = self.true_rows(document.levels);
        document
    }
}
