//! Walking the disjunctive normal form of a formula without building it.
//!
//! Disjunctions are decided one at a time, in the order written, and a prefix of choices that is
//! already contradictory is dropped with everything below it. The walk is deterministic, so
//! machines that never talk to each other can each take a share.

use std::collections::VecDeque;

use crate::{Budget, Constraint, Formula, Node, Polyhedron, Simplex, Stopped, eliminate};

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
pub fn for_each_branch_where(
    formula: &Formula,
    share: Share,
    budget: &Budget,
    mut is_wanted: impl FnMut(&[Constraint]) -> Result<bool, Stopped>,
    mut visit: impl FnMut(Polyhedron) -> Result<(), Stopped>,
) -> Result<(), Stopped> {
    let count = share.count as usize;
    let mut frontier: VecDeque<Prefix> = Prefix::default()
        .with(&eliminate(formula, budget)?)
        .into_iter()
        .collect();
    let mut leaves = Vec::new();
    while leaves.len() + frontier.len() < count * SUBTREES_A_SHARE
        && let Some(prefix) = frontier.pop_front()
    {
        budget.spend()?;
        match prefix.children(budget)? {
            Some(children) => frontier.extend(children),
            None => leaves.push(prefix),
        }
    }
    let mut pending: Vec<Prefix> = leaves
        .into_iter()
        .chain(frontier)
        .skip(share.index as usize)
        .step_by(count)
        .collect();
    while let Some(prefix) = pending.pop() {
        budget.spend()?;
        match prefix.children(budget)? {
            Some(children) if children.len() < 2 => pending.extend(children),
            _ if !is_wanted(&prefix.constraints)? => {}
            Some(children) => pending.extend(children),
            None => visit(prefix.constraints.into_iter().collect())?,
        }
    }
    Ok(())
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
