//! The clients' service.

use std::time::{Duration, Instant};

use pumpsynth_proto::v1::jobs_server::Jobs;
use pumpsynth_proto::v1::{
    DeleteReply, JobRef, JobResult, JobState, JobStatus, ListRequest, Overview, RefineRequest,
    StatusRequest, SubmitReply, SubmitRequest,
};
use pumpsynth_qe::Budget;
use tonic::{Request, Response, Status};

use super::limited::Limited;
use super::poll;
use crate::actor::Handle;
use crate::key::{JobId, Key};
use crate::machine::{Machine, Millis, Refusal, Submission};

/// How many requests are compiled at a time.
const COMPILERS: usize = 2;
/// A model that is quick to read becomes a job, with a partial result, however short its timeout.
const LEAST_TO_COMPILE: Duration = Duration::from_secs(2);
const MAX_REQUEST_KEY: usize = 128;

pub(super) struct JobsService {
    handle: Handle,
    compilers: Limited,
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Status {
        let message = refusal.to_string();
        match refusal {
            Refusal::NoSuchJob(_) => Status::not_found(message),
            Refusal::Full(_) | Refusal::NoRoom => Status::resource_exhausted(message),
            Refusal::StillActive(_) => Status::failed_precondition(message),
            Refusal::Invalid(_) => Status::invalid_argument(message),
        }
    }
}

fn status_of(machine: &Machine, id: &JobId) -> Result<JobStatus, Refusal> {
    machine
        .status(id)
        .ok_or_else(|| Refusal::NoSuchJob(id.0.clone()))
}

impl JobsService {
    pub(super) fn new(handle: Handle) -> JobsService {
        JobsService {
            handle,
            compilers: Limited::new(COMPILERS),
        }
    }

    async fn start(&self, request: SubmitRequest) -> Result<Response<SubmitReply>, Status> {
        if request.request_key.len() > MAX_REQUEST_KEY {
            return Err(Status::invalid_argument(format!(
                "`request_key` may be at most {MAX_REQUEST_KEY} bytes"
            )));
        }
        if request
            .search
            .as_ref()
            .and_then(|search| search.shard)
            .is_some_and(|shard| shard.index >= shard.count)
        {
            return Err(Status::invalid_argument(
                "a shard's index must be less than its count",
            ));
        }
        let allowed = request
            .search
            .as_ref()
            .and_then(|search| search.timeout_millis)
            .map_or(Duration::MAX, Duration::from_millis);
        let arrived = Instant::now();
        let handle = self.handle.clone();
        let compiling = self
            .compilers
            .run(move |budget| prepare(&handle, &request, budget));
        let too_slow = |_| {
            Status::resource_exhausted(
                "the timeout came while the problem was still being prepared",
            )
        };
        let compiled = tokio::time::timeout(allowed.max(LEAST_TO_COMPILE), compiling)
            .await
            .map_err(too_slow)??;
        let (warnings, mut submission) = compiled?;
        submission.age = arrived.elapsed().as_millis() as Millis;
        let id = self
            .handle
            .call(|machine, now| machine.submit(submission, now))
            .await??;
        tracing::info!(job = id.0, "accepted a job");
        Ok(Response::new(SubmitReply {
            job_id: id.0,
            warnings,
        }))
    }
}

/// Compiles a request within the memory limit. Returns its warnings too.
fn prepare(
    handle: &Handle,
    request: &SubmitRequest,
    budget: &Budget,
) -> Result<(Vec<String>, Submission), Status> {
    let prepared = handle.memory.run(budget, |watch| {
        watch
            .reserve(handle.frontend.memory_to_read(request))
            .map_err(|stopped| stopped.to_string())?;
        let compiled = handle.frontend.compile(request, watch.budget())?;
        let warnings = compiled.warnings.clone();
        let submission = Submission::new(JobId::random(), request, compiled, watch.budget());
        Ok::<_, String>((warnings, submission.map_err(|stopped| stopped.to_string())?))
    });
    let too_large = |limit| {
        Status::resource_exhausted(format!(
            "preparing the problem stopped at {limit}, so nothing was searched. To go on, give `solve`, `optimize` \
             or the coordinator more memory (see --memory-limit), or make the problem smaller"
        ))
    };
    prepared
        .map_err(too_large)?
        .map_err(Status::invalid_argument)
}

async fn status(handle: &Handle, id: &JobId) -> Result<JobStatus, Status> {
    let id = id.clone();
    Ok(handle
        .call(move |machine, _| status_of(machine, &id))
        .await??)
}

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
    match status.state() {
        state if state.has_result() => Ok(()),
        JobState::Queued | JobState::Running => Err(Status::failed_precondition(format!(
            "job {} has not ended yet",
            id.0
        ))),
        _ => Err(Status::failed_precondition(format!(
            "job {} has no result: {}",
            id.0, status.message
        ))),
    }
}

#[tonic::async_trait]
impl Jobs for JobsService {
    async fn submit(
        &self,
        request: Request<SubmitRequest>,
    ) -> Result<Response<SubmitReply>, Status> {
        self.start(request.into_inner()).await
    }

    async fn refine(
        &self,
        request: Request<RefineRequest>,
    ) -> Result<Response<SubmitReply>, Status> {
        let RefineRequest {
            job_id,
            step,
            search,
            request_key,
        } = request.into_inner();
        let id = JobId(job_id);
        status(&self.handle, &id).await?;
        self.start(SubmitRequest {
            step: Some(step),
            search,
            request_key,
            ..stored(&self.handle, &Key::Request(id))?
        })
        .await
    }

    async fn get_status(
        &self,
        request: Request<StatusRequest>,
    ) -> Result<Response<JobStatus>, Status> {
        let StatusRequest {
            job_id,
            wait_millis,
        } = request.into_inner();
        let (id, wait) = (JobId(job_id), Duration::from_millis(wait_millis.into()));
        let is_settled = |status: &Result<JobStatus, Refusal>| {
            status
                .as_ref()
                .map_or(true, |status| status.ended_unix_millis > 0)
        };
        Ok(Response::new(
            poll(
                &self.handle,
                wait,
                move |machine, _| status_of(machine, &id),
                is_settled,
            )
            .await??,
        ))
    }

    async fn list(&self, _: Request<ListRequest>) -> Result<Response<Overview>, Status> {
        self.handle
            .call(|machine, now| machine.overview(now))
            .await
            .map(Response::new)
    }

    async fn get_result(&self, request: Request<JobRef>) -> Result<Response<JobResult>, Status> {
        result(&self.handle, JobId(request.into_inner().job_id))
            .await
            .map(Response::new)
    }

    async fn cancel(&self, request: Request<JobRef>) -> Result<Response<JobStatus>, Status> {
        let id = JobId(request.into_inner().job_id);
        let cancel = move |machine: &mut Machine, now| {
            machine
                .cancel(&id, now)
                .and_then(|()| status_of(machine, &id))
        };
        Ok(Response::new(self.handle.call(cancel).await??))
    }

    async fn delete(&self, request: Request<JobRef>) -> Result<Response<DeleteReply>, Status> {
        let id = JobId(request.into_inner().job_id);
        self.handle
            .call(move |machine, _| machine.delete(&id))
            .await??;
        Ok(Response::new(DeleteReply {}))
    }
}
