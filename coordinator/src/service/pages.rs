//! The HTTP routes.

use std::net::IpAddr;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::auth::Gate;
use super::metrics;
use crate::actor::Handle;

/// `is_local` tells that the listener is on loopback.
pub(super) fn router(handle: Handle, gate: Gate, is_local: bool) -> Router {
    Router::new()
        .route("/metrics", get(scrape))
        .fallback(|| async { (StatusCode::NOT_FOUND, "no such page\n") })
        .layer(from_fn_with_state((gate, is_local), guard))
        .route("/healthz", get(|| async { "ok\n" }))
        .with_state(handle)
}

async fn guard(State((gate, is_local)): State<(Gate, bool)>, request: Request, next: Next) -> Response {
    if !gate.admits(request.headers().get(header::AUTHORIZATION).map(|value| value.as_bytes())) {
        let challenge =
            [(header::WWW_AUTHENTICATE, "Basic realm=\"pumpsynth: any name, and the token as the password\"")];
        return (StatusCode::UNAUTHORIZED, challenge, "the token is missing or wrong\n").into_response();
    }
    // With no token, loopback is the only protection, and a web page can reach loopback by pointing
    // its own name at it.
    if gate.is_open() && is_local && !names_loopback(&request) {
        return (StatusCode::FORBIDDEN, "without a token, these pages answer only to localhost\n").into_response();
    }
    next.run(request).await
}

fn names_loopback(request: &Request) -> bool {
    let in_header = || Authority::try_from(request.headers().get(header::HOST)?.as_bytes()).ok();
    request.uri().authority().cloned().or_else(in_header).is_none_or(|authority| {
        let host = authority.host().trim_matches(['[', ']']);
        host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
    })
}

async fn scrape(State(handle): State<Handle>) -> Result<Response, StatusCode> {
    let snapshot = handle.call(|machine, now| (machine.overview(now), machine.counters)).await;
    let (overview, counters) = snapshot.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    Ok(([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], metrics::render(&overview, counters)).into_response())
}
