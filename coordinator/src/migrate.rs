//! Bringing a store that was written under an earlier protocol up to this one.
//!
//! A problem's id is a hash that includes the protocol, so a stored id that is no longer its
//! problem's hash marks an elimination that was split another way. Some of those shares with some
//! of ours would leave pieces out, and the answer would silently be worse. So they go, to be found
//! again when a job needs them. Every protocol so far numbers cells alike, so jobs keep their
//! progress.

use std::collections::BTreeMap;

use prost::Message;
use pumpsynth_proto::latest::JobRecord;

use crate::key::{Change, Key, ProblemId};
use crate::store::{Store, StoreError};

/// The id that each problem has under this protocol, by the id that it is stored under.
type NewIds = BTreeMap<String, ProblemId>;

/// Changes a store in one step, or not at all if it is up to date.
pub(crate) fn migrate(store: &Store) -> Result<(), StoreError> {
    let keys = store.keys()?;
    let new_ids = new_ids(store, &keys)?;
    if new_ids.is_empty() {
        return Ok(());
    }
    let mut changes: Vec<Change> = Vec::new();
    for key in keys {
        match &key {
            Key::Problem(id) if let Some(new_id) = new_ids.get(&id.0) => {
                changes.push((Key::Problem(new_id.clone()), store.get(&key)?));
                changes.push((key, None));
            }
            Key::StableSet(id) if let Some(new_id) = new_ids.get(&id.0) => {
                changes.push((Key::StableSet(new_id.clone()), store.get(&key)?));
                changes.push((key, None));
            }
            Key::Pieces(id, _) | Key::Shares(id) if new_ids.contains_key(&id.0) => {
                changes.push((key, None));
            }
            Key::Job(_) => {
                let mut record: JobRecord = store.message(&key)?;
                rename_problems(&mut record, &new_ids);
                changes.push((key, Some(record.encode_to_vec())));
            }
            _ => {}
        }
    }
    tracing::info!(
        "upgrading the store; its eliminations will be done again when a job needs them"
    );
    store.commit(changes)
}

/// Empty if the store is up to date.
fn new_ids(store: &Store, keys: &[Key]) -> Result<NewIds, StoreError> {
    let mut new_ids = NewIds::new();
    for key in keys {
        let Key::Problem(id) = key else { continue };
        let new_id = store.read(key, |encoded| Ok(ProblemId::of(encoded)))?;
        // All problems are renamed in one commit, so one that is up to date speaks for the rest.
        if new_id == *id {
            break;
        }
        new_ids.insert(id.0.clone(), new_id);
    }
    Ok(new_ids)
}

fn rename_problems(record: &mut JobRecord, new_ids: &NewIds) {
    let rename = |id: &mut String| {
        if let Some(new_id) = new_ids.get(id) {
            id.clone_from(&new_id.0);
        }
    };
    rename(&mut record.problem_id);
    if let Some(origin_id) = &mut record.origin_id {
        rename(origin_id);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::JobId;

    #[test]
    fn a_problem_of_another_protocol_keeps_its_stable_set_and_jobs_but_not_its_pieces() {
        let old = ProblemId("old".into());
        let job = Key::Job(JobId("job".into()));
        let record = JobRecord {
            problem_id: old.0.clone(),
            ..JobRecord::default()
        };
        let records = [
            (job.clone(), Some(record.encode_to_vec())),
            (Key::Problem(old.clone()), Some(b"problem".to_vec())),
            (Key::StableSet(old.clone()), Some(b"stable set".to_vec())),
            (Key::Pieces(old, 0), Some(b"pieces".to_vec())),
        ];
        let store = Store::in_memory();
        store.commit(records).unwrap();

        migrate(&store).unwrap();
        let new = ProblemId::of(b"problem");
        assert_eq!(store.message::<JobRecord>(&job).unwrap().problem_id, new.0);
        assert_eq!(
            store.keys().unwrap(),
            [job, Key::Problem(new.clone()), Key::StableSet(new)]
        );
    }
}
