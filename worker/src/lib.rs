//! The worker: it leases units from a coordinator, computes them, and reports back.
//!
//! It keeps nothing that matters. It may start before the coordinator, lose it, or be killed at any
//! time. It knows a general min-max-min problem, and nothing about pumps.

mod cache;
mod compute;
mod session;

use std::num::NonZeroUsize;
use std::sync::Arc;

use pumpsynth_proto::Link;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use session::Session;

/// The coordinator turned the worker away for a reason that waiting will not mend: a wrong token,
/// or an incompatible version.
#[derive(Debug, Clone, thiserror::Error)]
#[error("the coordinator refused this worker: {0}")]
pub struct Refused(String);

/// Works on `threads` units at a time until `stop` is cancelled, then hands back those in progress.
pub async fn run(link: Link, name: String, threads: NonZeroUsize, stop: CancellationToken) -> Result<(), Refused> {
    let stop = stop.child_token();
    let session = Arc::new(Session::new(link, name, threads, stop.clone()));
    let mut slots: JoinSet<_> = (0..threads.get()).map(|_| session.clone().work()).collect();
    let mut outcome = Ok(());
    let join = async {
        while let Some(ended) = slots.join_next().await {
            stop.cancel();
            if let Ok(Err(refusal)) = ended {
                outcome = Err(refusal);
            }
        }
    };
    tokio::join!(join, stop.run_until_cancelled(session.keep_leases()));
    outcome
}
