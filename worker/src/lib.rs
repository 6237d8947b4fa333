//! The worker: it leases units from a coordinator, computes them, and reports back.
//!
//! It keeps nothing that matters. It may start before the coordinator, lose it, or be killed at any
//! time. It knows a general min-max-min problem and a tuning, and nothing about models: its owner
//! supplies what solves a point of a sweep.
//!
//! ```
//! use std::num::NonZeroUsize;
//! use pumpsynth_proto::Bearer;
//! use pumpsynth_worker::{Config, run};
//! use tokio_util::sync::CancellationToken;
//! use tonic::transport::Channel;
//!
//! # tokio::runtime::Runtime::new().unwrap().block_on(async {
//! let channel = Channel::from_static("http://127.0.0.1:7470").connect_lazy();
//! let config = Config::new("bench".into(), NonZeroUsize::MIN);
//! let stop = CancellationToken::new();
//! stop.cancel(); // A program does this on a signal.
//! assert!(run(Bearer::default().on(channel), config, stop).await.is_ok());
//! # });
//! ```
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! | Module | Job |
//! |---|---|
//! | `session` | Asks for units, keeps their leases, and reports on them |
//! | `in_progress` | The units that are being worked on, and stopping them |
//! | `throttle` | Fewer units at a time, when memory is short |
//! | `compute` | Does one unit, of any kind |
//! | `cache` | Problems, pieces and grids, fetched once |
//! | `report` | A unit's encoded report |
//! | `retry`, `blocking` | Calls that outlast an outage, and work off the runtime's threads |
//! | `config`, `error` | The owner's settings, and what can go wrong |

mod blocking;
mod cache;
mod compute;
mod config;
mod error;
mod in_progress;
mod report;
mod retry;
mod session;
mod throttle;

use std::sync::Arc;

use pumpsynth_proto::Link;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

#[doc(hidden)]
pub use config::PointSolver;
pub use config::{Alarm, Config};
pub use error::Refused;
use session::Session;

/// Works until `stop` is cancelled, then hands back the units in progress.
///
/// # Errors
/// If the coordinator refuses this worker, for its token or its protocol. An outage is waited out.
pub async fn run(link: Link, config: Config, stop: CancellationToken) -> Result<(), Refused> {
    let stop = stop.child_token();
    let session = Arc::new(Session::new(link, &config, stop.clone()));
    let Config { threads, alarm, .. } = config;
    let mut loops: JoinSet<_> = (0..threads.get())
        .map(|thread| session.clone().work(thread))
        .collect();
    let mut outcome = Ok(());
    // When one loop ends, for whatever reason, the others are asked to.
    let join = async {
        while let Some(ended) = loops.join_next().await {
            stop.cancel();
            if let Ok(Err(refusal)) = ended {
                outcome = Err(refusal);
            }
        }
    };
    tokio::join!(
        join,
        stop.run_until_cancelled(session.keep_leases()),
        stop.run_until_cancelled(session.watch_alarm(alarm))
    );
    outcome
}
