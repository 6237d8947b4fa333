//! Slow work for a caller, which must not take every core from the leases and heartbeats.

use std::sync::Arc;

use pumpsynth_qe::Budget;
use tokio::sync::Semaphore;
use tonic::Status;

use crate::error::JobError;

/// Runs so many tasks at a time.
#[derive(Clone)]
pub(super) struct Pool(Arc<Semaphore>);

struct CancelOnDrop(Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Pool {
    pub(super) fn new(at_a_time: usize) -> Pool {
        Pool(Arc::new(Semaphore::new(at_a_time)))
    }

    /// The work's budget ends if the caller goes away. A panic fails this call alone.
    pub(super) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let permit = self.0.clone().acquire_owned().await;
        let budget = Budget::unlimited();
        let _while_caller_waits = CancelOnDrop(budget.clone());
        let working = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            work(&budget)
        });
        working
            .await
            .map_err(|_| Status::aborted(JobError::Panicked.to_string()))
    }
}
