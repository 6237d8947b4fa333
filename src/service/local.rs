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
use pumpsynth_qe::Budget;
use pumpsynth_worker::{PointSolver, Refused};
use tokio::io::DuplexStream;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinHandle;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::transport::Endpoint;

use super::client::{Client, FinishedJob};
use crate::error::{Error, with_causes};
use crate::frontend::timeout;
use crate::limits::Memory;
use crate::notice::{Notice, Notify, warn_all};
use crate::options::Resources;

const PIPE_BYTES: usize = 1 << 20;
/// These only carry calls. The computing has threads of its own.
const MAX_CALL_THREADS: usize = 16;
/// After a timeout the worker's threads should soon leave the cores to the check of the answer.
const HEARTBEAT_UNDER_TIMEOUT: Duration = Duration::from_millis(100);
/// How long a service that is dropped waits for computations that it has cancelled.
const LAST_WAIT: Duration = Duration::from_millis(100);

const BETWEEN_BUDGET_CHECKS: Duration = Duration::from_millis(50);

/// A coordinator and a worker, on threads of their own. Dropping it stops both, and frees the store
/// for the next call.
pub(crate) struct LocalService {
    client: Client,
    /// Each is `None` once it has ended.
    runtime: Option<Runtime>,
    server: Option<JoinHandle<Result<(), ServeError>>>,
    worker: JoinHandle<Result<(), Refused>>,
    stop_server: CancellationToken,
    stop_worker: CancellationToken,
}

impl LocalService {
    /// Starts both, set up for jobs like `request`.
    pub(crate) fn start(
        request: &SubmitRequest,
        translator: Arc<dyn Translator>,
        resources: &Resources,
        memory: Memory,
        listing: Option<Listing>,
        point_solver: Option<PointSolver>,
    ) -> Result<LocalService, Error> {
        let mut worker = worker_config("local".into(), resources.threads, memory);
        worker.point_solver = point_solver;
        if timeout(request).is_some() {
            worker.heartbeat = HEARTBEAT_UNDER_TIMEOUT;
        }

        // A worker may run a service for each of its threads, so each takes few of its own.
        let runtime = Builder::new_multi_thread()
            .worker_threads(worker.threads.get().clamp(2, MAX_CALL_THREADS))
            .enable_all()
            .build()
            .map_err(|cause| Error::stopped(format!("cannot start threads: {cause}")))?;
        let mut config = Config::default();
        config.state = resources.state.clone();
        config.unit_size = resources.unit_size;
        config.resume = false;
        config.memory = memory.limit_beside_worker();
        let coordinator =
            Coordinator::open_with(config, translator, listing).map_err(Error::bad_input)?;

        let entered = runtime.enter();
        let (link, incoming) = link_in_memory();
        let stop_server = CancellationToken::new();
        let stop_worker = CancellationToken::new();
        let server = coordinator.serve(incoming, Serving::default(), stop_server.clone());
        let worker = pumpsynth_worker::run(link.clone(), worker, stop_worker.clone());
        drop(entered);
        Ok(LocalService {
            client: Client::local(link),
            server: Some(runtime.spawn(server)),
            worker: runtime.spawn(worker),
            runtime: Some(runtime),
            stop_server,
            stop_worker,
        })
    }

    /// Runs one job to its end, unless the budget ends or the coordinator fails first.
    pub(crate) fn run(
        &mut self,
        request: SubmitRequest,
        budget: &Budget,
        notify: Notify<'_>,
    ) -> Result<FinishedJob, Error> {
        let (Some(runtime), Some(server)) = (&self.runtime, &mut self.server) else {
            return Err(Error::stopped("the coordinator has stopped"));
        };
        let client = &self.client;
        let job = async {
            let reply = client.submit(request).await?;
            warn_all(&reply.warnings, notify);
            let show = |progress| notify(Notice::Progress(progress));
            client.wait(&reply.job_id, show).await
        };
        let ended = runtime.block_on(async {
            tokio::select! {
                finished = job => Ok(finished),
                stopped = end_of(budget) => Ok(Err(stopped)),
                served = server => Err(served),
            }
        });
        ended.unwrap_or_else(|served| {
            self.server = None;
            let cause = match served {
                Ok(Err(cause)) => cause,
                _ => ServeError::Internal,
            };
            Err(Error::stopped(with_causes(&cause)))
        })
    }
}

impl Drop for LocalService {
    fn drop(&mut self) {
        let Some(runtime) = self.runtime.take() else {
            return;
        };
        // The worker goes first, or it would complain of a coordinator that is gone. All that was
        // acknowledged is in the store already, so how either ends does not matter.
        self.stop_worker.cancel();
        if let Some(server) = self.server.take() {
            runtime.block_on(async {
                (&mut self.worker).await.ok();
                self.stop_server.cancel();
                server.await.ok();
            });
        }
        runtime.shutdown_timeout(LAST_WAIT);
    }
}

async fn end_of(budget: &Budget) -> Error {
    loop {
        if let Err(stopped) = budget.check() {
            return Error::stopped(stopped);
        }
        tokio::time::sleep(BETWEEN_BUDGET_CHECKS).await;
    }
}

/// A worker's settings, here or under the command `worker`.
pub fn worker_config(
    name: String,
    threads: Option<NonZeroUsize>,
    memory: Memory,
) -> pumpsynth_worker::Config {
    let threads = threads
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
