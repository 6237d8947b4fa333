//! Which open boxes of a job along chains are leased.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pumpsynth_optimize::chain::OpenBox;
use pumpsynth_optimize::{Cell, Grid};

use super::chain_search::ChainSearch;

/// What a job along chains has only while this process works on it.
#[derive(Debug)]
pub(crate) struct Exploring {
    pub(crate) grid: Arc<Grid>,
    leased: BTreeSet<OpenBox>,
    failure_scores: BTreeMap<OpenBox, u32>,
    /// If every cell's value is wanted: those so far, in the order of their reports.
    pub(crate) listed: Vec<Cell>,
}

impl Exploring {
    pub(crate) fn new(grid: Arc<Grid>) -> Exploring {
        Exploring {
            grid,
            leased: BTreeSet::new(),
            failure_scores: BTreeMap::new(),
            listed: vec![],
        }
    }

    /// The box with the lowest bound that nobody holds, and that a pass could still narrow.
    pub(crate) fn next(&self, search: &ChainSearch) -> Option<OpenBox> {
        search
            .current()
            .boxes()
            .find(|open_box| !open_box.is_spent && !self.leased.contains(open_box))
            .cloned()
    }

    pub(crate) fn take(&mut self, open_box: &OpenBox) {
        self.leased.insert(open_box.clone());
    }

    /// Makes a box available again, and returns its failure score.
    pub(crate) fn put_back(&mut self, open_box: &OpenBox) -> &mut u32 {
        self.leased.remove(open_box);
        self.failure_scores.entry(open_box.clone()).or_default()
    }

    pub(crate) fn complete(&mut self, open_box: &OpenBox) {
        self.leased.remove(open_box);
        self.failure_scores.remove(open_box);
    }
}
