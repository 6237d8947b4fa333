//! Copying what is whole out of a damaged store, which stays as it is.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use prost::Message;
use pumpsynth_proto::latest::{JobRecord, JobState, SubmitRequest};

use super::create::create;
use super::entry::Entry;
use super::error::{Fault, StoreError};
use super::files::Files;
use super::index::{Index, Snapshots};
use super::lock::Lock;
use super::mark::Mark;
use super::rebuild::current_database;
use crate::key::{JobId, Key, PolicyId, ProblemId};
use crate::shelving::{shelved, unshelved};

/// What came of a salvage.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Salvage {
    /// The ids of the jobs that had ended, and are whole.
    pub ended: Vec<String>,
    /// The ids of the jobs that go on from the progress that is left, once the new store is served.
    pub unfinished: Vec<String>,
    /// The jobs that must be submitted again.
    pub lost: Vec<LostJob>,
    /// How many acknowledged writes the database had lost. `None` if the store has no mark to tell
    /// by.
    pub lost_writes: Option<u64>,
}

/// A job of which too little is left.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LostJob {
    /// The id that `submit` printed.
    pub id: String,
    /// The name of its model or of its file, if that is left. It is the user's own text.
    pub label: Option<String>,
    /// What is missing.
    pub cause: &'static str,
}

/// As much of a database as can be read.
#[derive(Default)]
struct Readable {
    /// The commit that it had reached.
    commits: u64,
    entries: BTreeMap<Key, Entry>,
}

impl Readable {
    /// A database that cannot be opened counts as empty.
    fn of(database: &Path, snapshots: Snapshots) -> Result<Readable, Fault> {
        let read = Index::with_copy(database, snapshots, |index| {
            let commits = match index.header() {
                Ok(Some(header)) => header.commits,
                _ => 0,
            };
            // sled may repeat one error for ever.
            let entries = index.entries().map_while(Result::ok).collect();
            Ok(Readable { commits, entries })
        });
        match read {
            Err(Fault::Damaged(_) | Fault::Io(_)) => Ok(Readable::default()),
            read => read,
        }
    }
}

/// The latest entry that is left for each key.
struct Remains {
    entries: BTreeMap<Key, Entry>,
    files: Files,
    /// The commit that the database had reached.
    commits: u64,
}

impl Remains {
    fn gather(folder: &Path) -> Result<Remains, Fault> {
        // Either sled's log or its snapshots may be damaged, so take whichever gets further.
        let database = current_database(folder);
        let Readable {
            commits,
            mut entries,
        } = std::cmp::max_by_key(
            Readable::of(&database, Snapshots::Keep)?,
            Readable::of(&database, Snapshots::Discard)?,
            |readable| (readable.commits, readable.entries.len()),
        );

        // Names sort by their commit. A file that is no longer in use has been removed, so any that
        // is left is at least as recent as what the database says, or else is an earlier state of
        // the same record.
        let files = Files::of(folder);
        for name in BTreeSet::from_iter(files.list()?) {
            let is_inline = matches!(entries.get(&name.key), Some(Entry::Inline(_)));
            if name.commit > commits || !is_inline {
                entries.insert(name.key.clone(), Entry::Filed(name));
            }
        }
        Ok(Remains {
            entries,
            files,
            commits,
        })
    }

    fn record(&self, key: &Key) -> Option<Vec<u8>> {
        match self.entries.get(key)? {
            Entry::Inline(record) => Some(record.clone()),
            Entry::Filed(name) => self.files.read(name).ok(),
        }
    }

    fn message<M: Message + Default>(&self, key: &Key) -> Option<M> {
        M::decode(&self.record(key)?[..]).ok()
    }

    /// A job's record, without any claim that needs a record which is gone; or why the job is lost.
    fn job(&self, id: &JobId) -> Result<JobRecord, LostJob> {
        let request: Option<SubmitRequest> = self.message(&Key::Request(id.clone()));
        let record = self.message(&Key::Job(id.clone())).map(unshelved);
        let label = record.as_ref().map(|job| job.label.clone());
        let label = label.or_else(|| request.as_ref().map(|request| request.file_name.clone()));
        let lost = |cause| LostJob {
            id: id.0.clone(),
            label: label.clone(),
            cause,
        };
        let mut job = record.ok_or_else(|| lost("its record is gone"))?;
        if request.is_none() {
            return Err(lost("its model is gone, unless the job was deleted"));
        }
        if problems(&job).any(|problem| self.record(&Key::Problem(problem)).is_none()) {
            return Err(lost("its problem is gone"));
        }
        // Open boxes are no use without the controller that closed the others.
        if policy(&job).is_some_and(|policy| self.record(&policy).is_none()) {
            job.chain_search = None;
            if !job.state().has_result() {
                job = without_progress(job);
            }
        }
        // A job whose result is gone is solved again.
        if job.state().has_result() && self.record(&Key::Result(id.clone())).is_none() {
            job = JobRecord {
                ended_unix_millis: 0,
                message: String::new(),
                ..without_progress(job)
            };
            job.set_state(JobState::Queued);
        }
        Ok(job)
    }
}

fn problems(job: &JobRecord) -> impl Iterator<Item = ProblemId> {
    job.origin_id
        .iter()
        .chain([&job.problem_id])
        .cloned()
        .map(ProblemId)
}

fn policy(job: &JobRecord) -> Option<Key> {
    let id = job.chain_search.as_ref()?.policy_id.clone()?;
    Some(Key::Policy(PolicyId(id)))
}

/// The records that a job cannot do without, beside its own.
fn needed_by(id: &JobId, job: &JobRecord) -> Vec<Key> {
    let mut keys = vec![Key::Request(id.clone())];
    keys.extend(problems(job).map(Key::Problem));
    keys.extend(policy(job));
    if job.state().has_result() {
        keys.push(Key::Result(id.clone()));
    }
    keys
}

/// The job as it was submitted, on the step that it had reached.
fn without_progress(job: JobRecord) -> JobRecord {
    JobRecord {
        problem_id: job
            .origin_id
            .clone()
            .unwrap_or_else(|| job.problem_id.clone()),
        origin_id: None,
        cells: None,
        done: vec![],
        evaluated: 0,
        reused: 0,
        pruned: 0,
        coarser: None,
        best: None,
        lower_bound: None,
        chain_search: None,
        ..job
    }
}

/// Makes a new store of all that is whole in another, and says what was lost. The old one is only
/// read.
///
/// # Errors
/// If the old store is missing, in use or of a later format, or the new one cannot be written.
pub fn salvage(damaged: &Path, new: &Path) -> Result<Salvage, StoreError> {
    let of_damaged = |fault: Fault| fault.in_folder(damaged);
    let has_files = Files::of(damaged)
        .list()
        .is_ok_and(|names| !names.is_empty());
    if !current_database(damaged).exists() && !has_files {
        return Err(StoreError::Io(
            damaged.to_owned(),
            std::io::Error::other("there is no store in that folder"),
        ));
    }
    let lock = Lock::take_to_read(damaged).map_err(of_damaged)?;
    if let Some(Err(newer @ Fault::Newer(_))) = lock.as_ref().map(Lock::format) {
        return Err(of_damaged(newer));
    }
    let remains = Remains::gather(damaged).map_err(of_damaged)?;
    let lost_writes = Mark::read(damaged)
        .ok()
        .map(|acknowledged| acknowledged.saturating_sub(remains.commits));
    let mut salvage = Salvage {
        lost_writes,
        ..Salvage::default()
    };

    let mut jobs = BTreeMap::new();
    let mut needed = BTreeSet::new();
    for id in BTreeSet::from_iter(remains.entries.keys().filter_map(Key::job)) {
        match remains.job(id) {
            Ok(job) => {
                let list = if job.ended_unix_millis > 0 {
                    &mut salvage.ended
                } else {
                    &mut salvage.unfinished
                };
                list.push(id.0.clone());
                needed.extend(needed_by(id, &job));
                jobs.insert(Key::Job(id.clone()), shelved(job).encode_to_vec());
            }
            Err(lost) => salvage.lost.push(lost),
        }
    }
    // A needed problem brings what is left of its elimination. The rest is simply done again.
    let is_needed = |key: &&Key| match key.problem() {
        Some(id) => needed.contains(&Key::Problem(id.clone())),
        None => needed.contains(key),
    };
    let others = remains
        .entries
        .keys()
        .filter(is_needed)
        .filter_map(|key| Some((key.clone(), remains.record(key)?)));
    create(new, jobs.into_iter().chain(others).map(Ok))?;
    Ok(salvage)
}
