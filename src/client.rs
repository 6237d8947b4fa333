//! Calls to a coordinator, local or remote, with deadlines, retries, and errors as exit codes.

use std::time::{Duration, Instant};

use pumpsynth_proto::v1::jobs_client::JobsClient;
use pumpsynth_proto::v1::{JobRef, JobStatus, StatusRequest, SubmitReply, SubmitRequest};
use pumpsynth_proto::{
    LONG_DEADLINE, Link, SHORT_DEADLINE, explain, is_transient, retry_delays, within,
};
use tonic::{Code, Response, Status};

use crate::cli::Remote;
use crate::exit::Failure;
use crate::output;
use crate::progress::Progress;

/// How long a call keeps trying to reach the coordinator.
const PATIENCE: Duration = Duration::from_secs(3);
/// The same for the first call of a wait, which may begin during a restart.
const FIRST_PATIENCE: Duration = Duration::from_secs(15);
/// The same once the job has been seen.
const RESTART_PATIENCE: Duration = Duration::from_secs(3600);
/// While a call is slow, the coordinator is asked this often whether it still answers.
const BETWEEN_PROBES: Duration = Duration::from_secs(2);
const PROGRESS_MILLIS: u32 = 200;
/// An answer may be far larger than any request.
const MAX_ANSWER_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub(crate) struct Client {
    link: Link,
    url: String,
    patience: Duration,
    /// A coordinator in this process is waited for like any other computation.
    has_deadlines: bool,
}

/// Lets a request be repeated after a lost reply without starting a second job.
pub(crate) fn request_key() -> String {
    format!("{:032x}", fastrand::u128(..))
}

impl Client {
    pub(crate) fn local(link: Link) -> Client {
        Client {
            link,
            url: "this process".into(),
            patience: PATIENCE,
            has_deadlines: false,
        }
    }

    pub(crate) fn remote(remote: &Remote) -> Result<Client, Failure> {
        Ok(Client {
            link: remote.link()?,
            url: remote.url(),
            patience: PATIENCE,
            has_deadlines: true,
        })
    }

    /// Waits for an answer, or for the next part of one. Compiling a model or sending a result may rightly take
    /// long, so the wait ends early only if the coordinator does not answer a quick question either.
    pub(crate) async fn in_time<T>(
        &self,
        answer: impl Future<Output = Result<T, Status>>,
    ) -> Result<T, Status> {
        if !self.has_deadlines {
            return answer.await;
        }
        tokio::select! {
            biased;
            answer = within(LONG_DEADLINE, answer) => answer,
            silence = self.probe_until_silent() => Err(silence),
        }
    }

    /// Asks after a job that does not exist. Unlike a health check, that needs the thread which writes the store.
    async fn probe_until_silent(&self) -> Status {
        let mut jobs = JobsClient::new(self.link.clone());
        loop {
            tokio::time::sleep(BETWEEN_PROBES).await;
            match within(SHORT_DEADLINE, jobs.get_status(StatusRequest::default())).await {
                Err(status) if status.code() == Code::DeadlineExceeded => return status,
                _ => {}
            }
        }
    }

    /// Makes any call on the link, which must be safe to repeat.
    pub(crate) async fn retry<T>(
        &self,
        call: impl AsyncFn(Link) -> Result<Response<T>, Status>,
    ) -> Result<T, Failure> {
        let (start, mut delays, mut warned) = (Instant::now(), retry_delays(), false);
        loop {
            let status = match self.in_time(call(self.link.clone())).await {
                Ok(reply) => return Ok(reply.into_inner()),
                Err(status) => status,
            };
            let left = self.patience.saturating_sub(start.elapsed());
            if !is_transient(&status) || left.is_zero() {
                return Err(self.failure(&status));
            }
            if self.patience > PATIENCE && !std::mem::replace(&mut warned, true) {
                output::tell(
                    "warning",
                    &format!(
                        "no answer from the coordinator at {}; waiting for it",
                        self.url
                    ),
                );
            }
            tokio::time::sleep(delays.next().unwrap_or_default().min(left)).await;
        }
    }

    /// Makes a call of the Jobs service.
    pub(crate) async fn call<T>(
        &self,
        call: impl AsyncFn(&mut JobsClient<Link>) -> Result<Response<T>, Status>,
    ) -> Result<T, Failure> {
        self.retry(async |link| {
            call(&mut JobsClient::new(link).max_decoding_message_size(MAX_ANSWER_BYTES)).await
        })
        .await
    }

    fn failure(&self, status: &Status) -> Failure {
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::Unauthenticated | Code::OutOfRange => {
                Failure::bad_input(status.message())
            }
            _ if is_transient(status) => Failure::stopped(format!(
                "cannot reach a coordinator at {}: {}",
                self.url,
                explain(status)
            )),
            _ => Failure::stopped(status.message()),
        }
    }

    pub(crate) async fn submit(&self, request: SubmitRequest) -> Result<String, Failure> {
        let request = SubmitRequest {
            request_key: request_key(),
            ..request
        };
        self.call(async |jobs| jobs.submit(request.clone()).await)
            .await
            .map(accepted)
    }

    pub(crate) async fn status(&self, job: &str, wait_millis: u32) -> Result<JobStatus, Failure> {
        self.call(async |jobs| {
            jobs.get_status(StatusRequest {
                job_id: job.to_owned(),
                wait_millis,
            })
            .await
        })
        .await
    }

    pub(crate) async fn document(&self, job: &str) -> Result<String, Failure> {
        Ok(self
            .call(async |jobs| {
                jobs.get_result(JobRef {
                    job_id: job.to_owned(),
                })
                .await
            })
            .await?
            .document)
    }

    /// Waits for a job to end, and returns its document and its last status.
    pub(crate) async fn wait(
        &self,
        job: &str,
        mut progress: Progress,
    ) -> Result<(String, JobStatus), Failure> {
        let mut client = Client {
            patience: FIRST_PATIENCE,
            ..self.clone()
        };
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
    reply
        .warnings
        .iter()
        .for_each(|warning| output::tell("warning", warning));
    reply.job_id
}
