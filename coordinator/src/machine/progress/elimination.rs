//! The eliminations of one problem, which all jobs on it share.

use std::collections::{BTreeMap, BTreeSet};

use crate::key::{Key, ProblemId};
use crate::machine::unit::Unit;

/// Which of a problem's shared units are done. Units go by their *slot*: the stable set's is
/// first, and then come the shares of the pieces. A tuning has no shares, and its finished table
/// takes the first slot. A sweep has a share for each point, and leaves the first slot empty.
#[derive(Debug)]
pub(crate) struct Elimination {
    /// Into how many units the pieces are split.
    pub(crate) shares: u32,
    /// Changes when the results are discarded, so that workers discard their copies too.
    pub(crate) edition: u64,
    todo: BTreeSet<u32>,
    done: BTreeSet<u32>,
    failure_scores: BTreeMap<u32, u32>,
}

const STABLE_SET_SLOT: u32 = 0;

fn unit_in(slot: u32) -> Unit {
    match slot {
        STABLE_SET_SLOT => Unit::StableSet,
        _ => Unit::Pieces(slot - 1),
    }
}

fn slot_of(unit: &Unit) -> u32 {
    match unit {
        Unit::Pieces(share) | Unit::Point(share) => share + 1,
        _ => STABLE_SET_SLOT,
    }
}

impl Elimination {
    pub(crate) fn new(shares: u32, edition: u64) -> Elimination {
        Elimination {
            shares,
            edition,
            todo: (0..=shares).collect(),
            done: BTreeSet::new(),
            failure_scores: BTreeMap::new(),
        }
    }

    /// Where the result of a shared unit is stored.
    pub(crate) fn key(id: &ProblemId, unit: &Unit) -> Key {
        match unit {
            Unit::Pieces(share) | Unit::Point(share) => Key::Pieces(id.clone(), *share),
            _ => Key::StableSet(id.clone()),
        }
    }

    /// Every unit, done or not.
    pub(crate) fn units(&self) -> impl Iterator<Item = Unit> + use<> {
        (0..=self.shares).map(unit_in)
    }

    /// The first unit that is neither done nor leased.
    pub(crate) fn next(&self) -> Option<Unit> {
        self.todo.first().copied().map(unit_in)
    }

    /// The same for a sweep.
    pub(crate) fn next_point(&self) -> Option<Unit> {
        let slot = self.todo.range(STABLE_SET_SLOT + 1..).next()?;
        Some(Unit::Point(slot - 1))
    }

    pub(crate) fn has_every_point(&self) -> bool {
        self.done_count() == self.shares
    }

    pub(crate) fn take(&mut self, unit: &Unit) {
        self.todo.remove(&slot_of(unit));
    }

    /// Makes a unit available again, and returns its failure score.
    pub(crate) fn put_back(&mut self, unit: &Unit) -> &mut u32 {
        let slot = slot_of(unit);
        self.todo.insert(slot);
        self.failure_scores.entry(slot).or_default()
    }

    pub(crate) fn forget_failures(&mut self) {
        self.failure_scores.clear();
    }

    pub(crate) fn complete(&mut self, unit: &Unit) {
        self.take(unit);
        self.done.insert(slot_of(unit));
    }

    pub(crate) fn has_stable_set(&self) -> bool {
        self.done.contains(&STABLE_SET_SLOT)
    }

    pub(crate) fn has_table(&self) -> bool {
        self.done.contains(&slot_of(&Unit::Tuning))
    }

    pub(super) fn done_count(&self) -> u32 {
        self.done.len() as u32
    }

    pub(super) fn unit_count(&self) -> u32 {
        self.shares + 1
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.done.len() > self.shares as usize
    }
}
