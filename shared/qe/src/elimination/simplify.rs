//! Making the result of an elimination small.
//!
//! First every atom that does not matter where it stands is removed, keeping the formula's shape
//! (Dillig, Dillig and Aiken, *Small Formulas for Large Programs*, 2010). Then a union of polyhedra
//! and its dual are tried, each for a bounded effort, and the form with the fewest atoms wins.

use std::collections::VecDeque;

use pumpsynth_exact::{Budget, Stopped};

use super::cover::polyhedra;
use super::quantifiers::eliminate;
use super::solver::Solver;
use crate::logic::{Formula, Node};
use crate::stack::with_stack;

/// Pruning treats the formula as a tree, so one that is larger as a tree keeps its sharing instead.
const MAX_PRUNED_ATOMS: usize = 3000;
/// The effort, in solver steps, given to a normal form of a small formula.
const NORMAL_FORM_STEPS: u64 = 30_000;
/// The same for one that is too large to prune, where a normal form is the only hope.
const LAST_RESORT_STEPS: u64 = 20_000_000;

/// A short equivalent formula without quantifiers. No atom in it can be dropped, unless it has
/// thousands and no normal form was found within a bounded effort.
///
/// # Errors
/// If the budget ends first.
pub fn simplify(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    let mut best = eliminate(formula, budget)?;
    let mut steps = LAST_RESORT_STEPS;
    if count_atoms(&best) <= MAX_PRUNED_ATOMS {
        best = Pruner::new(budget).prune(&best)?;
        steps = NORMAL_FORM_STEPS;
    }
    for normal_form in [disjunctive_form, conjunctive_form] {
        match normal_form(&best, &budget.limited_to(steps)) {
            Ok(normal) if count_atoms(&normal) < count_atoms(&best) => best = normal,
            // Running out of those steps is no failure, unless the caller's budget has ended too.
            _ => budget.spend()?,
        }
    }
    Ok(best)
}

fn disjunctive_form(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    Ok(Formula::union(&polyhedra(formula, budget)?))
}

fn conjunctive_form(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    Ok(!disjunctive_form(&!formula.clone(), budget)?)
}

/// How many atoms it has as a tree.
fn count_atoms(formula: &Formula) -> usize {
    formula.fold(|node| match node {
        Node::All(parts) | Node::Any(parts) => parts.into_iter().fold(0, usize::saturating_add),
        _ => 1,
    })
}

/// Replaces by a constant each atom that its place in the formula decides.
struct Pruner {
    solver: Solver,
    /// What holds wherever the subformula at hand decides the whole.
    context: Vec<Formula>,
}

impl Pruner {
    fn new(budget: &Budget) -> Pruner {
        Pruner {
            solver: Solver::new(&true.into(), budget),
            context: vec![],
        }
    }

    /// Gives back the very same formula if nothing in it can go.
    fn prune(&mut self, formula: &Formula) -> Result<Formula, Stopped> {
        with_stack(|| match formula.node() {
            Node::All(parts) => self.prune_conjunction(parts, formula),
            Node::Any(_) => Ok(!self.prune(&!formula.clone())?),
            _ if !self.is_possible(!formula.clone())? => Ok(true.into()),
            _ if !self.is_possible(formula.clone())? => Ok(false.into()),
            _ => Ok(formula.clone()),
        })
    }

    /// Whether a formula can hold in the context.
    fn is_possible(&mut self, formula: Formula) -> Result<bool, Stopped> {
        self.context.push(formula);
        let possible = self.solver.check(&self.context);
        self.context.pop();
        possible
    }

    /// Prunes each part in the context of the others, and goes round until a whole round changes
    /// none.
    fn prune_conjunction(
        &mut self,
        parts: Vec<Formula>,
        whole: &Formula,
    ) -> Result<Formula, Stopped> {
        let mut parts = flatten_in_reverse(parts);
        let mut has_changed = false;
        // How many parts, at the back of the queue, have been pruned against all the others as they
        // are.
        let mut settled = 0;
        while settled < parts.len()
            && let Some(part) = parts.pop_front()
        {
            let pruned = self.prune_beside(&part, &parts)?;
            if pruned != part {
                has_changed = true;
                settled = 0;
            }
            match pruned.as_constant() {
                Some(false) => return Ok(pruned),
                Some(true) => {}
                None => {
                    parts.push_back(pruned);
                    settled += 1;
                }
            }
        }
        if has_changed {
            Ok(Formula::all(parts.into_iter().rev()))
        } else {
            Ok(whole.clone())
        }
    }

    /// Prunes one part of a conjunction, where the others hold.
    fn prune_beside(
        &mut self,
        part: &Formula,
        others: &VecDeque<Formula>,
    ) -> Result<Formula, Stopped> {
        let depth = self.context.len();
        self.context.extend(others.iter().cloned());
        // One check can dispose of a whole subformula. For an atom, `prune` makes that check.
        let is_atom = matches!(part.node(), Node::Atom(_));
        let is_implied = !is_atom && !self.is_possible(!part.clone())?;
        let pruned = if is_implied {
            true.into()
        } else {
            self.prune(part)?
        };
        self.context.truncate(depth);
        Ok(pruned)
    }
}

/// The operands of a conjunction and of the conjunctions in it, last first. None is plainly true.
fn flatten_in_reverse(mut pending: Vec<Formula>) -> VecDeque<Formula> {
    let mut parts = VecDeque::new();
    while let Some(part) = pending.pop() {
        match part.node() {
            Node::All(inner) => pending.extend(inner),
            _ => parts.push_back(part),
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::Constraint;

    #[test]
    fn an_alternative_goes_if_the_rest_of_the_formula_rules_it_out() {
        // x >= 2 and (x <= 1 or y >= 0) is x >= 2 and y >= 0.
        let x_is_large = Constraint::of(&[-2, 1]);
        let y_is_large = Constraint::of(&[0, 0, 1]);
        let either = Formula::any([Constraint::of(&[1, -1]).into(), y_is_large.clone().into()]);
        let formula = Formula::all([x_is_large.clone().into(), either]);

        let mut pruner = Pruner::new(&Budget::unlimited());
        let pruned = pruner.prune(&formula).unwrap();
        assert_eq!(pruned.atoms(), [x_is_large, y_is_large]);
        assert_eq!(pruner.prune(&pruned).unwrap(), pruned);
    }
}
