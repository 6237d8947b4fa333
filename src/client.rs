//! Calls to a coordinator, local or remote, with retries and with errors as exit codes.

use std::time::{Duration, Instant};

use pumpsynth_proto::v1::jobs_client::JobsClient;
use pumpsynth_proto::v1::{JobRef, JobStatus, StatusRequest, SubmitReply, SubmitRequest};
use pumpsynth_proto::{Link, is_transient, retry_delays};
use tonic::{Code, Response, Status};

use crate::cli::Remote;
use crate::exit::{Failure, with_causes};
use crate::output;
use crate::progress::Progress;

/// How long a call keeps trying to reach the coordinator.
const PATIENCE: Duration = Duration::from_secs(3);
/// The same for the first call of a wait, which may begin during a restart.
const FIRST_PATIENCE: Duration = Duration::from_secs(15);
/// The same once the job has been seen.
const RESTART_PATIENCE: Duration = Duration::from_secs(3600);
const PROGRESS_MILLIS: u32 = 200;
/// An answer may be far larger than any request.
const MAX_ANSWER_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub(crate) struct Client {
    link: Link,
    url: String,
    patience: Duration,
}

/// Lets a request be repeated after a lost reply without starting a second job.
pub(crate) fn request_key() -> String {
    format!("{:032x}", fastrand::u128(..))
}

impl Client {
    pub(crate) fn new(link: Link, url: String) -> Client {
        Client { link, url, patience: PATIENCE }
    }

    pub(crate) fn remote(remote: &Remote) -> Result<Client, Failure> {
        Ok(Client::new(remote.link()?, remote.url()))
    }

    /// Makes any call on the link, which must be safe to repeat.
    pub(crate) async fn retry<T>(&self, call: impl AsyncFn(Link) -> Result<Response<T>, Status>) -> Result<T, Failure> {
        let (start, mut delays, mut warned) = (Instant::now(), retry_delays(), false);
        loop {
            let status = match call(self.link.clone()).await {
                Ok(reply) => return Ok(reply.into_inner()),
                Err(status) => status,
            };
            let left = self.patience.saturating_sub(start.elapsed());
            if !is_transient(&status) || left.is_zero() {
                return Err(self.failure(&status));
            }
            if self.patience > PATIENCE && !std::mem::replace(&mut warned, true) {
                output::tell("warning", &format!("no answer from the coordinator at {}; waiting for it", self.url));
            }
            tokio::time::sleep(delays.next().unwrap_or_default().min(left)).await;
        }
    }

    /// Makes a call of the Jobs service.
    pub(crate) async fn call<T>(
        &self,
        call: impl AsyncFn(&mut JobsClient<Link>) -> Result<Response<T>, Status>,
    ) -> Result<T, Failure> {
        self.retry(async |link| call(&mut JobsClient::new(link).max_decoding_message_size(MAX_ANSWER_BYTES)).await)
            .await
    }

    fn failure(&self, status: &Status) -> Failure {
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::Unauthenticated | Code::OutOfRange => {
                Failure::bad_input(status.message())
            }
            _ if is_transient(status) => {
                let cause = std::error::Error::source(status).map_or(status.message().to_owned(), with_causes);
                Failure::stopped(format!("cannot reach a coordinator at {}: {cause}", self.url))
            }
            _ => Failure::stopped(status.message()),
        }
    }

    pub(crate) async fn submit(&self, request: SubmitRequest) -> Result<String, Failure> {
        let request = SubmitRequest { request_key: request_key(), ..request };
        self.call(async |jobs| jobs.submit(request.clone()).await).await.map(accepted)
    }

    pub(crate) async fn status(&self, job: &str, wait_millis: u32) -> Result<JobStatus, Failure> {
        self.call(async |jobs| jobs.get_status(StatusRequest { job_id: job.to_owned(), wait_millis }).await).await
    }

    pub(crate) async fn document(&self, job: &str) -> Result<String, Failure> {
        Ok(self.call(async |jobs| jobs.get_result(JobRef { job_id: job.to_owned() }).await).await?.document)
    }

    /// Waits for a job to end, and returns its document and its last status.
    pub(crate) async fn wait(&self, job: &str, mut progress: Progress) -> Result<(String, JobStatus), Failure> {
        let mut client = Client { patience: FIRST_PATIENCE, ..self.clone() };
        loop {
            let status = client.status(job, PROGRESS_MILLIS).await?;
            client.patience = RESTART_PATIENCE;
            if status.ended_unix_millis > 0 {
                drop(progress);
                return Ok((client.document(job).await?, status));
            }
            progress.show(&status);
        }
    }
}

/// Shows a new job's warnings, and returns its id.
pub(crate) fn accepted(reply: SubmitReply) -> String {
    reply.warnings.iter().for_each(|warning| output::tell("warning", warning));
    reply.job_id
}
