//! Bringing a store that was written under an earlier protocol up to this one.
//!
//! A problem's id is a hash that includes the protocol, so a stored id that is no longer its problem's
//! hash marks an elimination that was split another way. Some of those shares with some of ours would
//! leave pieces out, and the answer would silently be worse. So they go, to be found again when a job
//! needs them. Every protocol so far numbers cells alike, so jobs keep their progress.

use std::collections::BTreeMap;

use prost::Message;
use pumpsynth_proto::v1::JobRecord;

use crate::StoreError;
use crate::key::{Key, ProblemId};
use crate::store::{Change, Store};

/// Changes a store in one step, or not at all if it is up to date.
pub(crate) fn migrate(store: &Store) -> Result<(), StoreError> {
    let (keys, mut renamed) = (store.keys()?, BTreeMap::new());
    for key in &keys {
        let Key::Problem(id) = key else { continue };
        let current = store.read(key, |encoded| Ok(ProblemId::of(encoded)))?;
        // All problems are renamed in one commit, so one that is up to date speaks for the rest.
        if current == *id {
            break;
        }
        renamed.insert(id.0.clone(), current);
    }
    if renamed.is_empty() {
        return Ok(());
    }
    let mut changes: Vec<Change> = Vec::new();
    for key in keys {
        match &key {
            Key::Problem(id) if let Some(current) = renamed.get(&id.0) => {
                changes.extend([
                    (Key::Problem(current.clone()), store.get(&key)?),
                    (key, None),
                ]);
            }
            Key::StableSet(id) if let Some(current) = renamed.get(&id.0) => {
                changes.extend([
                    (Key::StableSet(current.clone()), store.get(&key)?),
                    (key, None),
                ]);
            }
            Key::Pieces(id, _) | Key::Shares(id) if renamed.contains_key(&id.0) => {
                changes.push((key, None))
            }
            Key::Job(_) => {
                let mut record: JobRecord = store.message(&key)?;
                for id in record.origin_id.iter_mut().chain([&mut record.problem_id]) {
                    if let Some(current) = renamed.get(id) {
                        id.clone_from(&current.0);
                    }
                }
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
