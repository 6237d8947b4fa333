//! What follows when a unit comes back without a result.
//!
//! The unit goes to the next worker that asks. Each failure adds a penalty to the unit's *failure
//! score*, so that one which can never be done fails its jobs in the end.

use pumpsynth_proto::latest::JobState;

use crate::key::JobId;
use crate::machine::Millis;
use crate::machine::progress::WorkerLimit;
use crate::machine::state::Machine;
use crate::machine::unit::Lease;

/// A unit fails its jobs at this score.
const FATAL_SCORE: u32 = 12;
/// A reported failure is likely to repeat, so it weighs more than a lost worker.
const PENALTY_FOR_FAILURE: u32 = 4;
const PENALTY_FOR_EXPIRY: u32 = 1;
const MAX_REASON_CHARS: usize = 500;

/// A worker's words, at a length that is fit to store and to show.
fn shortened(text: &str) -> String {
    text.chars().take(MAX_REASON_CHARS).collect()
}

impl Machine {
    /// The worker handed the unit back untouched.
    pub(super) fn unit_released(&mut self, lease: &Lease, now: Millis) {
        self.retry(lease, 0, "", now);
    }

    /// The worker could not do the unit, or its report was malformed.
    pub(super) fn unit_failed(&mut self, lease: &Lease, reason: &str, now: Millis) {
        let reason = shortened(reason);
        tracing::warn!(
            job = lease.job.0,
            unit = ?lease.unit,
            worker = self.worker_name(lease.worker),
            reason,
            "a unit failed"
        );
        self.counters.units_failed += 1;
        self.retry(lease, PENALTY_FOR_FAILURE, &reason, now);
    }

    /// The worker went silent.
    pub(super) fn lease_expired(&mut self, lease: &Lease, now: Millis) {
        self.counters.leases_expired += 1;
        let worker = self.worker_name(lease.worker);
        tracing::warn!(
            job = lease.job.0,
            unit = ?lease.unit,
            worker,
            "a lease ran out; the unit goes to another worker"
        );
        let penalty = if lease.spans_long_pause {
            0
        } else {
            PENALTY_FOR_EXPIRY
        };
        let reason = format!("each worker that took it went silent, the last being {worker:?}");
        self.retry(lease, penalty, &reason, now);
    }

    /// The worker reached a limit of its own, so the unit's jobs are left to other workers.
    pub(super) fn unit_too_big(&mut self, lease: &Lease, limit: &str, now: Millis) {
        self.put_back(lease, 0);
        let limit = shortened(limit);
        let worker = self.worker_name(lease.worker);
        for id in self.jobs_waiting_for(lease) {
            let Some(job) = self.jobs.get_mut(&id) else {
                continue;
            };
            tracing::info!(
                job = id.0,
                worker,
                limit,
                "a worker reached a limit; the job is left to any others"
            );
            job.too_big_for.insert(lease.worker);
            job.last_worker_limit = Some(WorkerLimit {
                description: limit.clone(),
                reached_at: now,
            });
        }
    }

    /// Offers a unit again, unless it has failed so often that the jobs waiting for it should.
    fn retry(&mut self, lease: &Lease, penalty: u32, reason: &str, now: Millis) {
        let score = self.put_back(lease, penalty);
        if score.is_none_or(|score| score < FATAL_SCORE) {
            return;
        }
        for id in self.jobs_waiting_for(lease) {
            let message = format!("{} kept failing: {reason}", lease.unit);
            self.end(&id, JobState::Failed, message, now);
        }
    }

    /// The jobs that cannot go on without a lease's unit.
    fn jobs_waiting_for(&self, lease: &Lease) -> Vec<JobId> {
        if lease.unit.is_shared() {
            self.active_on(&lease.problem)
        } else {
            vec![lease.job.clone()]
        }
    }
}
