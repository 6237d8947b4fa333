//! The coordinator as a server.

mod admin;
mod auth;
mod connection;
mod dashboard;
mod jobs;
mod limited;
mod listener;
mod metrics;
mod outbox;
mod pages;
mod report_cache;
mod work;

use std::io;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use axum::middleware::from_fn;
use pumpsynth_proto::v1::admin_server::AdminServer;
use pumpsynth_proto::v1::jobs_server::JobsServer;
use pumpsynth_proto::v1::work_server::WorkServer;
use pumpsynth_proto::{DESCRIPTORS, MAX_MESSAGE};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio_stream::Stream;
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::{Connected, TcpIncoming};
use tonic::transport::{Server, ServerTlsConfig};

use crate::actor::{self, Handle};
use crate::machine::Machine;
use crate::migrate::migrate;
use crate::store::Store;
use crate::{Config, Frontend, Listing, StoreError};
use admin::AdminService;
use auth::Gate;
use jobs::JobsService;
use listener::Connections;
use work::WorkService;

/// Left alone, tonic would wait for open streams for ever.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(2);
const KEEPALIVE: Duration = Duration::from_secs(10);
/// The longest that a call waits for something to happen.
const LONG_POLL: Duration = Duration::from_secs(5);

/// A coordinator with its store open.
pub struct Coordinator {
    handle: Handle,
    thread: JoinHandle<Result<(), StoreError>>,
}

/// Who may call, and what else to serve.
#[derive(Default)]
#[non_exhaustive]
pub struct Serving {
    /// Required of every call and page that shows or changes a job.
    pub token: Option<String>,
    /// For both gRPC and the pages.
    pub tls: Option<ServerTlsConfig>,
    /// Where to serve the pages.
    pub http: Option<TcpListener>,
    /// How long a connection may stay unused. With none, it is closed only when file descriptors run short.
    pub idle_timeout: Option<Duration>,
}

/// Why a coordinator stopped without being asked to.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServeError {
    /// The store stopped taking writes.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// The certificate or the key is unusable.
    #[error("cannot use the TLS certificate and key")]
    Tls(#[source] tonic::transport::Error),
    /// The server failed.
    #[error("the server failed")]
    Transport(#[from] tonic::transport::Error),
    /// There is a bug.
    #[error("an internal error stopped the coordinator; acknowledged work is in the store")]
    Internal,
}

impl Coordinator {
    /// Opens the store and restores its jobs. With a `listing`, every cell is evaluated and its
    /// value handed over, which suits a coordinator of one job.
    pub fn open(
        config: Config,
        frontend: Arc<dyn Frontend>,
        listing: Option<Listing>,
    ) -> Result<Coordinator, StoreError> {
        let store = config.state.as_deref().map_or_else(
            || Ok(Store::in_memory()),
            |folder| Store::open(folder, Machine::audit),
        )?;
        migrate(&store)?;
        let machine = Machine::restore(&store, config, listing.is_some(), fastrand::u64(..))?;
        let (handle, thread) = actor::spawn(machine, store, frontend, listing);
        Ok(Coordinator { handle, thread })
    }

    /// Serves gRPC on the incoming connections until `stop` is cancelled.
    pub async fn serve<Io>(
        self,
        incoming: impl Stream<Item = io::Result<Io>>,
        serving: Serving,
        stop: CancellationToken,
    ) -> Result<(), ServeError>
    where
        Io: AsyncRead + AsyncWrite + Connected + Unpin + Send + 'static,
    {
        let stop = stop.child_token();
        let supervise = async {
            let mut wake = self.handle.wake.clone();
            stop.run_until_cancelled(async { while wake.changed().await.is_ok() {} })
                .await;
            stop.cancel();
            self.handle.stop();
            tokio::time::sleep(SHUTDOWN_GRACE).await;
        };
        let served = tokio::select! {
            served = listen(&self.handle, incoming, serving, &stop) => served,
            () = supervise => Ok(()),
        };
        self.handle.stop();
        let joined = tokio::task::spawn_blocking(|| self.thread.join()).await;
        joined
            .ok()
            .and_then(Result::ok)
            .ok_or(ServeError::Internal)??;
        served
    }
}

async fn listen<Io>(
    handle: &Handle,
    incoming: impl Stream<Item = io::Result<Io>>,
    serving: Serving,
    stop: &CancellationToken,
) -> Result<(), ServeError>
where
    Io: AsyncRead + AsyncWrite + Connected + Unpin + Send + 'static,
{
    let gate = Gate::new(serving.token.as_deref());
    let mut server = Server::builder()
        .http2_keepalive_interval(Some(KEEPALIVE))
        .http2_keepalive_timeout(Some(KEEPALIVE));
    if let Some(tls) = serving.tls {
        server = server.tls_config(tls).map_err(ServeError::Tls)?;
    }
    let (health, health_service) = tonic_health::server::health_reporter();
    health.set_serving::<JobsServer<JobsService>>().await;
    health.set_serving::<WorkServer<WorkService>>().await;
    let reflection = || {
        let builder = tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS);
        builder.register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let jobs =
        JobsServer::new(JobsService::new(handle.clone())).max_decoding_message_size(MAX_MESSAGE);
    let routes = Routes::new(health_service)
        .add_service(reflection().build_v1().map_err(|_| ServeError::Internal)?)
        .add_service(
            reflection()
                .build_v1alpha()
                .map_err(|_| ServeError::Internal)?,
        )
        .add_service(InterceptedService::new(jobs, gate.clone()))
        .add_service(InterceptedService::new(
            AdminServer::new(AdminService(handle.clone())),
            gate.clone(),
        ))
        .add_service(InterceptedService::new(
            WorkServer::new(WorkService::new(handle.clone())),
            gate.clone(),
        ));
    let connections = Arc::new(Connections::new(serving.idle_timeout));
    let tracked = |router: axum::Router| Routes::from(router.layer(from_fn(connection::track)));
    let incoming = connections.clone().accept("grpc", incoming);
    let grpc = server
        .clone()
        .add_routes(tracked(routes.into_axum_router()))
        .serve_with_incoming_shutdown(incoming, stop.cancelled());
    let http = async {
        let Some(listener) = serving.http else {
            return Ok(());
        };
        let is_local = listener
            .local_addr()
            .is_ok_and(|address| address.ip().is_loopback());
        let pages = tracked(pages::router(
            handle.clone(),
            connections.clone(),
            gate,
            is_local,
        ));
        let incoming = connections
            .clone()
            .accept("http", TcpIncoming::from(listener));
        server
            .accept_http1(true)
            .add_routes(pages)
            .serve_with_incoming_shutdown(incoming, stop.cancelled())
            .await
    };
    tokio::select! {
        served = async { tokio::try_join!(grpc, http) } => Ok(served.map(drop)?),
        never = connections.close_quiet() => match never {},
    }
}

/// Asks the machine until `is_ready` likes the answer or `wait` is over, and returns the last answer.
async fn poll<T: Send + 'static>(
    handle: &Handle,
    wait: Duration,
    ask: impl Fn(&mut Machine, crate::machine::Millis) -> T + Clone + Send + 'static,
    is_ready: impl Fn(&T) -> bool,
) -> Result<T, tonic::Status> {
    let (deadline, mut wake) = (
        tokio::time::Instant::now() + wait.min(LONG_POLL),
        handle.wake.clone(),
    );
    loop {
        wake.mark_unchanged();
        let is_last = tokio::time::Instant::now() >= deadline;
        let answer = handle.call(ask.clone()).await?;
        if is_last || is_ready(&answer) {
            return Ok(answer);
        }
        tokio::time::timeout_at(deadline, wake.changed()).await.ok();
    }
}
