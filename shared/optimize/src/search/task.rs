//! What one search of some cells is asked, and what it finds.

use std::fmt;
use std::ops::Range;

use pumpsynth_qe::{Rational, readable};

use crate::algebra::Surd;

/// A cell and its value. The order is the tie rule: by value, then by each coordinate in turn.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    /// The supremum over the adversary of the least cost.
    pub value: Surd,
    /// The outer variables.
    pub point: Vec<Rational>,
}

/// The value, rounded, and the point: `7.5 at [1, 2.5]`.
impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let point: Vec<String> = self.point.iter().map(readable).collect();
        let place = if point.is_empty() {
            String::new()
        } else {
            format!(" at [{}]", point.join(", "))
        };
        write!(out, "{}{place}", self.value.rounded())
    }
}

/// What to search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Task {
    /// The cells, by number.
    pub cells: Range<u64>,
    /// Cells of the grid that is this many times coarser have been searched, and are passed over.
    pub coarser: Option<u64>,
    /// Whether to return the value of every cell evaluated.
    pub list: bool,
    /// Whether to pass over cells that are proven unable to win, if the problem is
    /// [monotone](crate::Problem::is_monotone). A list overrules it.
    pub prune: bool,
    /// The best cell known from elsewhere. Only a better one is returned from a pruned search.
    pub best: Option<Cell>,
}

impl Task {
    /// Evaluate every one of these cells.
    pub fn new(cells: Range<u64>) -> Task {
        Task {
            cells,
            coarser: None,
            list: false,
            prune: false,
            best: None,
        }
    }

    /// Whether the cell with these indices belongs to the coarser grid.
    pub(super) fn passes_over(&self, indices: &[i64]) -> bool {
        self.coarser.is_some_and(|factor| {
            indices
                .iter()
                .all(|index| index.unsigned_abs().is_multiple_of(factor))
        })
    }
}

/// What a search found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many cells were evaluated.
    pub evaluated: u64,
    /// How many were passed over as part of the coarser grid.
    pub reused: u64,
    /// How many were proven unable to win.
    pub pruned: u64,
    /// The best of those evaluated.
    pub best: Option<Cell>,
    /// The stable ones among them in order, if a list was asked for.
    pub listed: Vec<Cell>,
}
