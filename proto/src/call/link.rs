//! A client's connection to the coordinator, and when to try a call again.

use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBuilder};
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::Channel;
use tonic::{Code, Request, Status};

/// A channel that sends the token, if there is one, with every call.
pub type Link = InterceptedService<Channel, Bearer>;

/// The token of a [`Link`]. It never appears in debug output.
#[derive(Debug, Clone, Default)]
pub struct Bearer(Option<AsciiMetadataValue>);

impl Bearer {
    /// `None` if the token has a character that a header cannot carry.
    pub fn new(token: &str) -> Option<Bearer> {
        let mut header: AsciiMetadataValue = format!("Bearer {token}").parse().ok()?;
        header.set_sensitive(true);
        Some(Bearer(Some(header)))
    }

    /// Joins it to a channel.
    pub fn on(self, channel: Channel) -> Link {
        InterceptedService::new(channel, self)
    }
}

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(header) = &self.0 {
            request
                .metadata_mut()
                .insert("authorization", header.clone());
        }
        Ok(request)
    }
}

/// Whether a call failed on the way, rather than being refused by the coordinator.
pub fn is_transient(status: &Status) -> bool {
    matches!(
        status.code(),
        Code::Unavailable
            | Code::Unknown
            | Code::Cancelled
            | Code::DeadlineExceeded
            | Code::Internal
    )
}

/// Growing waits between tries, without end, and jittered so that workers do not return in step.
pub fn retry_delays() -> impl Iterator<Item = Duration> + Send {
    ExponentialBuilder::new()
        .with_min_delay(Duration::from_millis(50))
        .with_max_delay(Duration::from_secs(2))
        .with_jitter()
        .without_max_times()
        .build()
}
