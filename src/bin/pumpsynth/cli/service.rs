//! The flags of the coordinator, the worker and their clients.

use std::net::SocketAddr;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::solving::{AtArgs, MemoryArgs, ModelArgs, OutArgs, Resources, SearchArgs};
use super::values::{address, seconds};

#[derive(Args, Clone)]
pub(crate) struct TokenArgs {
    /// Read the token from this file instead of PUMPSYNTH_TOKEN
    #[arg(long, value_name = "FILE")]
    pub(crate) token_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Coordinator {
    /// Where to serve gRPC
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:7470", value_parser = address)]
    pub(crate) listen: SocketAddr,
    /// The store's folder
    #[arg(long, value_name = "DIR")]
    pub(crate) state: PathBuf,
    /// Also serve the dashboard, /metrics and /healthz here
    #[arg(long, value_name = "ADDR", value_parser = address)]
    pub(crate) http: Option<SocketAddr>,
    #[command(flatten)]
    pub(crate) token: TokenArgs,
    /// Listen beyond loopback with no token, open to anyone who can connect
    #[arg(long)]
    pub(crate) insecure: bool,
    /// Serve TLS with this PEM certificate chain
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    pub(crate) tls_cert: Option<PathBuf>,
    /// The certificate's PEM private key
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    pub(crate) tls_key: Option<PathBuf>,
    /// How long a unit stays with a silent worker
    #[arg(long, value_name = "SECONDS", default_value = "15", value_parser = seconds)]
    pub(crate) lease: Duration,
    /// Close a connection that has been unused for this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub(crate) idle_timeout: Duration,
    /// The most jobs that may be queued or running
    #[arg(long, value_name = "N", default_value = "100")]
    pub(crate) max_jobs: NonZeroUsize,
    /// Cells in a unit of work [default: sized by measured cost]
    #[arg(long, value_name = "CELLS")]
    pub(crate) unit_size: Option<NonZeroU64>,
    #[command(flatten)]
    pub(crate) memory: MemoryArgs,
}

#[derive(Args)]
pub(crate) struct Backup {
    /// The folder to make. It can be served as it is, with --state
    #[arg(long, value_name = "DIR")]
    pub(crate) to: PathBuf,
    #[command(flatten)]
    pub(crate) remote: Remote,
}

#[derive(Args)]
pub(crate) struct Salvage {
    /// The damaged store's folder, which is only read
    #[arg(long, value_name = "DIR")]
    pub(crate) state: PathBuf,
    /// The folder to make
    #[arg(long, value_name = "DIR")]
    pub(crate) to: PathBuf,
}

#[derive(Args)]
pub(crate) struct Remote {
    /// The coordinator; https:// for TLS
    #[arg(
        long,
        value_name = "URL",
        env = "PUMPSYNTH_COORDINATOR",
        default_value = "http://127.0.0.1:7470"
    )]
    pub(crate) coordinator: String,
    #[command(flatten)]
    pub(crate) token: TokenArgs,
    /// Trust this PEM certificate authority instead of the system's
    #[arg(long, value_name = "FILE", env = "PUMPSYNTH_TLS_CA")]
    pub(crate) tls_ca: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Worker {
    #[command(flatten)]
    pub(crate) remote: Remote,
    #[command(flatten)]
    pub(crate) resources: Resources,
    /// What `status` calls this worker [default: host name and process id]
    #[arg(long)]
    pub(crate) name: Option<String>,
}

#[derive(Args)]
pub(crate) struct Submit {
    #[command(flatten)]
    pub(crate) model: ModelArgs,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    pub(crate) at: AtArgs,
    #[command(flatten)]
    pub(crate) remote: Remote,
    /// Wait for the job, and print its result instead of its id
    #[arg(long)]
    pub(crate) wait: bool,
}

#[derive(Args)]
pub(crate) struct OneJob {
    /// The id that `submit` printed
    pub(crate) job: String,
    #[command(flatten)]
    pub(crate) remote: Remote,
}

#[derive(Args)]
pub(crate) struct Refine {
    #[command(flatten)]
    pub(crate) job: OneJob,
    /// The new step. Cells are reused if the old step is a multiple of it
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub(crate) step: String,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    /// Wait for the job, and print its result instead of its id
    #[arg(long)]
    pub(crate) wait: bool,
}

#[derive(Args)]
pub(crate) struct Status {
    /// The id that `submit` printed
    pub(crate) job: Option<String>,
    /// List every job, as --json always does, and not only those unfinished or the last to end
    #[arg(long, conflicts_with = "job")]
    pub(crate) all: bool,
    #[command(flatten)]
    pub(crate) remote: Remote,
}

#[derive(Args)]
pub(crate) struct JobResult {
    #[command(flatten)]
    pub(crate) job: OneJob,
    /// Wait for the job to end, showing its progress, even across a restart of the coordinator
    #[arg(long)]
    pub(crate) wait: bool,
    #[command(flatten)]
    pub(crate) out: OutArgs,
}
