//! The clients' service.

use std::time::{Duration, Instant};

use pumpsynth_memory::Watch;
use pumpsynth_proto::latest::jobs_server::Jobs;
use pumpsynth_proto::latest::{
    DeleteReply, JobRef, JobResult, JobStatus, ListRequest, Overview, RefineRequest, StatusRequest,
    SubmitReply, SubmitRequest,
};
use pumpsynth_qe::Budget;
use tonic::{Request, Response, Status};

use crate::actor::Handle;
use crate::error::JobError;
use crate::key::{JobId, Key, ProblemId};
use crate::machine::{Machine, Millis, Refusal, Submission};
use crate::service::pool::Pool;
use crate::service::queries::{result, status, status_of, stored};
use crate::sweep::reusable_points;

/// How many requests are compiled at a time.
const COMPILERS: usize = 2;
/// A model that is quick to read becomes a job, with a partial result, however short its timeout.
const LEAST_TO_COMPILE: Duration = Duration::from_secs(2);
const MAX_REQUEST_KEY: usize = 128;

pub(super) struct JobsService {
    handle: Handle,
    compilers: Pool,
}

/// A request that is ready to become a job.
struct Prepared {
    submission: Submission,
    /// What to tell the submitter.
    warnings: Vec<String>,
}

impl JobsService {
    pub(super) fn new(handle: Handle) -> JobsService {
        JobsService {
            handle,
            compilers: Pool::new(COMPILERS),
        }
    }

    /// Compiles a request, and makes it a job.
    async fn start(&self, request: SubmitRequest) -> Result<Response<SubmitReply>, Status> {
        check_request(&request)?;
        let arrived = Instant::now();
        let Prepared {
            mut submission,
            warnings,
        } = self.prepare_in_time(request).await?;
        submission.age = arrived.elapsed().as_millis() as Millis;

        let submit = |machine: &mut Machine, now| machine.submit(submission, now);
        let id = self.handle.call(submit).await??;
        tracing::info!(job = id.0, "accepted a job");
        Ok(Response::new(SubmitReply {
            job_id: id.0,
            warnings,
        }))
    }

    /// Waiting for a compiler counts towards the request's timeout.
    async fn prepare_in_time(&self, request: SubmitRequest) -> Result<Prepared, Status> {
        let timeout = request
            .search
            .as_ref()
            .and_then(|search| search.timeout_millis);
        // A sweep's timeout is for each point.
        let (timeout, sweeps) = if request.sweep.is_some() {
            let earlier = self.handle.call(|machine, _| machine.earlier_sweeps());
            (None, earlier.await?)
        } else {
            (timeout, Vec::new())
        };
        let allowed = timeout.map_or(Duration::MAX, Duration::from_millis);
        let handle = self.handle.clone();
        let preparing = self
            .compilers
            .run(move |budget| prepare_within_limit(&handle, &request, &sweeps, budget));
        match tokio::time::timeout(allowed.max(LEAST_TO_COMPILE), preparing).await {
            Ok(prepared) => prepared?,
            Err(_) => Err(Status::resource_exhausted(
                "the timeout came while the problem was still being prepared",
            )),
        }
    }
}

/// The checks that need no compiling.
fn check_request(request: &SubmitRequest) -> Result<(), Status> {
    if request.request_key.len() > MAX_REQUEST_KEY {
        let message = format!("`request_key` may be at most {MAX_REQUEST_KEY} bytes");
        return Err(Status::invalid_argument(message));
    }
    let shard = request.search.as_ref().and_then(|search| search.shard);
    if shard.is_some_and(|shard| shard.index >= shard.count) {
        let message = "a shard's index must be less than its count";
        return Err(Status::invalid_argument(message));
    }
    Ok(())
}

/// Prepares a request within the memory limit.
fn prepare_within_limit(
    handle: &Handle,
    request: &SubmitRequest,
    earlier_sweeps: &[ProblemId],
    budget: &Budget,
) -> Result<Prepared, Status> {
    match handle.memory.run(budget, |watch| {
        prepare(handle, request, earlier_sweeps, watch)
    }) {
        Ok(Ok(prepared)) => Ok(prepared),
        Ok(Err(error)) => Err(Status::invalid_argument(error.to_string())),
        Err(limit) => Err(Status::resource_exhausted(format!(
            "preparing the problem stopped at {limit}, so nothing was searched. To go on, give \
             `solve`, `optimize` or the coordinator more memory (see --memory-limit), or make the \
             problem smaller"
        ))),
    }
}

fn prepare(
    handle: &Handle,
    request: &SubmitRequest,
    earlier_sweeps: &[ProblemId],
    watch: &Watch,
) -> Result<Prepared, JobError> {
    watch.reserve(handle.translator.memory_to_read(request))?;
    let translated = handle.translator.compile(request, watch.budget())?;
    let warnings = translated.warnings().to_vec();
    let budget = watch.budget();
    let mut submission = Submission::new(JobId::random(), request, translated, budget)?;
    submission.reused_points = reusable_points(&handle.store, request, earlier_sweeps, budget)?;
    Ok(Prepared {
        submission,
        warnings,
    })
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
        // A job that is not there must not look like a record that was lost.
        let earlier = status(&self.handle, &id).await?;
        let tunes = earlier.passes.map(|_| "tunes levels");
        if let Some(task) = tunes.or(earlier.points.map(|_| "is a sweep")) {
            return Err(Status::invalid_argument(format!(
                "`refine` is for plans: job {} {task}, and has no grid to refine",
                id.0
            )));
        }
        let refined = SubmitRequest {
            step: Some(step),
            search,
            request_key,
            ..stored(&self.handle, &Key::Request(id))?
        };
        self.start(refined).await
    }

    async fn get_status(
        &self,
        request: Request<StatusRequest>,
    ) -> Result<Response<JobStatus>, Status> {
        let StatusRequest {
            job_id,
            wait_millis,
        } = request.into_inner();
        let id = JobId(job_id);
        let wait = Duration::from_millis(wait_millis.into());
        let ask = move |machine: &mut Machine, _| status_of(machine, &id);
        let is_final = |answer: &Result<JobStatus, Refusal>| match answer {
            Ok(status) => status.ended_unix_millis > 0,
            Err(_) => true,
        };
        let status = self.handle.poll(wait, ask, is_final).await??;
        Ok(Response::new(status))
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
            machine.cancel(&id, now)?;
            status_of(machine, &id)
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
