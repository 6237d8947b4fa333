//! Why a search ends with a partial result. Each reason prints as the message that the user sees.

use std::fmt;

use pumpsynth_qe::{Rational, readable};

use super::clock::Millis;

/// How to go on after a stop at a memory limit.
pub(crate) const MORE_MEMORY: &str = "To go on, run it again with more memory (see \
                                      --memory-limit); a store keeps the work that is done.";

/// Why a search ended before it had proved all that was asked.
#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum EarlyStop {
    #[error(
        "The search stopped at the timeout of {} s{cells}.",
        *allowed as f64 / 1000.0
    )]
    Timeout { allowed: Millis, cells: CellsDone },
    /// No worker is left that could hold the job. `limit` is in the last worker's own words.
    #[error("The search stopped at {limit}{cells}. {MORE_MEMORY}")]
    WorkerLimit { limit: String, cells: CellsDone },
    #[error(
        "The step cannot be made finer than {}, and the gap is still open.",
        readable(step)
    )]
    FinestStep { step: Rational },
    /// Every box that is still open is one that no pass can narrow.
    #[error(
        "The search can narrow its bounds no further, because the rate of supply is uncertain \
         and the model is large; --tolerance accepts what is left."
    )]
    Unresolved,
}

/// How far a search had come, as a clause of an [`EarlyStop`]'s message.
#[derive(Debug, Clone, Copy)]
pub(crate) enum CellsDone {
    /// The job has no grid, or none yet.
    NoGrid,
    Counted {
        done: u64,
        total: u64,
    },
}

impl fmt::Display for CellsDone {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CellsDone::NoGrid => Ok(()),
            CellsDone::Counted { done, total } => write!(out, ", after {done} of {total} cells"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_names_its_limit_and_any_progress() {
        let timeout = EarlyStop::Timeout {
            allowed: 1500,
            cells: CellsDone::Counted { done: 3, total: 10 },
        };
        assert_eq!(
            timeout.to_string(),
            "The search stopped at the timeout of 1.5 s, after 3 of 10 cells."
        );

        let memory = EarlyStop::WorkerLimit {
            limit: "the memory limit of 5 MB".into(),
            cells: CellsDone::NoGrid,
        };
        assert_eq!(
            memory.to_string(),
            "The search stopped at the memory limit of 5 MB. To go on, run it again with more \
             memory (see --memory-limit); a store keeps the work that is done."
        );
    }
}
