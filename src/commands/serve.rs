//! The long-running commands.

use std::net::SocketAddr;
use std::sync::Arc;

use pumpsynth_coordinator::{Config, Coordinator, ServeError, Serving};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, ServerTlsConfig};

use crate::cli;
use crate::connect::read_pem;
use crate::exit::{Exit, Failure, with_causes};
use crate::frontend::Languages;
use crate::memory::Memory;

/// Cancelled by SIGTERM or Ctrl-C.
fn stop_signal() -> Result<CancellationToken, Failure> {
    #[cfg(unix)]
    let terminate = {
        let listener = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
        let mut listener = listener
            .map_err(|cause| Failure::stopped(format!("cannot listen for SIGTERM: {cause}")))?;
        async move { listener.recv().await }
    };
    #[cfg(not(unix))]
    let terminate = std::future::pending::<()>();
    let stop = CancellationToken::new();
    let guard = stop.clone().drop_guard();
    tokio::spawn(async move {
        tokio::select! { _ = terminate => {}, _ = tokio::signal::ctrl_c() => {} }
        tracing::info!("stopping");
        drop(guard);
    });
    Ok(stop)
}

async fn bind(address: SocketAddr) -> Result<(TcpListener, String), Failure> {
    let bound = TcpListener::bind(address)
        .await
        .and_then(|listener| Ok((listener.local_addr()?.to_string(), listener)));
    let (actual, listener) = bound
        .map_err(|cause| Failure::bad_input(format!("cannot listen on {address}: {cause}")))?;
    Ok((listener, actual))
}

/// Raises the soft limit on open files as far as the system allows, and returns it. Each connection takes one.
#[cfg(unix)]
fn raise_file_limit() -> Option<u64> {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    /// What macOS allows where the hard limit says that there is none.
    const OPEN_MAX: u64 = 10_240;

    let limit = getrlimit(Resource::Nofile);
    let set = |current| setrlimit(Resource::Nofile, Rlimit { current, ..limit });
    if set(limit.maximum).is_err() && limit.current.is_some_and(|current| current < OPEN_MAX) {
        set(Some(OPEN_MAX)).ok();
    }
    getrlimit(Resource::Nofile).current
}

#[cfg(not(unix))]
fn raise_file_limit() -> Option<u64> {
    None
}

pub(super) async fn coordinator(args: cli::Coordinator) -> Result<Exit, Failure> {
    let mut serving = Serving::default();
    serving.token = args.token.read()?;
    serving.idle_timeout = Some(args.idle_timeout);
    let exposed = args
        .http
        .into_iter()
        .chain([args.listen])
        .find(|address| !address.ip().is_loopback());
    if let Some(address) = exposed.filter(|_| serving.token.is_none() && !args.insecure) {
        return Err(Failure::bad_input(format!(
            "{address} is not loopback, so it needs a token: set PUMPSYNTH_TOKEN or pass --token-file. \
             To let anyone who can connect use it, pass --insecure"
        )));
    }
    if let Some((certificate, key)) = args.tls_cert.as_ref().zip(args.tls_key.as_ref()) {
        let identity = Identity::from_pem(
            read_pem(certificate, "CERTIFICATE")?,
            read_pem(key, "PRIVATE KEY")?,
        );
        serving.tls = Some(ServerTlsConfig::new().identity(identity));
    }
    let file_limit = raise_file_limit();
    let stop = stop_signal()?;
    let mut config = Config::default();
    (config.state, config.lease) = (Some(args.state), args.lease);
    (config.max_jobs, config.unit_size) = (args.max_jobs.get(), args.unit_size);
    let memory = Memory::new(args.memory.memory_limit);
    config.memory = memory.limit();
    let languages = Arc::new(Languages {
        memory: config.memory.clone(),
    });
    let coordinator = Coordinator::open(config, languages, None).map_err(Failure::bad_input)?;

    let ((listener, grpc), mut http) = (bind(args.listen).await?, None);
    if let Some(address) = args.http {
        (serving.http, http) = Some(bind(address).await?).unzip();
    }
    tracing::info!(
        grpc,
        http,
        tls = serving.tls.is_some(),
        needs_token = serving.token.is_some(),
        file_limit,
        memory_limit_mb = memory.megabytes(),
        "listening"
    );
    if exposed.is_some() && serving.tls.is_none() {
        tracing::warn!("without TLS, models and the token cross the network in the clear");
    }
    match coordinator
        .serve(
            TcpIncoming::from(listener).with_nodelay(Some(true)),
            serving,
            stop,
        )
        .await
    {
        Ok(()) => Ok(Exit::Answered),
        Err(cause @ ServeError::Tls(_)) => Err(Failure::bad_input(with_causes(&cause))),
        Err(cause) => Err(Failure::stopped(with_causes(&cause))),
    }
}

pub(super) async fn worker(args: cli::Worker) -> Result<Exit, Failure> {
    let name = args.name.unwrap_or_else(|| {
        format!(
            "{}:{}",
            gethostname::gethostname().to_string_lossy(),
            std::process::id()
        )
    });
    let memory = Memory::new(args.resources.memory.memory_limit);
    let (link, config, stop) = (
        args.remote.link()?,
        args.resources.worker(name, memory),
        stop_signal()?,
    );
    tracing::info!(
        name = config.name,
        threads = config.threads,
        coordinator = args.remote.url(),
        memory_limit_mb = memory.megabytes(),
        "working"
    );
    pumpsynth_worker::run(link, config, stop)
        .await
        .map_err(Failure::bad_input)?;
    Ok(Exit::Answered)
}
