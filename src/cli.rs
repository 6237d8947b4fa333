//! The commands and their flags.

use std::net::SocketAddr;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use num_traits::Signed;
use pumpsynth_proto::v1::{SearchMode, SearchOptions, Shard};
use pumpsynth_qe::{Rational, parse_number};

const MAX_THREADS: usize = 512;

/// Synthesises provably safe, optimal on/off controllers for a pump that fills a tank.
#[derive(Parser)]
#[command(version, after_help = "Exit codes: 0 answered; 1 the answer is no; 2 bad input or usage; 3 stopped short.")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print one JSON document instead of text
    #[arg(long, global = true, display_order = 100)]
    pub(crate) json: bool,
    /// How logs on standard error are written; PUMPSYNTH_LOG sets their level
    #[arg(long, global = true, value_enum, default_value_t, env = "PUMPSYNTH_LOG_FORMAT", display_order = 101)]
    pub(crate) log_format: LogFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum LogFormat {
    #[default]
    Text,
    Json,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find the best stable interval and its controller, on this machine
    Solve(Solve),
    /// Find the best controller for one interval, on or off the grid
    Cell(Cell),
    /// Combine the parts written by `solve --shard`
    Merge(Merge),
    /// Answer an SMT-LIB script over linear real arithmetic, or eliminate its quantifiers
    Qe(Qe),
    /// Solve a min, max-min or min-max-min problem written in SMT-LIB
    Optimize(Optimize),
    /// Write a model as a problem for `optimize`
    Encode(ModelArgs),
    /// Serve jobs to clients and workers
    Coordinator(Coordinator),
    /// Work for a coordinator until stopped
    Worker(Worker),
    /// Start a job on a coordinator and print its id
    Submit(Submit),
    /// Start a job on an earlier job's model with another step, and print its id
    Refine(Refine),
    /// Show one job, or all jobs and workers
    Status(Status),
    /// Print a job's result
    Result(JobResult),
    /// Stop a job; submitting it again picks up its progress
    Cancel(OneJob),
    /// Remove a job that has ended from the store
    Delete(OneJob),
    /// Exit with 0 if a coordinator is serving
    Health(Remote),
}

#[derive(Args)]
pub(crate) struct ModelArgs {
    /// The model file, or - for standard input
    pub(crate) model: PathBuf,
    /// Override the grid's step
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub(crate) step: Option<String>,
    /// Override the most runs of the pump in a cycle
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    pub(crate) activations: Option<String>,
    /// Override the margin: a number, bound or worst-case
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    pub(crate) margin: Option<String>,
}

#[derive(Args)]
pub(crate) struct OutArgs {
    /// Also save the result document, as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Resources {
    /// Threads to compute on [default: all cores]
    #[arg(long, value_name = "N", value_parser = threads)]
    jobs: Option<NonZeroUsize>,
    /// Stop a job, with its best so far, past this many megabytes [default: 3/4 of the memory]
    #[arg(long, value_name = "MB")]
    memory_limit: Option<NonZeroU64>,
}

impl Resources {
    pub(crate) fn worker(&self, name: String) -> pumpsynth_worker::Config {
        let threads = self.jobs.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        let mut config = pumpsynth_worker::Config::new(name, threads);
        config.alarm = crate::memory::alarm(self.memory_limit);
        config
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Mode {
    /// Exhaustive up to 100,000 cells, and pruned beyond
    #[default]
    Auto,
    /// Evaluate every cell
    Exhaustive,
    /// Pass over cells that are proven unable to win; the answer is the same
    Pruned,
}

#[derive(Args)]
pub(crate) struct SearchArgs {
    /// How to search the grid
    #[arg(long, value_enum, default_value_t)]
    pub(crate) search: Mode,
    /// Refine the step until the value is within G of a proven bound over all real L and U
    #[arg(long, value_name = "G", value_parser = gap, allow_negative_numbers = true)]
    gap: Option<Rational>,
    /// Stop after this long with the best so far, and exit with 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

impl SearchArgs {
    pub(crate) fn options(&self) -> SearchOptions {
        let mode = match self.search {
            Mode::Auto => SearchMode::Auto,
            Mode::Exhaustive => SearchMode::Exhaustive,
            Mode::Pruned => SearchMode::Pruned,
        };
        SearchOptions {
            shard: None,
            mode: mode.into(),
            gap: self.gap.as_ref().map(ToString::to_string),
            timeout_millis: self.timeout.map(|timeout| timeout.as_millis() as u64),
        }
    }
}

#[derive(Args)]
pub(crate) struct LocalArgs {
    /// Keep the store here, so that a rerun resumes and a finer step reuses
    #[arg(long, value_name = "DIR")]
    pub(crate) state: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) resources: Resources,
    /// Cells in a unit of work [default: sized by measured cost]
    #[arg(long, value_name = "CELLS")]
    pub(crate) unit_size: Option<NonZeroU64>,
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) model: ModelArgs,
    #[command(flatten)]
    pub(crate) search: SearchArgs,

    #[command(flatten)]
    pub(crate) out: OutArgs,
    #[command(flatten)]
    pub(crate) local: LocalArgs,
    /// Write every cell's value as CSV; the search is then exhaustive
    #[arg(long, value_name = "FILE", conflicts_with = "gap")]
    pub(crate) cells: Option<PathBuf>,
    /// Search only part I, from 0, of N; `merge` combines the parts
    #[arg(long, value_name = "I/N", value_parser = shard, requires = "out", conflicts_with = "gap")]
    pub(crate) shard: Option<Shard>,
}

#[derive(Args)]
pub(crate) struct Cell {
    #[command(flatten)]
    pub(crate) model: ModelArgs,
    /// The interval's lower end
    #[arg(value_name = "L", value_parser = parse_number, allow_negative_numbers = true)]
    pub(crate) low: Rational,
    /// The interval's upper end
    #[arg(value_name = "U", value_parser = parse_number, allow_negative_numbers = true)]
    pub(crate) high: Rational,
    #[command(flatten)]
    pub(crate) out: OutArgs,
}

#[derive(Args)]
pub(crate) struct Merge {
    /// Every part, once each
    #[arg(value_name = "FILE", required = true)]
    pub(crate) parts: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) out: OutArgs,
}

#[derive(Args)]
pub(crate) struct Qe {
    /// The script, or - for standard input
    #[arg(default_value = "-")]
    pub(crate) file: PathBuf,
    /// Print one term without quantifiers, equivalent to all the assertions
    #[arg(long)]
    pub(crate) eliminate: bool,
}

#[derive(Args)]
pub(crate) struct AtArgs {
    /// Evaluate a problem with parameters at these values
    #[arg(long, value_name = "p=1,q=2")]
    pub(crate) at: Option<String>,
}

#[derive(Args)]
pub(crate) struct Optimize {
    /// The problem, or - for standard input
    #[arg(default_value = "-")]
    pub(crate) file: PathBuf,
    /// The step of the outer variables' grid
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub(crate) step: Option<String>,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    pub(crate) at: AtArgs,
    #[command(flatten)]
    pub(crate) out: OutArgs,
    #[command(flatten)]
    pub(crate) local: LocalArgs,
}

#[derive(Args)]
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
    /// Also serve /metrics and /healthz here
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
    /// The most jobs that may be queued or running
    #[arg(long, value_name = "N", default_value = "100")]
    pub(crate) max_jobs: NonZeroUsize,
    /// Cells in a unit of work [default: sized by measured cost]
    #[arg(long, value_name = "CELLS")]
    pub(crate) unit_size: Option<NonZeroU64>,
}

#[derive(Args)]
pub(crate) struct Remote {
    /// The coordinator; https:// for TLS
    #[arg(long, value_name = "URL", env = "PUMPSYNTH_COORDINATOR", default_value = "http://127.0.0.1:7470")]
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

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MAX_THREADS);
    count.ok_or_else(|| format!("must be a whole number from 1 to {MAX_THREADS}"))
}

fn shard(text: &str) -> Result<Shard, String> {
    let parsed = text
        .split_once('/')
        .and_then(|(index, count)| Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? }));
    parsed.filter(|shard| shard.index < shard.count).ok_or_else(|| "must be like 0/8, with I from 0 to N - 1".into())
}

fn gap(text: &str) -> Result<Rational, String> {
    let gap = parse_number(text).map_err(|cause| cause.to_string())?;
    if gap.is_positive() { Ok(gap) } else { Err("must be greater than zero".into()) }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "must be a number of seconds from 0.001 to 1e9".into())
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let mut found = std::net::ToSocketAddrs::to_socket_addrs(text)
        .map_err(|cause| format!("{cause}; write it like 127.0.0.1:7470"))?
        .collect::<Vec<_>>();
    found.sort_by_key(SocketAddr::is_ipv6);
    found.first().copied().ok_or_else(|| "the name has no address".into())
}
