//! How an unfinished tuning is stored, so that a release which knows no tunings leaves it alone.
//!
//! Such a release would resume the job, fail to read its problem, and call the whole store damaged.
//! But it never reads the problem of a job that has ended, nor rewrites its record. So the job is
//! *shelved*: stored as one that has failed, with its true state in a field that the release does
//! not see. The store keeps its format, and every other job goes on under either release.

use pumpsynth_proto::latest::{JobRecord, JobState};

/// Only such a release shows it.
const MESSAGE: &str = "it tunes levels, which needs a later release of pumpsynth";

/// A job's record as it is stored.
pub(crate) fn shelved(mut record: JobRecord) -> JobRecord {
    let is_open = matches!(record.state(), JobState::Queued | JobState::Running);
    if is_open && let Some(tuning) = &mut record.tuning {
        tuning.open_state = Some(record.state);
        record.set_state(JobState::Failed);
        record.message = MESSAGE.into();
        record.ended_unix_millis = record.submitted_unix_millis;
    }
    record
}

/// A stored record as it truly is.
pub(crate) fn unshelved(mut record: JobRecord) -> JobRecord {
    let tuning = record.tuning.as_mut();
    if let Some(state) = tuning.and_then(|tuning| tuning.open_state.take()) {
        record.state = state;
        record.message.clear();
        record.ended_unix_millis = 0;
    }
    record
}
