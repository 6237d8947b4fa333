//! The events that nobody sends: time passes, the coordinator pauses, or its disk fills.

use crate::key::JobId;
use crate::machine::Millis;
use crate::machine::action::Action;
use crate::machine::early_stop::EarlyStop;
use crate::machine::progress::Job;
use crate::machine::state::Machine;

/// An idle worker asks for work at least this often.
const IDLE_MILLIS: Millis = 10_000;
/// Workers that were started together do not all arrive at once.
const WAIT_FOR_A_LARGER_WORKER: Millis = 1000;
/// A worker stops a tuning at the job's timeout, and then has this long to report its best table.
const WAIT_FOR_A_TABLE: Millis = 1000;

impl Machine {
    /// Does all that has come due.
    pub(crate) fn tick(&mut self, now: Millis) {
        self.stop_searches(|_, job| timeout(job, now));
        self.expire_leases(now);
        self.forget_silent_workers(now);
        self.stop_searches(|machine, job| machine.too_big_for_all(job, now));
    }

    /// Publishes a partial result for each job that is still searching, and has a reason to stop.
    fn stop_searches(&mut self, reason: impl Fn(&Machine, &Job) -> Option<EarlyStop>) {
        let mut stopping: Vec<(JobId, EarlyStop)> = Vec::new();
        for id in &self.active {
            let job = &self.jobs[id];
            if !job.is_finishing()
                && let Some(stop) = reason(self, job)
            {
                stopping.push((id.clone(), stop));
            }
        }
        for (id, stop) in stopping {
            self.finish(&id, Some(stop));
        }
    }

    /// A reason to stop, if a worker has reached a limit on the job and no other could take it.
    fn too_big_for_all(&self, job: &Job, now: Millis) -> Option<EarlyStop> {
        let limit = job.last_worker_limit.as_ref()?;
        if now < limit.reached_at + WAIT_FOR_A_LARGER_WORKER {
            return None;
        }
        let mut workers = self.workers.iter();
        if workers.any(|(id, worker)| job.suits(*id, worker.knows)) {
            return None;
        }
        Some(EarlyStop::WorkerLimit {
            limit: limit.description.clone(),
            reached: job.reached(),
        })
    }

    fn expire_leases(&mut self, now: Millis) {
        for id in self.leases_where(|lease| lease.expires <= now) {
            // An earlier expiry may have failed the job, and so ended this lease too.
            if let Some(lease) = self.close_lease(id) {
                self.lease_expired(&lease, now);
            }
        }
    }

    fn forget_silent_workers(&mut self, now: Millis) {
        let longest_silence = self.lease_millis().max(IDLE_MILLIS);
        self.workers
            .retain(|_, worker| now.saturating_sub(worker.last_heard) < longest_silence);
    }

    /// Allows for a time in which the coordinator itself did not run, and so could hear no worker.
    pub(crate) fn allow_for_pause(&mut self, pause: Millis) {
        // After a long pause a worker may need longer than its lease to connect again.
        let is_long = pause >= self.lease_millis() / 2;
        for lease in self.leases.values_mut() {
            lease.expires = lease.expires.saturating_add(pause);
            lease.spans_long_pause |= is_long;
        }
        for worker in self.workers.values_mut() {
            worker.last_heard = worker.last_heard.saturating_add(pause);
        }
    }

    /// Tells whether the store's disk has room. Without it, no job is accepted and no unit is
    /// handed out.
    pub(crate) fn set_room(&mut self, has_room: bool) {
        if has_room == self.has_room {
            return;
        }
        self.has_room = has_room;
        if has_room {
            tracing::info!("the store's disk has room again");
            self.actions.push(Action::Wake);
        } else {
            tracing::warn!(
                "the store's disk is nearly full; jobs wait until some are deleted or space is \
                 freed"
            );
        }
    }
}

/// A reason to stop, if the job's time is up.
fn timeout(job: &Job, now: Millis) -> Option<EarlyStop> {
    let mut due = job.deadline()?;
    if job.tuning.is_some() && job.leases > 0 {
        due = due.saturating_add(WAIT_FOR_A_TABLE);
    }
    job.timeout().filter(|_| now >= due)
}
