//! Reading and writing records, wherever the store keeps them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;

use pumpsynth_proto::Malformed;

use super::disk::Disk;
use super::error::{Fault, StoreError};
use super::index::Index;
use crate::key::{Change, Key};
use crate::locked;

type Records = BTreeMap<Key, Vec<u8>>;

/// Records by their keys. Any thread may read it.
pub(crate) enum Store {
    Disk(Box<Disk>),
    /// A copy of a store of format 1, which kept every record in sled. It is only read.
    FirstFormat {
        index: Index,
        folder: PathBuf,
    },
    Memory(Mutex<Records>),
}

impl Store {
    pub(crate) fn in_memory() -> Store {
        Store::Memory(Mutex::default())
    }

    /// Adds this store's name to a fault.
    pub(super) fn error(&self, fault: Fault) -> StoreError {
        match self {
            Store::Disk(disk) => fault.in_folder(&disk.folder),
            Store::FirstFormat { folder, .. } => fault.in_folder(folder),
            Store::Memory(_) => fault.in_folder("memory".as_ref()),
        }
    }

    pub(crate) fn damaged(&self, cause: impl ToString) -> StoreError {
        self.error(Fault::Damaged(cause.to_string()))
    }

    pub(crate) fn get(&self, key: &Key) -> Result<Option<Vec<u8>>, StoreError> {
        let record = match self {
            Store::Disk(disk) => disk.get(key),
            Store::FirstFormat { index, .. } => index.get_inline(key),
            Store::Memory(records) => Ok(locked(records).get(key).cloned()),
        };
        record.map_err(|fault| self.error(fault))
    }

    /// A record that must be there, through its reader.
    pub(crate) fn read<T>(
        &self,
        key: &Key,
        reader: impl FnOnce(&[u8]) -> Result<T, Malformed>,
    ) -> Result<T, StoreError> {
        let bytes = self
            .get(key)?
            .ok_or_else(|| self.damaged(format!("{key} is missing")))?;
        reader(&bytes).map_err(|cause| self.damaged(format!("{key}: {}", cause.0)))
    }

    /// A record that must be there, as its message.
    pub(crate) fn message<M: prost::Message + Default>(&self, key: &Key) -> Result<M, StoreError> {
        self.read(key, |bytes| {
            M::decode(bytes).map_err(|cause| Malformed(cause.to_string()))
        })
    }

    /// The bytes in a record that must be there.
    pub(crate) fn length_of(&self, key: &Key) -> Result<u64, StoreError> {
        self.read(key, |bytes| Ok(bytes.len() as u64))
    }

    pub(crate) fn keys(&self) -> Result<Vec<Key>, StoreError> {
        let keys = match self {
            Store::Disk(disk) => disk.keys(),
            Store::FirstFormat { index, .. } => index.keys(),
            Store::Memory(records) => Ok(locked(records).keys().cloned().collect()),
        };
        keys.map_err(|fault| self.error(fault))
    }

    /// Makes all the changes or none, and returns once they would survive a power cut.
    pub(crate) fn commit(
        &self,
        changes: impl IntoIterator<Item = Change>,
    ) -> Result<(), StoreError> {
        match self {
            Store::Disk(disk) => disk.commit(changes).map_err(|fault| self.error(fault)),
            Store::FirstFormat { .. } => Err(self.damaged("it has not been upgraded")),
            Store::Memory(records) => {
                let mut records = locked(records);
                for (key, record) in changes {
                    match record {
                        Some(record) => records.insert(key, record),
                        None => records.remove(&key),
                    };
                }
                Ok(())
            }
        }
    }

    /// Gives back the space of deleted records, if that is worth it. Returns whether the disk has
    /// room for more work.
    pub(crate) fn maintain(&self) -> Result<bool, StoreError> {
        let Store::Disk(disk) = self else {
            return Ok(true);
        };
        disk.maintain().map_err(|fault| self.error(fault))
    }
}
