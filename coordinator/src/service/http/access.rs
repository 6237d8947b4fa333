//! Who may see the pages, and the headers that keep a browser from misusing them.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::service::auth::TokenCheck;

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
