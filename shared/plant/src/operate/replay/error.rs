//! Why a log cannot be replayed.

use pumpsynth_control::simulation::LEAST_CALLS_A_CYCLE;

use super::bench::MAX_CALLS;

/// The most cycles for which there are calls enough.
pub(super) const MAX_CYCLES: u64 = (MAX_CALLS / LEAST_CALLS_A_CYCLE) as u64;

/// Why a log cannot be replayed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// It is too short, or all gaps.
    #[error(
        "it has no whole cycle with a rate in it; \
         a cycle begins at {start} on the clock and lasts {period}"
    )]
    NoCycle {
        /// The model's `cycle.start`.
        start: String,
        /// The model's period.
        period: String,
    },
    /// It has more cycles than this.
    #[error("it has more than {0} cycles; choose a part of it with --from and --until")]
    TooLong(u64),
    /// It cannot be matched with a market's prices.
    #[error("{0}")]
    Prices(String),
}
