//! The methods of [`Model`] that lead to the guard.

use crate::guard::derive;
use crate::guard::levels::GuardLevels;
use crate::guard::shortfall::Shortfall;
use crate::model::Model;

impl Model {
    /// The levels for the model's guard, if it has one, or why there are none.
    #[doc(hidden)]
    pub fn guard_levels(&self) -> Option<Result<GuardLevels, Box<Shortfall>>> {
        let demand = self.guard.as_ref()?;
        Some(derive::levels(self, demand))
    }

    /// Levels for a model without a guard, to fall back on in a cycle that has no plan. They are
    /// made for the highest rates known, as far as the pump can keep up with those, and may prove
    /// nothing.
    #[doc(hidden)]
    pub fn standby_levels(&self) -> GuardLevels {
        derive::standby_levels(self)
    }
}
