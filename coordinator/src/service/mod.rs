//! The [`Coordinator`] as a server: opening it, serving, and stopping. Each call becomes an event
//! for the machine, or a read of the store.
//!
//! | Module | Job |
//! |---|---|
//! | `grpc` | The services for clients, workers and the owner |
//! | `http` | The dashboard, reports and metrics |
//! | `connections` | Accepting connections, and closing unused ones |
//! | `activity` | How long a connection has been unused |
//! | `queries` | What both gRPC and HTTP ask about a job |
//! | `auth` | Who may call, and who may see the pages |
//! | `pool` | Slow work for a caller, a few at a time |

mod activity;
mod auth;
mod connections;
mod grpc;
mod http;
mod pool;
mod queries;

use std::io;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use axum::middleware::from_fn;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio_stream::Stream;
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic::transport::server::{Connected, TcpIncoming};
use tonic::transport::{Server, ServerTlsConfig};

use self::activity::track;
use self::auth::{Access, TokenCheck};
use self::connections::Connections;
use crate::actor::{self, Handle};
use crate::config::{Config, Listing};
use crate::frontend::{self, Adapted};
use crate::machine::Machine;
use crate::migrate::migrate;
use crate::store::{Store, StoreError};
use crate::translator::Translator;

/// Left alone, tonic would wait for open streams for ever.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(2);
const KEEPALIVE: Duration = Duration::from_secs(10);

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
    /// How long a connection may stay unused. With none, it is closed only when file descriptors
    /// run short.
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
    ///
    /// # Errors
    /// If the store is in use, damaged, of a later format, or cannot be read or written.
    #[deprecated(note = "see `Frontend`")]
    #[allow(deprecated)]
    pub fn open(
        config: Config,
        frontend: Arc<dyn frontend::Frontend>,
        listing: Option<Listing>,
    ) -> Result<Coordinator, StoreError> {
        Coordinator::open_with(config, Arc::new(Adapted(frontend)), listing)
    }

    /// The same with a translator, for the workspace's other crates only.
    #[doc(hidden)]
    pub fn open_with(
        config: Config,
        translator: Arc<dyn Translator>,
        listing: Option<Listing>,
    ) -> Result<Coordinator, StoreError> {
        let store = match &config.state {
            Some(folder) => Store::open(folder, Machine::audit)?,
            None => Store::in_memory(),
        };
        migrate(&store)?;
        let machine = Machine::restore(&store, config, listing.is_some(), fastrand::u64(..))?;
        let (handle, thread) = actor::spawn(machine, store, translator, listing);
        Ok(Coordinator { handle, thread })
    }

    /// Serves gRPC on the incoming connections until `stop` is cancelled.
    ///
    /// # Errors
    /// If TLS cannot be set up, serving fails, or the store stops taking writes.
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
        // Whichever of the caller and the machine's thread stops first, the other follows.
        let supervise = async {
            stop.run_until_cancelled(self.handle.stopped()).await;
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
        let Ok(Ok(stored)) = joined else {
            return Err(ServeError::Internal);
        };
        // If the store failed, that is why the serving ended.
        stored?;
        served
    }
}

/// Serves gRPC and any pages until `stop` is cancelled and their open calls have ended.
async fn listen<Io>(
    handle: &Handle,
    incoming: impl Stream<Item = io::Result<Io>>,
    serving: Serving,
    stop: &CancellationToken,
) -> Result<(), ServeError>
where
    Io: AsyncRead + AsyncWrite + Connected + Unpin + Send + 'static,
{
    let token = TokenCheck::new(serving.token.as_deref());
    let mut server = Server::builder()
        .http2_keepalive_interval(Some(KEEPALIVE))
        .http2_keepalive_timeout(Some(KEEPALIVE));
    if let Some(tls) = serving.tls {
        server = server.tls_config(tls).map_err(ServeError::Tls)?;
    }
    let services = grpc::router(handle, &token);
    let services = services.map_err(|_| ServeError::Internal)?;
    let connections = Arc::new(Connections::new(serving.idle_timeout));

    let incoming = connections.clone().accept("grpc", incoming);
    let serve_grpc = server
        .clone()
        .add_routes(tracked(services))
        .serve_with_incoming_shutdown(incoming, stop.cancelled());
    let serve_pages = async {
        let Some(listener) = serving.http else {
            return Ok(());
        };
        let address = listener.local_addr();
        let is_loopback = address.is_ok_and(|address| address.ip().is_loopback());
        let access = Access { token, is_loopback };
        let pages = http::router(handle.clone(), connections.clone(), access);
        let incoming = connections
            .clone()
            .accept("http", TcpIncoming::from(listener));
        server
            .accept_http1(true)
            .add_routes(tracked(pages))
            .serve_with_incoming_shutdown(incoming, stop.cancelled())
            .await
    };
    tokio::select! {
        served = async { tokio::try_join!(serve_grpc, serve_pages) } => Ok(served.map(drop)?),
        never = connections.close_quiet() => match never {},
    }
}

/// Makes each call on these routes count as a use of its connection.
fn tracked(router: axum::Router) -> Routes {
    Routes::from(router.layer(from_fn(track)))
}
