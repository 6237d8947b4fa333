//! The workers' service.

use prost::Message;
use pumpsynth_proto::v1::fetch_request::Part;
use pumpsynth_proto::v1::work_server::Work;
use pumpsynth_proto::v1::{
    Chunk, FetchRequest, HeartbeatReply, HeartbeatRequest, LeaseReply, ReportReply, UnitReport, WorkerInfo,
};
use pumpsynth_proto::{PROTOCOL, gather, scatter};
use tonic::{Request, Response, Status, Streaming};

use super::{LONG_POLL, poll};
use crate::actor::Handle;
use crate::key::{Key, ProblemId};

pub(super) struct WorkService(pub(super) Handle);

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
        let assignment =
            poll(&self.0, LONG_POLL, move |machine, now| machine.lease(&worker, now), Option::is_some).await?;
        Ok(Response::new(LeaseReply { assignment }))
    }

    async fn heartbeat(&self, request: Request<HeartbeatRequest>) -> Result<Response<HeartbeatReply>, Status> {
        let HeartbeatRequest { worker, leases } = request.into_inner();
        let worker = compatible(worker.unwrap_or_default())?;
        let revoked = self.0.call(move |machine, now| machine.heartbeat(&worker, &leases, now)).await?;
        Ok(Response::new(HeartbeatReply { revoked }))
    }

    type FetchStream = tokio_stream::Iter<std::vec::IntoIter<Result<Chunk, Status>>>;

    async fn fetch(&self, request: Request<FetchRequest>) -> Result<Response<Self::FetchStream>, Status> {
        let FetchRequest { problem_id, part } = request.into_inner();
        let id = ProblemId(problem_id);
        let key = match part.ok_or_else(|| Status::invalid_argument("no part was named"))? {
            Part::Problem(_) => Key::Problem(id),
            Part::StableSet(_) => Key::StableSet(id),
            Part::Pieces(share) => Key::Pieces(id, share),
        };
        let bytes = self.0.store.get(&key).map_err(|cause| Status::data_loss(cause.to_string()))?;
        let chunks = scatter(&bytes.ok_or_else(|| Status::not_found("the coordinator has no such elimination"))?);
        Ok(Response::new(tokio_stream::iter(chunks.into_iter().map(Ok).collect::<Vec<_>>())))
    }

    async fn report(&self, request: Request<Streaming<Chunk>>) -> Result<Response<ReportReply>, Status> {
        let bytes = gather(request.into_inner()).await?;
        let report = UnitReport::decode(&bytes[..]).map_err(|cause| Status::invalid_argument(cause.to_string()))?;
        let counted = self.0.call(move |machine, now| machine.report(&report, now)).await?;
        Ok(Response::new(ReportReply {
            counted: counted.map_err(|cause| Status::invalid_argument(cause.to_string()))?,
        }))
    }
}
