//! Walking the disjunctive normal form of a formula without building it.
//!
//! Disjunctions are decided one at a time, in the order written, and a prefix of choices that is
//! already contradictory is dropped with everything below it. The walk is deterministic, so
//! machines that never talk to each other can each take a share.

use std::collections::VecDeque;

use pumpsynth_exact::{Budget, Stopped};

use super::quantifiers::eliminate;
use crate::convex::{Polyhedron, Simplex};
use crate::linear::Constraint;
use crate::logic::{Formula, Node};

/// Subtrees dealt to each share. More of them even out the shares, and cost more to list.
const SUBTREES_A_SHARE: usize = 8;

/// One of several disjoint parts of some work that together make the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Share {
    index: u32,
    count: u32,
}

impl Share {
    /// All of the work.
    pub const WHOLE: Share = Share { index: 0, count: 1 };

    /// Part `index`, from zero, of `count`. `None` unless `index < count`.
    pub fn new(index: u32, count: u32) -> Option<Share> {
        (index < count).then_some(Share { index, count })
    }
}

/// Visits non-empty polyhedra. Over all shares, their union is the set where the formula holds.
///
/// # Errors
/// If the budget ends first.
pub fn for_each_branch(
    formula: &Formula,
    share: Share,
    budget: &Budget,
    visit: impl FnMut(Polyhedron) -> Result<(), Stopped>,
) -> Result<(), Stopped> {
    for_each_branch_where(formula, share, budget, |_| Ok(true), visit)
}

/// Like [`for_each_branch`], but the constraints chosen so far are shown to `is_wanted` on the way,
/// and no polyhedron below a choice that it turns down is visited.
///
/// # Errors
/// If the budget ends first.
pub fn for_each_branch_where(
    formula: &Formula,
    share: Share,
    budget: &Budget,
    mut is_wanted: impl FnMut(&[Constraint]) -> Result<bool, Stopped>,
    mut visit: impl FnMut(Polyhedron) -> Result<(), Stopped>,
) -> Result<(), Stopped> {
    let mut pending = subtrees_of(share, &eliminate(formula, budget)?, budget)?;
    while let Some(prefix) = pending.pop() {
        budget.spend()?;
        let children = prefix.children(budget)?;
        // Where there is no choice to make, the question waits for the next prefix.
        let is_forced = children.as_ref().is_some_and(|children| children.len() < 2);
        if !is_forced && !is_wanted(&prefix.constraints)? {
            continue;
        }
        match children {
            Some(children) => pending.extend(children),
            None => visit(prefix.constraints.into_iter().collect())?,
        }
    }
    Ok(())
}

/// Opens the tree of choices breadth first until there are enough subtrees, and deals them in turn.
fn subtrees_of(share: Share, formula: &Formula, budget: &Budget) -> Result<Vec<Prefix>, Stopped> {
    let shares = share.count as usize;
    let root = Prefix::default().with(formula);
    let mut frontier = VecDeque::from_iter(root);
    let mut leaves = Vec::new();
    while leaves.len() + frontier.len() < shares * SUBTREES_A_SHARE
        && let Some(prefix) = frontier.pop_front()
    {
        budget.spend()?;
        match prefix.children(budget)? {
            Some(children) => frontier.extend(children),
            None => leaves.push(prefix),
        }
    }
    let subtrees = leaves.into_iter().chain(frontier);
    Ok(subtrees
        .skip(share.index as usize)
        .step_by(shares)
        .collect())
}

/// A consistent set of choices, and the disjunctions still to decide.
#[derive(Clone, Default)]
struct Prefix {
    constraints: Vec<Constraint>,
    simplex: Simplex,
    undecided: VecDeque<Formula>,
}

impl Prefix {
    /// This prefix and `formula`, unless they contradict each other.
    fn with(mut self, formula: &Formula) -> Option<Prefix> {
        let mut pending = vec![formula.clone()];
        while let Some(formula) = pending.pop() {
            match formula.node() {
                Node::Atom(constraint) => {
                    self.simplex.push(constraint.clone());
                    self.constraints.push(constraint);
                }
                Node::All(parts) => pending.extend(parts),
                _ => self.undecided.push_front(formula),
            }
        }
        self.simplex.check().then_some(self)
    }

    /// The consistent ways to decide the next disjunction, or `None` if all are decided.
    fn children(&self, budget: &Budget) -> Result<Option<Vec<Prefix>>, Stopped> {
        let Some(next) = self.undecided.front() else {
            return Ok(None);
        };
        let Node::Any(choices) = next.node() else {
            unreachable!("without quantifiers, only disjunctions are left undecided")
        };
        let mut children = Vec::new();
        for choice in &choices {
            budget.check()?;
            let mut rest = self.clone();
            rest.undecided.pop_front();
            children.extend(rest.with(choice));
        }
        Ok(Some(children))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_divide_the_consistent_branches_between_them() {
        // x is outside (0, 1) and outside (2, 3). Of the four choices, x <= 0 with x >= 3 is empty.
        let outside = |lower: i32, upper: i32| {
            let sides = [Constraint::of(&[lower, -1]), Constraint::of(&[-upper, 1])];
            Formula::any(sides.map(Formula::from))
        };
        let formula = Formula::all([outside(0, 1), outside(2, 3)]);
        let counts = [0, 1].map(|index| {
            let share = Share::new(index, 2).unwrap();
            subtrees_of(share, &formula, &Budget::unlimited())
                .unwrap()
                .len()
        });
        assert_eq!(counts, [2, 1]);
    }
}
