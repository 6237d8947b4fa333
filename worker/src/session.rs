//! Leases, heartbeats and reports.

use std::sync::Arc;
use std::time::Duration;

use pumpsynth_memory::Limit;
use pumpsynth_proto::latest::assignment::Unit;
use pumpsynth_proto::latest::work_client::WorkClient;
use pumpsynth_proto::latest::{Assignment, HeartbeatRequest, WorkerInfo};
use pumpsynth_proto::{
    LONG_DEADLINE, Link, MAX_MESSAGE, PROTOCOL, SHORT_DEADLINE, scatter, within,
};
use pumpsynth_qe::Budget;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::Status;

use crate::cache::Cache;
use crate::compute::compute;
use crate::config::{Alarm, Config, PointSolver};
use crate::error::{Refused, UnitError};
use crate::in_progress::InProgress;
use crate::report::Report;
use crate::retry::until_reached;
use crate::throttle::Throttle;

const HEARTBEATS_PER_LEASE: u32 = 4;
/// A heartbeat carries a tuning's progress, which a person may be watching.
const HEARTBEAT_WHILE_TUNING: Duration = Duration::from_millis(200);
/// How long a stopping worker tries to hand a unit back. After that its lease simply runs out.
const RELEASE_TIMEOUT: Duration = Duration::from_secs(2);
/// Lets a healthy worker get the next try.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(500);
const BETWEEN_ALARM_CHECKS: Duration = Duration::from_millis(20);

/// What a worker's threads share.
pub(crate) struct Session {
    client: WorkClient<Link>,
    info: WorkerInfo,
    cache: Cache,
    memory: Limit,
    point_solver: Option<PointSolver>,
    throttle: Throttle,
    in_progress: Arc<InProgress>,
    /// The time between heartbeats, which suits the length of the latest lease.
    heartbeat: watch::Sender<Duration>,
    longest_heartbeat: Duration,
    stop: CancellationToken,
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
            knows_tunings: true,
            knows_sweeps: config.point_solver.is_some(),
        };
        Session {
            cache: Cache::new(client.clone()),
            client,
            info,
            memory: config.memory.clone(),
            point_solver: config.point_solver,
            throttle: Throttle::new(config.threads.get()),
            in_progress: Arc::new(InProgress::new(config.threads.get())),
            heartbeat: watch::Sender::new(config.heartbeat),
            longest_heartbeat: config.heartbeat,
            stop,
        }
    }

    /// Does one unit after another, as the thread of this number, until the worker stops.
    pub(crate) async fn work(self: Arc<Self>, thread: usize) -> Result<(), Refused> {
        while let Some(answer) = self.stop.run_until_cancelled(self.ask(thread)).await {
            if let Some(assignment) = answer? {
                self.carry_out(&assignment).await;
            }
        }
        Ok(())
    }

    /// Asks for a unit. `None` if the coordinator had none for a few seconds.
    async fn ask(&self, thread: usize) -> Result<Option<Assignment>, Refused> {
        self.throttle.until_in_use(thread).await;
        let lease = || async {
            let mut client = self.client.clone();
            within(SHORT_DEADLINE, client.lease(self.info.clone())).await
        };
        match until_reached(lease).await {
            Ok(reply) => Ok(reply.into_inner().assignment),
            Err(status) => Err(Refused(status.message().to_owned())),
        }
    }

    /// Does a unit and reports on it. If the worker stops first, the unit is handed back.
    async fn carry_out(&self, assignment: &Assignment) {
        let lease = assignment.lease;
        self.fit_heartbeat_to(assignment);
        let budget = self.in_progress.begin(lease);
        let working = self.compute_and_report(assignment, &budget);
        if self.stop.run_until_cancelled(working).await.is_none() {
            self.in_progress.cancel(lease);
            let released = Report::released(lease);
            timeout(RELEASE_TIMEOUT, self.send(&released)).await.ok();
        }
        self.in_progress.end(lease);
    }

    fn fit_heartbeat_to(&self, assignment: &Assignment) {
        let lease_length = Duration::from_millis(assignment.lease_millis.into());
        let mut interval = (lease_length / HEARTBEATS_PER_LEASE).min(self.longest_heartbeat);
        if let Some(Unit::Tune(_)) = assignment.unit {
            interval = interval.min(HEARTBEAT_WHILE_TUNING);
        }
        self.heartbeat.send_if_modified(|current| {
            let is_new = *current != interval;
            *current = interval;
            is_new
        });
    }

    async fn compute_and_report(&self, assignment: &Assignment, budget: &Budget) {
        let lease = assignment.lease;
        let mut computed = self.compute_within_limit(assignment, budget).await;
        if let Some(limit) = self.in_progress.take_alarm_limit(lease) {
            self.cache.clear().await;
            computed = Ok(Report::limit(lease, limit));
        }
        match computed {
            Ok(report) => self.report(report).await,
            Err(UnitError::Stopped(_)) => {
                tracing::info!(lease, "dropped a unit whose lease has ended");
            }
            Err(error) => {
                let reason = error.to_string();
                tracing::warn!(lease, reason, "a unit failed");
                self.report(Report::failure(lease, reason)).await;
                sleep(PAUSE_AFTER_FAILURE).await;
            }
        }
    }

    /// A unit is too large only if it reaches the memory limit alone, having begun with nothing in
    /// the cache.
    async fn compute_within_limit(
        &self,
        assignment: &Assignment,
        budget: &Budget,
    ) -> Result<Report, UnitError> {
        let permit = self.throttle.enter().await;
        let mut began_with_empty_cache = self.cache.is_empty();
        loop {
            let watch = self.memory.watch(budget);
            let (cache, solver) = (&self.cache, self.point_solver);
            let computed = compute(assignment, cache, &watch, &self.in_progress, solver).await;
            let Some(limit) = watch.exceeded() else {
                if computed.is_ok() {
                    permit.note_finished();
                }
                return computed;
            };
            drop(computed);
            let limit = limit.to_string();

            // It may fit beside fewer units, here or on another worker.
            if watch.was_stopped_with_others() {
                if let Some(units) = permit.note_crowded() {
                    tracing::info!(limit, units, "working on fewer units at a time");
                }
                self.cache.clear().await;
                return Ok(Report::released(assignment.lease));
            }

            self.cache.clear().await;
            if began_with_empty_cache {
                tracing::info!(limit, "giving up a unit");
                permit.note_too_large();
                return Ok(Report::limit(assignment.lease, limit));
            }
            // It may fit now that other jobs' problems are gone.
            began_with_empty_cache = true;
        }
    }

    /// Sends a report until the coordinator answers.
    async fn report(&self, report: Report) {
        let Report { lease, took, .. } = report;
        match until_reached(|| self.send(&report)).await {
            Ok(counted) => tracing::debug!(lease, counted, ?took, "reported a unit"),
            Err(status) => tracing::warn!(
                lease,
                cause = status.message(),
                "the coordinator refused a report"
            ),
        }
    }

    /// Sends a report once, and tells whether it counted.
    async fn send(&self, report: &Report) -> Result<bool, Status> {
        let mut client = self.client.clone();
        let chunks = scatter(&report.bytes);
        let deadline = LONG_DEADLINE * chunks.len() as u32;
        let reply = within(deadline, client.report(tokio_stream::iter(chunks))).await?;
        Ok(reply.into_inner().counted)
    }

    /// Gives up a unit at each alarm, for ever.
    pub(crate) async fn watch_alarm(&self, alarm: Option<Alarm>) {
        let Some(mut alarm) = alarm else { return };
        loop {
            sleep(BETWEEN_ALARM_CHECKS).await;
            self.in_progress.check_alarm(&mut alarm);
        }
    }

    /// Sends heartbeats, for ever.
    pub(crate) async fn keep_leases(&self) {
        let mut interval = self.heartbeat.subscribe();
        loop {
            // A new interval cuts the wait short, since it may come with a shorter lease.
            let wait = *interval.borrow_and_update();
            timeout(wait, interval.changed()).await.ok();
            self.send_heartbeat().await;
        }
    }

    /// Extends the leases held, and stops the work on those that the coordinator has ended. A
    /// heartbeat that is lost is not repeated, since the next comes soon.
    async fn send_heartbeat(&self) {
        let leases = self.in_progress.leases();
        if leases.is_empty() {
            return;
        }
        let request = HeartbeatRequest {
            worker: Some(self.info.clone()),
            leases,
            passes: self.in_progress.passes(),
        };
        let mut client = self.client.clone();
        if let Ok(reply) = within(SHORT_DEADLINE, client.heartbeat(request)).await {
            for lease in reply.into_inner().revoked {
                self.in_progress.cancel(lease);
            }
        }
    }
}
