//! The outer points that have a value, by quantifier elimination.

use pumpsynth_qe::{Budget, Formula, Polyhedron, Stopped, polyhedra};

use super::definition::{AdversaryRange, Problem};

/// The effort that a problem along chains gives to its stable set, which its search can do without:
/// about two seconds.
const STABLE_SET_STEPS: u64 = 6_000_000;

impl Problem {
    /// The outer points that have a value, as a short union of polyhedra (the paper's C8 to C9).
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn stable_set(&self, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
        let domain = Formula::from(self.domain());
        let adversary = [self.adversary()];
        let feasible = Formula::any(self.cases().iter().map(|case| case.feasible.clone()));
        let answerable =
            Formula::exists(self.inner_vars(), Formula::all([domain.clone(), feasible]));
        let stable = match self.coverage() {
            AdversaryRange::Feasible => Formula::exists(adversary, answerable),
            AdversaryRange::Domain => Formula::all([
                Formula::exists(adversary, domain.clone()),
                Formula::forall(adversary, domain.implies(answerable)),
            ]),
        };
        polyhedra(&stable, budget)
    }

    /// The stable set and `true`. For a problem along chains whose stable set takes more than a
    /// fixed effort, a set that holds it and `false`.
    #[doc(hidden)]
    pub fn stable_set_or_enclosure(
        &self,
        budget: &Budget,
    ) -> Result<(Vec<Polyhedron>, bool), Stopped> {
        let Some(chains) = self.chains() else {
            return Ok((self.stable_set(budget)?, true));
        };
        let found = if self.cases().is_empty() {
            None
        } else {
            self.stable_set(&budget.limited_to(STABLE_SET_STEPS)).ok()
        };
        // Only the end of the fixed effort is forgiven, and not that of the caller's budget.
        budget.spend()?;
        Ok(match found {
            Some(stable_set) => (stable_set, true),
            None => (chains.enclosure(), false),
        })
    }
}
