//! Why a call did not reach the coordinator, in words that say what to do.
//!
//! tonic and hyper keep the types of these errors private, so they are known by their words.

use std::error::Error;

use tonic::Status;

const SILENT: &str = "It does not answer, so it may be frozen, overloaded or cut off";
const UNTRUSTED: &str =
    "Pass the coordinator's certificate, or that of the authority that signed it, with --tls-ca";
/// A TLS server hangs up on plain HTTP/2, which looks much like any other cut connection.
const CUT: &str = "If this goes on and the address starts with http://, try https://";

/// Words in an error, and what they mean for the user. The first that matches counts.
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

/// The cause of a [transient](crate::is_transient) failure, with advice if there is any.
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
