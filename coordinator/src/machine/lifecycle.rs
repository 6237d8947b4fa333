//! A job's beginning and end: submitted, then ended one way or another, then deleted.

use std::sync::Arc;

use prost::Message;
use pumpsynth_optimize::Problem;
use pumpsynth_proto::v1::{JobRecord, JobState, SubmitRequest};
use pumpsynth_proto::write_problem;
use pumpsynth_qe::{Budget, Stopped};

use super::elimination::{self, Elimination};
use super::job::{Job, Stage};
use super::{Action, Machine, Millis};
use crate::Compiled;
use crate::key::{JobId, Key, ProblemId};

const MAX_LABEL_CHARS: usize = 200;

/// A compiled request, with the slow parts of admitting it already done.
pub(crate) struct Submission {
    id: JobId,
    record: JobRecord,
    request: Vec<u8>,
    problem: Arc<Problem>,
    shares: u32,
    encoded_problem: Vec<u8>,
    /// How long it took to prepare, which counts towards its timeout.
    pub(crate) age: Millis,
}

impl Submission {
    pub(crate) fn new(
        id: JobId,
        request: &SubmitRequest,
        compiled: Compiled,
        budget: &Budget,
    ) -> Result<Submission, Stopped> {
        let encoded_problem = write_problem(&compiled.problem, budget)?;
        let record = JobRecord {
            id: id.0.clone(),
            request_key: request.request_key.clone(),
            label: compiled.label.chars().take(MAX_LABEL_CHARS).collect(),
            problem_id: ProblemId::of(&encoded_problem).0,
            step: compiled.step.to_string(),
            search: request.search.clone(),
            explicit: compiled.explicit,
            chain_labels: compiled.chain_labels,
            state: JobState::Queued.into(),
            ..JobRecord::default()
        };
        Ok(Submission {
            id,
            record,
            request: request.encode_to_vec(),
            shares: compiled.problem.shares(),
            problem: Arc::new(compiled.problem),
            encoded_problem,
            age: 0,
        })
    }
}

/// Why a client's request is turned down.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("there is no job {0:?}")]
    NoSuchJob(String),
    #[error(
        "{0} jobs are already queued or running, which is this coordinator's limit; try again when one has ended"
    )]
    Full(usize),
    #[error(
        "the coordinator's disk is nearly full; delete some jobs or free some space, and try again"
    )]
    NoRoom,
    #[error("job {0} has not ended; cancel it first")]
    StillActive(String),
    #[error("{0}")]
    Invalid(String),
}

impl Machine {
    pub(crate) fn submit(&mut self, submission: Submission, now: Millis) -> Result<JobId, Refusal> {
        let Submission {
            id,
            mut record,
            request,
            problem,
            shares,
            encoded_problem,
            age,
        } = submission;
        let is_repeat = |job: &Job| {
            !record.request_key.is_empty() && job.record.request_key == record.request_key
        };
        if let Some((first, _)) = self.jobs.iter().find(|(_, job)| is_repeat(job)) {
            return Ok(first.clone());
        }
        if self.active.len() >= self.config.max_jobs {
            return Err(Refusal::Full(self.active.len()));
        }
        if !self.has_room {
            return Err(Refusal::NoRoom);
        }
        record.sequence = self
            .jobs
            .values()
            .map(|job| job.record.sequence.saturating_add(1))
            .max()
            .unwrap_or(0);
        record.submitted_unix_millis = now.saturating_sub(age);
        let mut job = Job::from_record(record).map_err(|cause| Refusal::Invalid(cause.0))?;
        if job.gap.is_some() && job.options().shard.is_some() {
            return Err(Refusal::Invalid(
                "a gap is over the whole grid, so it cannot be combined with a shard".into(),
            ));
        }
        if job.gap.is_some() && !problem.is_monotone() && problem.chains().is_none() {
            return Err(Refusal::Invalid(
                "a gap needs a lower bound, and there is one only for pump models".into(),
            ));
        }
        job.statement = Some(problem);
        self.register(&job.problem, shares, encoded_problem);
        self.changes.push((Key::Request(id.clone()), Some(request)));
        self.jobs.insert(id.clone(), job);
        self.unsaved.insert(id.clone());
        self.activate(&id);
        Ok(id)
    }

    pub(super) fn register(&mut self, id: &ProblemId, shares: u32, encoded: Vec<u8>) {
        if !self.problems.contains_key(id) {
            let elimination = Elimination::new(shares, self.next_serial());
            self.problems.insert(id.clone(), elimination);
            self.changes.push((Key::Problem(id.clone()), Some(encoded)));
            self.changes
                .push((Key::Shares(id.clone()), Some(shares.to_be_bytes().into())));
        }
    }

    pub(super) fn activate(&mut self, id: &JobId) {
        self.active.insert(id.clone());
        self.actions.push(Action::Wake);
        self.advance(id);
    }

    /// Throws away all that workers have said about a problem, so that a new job starts afresh.
    /// Published results stay.
    pub(super) fn distrust(&mut self, problem: &ProblemId, reason: &str, now: Millis) {
        for id in self.active_on(problem) {
            self.end(&id, JobState::Failed, reason.to_owned(), now);
        }
        let mut policies = Vec::new();
        for (id, job) in self
            .jobs
            .iter_mut()
            .filter(|(_, job)| job.problem == *problem && !job.record.state().has_result())
        {
            policies.extend(job.policy().cloned());
            job.forget_progress();
            self.unsaved.insert(id.clone());
        }
        policies
            .into_iter()
            .for_each(|policy| self.drop_if_unused(policy));
        if let Some(shares) = self.drop_eliminations(problem) {
            let fresh = Elimination::new(shares, self.next_serial());
            self.problems.insert(problem.clone(), fresh);
        }
    }

    /// Returns how many shares the problem has.
    fn drop_eliminations(&mut self, id: &ProblemId) -> Option<u32> {
        let dropped = self.problems.remove(id)?;
        self.changes.extend(
            dropped
                .units()
                .map(|unit| (elimination::key(id, &unit), None)),
        );
        Some(dropped.shares)
    }

    pub(crate) fn cancel(&mut self, id: &JobId, now: Millis) -> Result<(), Refusal> {
        if !self
            .jobs
            .get(id)
            .ok_or_else(|| Refusal::NoSuchJob(id.0.clone()))?
            .has_ended()
        {
            self.end(id, JobState::Cancelled, "it was cancelled".into(), now);
        }
        Ok(())
    }

    pub(crate) fn delete(&mut self, id: &JobId) -> Result<(), Refusal> {
        if self.active.contains(id) {
            return Err(Refusal::StillActive(id.0.clone()));
        }
        let job = self
            .jobs
            .remove(id)
            .ok_or_else(|| Refusal::NoSuchJob(id.0.clone()))?;
        self.unsaved.insert(id.clone());
        self.changes.extend([
            (Key::Request(id.clone()), None),
            (Key::Result(id.clone()), None),
        ]);
        job.policy()
            .into_iter()
            .for_each(|policy| self.drop_if_unused(policy.clone()));
        for problem in job.problems() {
            if self
                .jobs
                .values()
                .all(|other| !other.problems().contains(&problem))
            {
                self.drop_eliminations(&problem);
                self.changes.extend([
                    (Key::Shares(problem.clone()), None),
                    (Key::Problem(problem), None),
                ]);
            }
        }
        Ok(())
    }

    pub(super) fn end(&mut self, id: &JobId, state: JobState, message: String, now: Millis) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        if let Stage::Finishing(budget, _) = std::mem::replace(&mut job.stage, Stage::Idle) {
            budget.cancel();
        }
        tracing::info!(
            job = id.0,
            state = state.word(),
            reason = message,
            "a job ended"
        );
        job.statement = None;
        job.record.set_state(state);
        (job.record.message, job.record.ended_unix_millis) = (message, now);
        self.active.remove(id);
        self.unsaved.insert(id.clone());
        self.release(id);
        self.actions.push(Action::Wake);
    }

    /// Ends the leases of a job that needs no more units, except those that another job needs.
    pub(super) fn release(&mut self, id: &JobId) {
        let problem = self.jobs[id].problem.clone();
        let is_idle = self
            .active_on(&problem)
            .iter()
            .all(|other| matches!(self.jobs[other].stage, Stage::Finishing(..)));
        self.revoke(|lease| {
            if lease.unit.is_shared() {
                is_idle && lease.problem == problem
            } else {
                lease.job == *id
            }
        });
        if let Some(elimination) = self.problems.get_mut(&problem).filter(|_| is_idle) {
            elimination.strikes.clear();
        }
    }
}
