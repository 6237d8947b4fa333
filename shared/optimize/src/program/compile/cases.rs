//! The cases of a script's cost, each with the polyhedra on which it applies.

use pumpsynth_qe::smtlib::{Polynomial, ScriptError};
use pumpsynth_qe::{Budget, Formula, Polyhedron, disjuncts, eliminate};

use crate::algebra::escape;
use crate::kkt::for_each_candidate;
use crate::program::definition::{Program, ProgramError};

/// One case of the cost, in the script's variables. Unlike a problem's, it need not be closed.
pub(super) struct ScriptCase {
    /// The feasible points at which it applies.
    pub(super) set: Formula,
    /// The same, as a union.
    pub(super) parts: Vec<Polyhedron>,
    pub(super) cost: Polynomial,
}

impl ScriptCase {
    /// Those of a program. It fails if one lacks a bound that it needs.
    pub(super) fn all_of(
        program: &Program,
        budget: &Budget,
    ) -> Result<Vec<ScriptCase>, ProgramError> {
        let asserted = eliminate(&program.context.asserted(), budget)?;
        let mut cases = Vec::new();
        for (condition, cost) in &program.objective().cost {
            // Free Booleans are chosen along with the inner variables.
            let applies = Formula::all([asserted.clone(), condition.clone()]);
            let set = eliminate(&Formula::exists(program.booleans(), applies), budget)?;
            let parts = disjuncts(&set, budget)?;
            for part in &parts {
                check_roles_bounded(program, part)?;
                check_cost_bounded(program, part, cost, budget)?;
            }
            cases.push(ScriptCase {
                set,
                parts,
                cost: cost.clone(),
            });
        }
        Ok(cases)
    }
}

/// A grid and an adversary need ends.
fn check_roles_bounded(program: &Program, part: &Polyhedron) -> Result<(), ScriptError> {
    let roles = &program.roles;
    let vars = roles.outer.iter().copied().chain(roles.adversary);
    let Some((var, goes_upwards)) = escape(part, vars) else {
        return Ok(());
    };
    let constant = &program.context.constants[var.0];
    let symbol = &constant.value;
    let side = if goes_upwards { "above" } else { "below" };
    let message = format!(
        "`{symbol}` is unbounded {side}; an outer variable or an adversary needs both bounds"
    );
    Err(ScriptError::new(message, &constant.span))
}

/// The inner variables need no ends, as long as the cost has a least value.
fn check_cost_bounded(
    program: &Program,
    part: &Polyhedron,
    cost: &Polynomial,
    budget: &Budget,
) -> Result<(), ProgramError> {
    let layout = &program.layout;
    let part = layout.polyhedron(part);
    let is_bounded = escape(&part, layout.inner()).is_none()
        || for_each_candidate(&part, &layout.cost(cost), &layout.inner(), budget, |_| {})?;
    if is_bounded {
        return Ok(());
    }
    if program.is_explicit() {
        return Err(ProgramError::Unbounded);
    }
    Err(program.error_at_objective(
        "the objective is unbounded over the inner variables, for some values of the others",
    ))
}
