//! What a call has to say on its way to an answer.

use pumpsynth_proto::latest::JobStatus;

use crate::text;

/// What a call has to say on its way to an answer. It may quote a user's files, control characters
/// and all.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// Something that a person should read, though the call goes on.
    Warning(String),
    /// What was taken from a file of demand.
    Demand(String),
    /// How far a search has come. It is given several times a second.
    Progress(Progress),
}

/// How far a search has come.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being counted, such as `cells` or `passes`.
    pub stage: &'static str,
    /// How many are done.
    pub done: u64,
    /// How many there are.
    pub total: u64,
    /// The best so far in words, or what the search waits for. It may be empty.
    pub note: String,
    /// Whether this is the search's last notice.
    pub has_ended: bool,
}

impl Progress {
    pub(crate) fn of(job: &JobStatus) -> Progress {
        let (stage, done, total) = job.stage();
        let note = match text::best(job) {
            Some(best) => format!("best so far {best}"),
            None if job.leases == 0 && done == 0 => "waiting for a worker".to_owned(),
            None => String::new(),
        };
        Progress {
            stage,
            done,
            total,
            note,
            has_ended: job.ended_unix_millis > 0,
        }
    }
}

/// Where a call's notices go.
pub(crate) type Notify<'a> = &'a mut dyn FnMut(Notice);

pub(crate) fn warn_all(warnings: &[String], notify: Notify<'_>) {
    warnings
        .iter()
        .cloned()
        .map(Notice::Warning)
        .for_each(notify);
}
