//! The workers' service.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, Weak};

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

use crate::actor::{Handle, LONG_POLL};
use crate::key::{Key, ProblemId};
use crate::locked;
use crate::machine::Machine;
use crate::store::{Store, StoreError};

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

/// Each connection has about one chunk in its buffers.
const CHUNK: usize = 64 << 10;

/// The records that workers are fetching. All of them ask for a new job's problem at once, and
/// share one copy.
///
/// Only problems are shared. They are named by their hash, where other records may be discarded and
/// replaced.
#[derive(Default)]
struct Outbox(Mutex<BTreeMap<ProblemId, Weak<Vec<u8>>>>);

/// What is still to be sent of a record.
pub(super) struct Chunks {
    record: Arc<Vec<u8>>,
    sent: usize,
}

impl Outbox {
    /// `None` if there is no such record.
    fn chunks(&self, store: &Store, key: &Key) -> Result<Option<Chunks>, StoreError> {
        let record = match key {
            Key::Problem(id) => self.problem(store, id)?,
            _ => store.get(key)?.map(Arc::new),
        };
        Ok(record.map(|record| Chunks { record, sent: 0 }))
    }

    fn problem(&self, store: &Store, id: &ProblemId) -> Result<Option<Arc<Vec<u8>>>, StoreError> {
        let mut in_flight = locked(&self.0);
        in_flight.retain(|_, record| record.strong_count() > 0);
        if let Some(record) = in_flight.get(id).and_then(Weak::upgrade) {
            return Ok(Some(record));
        }
        let Some(record) = store.get(&Key::Problem(id.clone()))? else {
            return Ok(None);
        };
        let record = Arc::new(record);
        in_flight.insert(id.clone(), Arc::downgrade(&record));
        Ok(Some(record))
    }
}

impl Iterator for Chunks {
    type Item = Result<Chunk, Status>;

    fn next(&mut self) -> Option<Self::Item> {
        let data = self.record[self.sent..].chunks(CHUNK).next()?.to_vec();
        self.sent += data.len();
        Some(Ok(Chunk { data }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn workers_share_one_copy_of_a_problem_and_each_gets_all_of_it() {
        let store = Store::in_memory();
        let key = Key::Problem(ProblemId("a".into()));
        let record: Vec<u8> = (0..3 * CHUNK + 5)
            .map(|index| (index % 251) as u8)
            .collect();
        store.commit([(key.clone(), Some(record.clone()))]).unwrap();

        let outbox = Outbox::default();
        let both = [(); 2].map(|()| outbox.chunks(&store, &key).unwrap().unwrap());
        assert!(Arc::ptr_eq(&both[0].record, &both[1].record));
        for chunks in both {
            assert_eq!(
                chunks
                    .flat_map(|chunk| chunk.unwrap().data)
                    .collect::<Vec<_>>(),
                record
            );
        }
    }
}
