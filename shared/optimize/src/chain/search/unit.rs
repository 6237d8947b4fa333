//! The state of one unit of a search, and which boxes still matter to it.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;

use super::frontier::{Incumbent, L, OpenBox, Rank, U};
use super::goal::Goal;
use crate::algebra::Surd;
use crate::chain::profile::Profile;
use crate::chain::resolutions::Resolutions;
use crate::search::Cell;

/// What exploring a box found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The parts of it that are still open.
    pub boxes: Vec<OpenBox>,
    /// A controller that is better than the best that was known.
    pub best: Option<Incumbent>,
    /// How many cells were closed by finding their value.
    pub evaluated: u64,
    /// The stable ones among them, if a list was asked for.
    pub listed: Vec<Cell>,
}

/// The state of one unit.
pub(super) struct Unit<'a> {
    pub(super) resolutions: &'a Resolutions,
    pub(super) goal: &'a Goal<'a>,
    /// The best controller so far, from this unit or from elsewhere.
    pub(super) best: Option<Rank>,
    /// All but its boxes, which are in `waiting` until the end.
    pub(super) findings: Findings,
    waiting: BTreeSet<OpenBox>,
}

impl<'a> Unit<'a> {
    pub(super) fn new(
        resolutions: &'a Resolutions,
        goal: &'a Goal<'a>,
        best: Option<Rank>,
    ) -> Unit<'a> {
        Unit {
            resolutions,
            goal,
            best,
            findings: Findings::default(),
            waiting: BTreeSet::new(),
        }
    }

    /// Leaves a box for a later pass.
    pub(super) fn keep(&mut self, open_box: OpenBox) {
        self.waiting.extend(self.fitted(open_box));
    }

    /// Leaves a box open for good, because no pass can tell any more about it.
    pub(super) fn keep_as_spent(&mut self, mut open_box: OpenBox) {
        open_box.is_spent = true;
        self.keep(open_box);
    }

    /// Takes out the box with the lowest bound, of those that are worth a pass.
    pub(super) fn next_box(&mut self) -> Option<OpenBox> {
        // One square that stays below the bound is the end of that proof.
        if self.goal.is_proof() && self.waiting.iter().any(|open_box| open_box.is_spent) {
            return None;
        }
        let is_worth_a_pass = |open_box: &&OpenBox| !open_box.is_spent && self.is_open(open_box);
        let next = self.waiting.iter().find(is_worth_a_pass)?.clone();
        self.waiting.take(&next)
    }

    /// Keeps a controller if it is the best so far.
    pub(super) fn offer(&mut self, found: Incumbent) {
        if self.best.as_ref().is_none_or(|best| found.rank < *best) {
            self.best = Some(found.rank.clone());
            self.findings.best = Some(found);
        }
    }

    pub(super) fn finish(self) -> Findings {
        let open = self
            .waiting
            .iter()
            .filter(|open_box| self.is_open(open_box));
        Findings {
            boxes: open.cloned().collect(),
            ..self.findings
        }
    }

    /// Whether a box still matters to the goal.
    pub(super) fn is_open(&self, open_box: &OpenBox) -> bool {
        match self.goal {
            Goal::Best(grid) => {
                let best = self.best.as_ref();
                best.is_none_or(|best| open_box.may_beat(best, grid.step()))
            }
            Goal::Above { bound, .. } => {
                let wanted = bound.clone().map(Surd::from);
                wanted.is_none() || open_box.bound < wanted
            }
            Goal::Every(_) | Goal::Listed(_) => true,
        }
    }

    /// The least box that holds the same cells, or `None` if it has none that could be stable.
    pub(super) fn fitted(&self, mut open_box: OpenBox) -> Option<OpenBox> {
        if let Some(grid) = self.goal.grid() {
            return open_box.fitted_to(grid);
        }
        // A square can hold a stable interval only if its two indices are this far apart.
        let steps = self.resolutions.chain.least_width() / self.goal.step();
        let apart = steps.ceil().to_integer().to_i64()? - self.goal.overhang();
        open_box.low[U] = open_box.low[U].max(open_box.low[L].saturating_add(apart));
        open_box.high[L] = open_box.high[L].min(open_box.high[U].saturating_sub(apart));
        (open_box.width(L) >= 0 && open_box.width(U) >= 0).then_some(open_box)
    }

    /// The box with its bound raised by a profile, or `None` if it has no stable cell.
    pub(super) fn bounded(&self, mut open_box: OpenBox, profile: &Profile) -> Option<OpenBox> {
        let [low, high] = self.goal.narrowest(&open_box);
        let bound = if low <= high {
            profile.worst([&low, &high])?.value
        } else {
            profile.best([&high, &low])?
        };
        open_box.bound = open_box.bound.max(Some(bound));
        Some(open_box)
    }

    /// The bound of a box's corner alone, or `None` if that is not stable.
    pub(super) fn corner_bound(&self, open_box: &OpenBox, profile: &Profile) -> Option<Surd> {
        self.bounded(open_box.only_corner(), profile)?.bound
    }

    /// Whether a box still matters, once a profile has raised its bound.
    pub(super) fn stays_open(&self, open_box: OpenBox, profile: &Profile) -> bool {
        self.bounded(open_box, profile)
            .is_some_and(|bounded| self.is_open(&bounded))
    }

    /// The box with its bound, and without the lowest rows and highest columns that cannot matter.
    /// `None` if nothing in it matters.
    pub(super) fn shaved(&self, mut rest: OpenBox, profile: &Profile) -> Option<OpenBox> {
        loop {
            rest = self.bounded(self.fitted(rest)?, profile)?;
            if !self.is_open(&rest) {
                return None;
            }
            let rows = largest_count(rest.width(L), |rows| {
                !self.stays_open(rest.until(L, rest.low[L] + rows - 1), profile)
            });
            rest.low[L] += rows;
            let columns = largest_count(rest.width(U), |columns| {
                !self.stays_open(rest.since(U, rest.high[U] - columns + 1), profile)
            });
            rest.high[U] -= columns;
            if rows + columns == 0 {
                return Some(rest);
            }
        }
    }
}

/// A count from 1 to `most` of which a test holds, or zero if it fails for 1. It is found by
/// bisection, so it is the largest if the test holds of fewer whenever it holds of more.
fn largest_count(most: i64, holds: impl Fn(i64) -> bool) -> i64 {
    if most == 0 || !holds(1) {
        return 0;
    }
    let mut passing: i64 = 1;
    let mut failing = most + 1;
    while failing - passing > 1 {
        let middle = passing.midpoint(failing);
        if holds(middle) {
            passing = middle;
        } else {
            failing = middle;
        }
    }
    passing
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_count_stops_at_the_test_or_at_the_limit() {
        assert_eq!(largest_count(100, |count| count <= 37), 37);
        assert_eq!(largest_count(20, |count| count <= 37), 20);
        assert_eq!(largest_count(20, |_| false), 0);
        assert_eq!(largest_count(0, |_| true), 0);
    }
}
