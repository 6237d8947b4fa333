//! Calling a coordinator that may be absent for a while.

use std::collections::HashSet;

use pumpsynth_proto::{explain, is_transient, retry_delays};
use tokio::time::sleep;
use tonic::Status;

/// Repeats a call until it reaches the coordinator. Each cause of failure is logged once.
pub(crate) async fn until_reached<T, F: Future<Output = Result<T, Status>>>(
    mut call: impl FnMut() -> F,
) -> Result<T, Status> {
    let mut delays = retry_delays();
    let mut causes = HashSet::new();
    loop {
        match call().await {
            Err(status) if is_transient(&status) => {
                // A coordinator that was only absent may come up with a certificate that is
                // refused.
                let cause = explain(&status);
                if causes.insert(cause.clone()) {
                    tracing::warn!(
                        cause,
                        "cannot reach the coordinator; trying until it answers"
                    );
                }
                sleep(delays.next().unwrap_or_default()).await;
            }
            answer => {
                if !causes.is_empty() {
                    tracing::info!("reached the coordinator");
                }
                return answer;
            }
        }
    }
}
