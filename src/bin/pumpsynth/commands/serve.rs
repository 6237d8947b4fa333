//! The long-running commands.

use std::net::SocketAddr;
use std::sync::Arc;

use pumpsynth::internal::{AnyLanguage, Memory, solve_point, with_causes, worker_config};
use pumpsynth_coordinator::{Config, Coordinator, ServeError, Serving};
use tokio::net::TcpListener;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, ServerTlsConfig};

use super::setup::stop_signal;
use crate::cli;
use crate::connect::{coordinator_url, link_to, read_pem, read_token};
use crate::exit::{Exit, Failure};

pub(super) async fn coordinator(args: cli::Coordinator) -> Result<Exit, Failure> {
    let mut serving = secured(&args)?;
    let file_limit = raise_file_limit();
    let stop = stop_signal()?;
    let memory = Memory::new(args.memory.memory_limit);
    let coordinator = open_coordinator(&args, memory)?;

    let (listener, grpc) = bind(args.listen).await?;
    let mut http = None;
    if let Some(address) = args.http {
        let (listener, actual_address) = bind(address).await?;
        serving.http = Some(listener);
        http = Some(actual_address);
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
    if exposed_address(&args).is_some() && serving.tls.is_none() {
        tracing::warn!("without TLS, models and the token cross the network in the clear");
    }

    let incoming = TcpIncoming::from(listener).with_nodelay(Some(true));
    match coordinator.serve(incoming, serving, stop).await {
        Ok(()) => Ok(Exit::Answered),
        Err(cause @ ServeError::Tls(_)) => Err(Failure::bad_input(with_causes(&cause))),
        Err(cause) => Err(Failure::stopped(with_causes(&cause))),
    }
}

pub(super) async fn worker(args: cli::Worker) -> Result<Exit, Failure> {
    let name = args.name.unwrap_or_else(host_and_process);
    let memory = Memory::new(args.resources.memory.memory_limit);
    let link = link_to(&args.remote)?;
    let mut config = worker_config(name, args.resources.jobs, memory);
    config.point_solver = Some(solve_point);
    let stop = stop_signal()?;
    tracing::info!(
        name = config.name,
        threads = config.threads,
        coordinator = coordinator_url(&args.remote),
        memory_limit_mb = memory.megabytes(),
        "working"
    );
    pumpsynth_worker::run(link, config, stop)
        .await
        .map_err(Failure::bad_input)?;
    Ok(Exit::Answered)
}

fn host_and_process() -> String {
    let host = gethostname::gethostname();
    format!("{}:{}", host.to_string_lossy(), std::process::id())
}

/// The token, TLS and the idle timeout. Listening beyond loopback needs a token or `--insecure`.
fn secured(args: &cli::Coordinator) -> Result<Serving, Failure> {
    let mut serving = Serving::default();
    serving.token = read_token(&args.token)?;
    serving.idle_timeout = Some(args.idle_timeout);
    if let Some(address) = exposed_address(args)
        && serving.token.is_none()
        && !args.insecure
    {
        return Err(Failure::bad_input(format!(
            "{address} is not loopback, so it needs a token: set PUMPSYNTH_TOKEN or pass \
             --token-file. To let anyone who can connect use it, pass --insecure"
        )));
    }
    if let (Some(certificate), Some(key)) = (&args.tls_cert, &args.tls_key) {
        let certificate = read_pem(certificate, "CERTIFICATE")?;
        let key = read_pem(key, "PRIVATE KEY")?;
        let identity = Identity::from_pem(certificate, key);
        serving.tls = Some(ServerTlsConfig::new().identity(identity));
    }
    Ok(serving)
}

/// An address to listen on that other machines may reach, if there is one.
fn exposed_address(args: &cli::Coordinator) -> Option<SocketAddr> {
    let mut addresses = [args.http, Some(args.listen)].into_iter().flatten();
    addresses.find(|address| !address.ip().is_loopback())
}

fn open_coordinator(args: &cli::Coordinator, memory: Memory) -> Result<Coordinator, Failure> {
    let mut config = Config::default();
    config.state = Some(args.state.clone());
    config.lease = args.lease;
    config.max_jobs = args.max_jobs.get();
    config.unit_size = args.unit_size;
    config.memory = memory.limit();
    let translator = Arc::new(AnyLanguage {
        memory: config.memory.clone(),
    });
    Coordinator::open_with(config, translator, None).map_err(Failure::bad_input)
}

/// A listener and its actual address, which has the port that the system chose for port 0.
async fn bind(address: SocketAddr) -> Result<(TcpListener, String), Failure> {
    let refuse = |cause| Failure::bad_input(format!("cannot listen on {address}: {cause}"));
    let listener = TcpListener::bind(address).await.map_err(refuse)?;
    let actual_address = listener.local_addr().map_err(refuse)?;
    Ok((listener, actual_address.to_string()))
}

/// Raises the soft limit on open files as far as the system allows, and returns it. Each connection
/// takes one.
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
