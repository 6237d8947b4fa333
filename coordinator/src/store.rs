//! The store: versioned records in sled, or in memory when nothing need be kept.
//!
//! A state folder holds a `FORMAT` file and a `sled` folder. sled writes to a database just by
//! opening it, and opens garbage as an empty one. So the version and the lock live in `FORMAT`, and
//! a database is first read through as a copy; one that fails is never touched.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pumpsynth_proto::Malformed;

use crate::key::Key;

/// The version of the folder's layout, and the first byte of every record.
const FORMAT: u8 = 1;
const FORMAT_PREFIX: &str = "pumpsynth store format ";
const DATA: &str = "sled";
/// Written first, so a database without it has lost its beginning.
const HEADER: &str = "header";
const CACHE_BYTES: u64 = 8 << 20;
/// A process that has just been killed holds its lock a moment longer.
const LOCK_TRIES: u32 = 20;
const LOCK_PAUSE: Duration = Duration::from_millis(50);

/// Why a store cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// Another process has it open.
    #[error("the store in {0} is locked: another pumpsynth is using it. Stop that one, or choose another --state")]
    Locked(PathBuf),
    /// A later release wrote it.
    #[error(
        "the store in {0} has format {1}, which is newer than this pumpsynth reads ({FORMAT}). It was left untouched; upgrade to open it"
    )]
    Newer(PathBuf, u64),
    /// It cannot be read back.
    #[error(
        "the store in {0} is damaged ({1}). It was left untouched; restore a backup, or move it aside and submit again"
    )]
    Damaged(PathBuf, String),
    /// The file system refused.
    #[error("cannot use the store in {0}: {1}")]
    Io(PathBuf, io::Error),
}

/// A record to write, or with no bytes, to remove.
pub(crate) type Change = (Key, Option<Vec<u8>>);

pub(crate) enum Store {
    Disk { db: sled::Db, folder: PathBuf, _lock: Option<File> },
    Memory(Mutex<BTreeMap<Key, Vec<u8>>>),
}

impl Store {
    pub(crate) fn in_memory() -> Store {
        Store::Memory(Mutex::default())
    }

    /// Opens or creates a store, if `check` can read what it holds.
    pub(crate) fn open(folder: &Path, check: impl Fn(&Store) -> Result<(), StoreError>) -> Result<Store, StoreError> {
        let io = |cause| StoreError::Io(folder.to_owned(), cause);
        let mut marker = lock(folder)?;
        let is_new = is_new(&mut marker, folder)?;
        let data = folder.join(DATA);
        if (!is_new || data.exists())
            && let Err(fault) = Store::try_copy(folder, is_new, true, &check)
        {
            // A snapshot is only an index of sled's log. If the log has lost its tail the snapshot
            // points past the end, while the log alone is still a true record of an earlier moment.
            if !matches!(fault, StoreError::Damaged(..)) || Store::try_copy(folder, is_new, false, &check).is_err() {
                return Err(fault);
            }
            tracing::warn!("the store has lost its latest writes; that work will be done again");
            remove_snapshots(&data).map_err(io)?;
        }
        let db = open_sled(&data, folder)?;
        if is_new {
            db.insert(HEADER, &[FORMAT]).and_then(|_| db.flush()).map_err(|cause| from_sled(cause, folder))?;
            marker
                .write_all(format!("{FORMAT_PREFIX}{FORMAT}\n").as_bytes())
                .and_then(|()| marker.sync_all())
                .map_err(io)?;
        }
        Ok(Store::Disk { db, folder: folder.to_owned(), _lock: Some(marker) })
    }

    fn try_copy(
        folder: &Path,
        is_new: bool,
        keep_snapshots: bool,
        check: impl Fn(&Store) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        let io = |cause| StoreError::Io(folder.to_owned(), cause);
        let scratch = tempfile::tempdir().map_err(io)?;
        if folder.join(DATA).exists() {
            copy_folder(&folder.join(DATA), scratch.path()).map_err(io)?;
        }
        if !keep_snapshots {
            remove_snapshots(scratch.path()).map_err(io)?;
        }
        let trial = || {
            let copy = Store::Disk { db: open_sled(scratch.path(), folder)?, folder: folder.to_owned(), _lock: None };
            match copy.raw(HEADER)? {
                None if !is_new => Err(copy.damaged("its first record is gone")),
                _ => check(&copy),
            }
        };
        catch_unwind(AssertUnwindSafe(trial))
            .unwrap_or_else(|_| Err(StoreError::Damaged(folder.to_owned(), "sled cannot read it".into())))
    }

    pub(crate) fn damaged(&self, cause: impl ToString) -> StoreError {
        let folder = if let Store::Disk { folder, .. } = self { folder.clone() } else { "memory".into() };
        StoreError::Damaged(folder, cause.to_string())
    }

    fn raw(&self, key: &str) -> Result<Option<Vec<u8>>, StoreError> {
        let Store::Disk { db, folder, .. } = self else { return Ok(None) };
        match db.get(key).map_err(|cause| from_sled(cause, folder))?.as_deref() {
            None => Ok(None),
            Some([FORMAT, record @ ..]) => Ok(Some(record.to_vec())),
            Some([version, ..]) if *version > FORMAT => Err(StoreError::Newer(folder.clone(), (*version).into())),
            Some(_) => Err(self.damaged(format!("{key} has no version"))),
        }
    }

    pub(crate) fn get(&self, key: &Key) -> Result<Option<Vec<u8>>, StoreError> {
        match self {
            Store::Disk { .. } => self.raw(&key.to_string()),
            Store::Memory(records) => Ok(records.lock().unwrap_or_else(PoisonError::into_inner).get(key).cloned()),
        }
    }

    /// A record that must be there, through its reader.
    pub(crate) fn read<T>(
        &self,
        key: &Key,
        reader: impl FnOnce(&[u8]) -> Result<T, Malformed>,
    ) -> Result<T, StoreError> {
        let bytes = self.get(key)?.ok_or_else(|| self.damaged(format!("{key} is missing")))?;
        reader(&bytes).map_err(|cause| self.damaged(format!("{key}: {}", cause.0)))
    }

    /// A record that must be there, as its message.
    pub(crate) fn message<M: prost::Message + Default>(&self, key: &Key) -> Result<M, StoreError> {
        self.read(key, |bytes| M::decode(bytes).map_err(|cause| Malformed(cause.to_string())))
    }

    pub(crate) fn keys(&self) -> Result<Vec<Key>, StoreError> {
        match self {
            Store::Memory(records) => {
                Ok(records.lock().unwrap_or_else(PoisonError::into_inner).keys().cloned().collect())
            }
            Store::Disk { db, folder, .. } => {
                let names =
                    db.iter().keys().collect::<Result<Vec<_>, _>>().map_err(|cause| from_sled(cause, folder))?;
                let names = names.iter().map(|name| String::from_utf8_lossy(name)).filter(|name| name != HEADER);
                names
                    .map(|name| Key::parse(&name).ok_or_else(|| self.damaged(format!("unknown record {name:?}"))))
                    .collect()
            }
        }
    }

    /// Makes all the changes or none, and returns once they would survive the process being killed.
    pub(crate) fn commit(&self, changes: impl IntoIterator<Item = Change>) -> Result<(), StoreError> {
        match self {
            Store::Memory(records) => {
                let mut records = records.lock().unwrap_or_else(PoisonError::into_inner);
                for (key, record) in changes {
                    match record {
                        Some(record) => records.insert(key, record),
                        None => records.remove(&key),
                    };
                }
                Ok(())
            }
            Store::Disk { db, folder, .. } => {
                let mut batch = sled::Batch::default();
                for (key, record) in changes {
                    match record {
                        Some(record) => batch.insert(key.to_string().as_str(), [&[FORMAT], &record[..]].concat()),
                        None => batch.remove(key.to_string().as_str()),
                    }
                }
                db.apply_batch(batch).and_then(|()| db.flush()).map(drop).map_err(|cause| from_sled(cause, folder))
            }
        }
    }
}

fn lock(folder: &Path) -> Result<File, StoreError> {
    let io = |cause| StoreError::Io(folder.to_owned(), cause);
    fs::create_dir_all(folder).map_err(io)?;
    let marker = File::options().read(true).append(true).create(true).open(folder.join("FORMAT")).map_err(io)?;
    for _ in 0..LOCK_TRIES {
        match marker.try_lock() {
            Ok(()) => return Ok(marker),
            Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
            Err(TryLockError::Error(cause)) => return Err(io(cause)),
        }
    }
    Err(StoreError::Locked(folder.to_owned()))
}

/// The marker is written last, so an empty one means that the store was never finished.
fn is_new(marker: &mut File, folder: &Path) -> Result<bool, StoreError> {
    let mut bytes = Vec::new();
    marker.take(1024).read_to_end(&mut bytes).map_err(|cause| StoreError::Io(folder.to_owned(), cause))?;
    match String::from_utf8_lossy(&bytes)
        .trim()
        .strip_prefix(FORMAT_PREFIX)
        .and_then(|version| version.parse::<u64>().ok())
    {
        _ if bytes.is_empty() => Ok(true),
        Some(version) if version == u64::from(FORMAT) => Ok(false),
        Some(version) if version > u64::from(FORMAT) => Err(StoreError::Newer(folder.to_owned(), version)),
        _ => Err(StoreError::Damaged(folder.to_owned(), "its FORMAT file is unreadable".into())),
    }
}

fn open_sled(data: &Path, folder: &Path) -> Result<sled::Db, StoreError> {
    sled::Config::new().path(data).cache_capacity(CACHE_BYTES).open().map_err(|cause| from_sled(cause, folder))
}

fn from_sled(cause: sled::Error, folder: &Path) -> StoreError {
    match cause {
        sled::Error::Io(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => {
            StoreError::Io(folder.to_owned(), cause)
        }
        sled::Error::Corruption { .. } => StoreError::Damaged(folder.to_owned(), "sled found corrupted data".into()),
        cause => StoreError::Damaged(folder.to_owned(), cause.to_string()),
    }
}

fn remove_snapshots(data: &Path) -> io::Result<()> {
    for entry in fs::read_dir(data)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with("snap.") {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name()))?,
            false => fs::copy(entry.path(), to.join(entry.file_name())).map(drop)?,
        }
    }
    Ok(())
}
