//! Why a report that could be decoded is still refused.

use pumpsynth_proto::Malformed;

/// A way in which a report does not fit its lease.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(super) enum BadReport {
    #[error("a report has no outcome")]
    NoOutcome,
    #[error("a report answers another kind of unit")]
    WrongKind,
    #[error("the problem is gone")]
    ProblemGone,
    #[error("the job is gone")]
    JobGone,
    #[error("the job is not searching")]
    NotSearching,
    #[error("a report's counts do not add up to its unit")]
    WrongCounts,
    #[error("a report's best cell is not in its unit")]
    BestOutsideUnit,
    #[error("a report has no best cell, though every cell is stable")]
    NoBest,
    #[error("a report's boxes are not parts of its unit")]
    BoxesOutsideUnit,
    #[error("a lower bound is not a fraction")]
    BoundUnreadable,
    #[error("a lower bound is above the best value")]
    BoundAboveBest,
    #[error("a report's table does not have the tuning's rows")]
    WrongRows,
    #[error("a report's table is unfinished, though its job has no timeout")]
    Unfinished,
}

impl From<BadReport> for Malformed {
    fn from(cause: BadReport) -> Malformed {
        Malformed(cause.to_string())
    }
}
