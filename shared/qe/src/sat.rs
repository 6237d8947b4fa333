//! The SAT solver under a [`Budget`]. `elimination` and `search` each give it their own theory.

use batsat::{Callbacks, Lit, SolverInterface, lbool};
use pumpsynth_exact::Budget;

/// A SAT solver that stops when its budget ends.
pub(crate) type Sat = batsat::Solver<StopOnBudget>;

/// Spends one step each time that the SAT solver asks whether to stop.
pub(crate) struct StopOnBudget(pub(crate) Budget);

impl Callbacks for StopOnBudget {
    fn stop(&self) -> bool {
        self.0.spend().is_err()
    }
}

/// The positive literal of a new variable, with no preference for which value is tried first.
pub(crate) fn fresh_literal(sat: &mut Sat) -> Lit {
    Lit::new(sat.new_var(lbool::UNDEF, true), true)
}
