//! Leases, heartbeats and reports.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pumpsynth_memory::Limit;
use pumpsynth_proto::v1::unit_report::{Outcome, Released};
use pumpsynth_proto::v1::work_client::WorkClient;
use pumpsynth_proto::v1::{Assignment, HeartbeatRequest, WorkerInfo};
use pumpsynth_proto::{
    LONG_DEADLINE, Link, MAX_MESSAGE, PROTOCOL, SHORT_DEADLINE, explain, is_transient,
    retry_delays, scatter, within,
};
use pumpsynth_qe::Budget;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::Status;

use crate::cache::Cache;
use crate::compute::{Report, Trouble, compute};
use crate::throttle::Throttle;
use crate::{Alarm, Config, Refused};

const HEARTBEATS_A_LEASE: u32 = 4;
/// How long a stopping worker tries to hand a unit back. After that its lease simply runs out.
const FAREWELL: Duration = Duration::from_secs(2);
/// A pause after a failed unit, so that a healthy worker gets the next try.
const PENALTY: Duration = Duration::from_millis(500);

const BETWEEN_ALARMS: Duration = Duration::from_millis(20);

/// A unit in progress.
struct Held {
    budget: Budget,
    since: Instant,
    /// Why the worker itself cancelled it.
    limit: Option<String>,
}

/// What a worker's threads share.
pub(crate) struct Session {
    client: WorkClient<Link>,
    info: WorkerInfo,
    cache: Cache,
    memory: Limit,
    throttle: Throttle,
    held: Mutex<HashMap<u64, Held>>,
    heartbeat: watch::Sender<Duration>,
    longest_heartbeat: Duration,
    stop: CancellationToken,
}

/// Repeats a call until it reaches the coordinator.
pub(crate) async fn persist<T, F: Future<Output = Result<T, Status>>>(
    mut call: impl FnMut() -> F,
) -> Result<T, Status> {
    let mut delays = retry_delays();
    let mut causes = HashSet::new();
    loop {
        match call().await {
            Err(status) if is_transient(&status) => {
                // A coordinator that was only absent may come up with a certificate that is refused.
                let cause = explain(&status);
                if causes.insert(cause.clone()) {
                    tracing::warn!(
                        cause,
                        "cannot reach the coordinator; trying until it answers"
                    );
                }
                sleep(delays.next().unwrap_or_default()).await;
            }
            answer => {
                if !causes.is_empty() {
                    tracing::info!("reached the coordinator");
                }
                return answer;
            }
        }
    }
}

impl Session {
    pub(crate) fn new(link: Link, config: &Config, stop: CancellationToken) -> Session {
        let client = WorkClient::new(link).max_decoding_message_size(MAX_MESSAGE);
        let info = WorkerInfo {
            protocol: PROTOCOL,
            id: fastrand::u64(..),
            name: config.name.clone(),
            threads: config.threads.get() as u32,
            knows_chains: true,
        };
        Session {
            cache: Cache::new(client.clone()),
            client,
            info,
            memory: config.memory.clone(),
            throttle: Throttle::new(config.threads.get()),
            held: Mutex::default(),
            heartbeat: watch::Sender::new(config.heartbeat),
            longest_heartbeat: config.heartbeat,
            stop,
        }
    }

    fn held(&self) -> MutexGuard<'_, HashMap<u64, Held>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does one unit after another.
    pub(crate) async fn work(self: Arc<Self>, thread: usize) -> Result<(), Refused> {
        let lease =
            || async { within(SHORT_DEADLINE, self.client.clone().lease(self.info.clone())).await };
        let next = || async {
            self.throttle.until_in_use(thread).await;
            persist(lease).await
        };
        while let Some(reply) = self.stop.run_until_cancelled(next()).await {
            let reply = reply.map_err(|status| Refused(status.message().to_owned()))?;
            if let Some(assignment) = reply.into_inner().assignment {
                self.carry_out(&assignment).await;
            }
        }
        Ok(())
    }

    async fn carry_out(&self, assignment: &Assignment) {
        let (lease, budget) = (assignment.lease, Budget::unlimited());
        let period = (Duration::from_millis(assignment.lease_millis.into()) / HEARTBEATS_A_LEASE)
            .min(self.longest_heartbeat);
        self.heartbeat
            .send_if_modified(|old| std::mem::replace(old, period) != period);
        self.held().insert(
            lease,
            Held {
                budget: budget.clone(),
                since: Instant::now(),
                limit: None,
            },
        );
        let compute_and_report = async {
            let computed = self.compute_within_limit(assignment, &budget).await;
            let limit = self
                .held()
                .get_mut(&lease)
                .and_then(|held| held.limit.take());
            if limit.is_some() {
                self.cache.clear().await;
            }
            match limit.map_or(computed, |limit| {
                Ok(Report::unfinished(lease, Outcome::Limit(limit)))
            }) {
                Ok(report) => self.report(report).await,
                Err(Trouble::Cancelled) => {
                    tracing::info!(lease, "dropped a unit whose lease has ended")
                }
                Err(Trouble::Failed(reason)) => {
                    tracing::warn!(lease, reason, "a unit failed");
                    self.report(Report::unfinished(lease, Outcome::Failure(reason)))
                        .await;
                    sleep(PENALTY).await;
                }
            }
        };
        if self
            .stop
            .run_until_cancelled(compute_and_report)
            .await
            .is_none()
        {
            budget.cancel();
            timeout(
                FAREWELL,
                self.send(Report::unfinished(lease, Outcome::Released(Released {})))(),
            )
            .await
            .ok();
        }
        self.held().remove(&lease);
    }

    /// A unit is too large only if it reaches the memory limit alone, having begun with nothing in the cache.
    async fn compute_within_limit(
        &self,
        assignment: &Assignment,
        budget: &Budget,
    ) -> Result<Report, Trouble> {
        let place = self.throttle.enter().await;
        let mut is_cache_empty = self.cache.is_empty();
        loop {
            let watch = self.memory.watch(budget);
            let computed = compute(assignment, &self.cache, &watch).await;
            let Some(limit) = watch.exceeded().map(|limit| limit.to_string()) else {
                return computed.inspect(|_| place.was_finished());
            };
            drop(computed);
            if let Some(units) = watch.had_company().then(|| place.was_crowded()).flatten() {
                tracing::info!(limit, units, "working on fewer units at a time");
            }
            self.cache.clear().await;
            if watch.had_company() {
                return Ok(Report::unfinished(
                    assignment.lease,
                    Outcome::Released(Released {}),
                ));
            }
            if is_cache_empty {
                tracing::info!(limit, "giving up a unit");
                place.was_too_large();
                return Ok(Report::unfinished(assignment.lease, Outcome::Limit(limit)));
            }
            is_cache_empty = true;
        }
    }

    async fn report(&self, report: Report) {
        let Report { lease, took, .. } = report;
        match persist(self.send(report)).await {
            Ok(counted) => tracing::debug!(lease, counted, ?took, "reported a unit"),
            Err(status) => tracing::warn!(
                lease,
                cause = status.message(),
                "the coordinator refused a report"
            ),
        }
    }

    /// A call that sends one report, and tells whether it counted.
    fn send(&self, Report { bytes, .. }: Report) -> impl Fn() -> Sending {
        let client = self.client.clone();
        move || {
            let (mut client, chunks) = (client.clone(), scatter(&bytes));
            let deadline = LONG_DEADLINE * chunks.len() as u32;
            Box::pin(async move {
                let reply = within(deadline, client.report(tokio_stream::iter(chunks))).await?;
                Ok(reply.into_inner().counted)
            })
        }
    }

    /// Gives up the oldest unit at each alarm: units that behave are short.
    pub(crate) async fn heed(&self, alarm: Option<Alarm>) {
        let Some(mut alarm) = alarm else { return };
        loop {
            sleep(BETWEEN_ALARMS).await;
            let mut held = self.held();
            let Some(limit) = (!held.is_empty()).then(&mut alarm).flatten() else {
                continue;
            };
            // Until a unit that was given up has ended, more growth is still its doing.
            let is_ending = held.values().any(|held| held.budget.spend().is_err());
            if let Some(held) = held
                .values_mut()
                .min_by_key(|held| held.since)
                .filter(|_| !is_ending)
            {
                tracing::warn!(limit, "giving up a unit");
                held.limit = Some(limit);
                held.budget.cancel();
            }
        }
    }

    /// Extends the leases held, and stops the work on those that the coordinator has ended.
    pub(crate) async fn keep_leases(&self) {
        let mut period = self.heartbeat.subscribe();
        loop {
            let wait = *period.borrow_and_update();
            timeout(wait, period.changed()).await.ok();
            let leases: Vec<u64> = self.held().keys().copied().collect();
            if leases.is_empty() {
                continue;
            }
            let request = HeartbeatRequest {
                worker: Some(self.info.clone()),
                leases,
            };
            if let Ok(reply) = within(SHORT_DEADLINE, self.client.clone().heartbeat(request)).await
            {
                let held = self.held();
                reply
                    .into_inner()
                    .revoked
                    .iter()
                    .filter_map(|lease| held.get(lease))
                    .for_each(|held| held.budget.cancel());
            }
        }
    }
}

type Sending = std::pin::Pin<Box<dyn Future<Output = Result<bool, Status>> + Send>>;
