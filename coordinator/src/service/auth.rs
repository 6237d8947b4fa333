//! Who may call, who may see the pages, and the headers that keep a browser from misusing them.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use tonic::Status;
use tonic::service::Interceptor;

/// Holds only the token's hash: comparing hashes in constant time hides even its length, and the
/// token itself cannot end up in a log.
#[derive(Clone)]
pub(super) struct TokenCheck(Option<[u8; 32]>);

impl TokenCheck {
    pub(super) fn new(token: Option<&str>) -> TokenCheck {
        TokenCheck(token.map(|token| Sha256::digest(token).into()))
    }

    /// Whether there is no token, so that everyone is admitted.
    fn is_open(&self) -> bool {
        self.0.is_none()
    }

    /// Takes `Bearer TOKEN`, or from a browser, `Basic` with any name and the token as the
    /// password.
    fn admits(&self, authorization: Option<&[u8]>) -> bool {
        let Some(expected) = &self.0 else { return true };
        let Some(token) = authorization.and_then(token_in) else {
            return false;
        };
        Sha256::digest(token)[..].ct_eq(expected).into()
    }
}

/// The token in the value of an `Authorization` header.
fn token_in(authorization: &[u8]) -> Option<Vec<u8>> {
    let (scheme, credentials) = str::from_utf8(authorization).ok()?.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        Some(credentials.as_bytes().to_vec())
    } else if scheme.eq_ignore_ascii_case("basic") {
        let name_and_password = STANDARD.decode(credentials).ok()?;
        let colon = name_and_password.iter().position(|byte| *byte == b':')?;
        Some(name_and_password[colon + 1..].to_vec())
    } else {
        None
    }
}

impl Interceptor for TokenCheck {
    fn call(&mut self, request: tonic::Request<()>) -> Result<tonic::Request<()>, Status> {
        let authorization = request.metadata().get("authorization");
        if self.admits(authorization.map(|value| value.as_bytes())) {
            return Ok(request);
        }
        Err(Status::unauthenticated(
            "the token is missing or wrong; set PUMPSYNTH_TOKEN or pass --token-file",
        ))
    }
}

const CONTENT_SECURITY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; \
                                style-src 'unsafe-inline'; img-src data:";
const CHALLENGE: &str = "Basic realm=\"pumpsynth: any name, and the token as the password\"";

/// What protects the pages.
#[derive(Clone)]
pub(super) struct Access {
    pub(super) token: TokenCheck,
    /// Whether the listener is on loopback.
    pub(super) is_loopback: bool,
}

/// The middleware before every page that shows a job.
pub(super) async fn check_access(
    State(access): State<Access>,
    request: Request,
    next: Next,
) -> Response {
    let authorization = request.headers().get(header::AUTHORIZATION);
    if !access
        .token
        .admits(authorization.map(|value| value.as_bytes()))
    {
        let challenge = [(header::WWW_AUTHENTICATE, CHALLENGE)];
        let message = "the token is missing or wrong\n";
        return (StatusCode::UNAUTHORIZED, challenge, message).into_response();
    }
    // With no token, loopback is the only protection, and a web page can reach loopback by pointing
    // its own name at it.
    if access.token.is_open() && access.is_loopback && !names_loopback(&request) {
        let message = "without a token, these pages answer only to localhost\n";
        return (StatusCode::FORBIDDEN, message).into_response();
    }
    let headers = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    (headers, next.run(request).await).into_response()
}

/// Whether a request is addressed to loopback, or names no host at all.
fn names_loopback(request: &Request) -> bool {
    let in_header = || Authority::try_from(request.headers().get(header::HOST)?.as_bytes()).ok();
    let Some(authority) = request.uri().authority().cloned().or_else(in_header) else {
        return true;
    };
    let host = authority.host().trim_matches(['[', ']']);
    let is_loopback_address = host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback());
    is_loopback_address || host.eq_ignore_ascii_case("localhost")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_token_comes_as_a_bearer_or_as_a_password() {
        let check = TokenCheck::new(Some("a:b"));
        let admits = |header: &str| check.admits(Some(header.as_bytes()));
        assert!(admits("Bearer a:b"));
        assert!(admits(&format!("basic {}", STANDARD.encode("anyone:a:b"))));
        assert!(!admits(&format!("Basic {}", STANDARD.encode("a:b"))));
        assert!(!admits("Bearer a"));
        assert!(!check.admits(None));
        assert!(TokenCheck::new(None).admits(None));
    }
}
