//! The owner's service.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use pumpsynth_proto::latest::admin_server::Admin;
use pumpsynth_proto::latest::{BackupRequest, Chunk};
use pumpsynth_proto::scatter;
use tokio::runtime;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use crate::actor::Handle;

const CHUNKS_IN_FLIGHT: usize = 2;
const BUFFER_BYTES: usize = 256 << 10;
/// A backup keeps deleted jobs on the disk, so a client that stops reading is given up.
const CLIENT_TIMEOUT: Duration = Duration::from_secs(60);

pub(super) struct AdminService(pub(super) Handle);

/// Writes to a client, from a thread that may block.
struct ToClient {
    chunks: mpsc::Sender<Result<Chunk, Status>>,
    runtime: runtime::Handle,
}

impl Write for ToClient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for chunk in scatter(bytes) {
            let sent = self
                .runtime
                .block_on(self.chunks.send_timeout(Ok(chunk), CLIENT_TIMEOUT));
            sent.map_err(|_| io::Error::other("the client stopped reading the backup"))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[tonic::async_trait]
impl Admin for AdminService {
    type BackupStream = ReceiverStream<Result<Chunk, Status>>;

    async fn backup(
        &self,
        _: Request<BackupRequest>,
    ) -> Result<Response<Self::BackupStream>, Status> {
        let (chunks, stream) = mpsc::channel(CHUNKS_IN_FLIGHT);
        let client = ToClient {
            chunks: chunks.clone(),
            runtime: runtime::Handle::current(),
        };
        let store = self.0.store.clone();
        tokio::task::spawn_blocking(move || {
            if let Err(cause) = store.back_up(&mut BufWriter::with_capacity(BUFFER_BYTES, client)) {
                tracing::warn!(%cause, "a backup failed");
                chunks
                    .try_send(Err(Status::data_loss(cause.to_string())))
                    .ok();
            }
        });
        Ok(Response::new(ReceiverStream::new(stream)))
    }
}
