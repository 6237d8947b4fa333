//! The sled database: for each key, its record or the name of its file.

use std::fs::{self, File};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::entry::{Entry, Header};
use super::error::Fault;
use super::layout::{copy_tree, names_in};
use super::lock::{LOCK_PAUSE, LOCK_TRIES};
use crate::key::Key;

/// The name of the [`Header`], which is written with every commit.
const HEADER: &str = "header";
const CACHE_BYTES: u64 = 8 << 20;
/// Where to make a copy if the temporary folder is full, as it is when it shares a full disk with
/// the store.
const FOLDER_IN_MEMORY: &str = "/dev/shm";

/// Whether a copy of a database keeps sled's snapshots. A snapshot is only an index of sled's log,
/// so without them the log alone is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Snapshots {
    Keep,
    Discard,
}

/// An open database, or an open copy of one.
pub(crate) struct Index {
    db: sled::Db,
    /// sled's own flush does not sync what the file system needs to find the database again.
    log: File,
    /// For a copy: its folder, which goes with it.
    _copy: Option<TempDir>,
}

impl Index {
    pub(super) fn open(database: &Path) -> Result<Index, Fault> {
        // With no thread of its own, sled writes only within a commit, which then syncs.
        let config = || {
            sled::Config::new()
                .path(database)
                .cache_capacity(CACHE_BYTES)
                .flush_every_ms(None)
        };
        let mut opened = config().open();
        for _ in 0..LOCK_TRIES {
            if !opened.as_ref().is_err_and(is_still_locked) {
                break;
            }
            std::thread::sleep(LOCK_PAUSE);
            opened = config().open();
        }
        Ok(Index {
            db: opened?,
            log: File::options().write(true).open(database.join("db"))?,
            _copy: None,
        })
    }

    /// Opens a copy of a database, and gives it to `check`. A panic in sled counts as damage.
    pub(super) fn with_copy<T>(
        database: &Path,
        snapshots: Snapshots,
        check: impl Fn(Index) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let attempt = |temporary: PathBuf| {
            let trial = || check(Index::copy_into(&temporary, database, snapshots)?);
            catch_unwind(AssertUnwindSafe(trial))
                .unwrap_or_else(|_| Err(Fault::damaged("sled cannot read it")))
        };
        match attempt(std::env::temp_dir()) {
            Err(Fault::Temporary(folder, cause)) if is_lack_of_space(&cause) => {
                tracing::warn!(
                    folder = %folder.display(),
                    "the temporary folder is full; checking the store in memory"
                );
                // If that fails too, the first folder is the one that the user can do something
                // about.
                attempt(FOLDER_IN_MEMORY.into()).map_err(|fault| match fault {
                    Fault::Temporary(..) => Fault::Temporary(folder, cause),
                    fault => fault,
                })
            }
            checked => checked,
        }
    }

    fn copy_into(temporary: &Path, database: &Path, snapshots: Snapshots) -> Result<Index, Fault> {
        let of_temporary = |cause| Fault::Temporary(temporary.to_owned(), cause);
        // A lack of space is the temporary folder's fault. Any other failure is the store's.
        let by_cause = |cause| {
            if is_lack_of_space(&cause) {
                of_temporary(cause)
            } else {
                Fault::Io(cause)
            }
        };
        let copy = tempfile::tempdir_in(temporary).map_err(of_temporary)?;
        copy_tree(database, copy.path()).map_err(by_cause)?;
        if snapshots == Snapshots::Discard {
            remove_snapshots(copy.path()).map_err(of_temporary)?;
        }
        match Index::open(copy.path()) {
            Ok(index) => Ok(Index {
                _copy: Some(copy),
                ..index
            }),
            Err(Fault::Io(cause)) => Err(by_cause(cause)),
            Err(fault) => Err(fault),
        }
    }

    /// `None` for a database of format 1, whose header says no more than that.
    pub(super) fn header(&self) -> Result<Option<Header>, Fault> {
        match self.db.get(HEADER)? {
            Some(value) => Header::decode(&value),
            None => Err(Fault::damaged("its first record is gone")),
        }
    }

    /// The header of a database that must be of the present format.
    pub(super) fn present_header(&self) -> Result<Header, Fault> {
        self.header()?
            .ok_or_else(|| Fault::damaged("its database is of format 1"))
    }

    pub(super) fn get(&self, key: &Key) -> Result<Option<Entry>, Fault> {
        self.db
            .get(key.to_string())?
            .map(|value| Entry::decode(key, &value))
            .transpose()
    }

    /// A record of a store of format 1, which has no files.
    pub(super) fn get_inline(&self, key: &Key) -> Result<Option<Vec<u8>>, Fault> {
        match self.get(key)? {
            Some(Entry::Inline(record)) => Ok(Some(record)),
            Some(Entry::Filed(_)) => Err(Fault::Damaged(format!("{key} is not of format 1"))),
            None => Ok(None),
        }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Result<(Key, Entry), Fault>> {
        self.db.iter().filter_map(|pair| match pair {
            Ok((name, _)) if name == HEADER.as_bytes() => None,
            Ok((name, value)) => Some(decode_pair(&name, &value)),
            Err(cause) => Some(Err(cause.into())),
        })
    }

    pub(super) fn keys(&self) -> Result<Vec<Key>, Fault> {
        self.entries().map(|pair| Ok(pair?.0)).collect()
    }

    /// Writes some entries and the header, all or none. They are not durable until [`Index::sync`].
    pub(super) fn apply<'a>(
        &self,
        entries: impl IntoIterator<Item = (&'a Key, Option<&'a Entry>)>,
        header: Header,
    ) -> Result<(), Fault> {
        let mut batch = sled::Batch::default();
        for (key, entry) in entries {
            match entry {
                Some(entry) => batch.insert(key.to_string().as_str(), entry.encode()),
                None => batch.remove(key.to_string().as_str()),
            }
        }
        batch.insert(HEADER, header.encode());
        Ok(self.db.apply_batch(batch)?)
    }

    /// sled itself syncs its log only every half second.
    pub(super) fn sync(&self) -> Result<(), Fault> {
        self.db.flush()?;
        Ok(self.log.sync_data()?)
    }

    /// The size of sled's log.
    pub(super) fn bytes(&self) -> io::Result<u64> {
        Ok(self.log.metadata()?.len())
    }
}

fn decode_pair(name: &[u8], value: &[u8]) -> Result<(Key, Entry), Fault> {
    let name = String::from_utf8_lossy(name);
    let key =
        Key::parse(&name).ok_or_else(|| Fault::Damaged(format!("unknown record {name:?}")))?;
    let entry = Entry::decode(&key, value)?;
    Ok((key, entry))
}

/// A database that was just closed keeps its lock until sled's own threads let go of it.
fn is_still_locked(error: &sled::Error) -> bool {
    matches!(error, sled::Error::Io(cause) if cause.kind() == io::ErrorKind::Other)
}

fn is_lack_of_space(cause: &io::Error) -> bool {
    matches!(
        cause.kind(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded
    )
}

pub(super) fn remove_snapshots(database: &Path) -> io::Result<()> {
    names_in(database)?
        .iter()
        .filter(|name| name.starts_with("snap."))
        .try_for_each(|name| fs::remove_file(database.join(name)))
}
