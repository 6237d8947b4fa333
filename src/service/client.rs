//! Calls to a coordinator, local or remote, with deadlines and retries.

use std::time::{Duration, Instant};

use pumpsynth_proto::latest::jobs_client::JobsClient;
use pumpsynth_proto::latest::{
    JobRef, JobStatus, RefineRequest, StatusRequest, SubmitReply, SubmitRequest,
};
use pumpsynth_proto::{
    LONG_DEADLINE, Link, SHORT_DEADLINE, explain, is_transient, retry_delays, within,
};
use tonic::{Code, Response, Status};

use crate::error::Error;
use crate::notice::Progress;

/// How long a call keeps trying to reach the coordinator.
const PATIENCE: Duration = Duration::from_secs(3);
/// The same for the first call of a wait, which may begin during a restart.
const FIRST_PATIENCE: Duration = Duration::from_secs(15);
/// The same once the job has been seen.
const RESTART_PATIENCE: Duration = Duration::from_secs(3600);
/// While a call is slow, the coordinator is asked this often whether it still answers.
const BETWEEN_PROBES: Duration = Duration::from_secs(2);
/// How long the coordinator may hold back a status while a job is waited for.
const PROGRESS_MILLIS: u32 = 200;
/// An answer may be far larger than any request.
const MAX_ANSWER_BYTES: usize = 256 << 20;

/// A connection to one coordinator.
#[derive(Clone)]
pub struct Client {
    link: Link,
    /// What to call the coordinator in a message.
    url: String,
    /// How long a call keeps trying.
    patience: Duration,
    /// A coordinator in this process is waited for like any other computation.
    has_deadlines: bool,
    /// Told once when a long wait for the coordinator begins.
    warn: fn(&str),
}

/// A job that has ended, with or without its whole answer.
pub struct FinishedJob {
    /// The result document, as JSON.
    pub document: String,
    /// The job as it ended.
    pub status: JobStatus,
}

#[doc(hidden)]
impl Client {
    pub(crate) fn local(link: Link) -> Client {
        Client {
            link,
            url: "this process".into(),
            patience: PATIENCE,
            has_deadlines: false,
            warn: |_| {},
        }
    }

    /// A client of the coordinator that messages call `url`.
    pub fn remote(link: Link, url: String, warn: fn(&str)) -> Client {
        Client {
            link,
            url,
            patience: PATIENCE,
            has_deadlines: true,
            warn,
        }
    }

    /// Waits for an answer, or for the next part of one. Compiling a model or sending a result may
    /// rightly take long, so the wait ends early only if the coordinator does not answer a quick
    /// question either.
    pub async fn in_time<T>(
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

    /// Asks after a job that does not exist. In every release, that needs the thread which writes
    /// the store.
    async fn probe_until_silent(&self) -> Status {
        let mut jobs = JobsClient::new(self.link.clone());
        loop {
            tokio::time::sleep(BETWEEN_PROBES).await;
            let probe = within(SHORT_DEADLINE, jobs.get_status(StatusRequest::default()));
            if let Err(status) = probe.await
                && status.code() == Code::DeadlineExceeded
            {
                return status;
            }
        }
    }

    /// Makes any call on the link, which must be safe to repeat.
    pub async fn retry<T>(
        &self,
        call: impl AsyncFn(Link) -> Result<Response<T>, Status>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        let mut delays = retry_delays();
        // Only a long wait is worth a warning, and only one.
        let mut should_warn = self.patience > PATIENCE;
        loop {
            let status = match self.in_time(call(self.link.clone())).await {
                Ok(reply) => return Ok(reply.into_inner()),
                Err(status) => status,
            };
            let left = self.patience.saturating_sub(start.elapsed());
            if !is_transient(&status) || left.is_zero() {
                return Err(self.failure(&status));
            }
            if should_warn {
                should_warn = false;
                (self.warn)(&format!(
                    "no answer from the coordinator at {}; waiting for it",
                    self.url
                ));
            }
            let delay = delays.next().unwrap_or_default();
            tokio::time::sleep(delay.min(left)).await;
        }
    }

    /// Makes a call of the Jobs service.
    pub async fn call<T>(
        &self,
        call: impl AsyncFn(&mut JobsClient<Link>) -> Result<Response<T>, Status>,
    ) -> Result<T, Error> {
        self.retry(async |link| {
            call(&mut JobsClient::new(link).max_decoding_message_size(MAX_ANSWER_BYTES)).await
        })
        .await
    }

    /// The error for a call that has failed for good.
    fn failure(&self, status: &Status) -> Error {
        match status.code() {
            Code::InvalidArgument | Code::NotFound | Code::Unauthenticated | Code::OutOfRange => {
                Error::bad_input(status.message())
            }
            _ if is_transient(status) => Error::stopped(format!(
                "cannot reach a coordinator at {}: {}",
                self.url,
                explain(status)
            )),
            _ => Error::stopped(status.message()),
        }
    }

    /// Starts a job, and returns its id and its warnings.
    pub async fn submit(&self, mut request: SubmitRequest) -> Result<SubmitReply, Error> {
        request.request_key = request_key();
        self.call(async |jobs| jobs.submit(request.clone()).await)
            .await
    }

    /// Starts a job on an earlier job's model, and returns its id and its warnings.
    pub async fn refine(&self, mut request: RefineRequest) -> Result<SubmitReply, Error> {
        request.request_key = request_key();
        self.call(async |jobs| jobs.refine(request.clone()).await)
            .await
    }

    /// A job's status. The coordinator may wait up to `wait_millis` for the job to end.
    pub async fn status(&self, job: &str, wait_millis: u32) -> Result<JobStatus, Error> {
        let request = || StatusRequest {
            job_id: job.to_owned(),
            wait_millis,
        };
        self.call(async |jobs| jobs.get_status(request()).await)
            .await
    }

    /// The result document of a job that has ended.
    pub async fn document(&self, job: &str) -> Result<String, Error> {
        let result = self
            .call(async |jobs| jobs.get_result(job_ref(job)).await)
            .await?;
        Ok(result.document)
    }

    /// Stops a job, and returns its status.
    pub async fn cancel(&self, job: &str) -> Result<JobStatus, Error> {
        self.call(async |jobs| jobs.cancel(job_ref(job)).await)
            .await
    }

    /// Removes a job that has ended from the store.
    pub async fn delete(&self, job: &str) -> Result<(), Error> {
        self.call(async |jobs| jobs.delete(job_ref(job)).await)
            .await?;
        Ok(())
    }

    /// Waits for a job to end, even across a restart of the coordinator.
    pub async fn wait(
        &self,
        job: &str,
        mut show: impl FnMut(Progress),
    ) -> Result<FinishedJob, Error> {
        let mut client = Client {
            patience: FIRST_PATIENCE,
            ..self.clone()
        };
        loop {
            let status = client.status(job, PROGRESS_MILLIS).await?;
            client.patience = RESTART_PATIENCE;
            show(Progress::of(&status));
            if status.ended_unix_millis > 0 {
                let document = client.document(job).await?;
                return Ok(FinishedJob { document, status });
            }
        }
    }
}

/// Lets a request be repeated after a lost reply without starting a second job.
fn request_key() -> String {
    format!("{:032x}", fastrand::u128(..))
}

fn job_ref(job: &str) -> JobRef {
    JobRef {
        job_id: job.to_owned(),
    }
}
