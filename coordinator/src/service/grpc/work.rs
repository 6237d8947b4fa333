//! The workers' service.

use prost::Message;
use pumpsynth_memory::{Exceeded, Limit};
use pumpsynth_proto::latest::fetch_request::Part;
use pumpsynth_proto::latest::unit_report::Outcome;
use pumpsynth_proto::latest::work_server::Work;
use pumpsynth_proto::latest::{
    Chunk, FetchRequest, HeartbeatReply, HeartbeatRequest, LeaseReply, ReportReply, UnitReport,
    WorkerInfo,
};
use pumpsynth_proto::{GROWTH_OF_INTEGERS, GROWTH_OF_TEXT, PROTOCOL, gather_next};
use tonic::{Request, Response, Status, Streaming};

use super::outbox::{Chunks, Outbox};
use crate::actor::{Handle, LONG_POLL};
use crate::key::{Key, ProblemId};
use crate::machine::Machine;

/// A report begins with its lease, in at most this many bytes.
const LEASE_BYTES: usize = 9;

pub(super) struct WorkService {
    handle: Handle,
    outbox: Outbox,
}

impl WorkService {
    pub(super) fn new(handle: Handle) -> WorkService {
        WorkService {
            handle,
            outbox: Outbox::default(),
        }
    }
}

/// Reads a report. One that would not fit in memory is replaced by one that says so, which stops
/// its job.
async fn receive(mut chunks: Streaming<Chunk>, memory: &Limit) -> Result<UnitReport, Status> {
    let mut bytes = Vec::new();
    while gather_next(&mut chunks, &mut bytes).await? {
        if let Err(limit) = memory.has_room(bytes.len() as u64 * GROWTH_OF_TEXT) {
            let lease_only = decode(&bytes[..LEASE_BYTES])?;
            return Ok(too_large(lease_only, limit));
        }
    }
    let report = decode(&bytes)?;
    // The machine will turn these into numbers, which take more room still.
    if let Some(Outcome::Pieces(_) | Outcome::StableSet(_)) = report.outcome
        && let Err(limit) = memory.has_room(bytes.len() as u64 * GROWTH_OF_INTEGERS)
    {
        return Ok(too_large(report, limit));
    }
    Ok(report)
}

fn decode(bytes: &[u8]) -> Result<UnitReport, Status> {
    UnitReport::decode(bytes).map_err(|cause| Status::invalid_argument(cause.to_string()))
}

fn too_large(mut report: UnitReport, limit: Exceeded) -> UnitReport {
    let limit = format!("{limit}, which left no room to take in a unit's result");
    report.outcome = Some(Outcome::Limit(limit));
    report
}

fn check_protocol(worker: &WorkerInfo) -> Result<(), Status> {
    if worker.protocol == PROTOCOL {
        return Ok(());
    }
    Err(Status::failed_precondition(format!(
        "incompatible version: the worker speaks protocol {}, but this coordinator (pumpsynth {}) \
         speaks {PROTOCOL}; run the same release on both",
        worker.protocol,
        env!("CARGO_PKG_VERSION")
    )))
}

#[tonic::async_trait]
impl Work for WorkService {
    async fn lease(&self, request: Request<WorkerInfo>) -> Result<Response<LeaseReply>, Status> {
        let worker = request.into_inner();
        check_protocol(&worker)?;
        let ask = move |machine: &mut Machine, now| machine.lease(&worker, now);
        let assignment = self.handle.poll(LONG_POLL, ask, Option::is_some).await?;
        Ok(Response::new(LeaseReply { assignment }))
    }

    async fn heartbeat(
        &self,
        request: Request<HeartbeatRequest>,
    ) -> Result<Response<HeartbeatReply>, Status> {
        let HeartbeatRequest {
            worker,
            leases,
            passes,
        } = request.into_inner();
        let worker = worker.unwrap_or_default();
        check_protocol(&worker)?;
        let beat = move |machine: &mut Machine, now| {
            machine.note_passes(&worker, passes);
            machine.heartbeat(&worker, &leases, now)
        };
        let revoked = self.handle.call(beat).await?;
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
            .outbox
            .chunks(&self.handle.store, &key)
            .map_err(|cause| Status::data_loss(cause.to_string()))?;
        let chunks =
            chunks.ok_or_else(|| Status::not_found("the coordinator has no such elimination"))?;
        Ok(Response::new(tokio_stream::iter(chunks)))
    }

    async fn report(
        &self,
        request: Request<Streaming<Chunk>>,
    ) -> Result<Response<ReportReply>, Status> {
        let report = receive(request.into_inner(), &self.handle.memory).await?;
        let counted = self
            .handle
            .call(move |machine, now| machine.report(&report, now))
            .await?;
        let counted = counted.map_err(|cause| Status::invalid_argument(cause.to_string()))?;
        Ok(Response::new(ReportReply { counted }))
    }
}
