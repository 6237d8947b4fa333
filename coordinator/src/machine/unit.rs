//! The kinds of unit, and a worker's lease on one.

use std::fmt;
use std::ops::Range;

use pumpsynth_optimize::chain::OpenBox;
use pumpsynth_proto::latest::WorkerInfo;

use super::Millis;
use crate::key::{JobId, ProblemId};

/// The part of a job that a worker does at a time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Unit {
    /// Find the problem's stable set.
    StableSet,
    /// Find this share of the problem's pieces.
    Pieces(u32),
    /// Search the cells with these numbers.
    Cells(Range<u64>),
    /// Find one good cell without the pieces, to give a cutoff.
    Scout,
    /// Find a lower bound over all real points.
    Bound,
    /// Do some passes on a box of a problem along chains.
    Explore(OpenBox),
    /// Tune a table of levels. It stops at its own job's timeout, so it is not shared, though a
    /// finished table is.
    Tuning,
    /// Solve this point of a sweep. It is kept as a share of its problem is.
    Point(u32),
}

impl Unit {
    /// Whether it serves every job on its problem, and not just one.
    pub(crate) fn is_shared(&self) -> bool {
        matches!(self, Unit::StableSet | Unit::Pieces(_) | Unit::Point(_))
    }
}

/// Names the unit in a message for the user.
impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unit::StableSet => write!(out, "the stable set's unit"),
            Unit::Pieces(share) => write!(out, "elimination unit {share}"),
            Unit::Cells(cells) => {
                let last = cells.end - 1;
                write!(out, "the unit of cells {} to {last}", cells.start)
            }
            Unit::Scout => write!(out, "the search for a first cell"),
            Unit::Bound => write!(out, "the lower bound's unit"),
            Unit::Tuning => write!(out, "the tuning"),
            Unit::Point(index) => write!(out, "point {} of the sweep", index + 1),
            Unit::Explore(OpenBox { low, high, .. }) => {
                write!(out, "the unit of the cells from {low:?} to {high:?} steps")
            }
        }
    }
}

/// The kinds of unit that a worker can do, beyond those of the first release.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Knows {
    pub(crate) chains: bool,
    pub(crate) tunings: bool,
    pub(crate) sweeps: bool,
}

impl Knows {
    pub(super) fn of(worker: &WorkerInfo) -> Knows {
        Knows {
            chains: worker.knows_chains,
            tunings: worker.knows_tunings,
            sweeps: worker.knows_sweeps,
        }
    }
}

/// A worker's right to a unit, which ends unless it is renewed.
#[derive(Debug)]
pub(super) struct Lease {
    /// The job whose turn it was. A shared unit also serves the other jobs on its problem.
    pub(super) job: JobId,
    pub(super) problem: ProblemId,
    pub(super) unit: Unit,
    pub(super) worker: u64,
    pub(super) expires: Millis,
    /// Whether the coordinator paused for so long that an expiry would say nothing of the worker
    /// or the unit.
    pub(super) spans_long_pause: bool,
}
