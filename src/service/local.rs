//! Jobs on this machine: the coordinator and a worker in one process, speaking gRPC over pipes
//! in memory. No socket is opened, so no other user of the machine can reach either.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use hyper_util::rt::TokioIo;
use pumpsynth_coordinator::{Config, Coordinator, Listing, ServeError, Serving, Translator};
use pumpsynth_proto::latest::SubmitRequest;
use pumpsynth_proto::{Bearer, Link};
use tokio::io::DuplexStream;
use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinHandle;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::transport::Endpoint;

use super::client::{Client, FinishedJob};
use super::progress::Progress;
use crate::cli::{LocalArgs, Resources};
use crate::exit::{Failure, with_causes};
use crate::frontend::timeout;
use crate::limits::Memory;

const PIPE_BYTES: usize = 1 << 20;
/// After a timeout the worker's threads should soon leave the cores to the check of the answer.
const HEARTBEAT_UNDER_TIMEOUT: Duration = Duration::from_millis(100);

/// A coordinator and a worker. Both run until the process ends; all that was acknowledged is in the
/// store by then.
pub(crate) struct LocalService {
    client: Client,
    server: JoinHandle<Result<(), ServeError>>,
}

impl LocalService {
    /// Starts both, set up for jobs like `request`.
    pub(crate) fn start(
        request: &SubmitRequest,
        translator: Arc<dyn Translator>,
        args: &LocalArgs,
        memory: Memory,
        listing: Option<Listing>,
    ) -> Result<LocalService, Failure> {
        let mut config = Config::default();
        config.state = args.state.clone();
        config.unit_size = args.unit_size;
        config.resume = false;
        config.memory = memory.limit_beside_worker();
        let coordinator =
            Coordinator::open_with(config, translator, listing).map_err(Failure::bad_input)?;

        let mut worker = worker_config("local".into(), &args.resources, memory);
        if timeout(request).is_some() {
            worker.heartbeat = HEARTBEAT_UNDER_TIMEOUT;
        }

        let (link, incoming) = link_in_memory();
        let stop = CancellationToken::new();
        let server = tokio::spawn(coordinator.serve(incoming, Serving::default(), stop.clone()));
        tokio::spawn(pumpsynth_worker::run(link.clone(), worker, stop));
        Ok(LocalService {
            client: Client::local(link),
            server,
        })
    }

    /// Runs one job to its end, unless the coordinator fails first.
    pub(crate) async fn run(&mut self, request: SubmitRequest) -> Result<FinishedJob, Failure> {
        let client = &self.client;
        let job = async {
            let id = client.submit(request).await?;
            client.wait(&id, Progress::on_terminal()).await
        };
        tokio::select! {
            finished = job => finished,
            Ok(Err(cause)) = &mut self.server => Err(Failure::stopped(with_causes(&cause))),
        }
    }
}

/// A worker's settings, here or under the command `worker`.
pub(crate) fn worker_config(
    name: String,
    resources: &Resources,
    memory: Memory,
) -> pumpsynth_worker::Config {
    let threads = resources
        .jobs
        .or_else(|| std::thread::available_parallelism().ok())
        .unwrap_or(NonZeroUsize::MIN);
    let mut config = pumpsynth_worker::Config::new(name, threads);
    config.memory = memory.limit();
    config
}

/// A link whose connections are pipes, and the far ends of those pipes for a server to accept.
fn link_in_memory() -> (Link, UnboundedReceiverStream<io::Result<DuplexStream>>) {
    let (to_server, incoming) = unbounded_channel();
    let connector = tower::service_fn(move |_| {
        let (near, far) = tokio::io::duplex(PIPE_BYTES);
        let connection = match to_server.send(Ok(far)) {
            Ok(()) => Ok(TokioIo::new(near)),
            Err(_) => Err(io::Error::from(io::ErrorKind::BrokenPipe)),
        };
        std::future::ready(connection)
    });
    let channel = Endpoint::from_static("http://in-process").connect_with_connector_lazy(connector);
    let link = Bearer::default().on(channel);
    (link, UnboundedReceiverStream::new(incoming))
}
