//! Making the result of an elimination small.
//!
//! First every atom that does not matter where it stands is removed, keeping the formula's shape
//! (Dillig, Dillig and Aiken, *Small Formulas for Large Programs*, 2010). Then a union of polyhedra
//! and its dual are tried, each for a bounded effort, and the form with the fewest atoms wins.

use crate::cover::polyhedra;
use crate::formula::descend;
use crate::solver::Solver;
use crate::{Budget, Formula, Node, Stopped, eliminate};

/// Pruning treats the formula as a tree, so one that is larger as a tree keeps its sharing instead.
const MAX_PRUNED_ATOMS: usize = 3000;
/// The effort, in solver steps, given to a normal form of a small formula.
const NORMAL_FORM_STEPS: u64 = 30_000;
/// The same for one that is too large to prune, where a normal form is the only hope.
const LAST_RESORT_STEPS: u64 = 20_000_000;

/// A short equivalent formula without quantifiers. No atom in it can be dropped, unless it has
/// thousands and no normal form was found within a bounded effort.
pub fn simplify(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    let mut best = eliminate(formula, budget)?;
    let is_small = atoms(&best) <= MAX_PRUNED_ATOMS;
    if is_small {
        best = Pruner {
            solver: Solver::new(&true.into(), budget),
            context: vec![],
        }
        .prune(&best)?;
    }
    for negated in [false, true] {
        let flipped = |formula: Formula| if negated { !formula } else { formula };
        let effort = budget.limited_to(if is_small {
            NORMAL_FORM_STEPS
        } else {
            LAST_RESORT_STEPS
        });
        match polyhedra(&flipped(best.clone()), &effort)
            .map(|parts| flipped(Formula::union(&parts)))
        {
            Ok(normal) if atoms(&normal) < atoms(&best) => best = normal,
            _ => budget.spend()?,
        }
    }
    Ok(best)
}

/// How many atoms it has as a tree.
fn atoms(formula: &Formula) -> usize {
    formula.fold(|node| match node {
        Node::All(parts) | Node::Any(parts) => parts.into_iter().fold(0, usize::saturating_add),
        _ => 1,
    })
}

struct Pruner {
    solver: Solver,
    /// What holds wherever the subformula at hand decides the whole.
    context: Vec<Formula>,
}

impl Pruner {
    fn prune(&mut self, formula: &Formula) -> Result<Formula, Stopped> {
        descend(|| match formula.node() {
            Node::All(parts) => self.prune_conjunction(parts, formula),
            Node::Any(_) => Ok(!self.prune(&!formula.clone())?),
            _ if !self.is_possible(!formula.clone())? => Ok(true.into()),
            _ if !self.is_possible(formula.clone())? => Ok(false.into()),
            _ => Ok(formula.clone()),
        })
    }

    fn is_possible(&mut self, formula: Formula) -> Result<bool, Stopped> {
        self.context.push(formula);
        let possible = self.solver.check(&self.context);
        self.context.pop();
        possible
    }

    /// Goes round the parts until a whole round changes none.
    fn prune_conjunction(
        &mut self,
        mut pending: Vec<Formula>,
        whole: &Formula,
    ) -> Result<Formula, Stopped> {
        let mut parts = std::collections::VecDeque::new();
        while let Some(part) = pending.pop() {
            match part.node() {
                Node::All(inner) => pending.extend(inner),
                _ => parts.push_back(part),
            }
        }
        let (depth, mut settled, mut changed) = (self.context.len(), 0, false);
        while settled < parts.len()
            && let Some(part) = parts.pop_front()
        {
            self.context.extend(parts.iter().cloned());
            let is_implied =
                !matches!(part.node(), Node::Atom(_)) && !self.is_possible(!part.clone())?;
            let pruned = if is_implied {
                true.into()
            } else {
                self.prune(&part)?
            };
            self.context.truncate(depth);
            (settled, changed) = if pruned == part {
                (settled + 1, changed)
            } else {
                (usize::from(pruned.as_constant().is_none()), true)
            };
            match pruned.as_constant() {
                Some(false) => return Ok(pruned),
                Some(true) => {}
                None => parts.push_back(pruned),
            }
        }
        Ok(if changed {
            Formula::all(parts.into_iter().rev())
        } else {
            whole.clone()
        })
    }
}
