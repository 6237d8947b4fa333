//! Jobs on this machine: the coordinator and a worker in one process, speaking gRPC over pipes
//! in memory. No socket is opened, so no other user of the machine can reach either.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use hyper_util::rt::TokioIo;
use pumpsynth_coordinator::{Config, Coordinator, Frontend, Listing, ServeError, Serving};
use pumpsynth_proto::Bearer;
use pumpsynth_proto::v1::{JobStatus, SubmitRequest};
use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinHandle;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::transport::Endpoint;

use crate::cli::LocalArgs;
use crate::client::Client;
use crate::exit::{Failure, with_causes};
use crate::memory::Memory;
use crate::progress::Progress;

const PIPE_BYTES: usize = 1 << 20;
/// After a timeout the worker's threads should soon leave the cores to the check of the answer.
const HEARTBEAT_UNDER_TIMEOUT: Duration = Duration::from_millis(100);

/// A coordinator and a worker. Both run until the process ends; all that was acknowledged is in the store by then.
pub(crate) struct Service {
    client: Client,
    server: JoinHandle<Result<(), ServeError>>,
}

impl Service {
    /// Returns the job's document and its last status.
    pub(crate) async fn run(
        &mut self,
        request: SubmitRequest,
    ) -> Result<(String, JobStatus), Failure> {
        let client = &self.client;
        tokio::select! {
            ended = async { client.wait(&client.submit(request).await?, Progress::on_terminal()).await } => ended,
            Ok(Err(cause)) = &mut self.server => Err(Failure::stopped(with_causes(&cause))),
        }
    }
}

/// For jobs like this request.
pub(crate) fn start(
    request: &SubmitRequest,
    frontend: Arc<dyn Frontend>,
    args: &LocalArgs,
    memory: Memory,
    listing: Option<Listing>,
) -> Result<Service, Failure> {
    let mut config = Config::default();
    (config.state, config.unit_size, config.resume) = (args.state.clone(), args.unit_size, false);
    config.memory = memory.limit_beside_worker();
    let coordinator = Coordinator::open(config, frontend, listing).map_err(Failure::bad_input)?;
    let mut worker = args.resources.worker("local".into(), memory);
    if request
        .search
        .as_ref()
        .is_some_and(|search| search.timeout_millis.is_some())
    {
        worker.heartbeat = HEARTBEAT_UNDER_TIMEOUT;
    }

    let (dial, incoming) = unbounded_channel();
    let connector = tower::service_fn(move |_| {
        let (near, far) = tokio::io::duplex(PIPE_BYTES);
        std::future::ready(
            dial.send(Ok(far))
                .map(|()| TokioIo::new(near))
                .map_err(|_| io::Error::from(io::ErrorKind::BrokenPipe)),
        )
    });
    let link = Bearer::default()
        .on(Endpoint::from_static("http://in-process").connect_with_connector_lazy(connector));

    let stop = CancellationToken::new();
    let server = tokio::spawn(coordinator.serve(
        UnboundedReceiverStream::new(incoming),
        Serving::default(),
        stop.clone(),
    ));
    tokio::spawn(pumpsynth_worker::run(link.clone(), worker, stop));
    Ok(Service {
        client: Client::local(link),
        server,
    })
}
