//! Making calls: the connection, its deadlines, long messages, and the wording of a failure.

use std::error::Error;
use std::pin::pin;
use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBuilder};
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::Channel;
use tonic::{Code, Request, Status, Streaming};

use crate::v1::Chunk;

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

/// How long a call may take if it asks for little work and carries little data.
pub const SHORT_DEADLINE: Duration = Duration::from_secs(30);

/// How long any other call may take, or each chunk of a stream.
pub const LONG_DEADLINE: Duration = Duration::from_secs(600);

/// The result of `call`, or `DEADLINE_EXCEEDED` if it takes longer than `deadline`, in whole
/// seconds.
///
/// Pings find a frozen or lost peer sooner. A deadline is for what pings cannot see, such as a
/// coordinator whose disk hangs, or a proxy that answers the pings itself.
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

const CHUNK: usize = 1 << 20;
/// The most bytes in one stream.
const MAX_STREAM: usize = 256 << 20;

/// Cuts an encoded message into chunks.
pub fn scatter(bytes: &[u8]) -> Vec<Chunk> {
    bytes
        .chunks(CHUNK)
        .map(|data| Chunk {
            data: data.to_vec(),
        })
        .collect()
}

/// Joins a stream of chunks, refusing one that is too long or that stalls.
///
/// # Errors
/// If the stream fails, stalls or is too long.
pub async fn gather(mut stream: Streaming<Chunk>) -> Result<Vec<u8>, Status> {
    let mut bytes = Vec::new();
    while gather_next(&mut stream, &mut bytes).await? {}
    Ok(bytes)
}

/// One step of [`gather`], for a caller that may have to give up. Returns whether there was another
/// chunk.
///
/// # Errors
/// As for [`gather`].
pub async fn gather_next(
    stream: &mut Streaming<Chunk>,
    bytes: &mut Vec<u8>,
) -> Result<bool, Status> {
    let Some(chunk) = within(LONG_DEADLINE, stream.message()).await? else {
        return Ok(false);
    };
    if bytes.len() + chunk.data.len() > MAX_STREAM {
        return Err(Status::out_of_range(format!(
            "a unit's data may be at most {} MiB",
            MAX_STREAM >> 20
        )));
    }
    bytes.extend(chunk.data);
    Ok(true)
}

const SILENT: &str = "It does not answer, so it may be frozen, overloaded or cut off";
const UNTRUSTED: &str =
    "Pass the coordinator's certificate, or that of the authority that signed it, with --tls-ca";
/// A TLS server hangs up on plain HTTP/2, which looks much like any other cut connection.
const CUT: &str = "If this goes on and the address starts with http://, try https://";

/// Words in an error, and what they mean for the user. The first that matches counts. tonic and
/// hyper keep the types of these errors private, so they are known by their words.
const ADVICE: [(&str, &str); 11] = [
    (
        "CaUsedAsEndEntity",
        "The coordinator's certificate is marked as an authority's (CA:TRUE), as \
         `openssl req -x509` marks it by default, and so cannot identify a server. Make it again \
         with `-addext basicConstraints=critical,CA:FALSE`",
    ),
    ("UnknownIssuer", UNTRUSTED),
    ("BadSignature", UNTRUSTED),
    (
        "not valid for name",
        "The certificate must list the host of the coordinator's address, as with \
         `-addext subjectAltName=DNS:NAME,IP:ADDRESS`",
    ),
    (
        "InvalidContentType",
        "The other end does not speak TLS. Use http://, or start the coordinator with --tls-cert",
    ),
    ("TLS handshake timeout", SILENT),
    ("timed out", SILENT),
    ("deadline has elapsed", SILENT),
    ("transport error: connection error", CUT),
    ("transport error: operation was canceled", CUT),
    ("transport error: http2 error", CUT),
];

/// The cause of a [transient](is_transient) failure, with advice if there is any.
pub fn explain(status: &Status) -> String {
    let causes = std::iter::successors(status.source(), |cause| (*cause).source());
    let mut parts: Vec<String> = causes.map(ToString::to_string).collect();
    parts.dedup();
    let cause = if parts.is_empty() {
        status.message().to_owned()
    } else {
        parts.join(": ")
    };
    match ADVICE.iter().find(|(sign, _)| cause.contains(sign)) {
        Some((_, advice)) => format!("{}. {advice}", cause.trim_end_matches('.')),
        None => cause,
    }
}
