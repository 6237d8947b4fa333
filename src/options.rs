//! The options that several calls share. Each means what the flag of the same name does.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use pumpsynth_proto::latest::{self, SearchOptions};
use pumpsynth_qe::Rational;

/// Changes to a model. Each value is written as it would be in the model's file, without quotes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The kind of controller: `plan` or `levels`.
    pub policy: Option<String>,
    /// The grid's step.
    pub step: Option<String>,
    /// The most runs of the pump in a cycle.
    pub activations: Option<String>,
    /// The margin: a number, `bound` or `worst-case`.
    pub margin: Option<String>,
    /// When the cycle begins: a time such as `17` or `17:00`, or `best`.
    pub cycle_start: Option<String>,
    /// Add laws for readings outside the interval, as a model with a guard always does.
    pub recover: bool,
}

/// How a grid is searched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchMode {
    /// Exhaustive for a small model with few cells, and otherwise pruned.
    #[default]
    Auto,
    /// Every cell is evaluated.
    Exhaustive,
    /// Cells that are proven unable to win are passed over. The answer is the same.
    Pruned,
}

/// How to search, and when to stop.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Search {
    /// How the grid is searched.
    pub mode: SearchMode,
    /// Refine the step until the value is within this of a proven bound over all real intervals.
    pub gap: Option<Rational>,
    /// Stop once no cell can beat the best in hand by more than this, such as `1%` or `0.5`.
    pub tolerance: Option<String>,
    /// Stop after this long with the best so far.
    pub timeout: Option<Duration>,
}

/// What work on this machine may use.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Resources {
    /// Threads to compute on. The default is all cores.
    pub threads: Option<NonZeroUsize>,
    /// Work stops when the whole process holds more megabytes than this. The default is 3/4 of the
    /// machine's or the cgroup's.
    pub memory_limit: Option<NonZeroU64>,
    /// A folder for the store, so that a rerun resumes and a finer step reuses. One call at a time
    /// may use it.
    pub state: Option<PathBuf>,
    /// Cells in a unit of work. The default is sized by measured cost.
    pub unit_size: Option<NonZeroU64>,
}

/// A search as a coordinator is asked for it.
pub fn search_request(search: &Search) -> SearchOptions {
    let mode = match search.mode {
        SearchMode::Auto => latest::SearchMode::Auto,
        SearchMode::Exhaustive => latest::SearchMode::Exhaustive,
        SearchMode::Pruned => latest::SearchMode::Pruned,
    };
    let millis = |timeout: Duration| u64::try_from(timeout.as_millis()).unwrap_or(u64::MAX);
    SearchOptions {
        shard: None,
        mode: mode.into(),
        gap: search.gap.as_ref().map(ToString::to_string),
        timeout_millis: search.timeout.map(millis),
        tolerance: search.tolerance.clone(),
    }
}
