//! Why a search ends with a partial result. Each reason prints as the message that the user sees.

use std::fmt;

use pumpsynth_proto::latest::Passes;
use pumpsynth_qe::{Rational, readable};

use super::Millis;

/// How to go on after a stop at a memory limit.
pub(crate) const MORE_MEMORY: &str = "To go on, run it again with more memory (see \
                                      --memory-limit); a store keeps the work that is done.";

/// Why a search ended before it had proved all that was asked.
#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum EarlyStop {
    #[error("The {} stopped at {}{reached}.", reached.work(), timeout_in_words(*allowed))]
    Timeout { allowed: Millis, reached: Reached },
    /// No worker is left that could hold the job. `limit` is in the last worker's own words.
    #[error("The {} stopped at {limit}{reached}. {MORE_MEMORY}", reached.work())]
    WorkerLimit { limit: String, reached: Reached },
    #[error(
        "The step cannot be made finer than {}, and the gap is still open.",
        readable(step)
    )]
    FinestStep { step: Rational },
    /// Every box that is still open is one that no pass can narrow.
    #[error(
        "The search can narrow its bounds no further, because the rate of supply is uncertain; \
         --tolerance accepts what is left."
    )]
    Unresolved,
}

impl EarlyStop {
    /// The limit that was reached, if that is the reason.
    pub(crate) fn limit(&self) -> Option<String> {
        match self {
            EarlyStop::Timeout { allowed, .. } => Some(timeout_in_words(*allowed)),
            EarlyStop::WorkerLimit { limit, .. } => Some(limit.clone()),
            EarlyStop::FinestStep { .. } | EarlyStop::Unresolved => None,
        }
    }
}

fn timeout_in_words(allowed: Millis) -> String {
    format!("the timeout of {} s", allowed as f64 / 1000.0)
}

/// How far a job had come, as a clause of an [`EarlyStop`]'s message.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Reached {
    /// The job has no grid, or none yet.
    NoGrid,
    Cells {
        done: u64,
        total: u64,
    },
    /// The job is a tuning.
    Passes(Passes),
}

impl Reached {
    fn work(&self) -> &'static str {
        match self {
            Reached::Passes(_) => "tuning",
            _ => "search",
        }
    }
}

impl fmt::Display for Reached {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reached::NoGrid => Ok(()),
            Reached::Cells { done, total } => write!(out, ", after {done} of {total} cells"),
            Reached::Passes(Passes { done: 0, .. }) => Ok(()),
            Reached::Passes(Passes { done, total }) => {
                write!(out, ", after {done} of {total} passes")
            }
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
            reached: Reached::Cells { done: 3, total: 10 },
        };
        assert_eq!(
            timeout.to_string(),
            "The search stopped at the timeout of 1.5 s, after 3 of 10 cells."
        );

        let memory = EarlyStop::WorkerLimit {
            limit: "the memory limit of 5 MB".into(),
            reached: Reached::NoGrid,
        };
        assert_eq!(
            memory.to_string(),
            "The search stopped at the memory limit of 5 MB. To go on, run it again with more \
             memory (see --memory-limit); a store keeps the work that is done."
        );
    }
}
