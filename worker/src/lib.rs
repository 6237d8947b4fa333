//! The worker: it leases units from a coordinator, computes them, and reports back.
//!
//! It keeps nothing that matters. It may start before the coordinator, lose it, or be killed at any
//! time. It knows a general min-max-min problem, and nothing about pumps.

mod cache;
mod compute;
mod session;
mod throttle;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use pumpsynth_memory::Limit;
use pumpsynth_proto::Link;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use session::Session;

/// The coordinator turned the worker away for a reason that waiting will not mend: a wrong token,
/// or an incompatible version.
#[derive(Debug, Clone, thiserror::Error)]
#[error("the coordinator refused this worker: {0}")]
pub struct Refused(String);

/// Names a limit, such as "the memory limit of 100 MB", whenever the process has newly passed it.
pub type Alarm = Box<dyn FnMut() -> Option<String> + Send>;

/// A worker's settings.
#[non_exhaustive]
pub struct Config {
    /// What the coordinator calls it.
    pub name: String,
    /// How many units it works on at a time.
    pub threads: NonZeroUsize,
    /// At this limit it works on fewer units at a time. A unit that does not fit even alone is left to other workers.
    pub memory: Limit,
    /// The longest time between heartbeats, which also bring the news that a job has ended.
    pub heartbeat: Duration,
    /// Asked many times a second while there is work. Each alarm stops the job of the unit that has
    /// run longest.
    pub alarm: Option<Alarm>,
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
        }
    }
}

/// Works until `stop` is cancelled, then hands back the units in progress.
pub async fn run(link: Link, config: Config, stop: CancellationToken) -> Result<(), Refused> {
    let stop = stop.child_token();
    let session = Arc::new(Session::new(link, &config, stop.clone()));
    let Config { threads, alarm, .. } = config;
    let mut slots: JoinSet<_> = (0..threads.get())
        .map(|thread| session.clone().work(thread))
        .collect();
    let mut outcome = Ok(());
    let join = async {
        while let Some(ended) = slots.join_next().await {
            stop.cancel();
            if let Ok(Err(refusal)) = ended {
                outcome = Err(refusal);
            }
        }
    };
    tokio::join!(
        join,
        stop.run_until_cancelled(session.keep_leases()),
        stop.run_until_cancelled(session.heed(alarm))
    );
    outcome
}
