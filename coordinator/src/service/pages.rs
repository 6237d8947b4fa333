//! The HTTP routes.

use std::net::IpAddr;
use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, Request, State};
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use pumpsynth_proto::v1::JobResult;
use pumpsynth_qe::Budget;
use tonic::{Code, Status};

use super::auth::Gate;
use super::limited::Limited;
use super::listener::Connections;
use super::report_cache::ReportCache;
use super::{dashboard, jobs, metrics};
use crate::actor::Handle;
use crate::key::{JobId, Key};

/// How many reports are drawn at a time.
const PAINTERS: usize = 1;
const CACHED_REPORT_BYTES: usize = 16 << 20;
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:";

/// `is_local` tells that the listener is on loopback.
pub(super) fn router(
    handle: Handle,
    connections: Arc<Connections>,
    gate: Gate,
    is_local: bool,
) -> Router {
    let painters = Limited::new(PAINTERS);
    let reports = Arc::new(ReportCache::new(CACHED_REPORT_BYTES));
    let counted_reports = reports.clone();
    Router::new()
        .route("/", get(home))
        .route(
            "/dashboard.js",
            get(|| async {
                (
                    [(header::CONTENT_TYPE, "text/javascript")],
                    dashboard::SCRIPT,
                )
            }),
        )
        .route("/jobs/{job}/result.json", get(result))
        .route(
            "/jobs/{job}/report",
            get(move |state, job| report(state, job, painters, reports)),
        )
        .route(
            "/metrics",
            get(move |state| scrape(state, connections, counted_reports)),
        )
        .fallback(|| async { (StatusCode::NOT_FOUND, "no such page\n") })
        .layer(from_fn_with_state((gate, is_local), guard))
        .route("/healthz", get(|| async { "ok\n" }))
        .with_state(handle)
}

async fn guard(
    State((gate, is_local)): State<(Gate, bool)>,
    request: Request,
    next: Next,
) -> Response {
    if !gate.admits(
        request
            .headers()
            .get(header::AUTHORIZATION)
            .map(|value| value.as_bytes()),
    ) {
        let challenge = [(
            header::WWW_AUTHENTICATE,
            "Basic realm=\"pumpsynth: any name, and the token as the password\"",
        )];
        return (
            StatusCode::UNAUTHORIZED,
            challenge,
            "the token is missing or wrong\n",
        )
            .into_response();
    }
    // With no token, loopback is the only protection, and a web page can reach loopback by pointing
    // its own name at it.
    if gate.is_open() && is_local && !names_loopback(&request) {
        return (
            StatusCode::FORBIDDEN,
            "without a token, these pages answer only to localhost\n",
        )
            .into_response();
    }
    let headers = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    (headers, next.run(request).await).into_response()
}

fn names_loopback(request: &Request) -> bool {
    let in_header = || Authority::try_from(request.headers().get(header::HOST)?.as_bytes()).ok();
    request
        .uri()
        .authority()
        .cloned()
        .or_else(in_header)
        .is_none_or(|authority| {
            let host = authority.host().trim_matches(['[', ']']);
            host.eq_ignore_ascii_case("localhost")
                || host
                    .parse()
                    .is_ok_and(|address: IpAddr| address.is_loopback())
        })
}

/// A failed call, as a page of plain text.
struct Refusal(Status);

impl From<Status> for Refusal {
    fn from(status: Status) -> Refusal {
        Refusal(status)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let code = match self.0.code() {
            Code::NotFound => StatusCode::NOT_FOUND,
            Code::FailedPrecondition => StatusCode::CONFLICT,
            Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        (code, format!("{}\n", self.0.message())).into_response()
    }
}

async fn home(State(handle): State<Handle>) -> Result<Html<String>, Refusal> {
    Ok(Html(dashboard::render(
        &handle.call(|machine, now| machine.overview(now)).await?,
    )))
}

async fn result(
    State(handle): State<Handle>,
    Path(job): Path<String>,
) -> Result<Response, Refusal> {
    Ok((
        [(header::CONTENT_TYPE, "application/json")],
        jobs::result(&handle, JobId(job)).await?.document,
    )
        .into_response())
}

async fn report(
    State(handle): State<Handle>,
    Path(job): Path<String>,
    painters: Limited,
    reports: Arc<ReportCache>,
) -> Result<Html<Bytes>, Refusal> {
    let job = JobId(job);
    // The page of a deleted job may still be kept.
    jobs::check_has_result(&handle, &job).await?;
    if let Some(page) = reports.get(&job) {
        return Ok(Html(page));
    }
    // Those who ask while the page is being drawn find it kept when their turn comes.
    let painting = painters
        .run(move |budget| reports.get_or_draw(job.clone(), budget, || draw(&handle, job, budget)));
    Ok(Html(painting.await??))
}

fn draw(handle: &Handle, job: JobId, budget: &Budget) -> Result<String, Status> {
    let result: JobResult = jobs::stored(handle, &Key::Result(job))?;
    handle
        .frontend
        .report(&result.document, budget)
        .map_err(Status::aborted)
}

async fn scrape(
    State(handle): State<Handle>,
    connections: Arc<Connections>,
    reports: Arc<ReportCache>,
) -> Result<Response, Refusal> {
    let (overview, counters) = handle
        .call(|machine, now| (machine.overview(now), machine.counters))
        .await?;
    let text = metrics::render(&overview, counters, connections.count(), reports.drawn());
    Ok(([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], text).into_response())
}
