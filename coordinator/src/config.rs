//! What the owner of a coordinator can choose.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use pumpsynth_memory::Limit;
use pumpsynth_optimize::Cell;

/// Receives the value of every cell, in order.
pub type Listing = Box<dyn FnMut(Vec<Cell>) + Send>;

/// A coordinator's settings.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Config {
    /// The store's folder. With none, nothing outlives the process.
    pub state: Option<PathBuf>,
    /// How long a unit stays with a silent worker.
    pub lease: Duration,
    /// The most jobs that may be queued or running.
    pub max_jobs: usize,
    /// Cells in a unit. By default, units are sized by their measured cost.
    pub unit_size: Option<NonZeroU64>,
    /// Whether unfinished jobs in the store carry on. If not, new jobs still reuse their progress.
    pub resume: bool,
    /// A job that cannot be prepared within it is refused, and one whose results do not fit is
    /// stopped.
    #[doc(hidden)]
    pub memory: Limit,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            state: None,
            lease: Duration::from_secs(15),
            max_jobs: 100,
            unit_size: None,
            resume: true,
            memory: Limit::default(),
        }
    }
}
