//! The eliminations of one problem, which all jobs on it share.

use std::collections::{BTreeMap, BTreeSet};

use super::Unit;
use crate::key::{Key, ProblemId};

#[derive(Debug)]
pub(super) struct Elimination {
    pub(super) shares: u32,
    pub(super) edition: u64,
    /// Units by their slot: 0 is the stable set, and then come the shares of the pieces.
    todo: BTreeSet<u32>,
    done: BTreeSet<u32>,
    pub(super) strikes: BTreeMap<u64, u32>,
}

fn unit(slot: u32) -> Unit {
    slot.checked_sub(1).map_or(Unit::StableSet, Unit::Pieces)
}

/// The slot of a shared unit.
pub(super) fn slot(unit: &Unit) -> u32 {
    if let Unit::Pieces(share) = unit {
        share + 1
    } else {
        0
    }
}

/// Where the result of a shared unit is stored.
pub(super) fn key(id: &ProblemId, unit: &Unit) -> Key {
    if let Unit::Pieces(share) = unit {
        Key::Pieces(id.clone(), *share)
    } else {
        Key::StableSet(id.clone())
    }
}

impl Elimination {
    pub(super) fn new(shares: u32, edition: u64) -> Elimination {
        Elimination {
            shares,
            edition,
            todo: (0..=shares).collect(),
            done: BTreeSet::new(),
            strikes: BTreeMap::new(),
        }
    }

    pub(super) fn units(&self) -> impl Iterator<Item = Unit> + use<> {
        (0..=self.shares).map(unit)
    }

    pub(super) fn next(&self) -> Option<Unit> {
        self.todo.first().copied().map(unit)
    }

    pub(super) fn take(&mut self, unit: &Unit) {
        self.todo.remove(&slot(unit));
    }

    pub(super) fn put_back(&mut self, unit: &Unit) {
        self.todo.insert(slot(unit));
    }

    pub(super) fn complete(&mut self, unit: &Unit) {
        self.take(unit);
        self.done.insert(slot(unit));
    }

    pub(super) fn has_stable_set(&self) -> bool {
        self.done.contains(&0)
    }

    /// How many units are done, and how many there are.
    pub(super) fn progress(&self) -> (u32, u32) {
        (self.done.len() as u32, self.shares + 1)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.done.len() > self.shares as usize
    }
}
