//! What both gRPC and the pages ask about a job. Failures are gRPC's, and the pages translate them.

use pumpsynth_proto::latest::{JobResult, JobState, JobStatus};
use tonic::Status;

use crate::actor::Handle;
use crate::key::{JobId, Key};
use crate::machine::{Machine, Refusal};

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Status {
        let message = refusal.to_string();
        match refusal {
            Refusal::NoSuchJob(_) => Status::not_found(message),
            Refusal::Full(_) | Refusal::NoRoom => Status::resource_exhausted(message),
            Refusal::StillActive(_) => Status::failed_precondition(message),
            Refusal::BadOption { .. } | Refusal::GapWithShard | Refusal::GapWithoutBound => {
                Status::invalid_argument(message)
            }
        }
    }
}

pub(super) fn status_of(machine: &Machine, id: &JobId) -> Result<JobStatus, Refusal> {
    machine
        .status(id)
        .ok_or_else(|| Refusal::NoSuchJob(id.0.clone()))
}

pub(super) async fn status(handle: &Handle, id: &JobId) -> Result<JobStatus, Status> {
    let id = id.clone();
    let found = handle
        .call(move |machine, _| status_of(machine, &id))
        .await?;
    Ok(found?)
}

/// A record that must be in the store.
pub(super) fn stored<M: prost::Message + Default>(handle: &Handle, key: &Key) -> Result<M, Status> {
    handle
        .store
        .message(key)
        .map_err(|cause| Status::data_loss(cause.to_string()))
}

pub(super) async fn result(handle: &Handle, id: JobId) -> Result<JobResult, Status> {
    check_has_result(handle, &id).await?;
    stored(handle, &Key::Result(id))
}

pub(super) async fn check_has_result(handle: &Handle, id: &JobId) -> Result<(), Status> {
    let status = status(handle, id).await?;
    let message = match status.state() {
        state if state.has_result() => return Ok(()),
        JobState::Queued | JobState::Running => format!("job {} has not ended yet", id.0),
        _ => format!("job {} has no result: {}", id.0, status.message),
    };
    Err(Status::failed_precondition(message))
}
