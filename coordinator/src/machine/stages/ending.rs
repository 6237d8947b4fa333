//! A job's last stage. Its search is over or is stopped, its answer is written, and it ends.

use std::mem;

use prost::Message;
use pumpsynth_optimize::{Outcome, Summary};
use pumpsynth_proto::latest::{JobResult, JobState};
use pumpsynth_qe::Budget;

use crate::error::{JobError, Refutation};
use crate::key::{JobId, Key, ProblemId};
use crate::machine::Millis;
use crate::machine::action::{Action, Ending, Finished, SearchEnd, SweepEnd, TuningEnd};
use crate::machine::early_stop::EarlyStop;
use crate::machine::progress::{Elimination, Job, Stage};
use crate::machine::state::Machine;
use crate::machine::unit::Unit;

impl Machine {
    /// Ends a job's search, and asks for its document. With `stopped`, the best so far is published
    /// as a partial result.
    pub(in crate::machine) fn finish(&mut self, id: &JobId, stopped: Option<EarlyStop>) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        let budget = Budget::unlimited();
        let ending = if let Some(tuning) = &job.tuning {
            let has_table = self.problems[&job.problem].has_table();
            Ending::Tuning(TuningEnd {
                finished_in: has_table.then(|| Elimination::key(&job.problem, &Unit::Tuning)),
                fallback: tuning.fallback.clone(),
                stopped_by: stopped.as_ref().and_then(EarlyStop::limit),
            })
        } else if let Some(sweep) = &job.record.sweep {
            Ending::Sweep(SweepEnd {
                problem: job.problem.clone(),
                points: self.problems[&job.problem].shares,
                reused: sweep.reused,
            })
        } else if let Some(statement) = job.statement.clone() {
            Ending::Search(Box::new(SearchEnd {
                problem: job.origin(),
                statement,
                best: job.best.clone(),
                policy: job.policy().cloned(),
                explicit: job.record.explicit && stopped.is_none(),
                outcome: outcome_of(job, stopped.as_ref()),
                budget: budget.clone(),
            }))
        } else {
            return;
        };
        self.actions.push(Action::Finish(id.clone(), ending));
        job.stage = Stage::Finishing { budget, stopped };
        self.revoke_unneeded(id);
    }

    /// Ends a tuning whose problem has its table, or needs none.
    pub(super) fn finish_if_tuned(&mut self, id: &JobId) {
        let job = &self.jobs[id];
        let needs_table = job.tuning.iter().any(|tuning| tuning.fallback.is_some());
        if !needs_table || self.problems[&job.problem].has_table() {
            self.finish(id, None);
        }
    }

    /// Takes the result of [`Action::Finish`], and ends the job.
    pub(crate) fn finished(
        &mut self,
        id: &JobId,
        finished: Result<Finished, JobError>,
        micros: u64,
        now: Millis,
    ) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        // The job may have been cancelled in the meantime.
        let Stage::Finishing { stopped, .. } = &job.stage else {
            return;
        };
        let stop_message = stopped.as_ref().map(EarlyStop::to_string);
        job.times().finish = micros;
        match finished {
            Ok(Finished::Document(document)) => self.publish(id, document, stop_message, now),
            Ok(Finished::Partial { document, message }) => {
                self.publish(id, document, Some(message), now);
            }
            Ok(Finished::Refuted(refutation)) => {
                let problem = job.problem.clone();
                self.discard_reports(&problem, &refutation, now);
            }
            Err(error) => self.end(id, JobState::Failed, error.to_string(), now),
        }
    }

    fn publish(&mut self, id: &JobId, document: String, stop_message: Option<String>, now: Millis) {
        let result = JobResult { document }.encode_to_vec();
        self.changes.push((Key::Result(id.clone()), Some(result)));
        match stop_message {
            Some(message) => self.end(id, JobState::Stopped, message, now),
            None => self.end(id, JobState::Done, String::new(), now),
        }
    }

    /// Throws away all that workers have said about a problem, so that a new job starts afresh.
    /// Published results stay.
    fn discard_reports(&mut self, problem: &ProblemId, refutation: &Refutation, now: Millis) {
        let message = format!(
            "{refutation}. All that workers said about this problem was discarded; remove the \
             faulty worker and submit again"
        );
        for id in self.active_on(problem) {
            self.end(&id, JobState::Failed, message.clone(), now);
        }

        let mut policies = Vec::new();
        for (id, job) in &mut self.jobs {
            if job.problem == *problem && !job.record.state().has_result() {
                policies.extend(job.policy().cloned());
                job.forget_progress();
                self.unsaved.insert(id.clone());
            }
        }
        for policy in policies {
            self.drop_policy_if_unused(policy);
        }

        if let Some(shares) = self.drop_elimination(problem) {
            let fresh = Elimination::new(shares, self.next_serial());
            self.problems.insert(problem.clone(), fresh);
        }
    }

    /// Gives a job its final state, in whatever stage it is. `message` is for the user.
    pub(in crate::machine) fn end(
        &mut self,
        id: &JobId,
        state: JobState,
        message: String,
        now: Millis,
    ) {
        let Some(job) = self.jobs.get_mut(id) else {
            return;
        };
        if let Stage::Finishing { budget, .. } = mem::replace(&mut job.stage, Stage::Idle) {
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
        job.record.message = message;
        job.record.ended_unix_millis = now;
        self.active.remove(id);
        self.unsaved.insert(id.clone());
        self.revoke_unneeded(id);
        self.actions.push(Action::Wake);
    }
}

/// All of a job's outcome that is known without the store.
fn outcome_of(job: &Job, stopped: Option<&EarlyStop>) -> Outcome {
    let record = &job.record;
    let mut outcome = Outcome::default();
    outcome.lower_bound = job.lower_bound.clone();
    outcome.stopped = stopped.map(EarlyStop::to_string);
    outcome.chain = job.best_chain().unwrap_or(0);

    // A shard that was stopped is no part of anything, so its bound would be taken for the grid's.
    let is_stopped_shard = stopped.is_some() && job.options().shard.is_some();
    if !is_stopped_shard {
        outcome.grid_bound = job.grid_bound();
    }

    let mut pruned = record.pruned;
    match (&job.stage, stopped) {
        (Stage::Enumerating(enumeration), None) => outcome.shard = job.shard(&enumeration.grid),
        (Stage::Exploring(exploring), None) => {
            outcome.shard = job.shard(&exploring.grid);
            // The cells that are still open cannot win by more than the tolerance.
            pruned = record.cells.unwrap_or(0) - record.evaluated - record.reused;
        }
        _ => {}
    }
    // The best cell was evaluated, if only by a scout or at a coarse resolution.
    let mut evaluated = record.evaluated;
    let is_best_uncounted = job.best.is_some() && evaluated == 0 && record.reused == 0;
    if is_best_uncounted && (pruned > 0 || stopped.is_some()) {
        evaluated = 1;
        pruned = pruned.saturating_sub(1);
    }
    outcome.search = Summary::new(job.step.to_string(), evaluated, record.reused, pruned);
    outcome
}
