//! How long to wait for a peer whose connection is alive, but which does not answer.
//!
//! Pings find a frozen or lost peer sooner. These deadlines are for what pings cannot see, such as
//! a coordinator whose disk hangs, or a proxy that answers the pings itself.

use std::pin::pin;
use std::time::Duration;

use tonic::Status;

/// How long a call may take if it asks for little work and carries little data.
pub const SHORT_DEADLINE: Duration = Duration::from_secs(30);

/// How long any other call may take, or each chunk of a stream.
pub const LONG_DEADLINE: Duration = Duration::from_secs(600);

/// The result of `call`, or `DEADLINE_EXCEEDED` if it takes longer than `deadline`, in whole
/// seconds.
///
/// The seconds are counted one by one, so that a pause of this process, as by Ctrl-Z, is not held
/// against the peer.
///
/// # Errors
/// If the call fails or is late.
pub async fn within<T>(
    deadline: Duration,
    call: impl Future<Output = Result<T, Status>>,
) -> Result<T, Status> {
    let mut call = pin!(call);
    let seconds = deadline.as_secs();
    for _ in 0..seconds {
        if let Ok(result) = tokio::time::timeout(Duration::from_secs(1), &mut call).await {
            return result;
        }
    }
    Err(Status::deadline_exceeded(format!(
        "no answer came in {seconds} seconds"
    )))
}
