//! What the owner of a worker can choose.

use std::num::NonZeroUsize;
use std::time::Duration;

use pumpsynth_memory::Limit;
use pumpsynth_proto::latest::{Point, SubmitRequest};
use pumpsynth_qe::Budget;

/// Names a limit, such as "the memory limit of 100 MB", whenever the process has newly passed it.
pub type Alarm = Box<dyn FnMut() -> Option<String> + Send>;

/// Solves the point of this number in a sweep, on one thread. That takes a knowledge of models.
pub type PointSolver = fn(&SubmitRequest, u32, &Budget) -> Point;

/// A worker's settings.
#[non_exhaustive]
pub struct Config {
    /// What the coordinator calls it.
    pub name: String,
    /// How many units it works on at a time.
    pub threads: NonZeroUsize,
    /// At this limit it works on fewer units at a time. A unit that does not fit even alone is left
    /// to other workers.
    #[doc(hidden)]
    pub memory: Limit,
    /// The longest time between heartbeats, which also bring the news that a job has ended.
    #[doc(hidden)]
    pub heartbeat: Duration,
    /// Asked many times a second while there is work. Each alarm stops the job of the unit that has
    /// run longest.
    pub alarm: Option<Alarm>,
    /// Without one, it is given no point of a sweep.
    #[doc(hidden)]
    pub point_solver: Option<PointSolver>,
}

impl Config {
    /// A worker with no limit.
    pub fn new(name: String, threads: NonZeroUsize) -> Config {
        Config {
            name,
            threads,
            memory: Limit::default(),
            heartbeat: Duration::from_secs(1),
            alarm: None,
            point_solver: None,
        }
    }
}
