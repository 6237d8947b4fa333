//! The workers' service.

use prost::Message;
use pumpsynth_memory::Limit;
use pumpsynth_proto::v1::fetch_request::Part;
use pumpsynth_proto::v1::unit_report::Outcome;
use pumpsynth_proto::v1::work_server::Work;
use pumpsynth_proto::v1::{
    Chunk, FetchRequest, HeartbeatReply, HeartbeatRequest, LeaseReply, ReportReply, UnitReport,
    WorkerInfo,
};
use pumpsynth_proto::{GROWTH_OF_INTEGERS, GROWTH_OF_TEXT, PROTOCOL, gather_next};
use tonic::{Request, Response, Status, Streaming};

use super::outbox::{Chunks, Outbox};
use super::{LONG_POLL, poll};
use crate::actor::Handle;
use crate::key::{Key, ProblemId};

/// A report begins with its lease, in at most this many bytes.
const LEASE_BYTES: usize = 9;

pub(super) struct WorkService(Handle, Outbox);

impl WorkService {
    pub(super) fn new(handle: Handle) -> WorkService {
        WorkService(handle, Outbox::default())
    }
}

/// Reads a report. One that would not fit in memory is replaced by one that says so, which stops its job.
async fn receive(mut chunks: Streaming<Chunk>, memory: &Limit) -> Result<UnitReport, Status> {
    let decode = |bytes: &[u8]| {
        UnitReport::decode(bytes).map_err(|cause| Status::invalid_argument(cause.to_string()))
    };
    let mut bytes = Vec::new();
    let mut room = Ok(());
    while room.is_ok() && gather_next(&mut chunks, &mut bytes).await? {
        room = memory.has_room(bytes.len() as u64 * GROWTH_OF_TEXT);
    }
    let mut report = decode(if room.is_ok() {
        &bytes
    } else {
        &bytes[..LEASE_BYTES]
    })?;
    if let Some(Outcome::Pieces(_) | Outcome::StableSet(_)) = report.outcome {
        room = memory.has_room(bytes.len() as u64 * GROWTH_OF_INTEGERS);
    }
    if let Err(limit) = room {
        report.outcome = Some(Outcome::Limit(format!(
            "{limit}, which left no room to take in a unit's result"
        )));
    }
    Ok(report)
}

fn compatible(worker: WorkerInfo) -> Result<WorkerInfo, Status> {
    if worker.protocol == PROTOCOL {
        return Ok(worker);
    }
    Err(Status::failed_precondition(format!(
        "incompatible version: the worker speaks protocol {}, but this coordinator (pumpsynth {}) speaks {PROTOCOL}; run the same release on both",
        worker.protocol,
        env!("CARGO_PKG_VERSION")
    )))
}

#[tonic::async_trait]
impl Work for WorkService {
    async fn lease(&self, request: Request<WorkerInfo>) -> Result<Response<LeaseReply>, Status> {
        let worker = compatible(request.into_inner())?;
        let assignment = poll(
            &self.0,
            LONG_POLL,
            move |machine, now| machine.lease(&worker, now),
            Option::is_some,
        )
        .await?;
        Ok(Response::new(LeaseReply { assignment }))
    }

    async fn heartbeat(
        &self,
        request: Request<HeartbeatRequest>,
    ) -> Result<Response<HeartbeatReply>, Status> {
        let HeartbeatRequest { worker, leases } = request.into_inner();
        let worker = compatible(worker.unwrap_or_default())?;
        let revoked = self
            .0
            .call(move |machine, now| machine.heartbeat(&worker, &leases, now))
            .await?;
        Ok(Response::new(HeartbeatReply { revoked }))
    }

    type FetchStream = tokio_stream::Iter<Chunks>;

    async fn fetch(
        &self,
        request: Request<FetchRequest>,
    ) -> Result<Response<Self::FetchStream>, Status> {
        let FetchRequest { problem_id, part } = request.into_inner();
        let id = ProblemId(problem_id);
        let key = match part.ok_or_else(|| Status::invalid_argument("no part was named"))? {
            Part::Problem(_) => Key::Problem(id),
            Part::StableSet(_) => Key::StableSet(id),
            Part::Pieces(share) => Key::Pieces(id, share),
        };
        let chunks = self
            .1
            .chunks(&self.0.store, &key)
            .map_err(|cause| Status::data_loss(cause.to_string()))?;
        let chunks =
            chunks.ok_or_else(|| Status::not_found("the coordinator has no such elimination"))?;
        Ok(Response::new(tokio_stream::iter(chunks)))
    }

    async fn report(
        &self,
        request: Request<Streaming<Chunk>>,
    ) -> Result<Response<ReportReply>, Status> {
        let report = receive(request.into_inner(), &self.0.memory).await?;
        let counted = self
            .0
            .call(move |machine, now| machine.report(&report, now))
            .await?;
        Ok(Response::new(ReportReply {
            counted: counted.map_err(|cause| Status::invalid_argument(cause.to_string()))?,
        }))
    }
}
