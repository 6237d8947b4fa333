//! The records that workers are fetching. All of them ask for a new job's problem at once, and
//! share one copy.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use pumpsynth_proto::latest::Chunk;
use tonic::Status;

use crate::key::{Key, ProblemId};
use crate::store::{Store, StoreError};

/// Each connection has about one chunk in its buffers.
const CHUNK: usize = 64 << 10;

/// Only problems are shared. They are named by their hash, where other records may be discarded and
/// replaced.
#[derive(Default)]
pub(super) struct Outbox(Mutex<BTreeMap<ProblemId, Weak<Vec<u8>>>>);

/// What is still to be sent of a record.
pub(super) struct Chunks {
    record: Arc<Vec<u8>>,
    sent: usize,
}

impl Outbox {
    /// `None` if there is no such record.
    pub(super) fn chunks(&self, store: &Store, key: &Key) -> Result<Option<Chunks>, StoreError> {
        let record = match key {
            Key::Problem(id) => self.problem(store, id)?,
            _ => store.get(key)?.map(Arc::new),
        };
        Ok(record.map(|record| Chunks { record, sent: 0 }))
    }

    fn problem(&self, store: &Store, id: &ProblemId) -> Result<Option<Arc<Vec<u8>>>, StoreError> {
        let mut in_flight = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        in_flight.retain(|_, record| record.strong_count() > 0);
        if let Some(record) = in_flight.get(id).and_then(Weak::upgrade) {
            return Ok(Some(record));
        }
        let Some(record) = store.get(&Key::Problem(id.clone()))? else {
            return Ok(None);
        };
        let record = Arc::new(record);
        in_flight.insert(id.clone(), Arc::downgrade(&record));
        Ok(Some(record))
    }
}

impl Iterator for Chunks {
    type Item = Result<Chunk, Status>;

    fn next(&mut self) -> Option<Self::Item> {
        let data = self.record[self.sent..].chunks(CHUNK).next()?.to_vec();
        self.sent += data.len();
        Some(Ok(Chunk { data }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn workers_share_one_copy_of_a_problem_and_each_gets_all_of_it() {
        let store = Store::in_memory();
        let key = Key::Problem(ProblemId("a".into()));
        let record: Vec<u8> = (0..3 * CHUNK + 5)
            .map(|index| (index % 251) as u8)
            .collect();
        store.commit([(key.clone(), Some(record.clone()))]).unwrap();

        let outbox = Outbox::default();
        let both = [(); 2].map(|()| outbox.chunks(&store, &key).unwrap().unwrap());
        assert!(Arc::ptr_eq(&both[0].record, &both[1].record));
        for chunks in both {
            assert_eq!(
                chunks
                    .flat_map(|chunk| chunk.unwrap().data)
                    .collect::<Vec<_>>(),
                record
            );
        }
    }
}
