//! What clients do: submit a job, cancel it, and delete it.

use std::cmp::Reverse;
use std::sync::Arc;

use prost::Message;
use pumpsynth_optimize::Problem;
use pumpsynth_proto::latest::{
    JobRecord, JobState, Point, SubmitRequest, SweepRecord, TuningRecord,
};
use pumpsynth_proto::{Malformed, Wire, write_problem, write_tuning};
use pumpsynth_qe::{Budget, Stopped};

use crate::key::{JobId, Key, ProblemId, hash};
use crate::machine::Millis;
use crate::machine::progress::{Elimination, Job};
use crate::machine::state::Machine;
use crate::machine::unit::Unit;
use crate::sweep::RELEASE;
use crate::translator::Translated;

const MAX_LABEL_CHARS: usize = 200;

/// A compiled request, with the slow parts of admitting it already done.
pub(crate) struct Submission {
    id: JobId,
    record: JobRecord,
    encoded_request: Vec<u8>,
    /// A tuning has none, and nor has a sweep.
    problem: Option<Arc<Problem>>,
    shares: u32,
    encoded_problem: Vec<u8>,
    /// How long it took to prepare, which counts towards its timeout.
    pub(crate) age: Millis,
    /// The points that a sweep takes from earlier ones, by their numbers.
    pub(crate) reused_points: Vec<(u32, Point)>,
}

impl Submission {
    pub(crate) fn new(
        id: JobId,
        request: &SubmitRequest,
        translated: Translated,
        budget: &Budget,
    ) -> Result<Submission, Stopped> {
        let mut record = JobRecord {
            id: id.0.clone(),
            request_key: request.request_key.clone(),
            search: request.search.clone(),
            state: JobState::Queued.into(),
            // Every release needs a step in a record, even of a job that has no grid.
            step: "1".into(),
            ..JobRecord::default()
        };
        let mut shares = 0;
        let (label, encoded_problem, problem) = match translated {
            Translated::Search(compiled) => {
                record.step = compiled.step.to_string();
                record.explicit = compiled.explicit;
                record.chain_labels = compiled.chain_labels;
                shares = compiled.problem.shares();
                let encoded = write_problem(&compiled.problem, budget)?;
                (compiled.label, encoded, Some(Arc::new(compiled.problem)))
            }
            Translated::Tuning { problem, label, .. } => {
                record.tuning = Some(TuningRecord {
                    fallback: problem.as_ref().map(|problem| problem.untuned().to_wire()),
                    ..TuningRecord::default()
                });
                (label, write_tuning(problem), None)
            }
            Translated::Sweep { label, points } => {
                let under_key = |key: &str| {
                    let mut request = request.clone();
                    request.request_key = key.to_owned();
                    request.encode_to_vec()
                };
                record.sweep = Some(SweepRecord {
                    fingerprint: hash(&under_key("")),
                    release: RELEASE.into(),
                    ..SweepRecord::default()
                });
                // The options, and so the timeout, are for each point.
                record.search = None;
                shares = points;
                (label, under_key(&id.0), None)
            }
        };
        record.label = label.chars().take(MAX_LABEL_CHARS).collect();
        record.problem_id = ProblemId::of(&encoded_problem).0;
        Ok(Submission {
            id,
            record,
            encoded_request: request.encode_to_vec(),
            shares,
            problem,
            encoded_problem,
            age: 0,
            reused_points: Vec::new(),
        })
    }
}

/// Why a client's request is turned down.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("there is no job {0:?}")]
    NoSuchJob(String),
    #[error(
        "{0} jobs are already queued or running, which is this coordinator's limit; try again \
         when one has ended"
    )]
    Full(usize),
    #[error(
        "the coordinator's disk is nearly full; delete some jobs or free some space, and try again"
    )]
    NoRoom,
    #[error("job {0} has not ended; cancel it first")]
    StillActive(String),
    /// The step, the gap or the tolerance is not a fit number.
    #[error("{}", cause.0)]
    BadOption { cause: Malformed },
    #[error("a gap is over the whole grid, so it cannot be combined with a shard")]
    GapWithShard,
    #[error("a gap needs a lower bound, and there is one only for pump models")]
    GapWithoutBound,
}

impl Machine {
    /// Accepts a job. A request that is sent again under the same key gets the first one's id.
    /// So does a sweep that is under way already.
    pub(crate) fn submit(&mut self, submission: Submission, now: Millis) -> Result<JobId, Refusal> {
        let mut record = submission.record;
        let first = self.job_with_request_key(&record.request_key);
        if let Some(first) = first.or_else(|| self.same_active_sweep(&record)) {
            return Ok(first.clone());
        }
        if self.active.len() >= self.config.max_jobs {
            return Err(Refusal::Full(self.active.len()));
        }
        if !self.has_room {
            return Err(Refusal::NoRoom);
        }

        record.sequence = self.next_sequence();
        record.submitted_unix_millis = now.saturating_sub(submission.age);
        let mut job = Job::from_record(record).map_err(|cause| Refusal::BadOption { cause })?;
        if let Some(problem) = &submission.problem {
            check_gap(&job, problem)?;
        }
        job.statement = submission.problem;

        let id = submission.id;
        let request = submission.encoded_request;
        self.add_problem(&job.problem, submission.shares, submission.encoded_problem);
        self.reuse_points(&mut job, submission.reused_points);
        self.changes.push((Key::Request(id.clone()), Some(request)));
        self.jobs.insert(id.clone(), job);
        self.unsaved.insert(id.clone());
        self.activate(&id);
        Ok(id)
    }

    fn job_with_request_key(&self, key: &str) -> Option<&JobId> {
        if key.is_empty() {
            return None;
        }
        let mut jobs = self.jobs.iter();
        let (id, _) = jobs.find(|(_, job)| job.record.request_key == key)?;
        Some(id)
    }

    fn same_active_sweep(&self, record: &JobRecord) -> Option<&JobId> {
        let fingerprint = &record.sweep.as_ref()?.fingerprint;
        let is_same = |other: &SweepRecord| other.fingerprint == *fingerprint;
        let mut active = self.active.iter();
        active.find(|id| self.jobs[*id].record.sweep.as_ref().is_some_and(is_same))
    }

    /// The problems of the sweeps whose points a new one may reuse, with the latest first.
    pub(crate) fn earlier_sweeps(&self) -> Vec<ProblemId> {
        let is_reusable = |job: &&Job| {
            job.record
                .sweep
                .iter()
                .any(|sweep| sweep.release == RELEASE)
        };
        let mut sweeps = Vec::from_iter(self.jobs.values().filter(is_reusable));
        sweeps.sort_by_key(|job| Reverse(job.record.sequence));
        sweeps.into_iter().map(|job| job.problem.clone()).collect()
    }

    fn reuse_points(&mut self, job: &mut Job, reused: Vec<(u32, Point)>) {
        let points = self.problems.get_mut(&job.problem);
        let (Some(sweep), Some(points)) = (&mut job.record.sweep, points) else {
            return;
        };
        sweep.reused = reused.len() as u32;
        for (index, point) in reused {
            let unit = Unit::Point(index);
            points.complete(&unit);
            let key = Elimination::key(&job.problem, &unit);
            self.changes.push((key, Some(point.encode_to_vec())));
        }
    }

    /// A number that puts a new job after all the others.
    fn next_sequence(&self) -> u64 {
        let latest = self.jobs.values().map(|job| job.record.sequence).max();
        latest.map_or(0, |latest| latest.saturating_add(1))
    }

    /// Ends a job without a result. One that has ended already stays as it is.
    pub(crate) fn cancel(&mut self, id: &JobId, now: Millis) -> Result<(), Refusal> {
        let Some(job) = self.jobs.get(id) else {
            return Err(Refusal::NoSuchJob(id.0.clone()));
        };
        if !job.has_ended() {
            self.end(id, JobState::Cancelled, "it was cancelled".into(), now);
        }
        Ok(())
    }

    /// Removes a job, with every record that no other job uses.
    pub(crate) fn delete(&mut self, id: &JobId) -> Result<(), Refusal> {
        if self.active.contains(id) {
            return Err(Refusal::StillActive(id.0.clone()));
        }
        let Some(job) = self.jobs.remove(id) else {
            return Err(Refusal::NoSuchJob(id.0.clone()));
        };
        self.unsaved.insert(id.clone());
        self.changes.push((Key::Request(id.clone()), None));
        self.changes.push((Key::Result(id.clone()), None));
        if let Some(policy) = job.policy() {
            self.drop_policy_if_unused(policy.clone());
        }
        for problem in job.problems() {
            self.drop_problem_if_unused(problem);
        }
        Ok(())
    }

    fn drop_problem_if_unused(&mut self, problem: ProblemId) {
        let uses_it = |job: &Job| job.problems().contains(&problem);
        if self.jobs.values().any(uses_it) {
            return;
        }
        self.drop_elimination(&problem);
        self.changes.push((Key::Shares(problem.clone()), None));
        self.changes.push((Key::Problem(problem), None));
    }
}

/// Refuses a gap that could never be proved.
fn check_gap(job: &Job, problem: &Problem) -> Result<(), Refusal> {
    if job.gap.is_none() {
        return Ok(());
    }
    if job.options().shard.is_some() {
        return Err(Refusal::GapWithShard);
    }
    if !problem.is_monotone() && problem.chains().is_none() {
        return Err(Refusal::GapWithoutBound);
    }
    Ok(())
}
