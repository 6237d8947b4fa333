//! How an unfinished tuning or sweep is stored, so that a release which knows neither leaves it alone.
//!
//! Such a release would resume the job, fail to read its problem, and call the whole store damaged.
//! But it never reads the problem of a job that has ended, nor rewrites its record. So the job is
//! *shelved*: stored as one that has failed, with its true state in a field that the release does
//! not see. The store keeps its format, and every other job goes on under either release.

use pumpsynth_proto::latest::{JobRecord, JobState};

/// A job's record as it is stored.
pub(crate) fn shelved(mut record: JobRecord) -> JobRecord {
    let state = record.state;
    let is_open = matches!(record.state(), JobState::Queued | JobState::Running);
    if is_open && let Some((open_state, task)) = shelf(&mut record) {
        *open_state = Some(state);
        record.set_state(JobState::Failed);
        record.message = format!("it {task}, which needs a later release of pumpsynth");
        record.ended_unix_millis = record.submitted_unix_millis;
    }
    record
}

/// A stored record as it truly is.
pub(crate) fn unshelved(mut record: JobRecord) -> JobRecord {
    if let Some(state) = shelf(&mut record).and_then(|(open_state, _)| open_state.take()) {
        record.state = state;
        record.message.clear();
        record.ended_unix_millis = 0;
    }
    record
}

/// The field for the true state, if the job is of a kind to be shelved, and what such a job does.
fn shelf(record: &mut JobRecord) -> Option<(&mut Option<i32>, &'static str)> {
    match (&mut record.tuning, &mut record.sweep) {
        (Some(tuning), _) => Some((&mut tuning.open_state, "tunes levels")),
        (_, Some(sweep)) => Some((&mut sweep.open_state, "is a sweep")),
        _ => None,
    }
}
