//! The sled database: for each key, its record or the name of its file.

use std::fs::{self, File};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::files::FileName;
use super::folder::{LOCK_PAUSE, LOCK_TRIES, names_in};
use super::{FORMAT, Fault};
use crate::key::Key;

/// The first byte of a value that is a record. Format 1 had no other kind.
const INLINE: u8 = 1;
/// The first byte of a value that is a file's name, and of the header.
const FILED: u8 = 2;
/// Written with every commit.
const HEADER: &str = "header";
const CACHE_BYTES: u64 = 8 << 20;
/// Where to make a copy if the temporary folder is full, as it is when it shares a full disk with the store.
const FOLDER_IN_MEMORY: &str = "/dev/shm";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Entry {
    Inline(Vec<u8>),
    Filed(FileName),
}

impl Entry {
    fn encode(&self) -> Vec<u8> {
        match self {
            Entry::Inline(record) => [&[INLINE], &record[..]].concat(),
            Entry::Filed(name) => [&[FILED], name.to_string().as_bytes()].concat(),
        }
    }

    fn decode(key: &Key, value: &[u8]) -> Result<Entry, Fault> {
        let entry = match value {
            [INLINE, record @ ..] => Some(Entry::Inline(record.to_vec())),
            [FILED, name @ ..] => str::from_utf8(name)
                .ok()
                .and_then(FileName::parse)
                .map(Entry::Filed),
            [version, ..] if *version > FORMAT => return Err(Fault::Newer((*version).into())),
            _ => None,
        };
        entry.ok_or_else(|| Fault::Damaged(format!("{key} is unreadable")))
    }

    /// Its share of [`Header::checksum`].
    fn checksum(&self, key: &Key) -> u64 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(key.to_string().as_bytes());
        hasher.update(&self.encode());
        // The high half counts the entries.
        u64::from(hasher.finalize()) + (1 << 32)
    }
}

/// What the database should hold. sled checks each write, but not that it still has them all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) commits: u64,
    /// The sum over all entries.
    pub(super) checksum: u64,
}

impl Header {
    pub(super) fn add(&mut self, key: &Key, entry: &Entry) {
        self.checksum = self.checksum.wrapping_add(entry.checksum(key));
    }

    pub(super) fn remove(&mut self, key: &Key, entry: &Entry) {
        self.checksum = self.checksum.wrapping_sub(entry.checksum(key));
    }
}

pub(crate) struct Index {
    db: sled::Db,
    /// sled's own flush does not sync what the file system needs to find the data again.
    log: File,
    /// For a copy: its folder, which goes with it.
    _copy: Option<TempDir>,
}

impl Index {
    pub(super) fn open(data: &Path) -> Result<Index, Fault> {
        // With no thread of its own, sled writes only within a commit, which then syncs.
        let config = || {
            sled::Config::new()
                .path(data)
                .cache_capacity(CACHE_BYTES)
                .flush_every_ms(None)
        };
        let mut opened = config().open();
        for _ in 0..LOCK_TRIES {
            // A database that was just closed keeps its lock until sled's own threads let go of it.
            if matches!(&opened, Err(sled::Error::Io(cause)) if cause.kind() == io::ErrorKind::Other)
            {
                std::thread::sleep(LOCK_PAUSE);
                opened = config().open();
            }
        }
        Ok(Index {
            db: opened?,
            log: File::options().write(true).open(data.join("db"))?,
            _copy: None,
        })
    }

    /// Opens a copy of a database, and gives it to `check`. A panic in sled counts as damage.
    ///
    /// A snapshot is only an index of sled's log. Without the snapshots, the log alone is read.
    pub(super) fn with_copy<T>(
        data: &Path,
        keeps_snapshots: bool,
        check: impl Fn(Index) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let attempt = |temporary: PathBuf| {
            let trial = || check(Index::copy_into(&temporary, data, keeps_snapshots)?);
            catch_unwind(AssertUnwindSafe(trial))
                .unwrap_or_else(|_| Err(Fault::damaged("sled cannot read it")))
        };
        match attempt(std::env::temp_dir()) {
            Err(Fault::Temporary(folder, cause)) if is_lack_of_space(&cause) => {
                tracing::warn!(folder = %folder.display(), "the temporary folder is full; checking the store in memory");
                attempt(FOLDER_IN_MEMORY.into()).map_err(|fault| match fault {
                    Fault::Temporary(..) => Fault::Temporary(folder, cause),
                    fault => fault,
                })
            }
            checked => checked,
        }
    }

    fn copy_into(temporary: &Path, data: &Path, keeps_snapshots: bool) -> Result<Index, Fault> {
        let of_temporary = |cause| Fault::Temporary(temporary.to_owned(), cause);
        let by_cause = |cause| {
            if is_lack_of_space(&cause) {
                of_temporary(cause)
            } else {
                Fault::Io(cause)
            }
        };
        let copy = tempfile::tempdir_in(temporary).map_err(of_temporary)?;
        copy_folder(data, copy.path()).map_err(by_cause)?;
        if !keeps_snapshots {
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
        match self.db.get(HEADER)?.as_deref() {
            None => Err(Fault::damaged("its first record is gone")),
            Some([INLINE]) => Ok(None),
            Some([version, ..]) if *version > FORMAT => Err(Fault::Newer((*version).into())),
            Some([FILED, numbers @ ..]) if let ([commits, checksum], []) = numbers.as_chunks() => {
                Ok(Some(Header {
                    commits: u64::from_be_bytes(*commits),
                    checksum: u64::from_be_bytes(*checksum),
                }))
            }
            Some(_) => Err(Fault::damaged("its first record is unreadable")),
        }
    }

    pub(super) fn get(&self, key: &Key) -> Result<Option<Entry>, Fault> {
        self.db
            .get(key.to_string())?
            .map(|value| Entry::decode(key, &value))
            .transpose()
    }

    pub(super) fn get_inline(&self, key: &Key) -> Result<Option<Vec<u8>>, Fault> {
        match self.get(key)? {
            Some(Entry::Inline(record)) => Ok(Some(record)),
            Some(Entry::Filed(_)) => Err(Fault::Damaged(format!("{key} is not of format 1"))),
            None => Ok(None),
        }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Result<(Key, Entry), Fault>> {
        let is_record = |pair: &sled::Result<(sled::IVec, _)>| !matches!(pair, Ok((name, _)) if name == HEADER.as_bytes());
        self.db.iter().filter(is_record).map(|pair| {
            let (name, value) = pair?;
            let name = String::from_utf8_lossy(&name);
            let key = Key::parse(&name)
                .ok_or_else(|| Fault::Damaged(format!("unknown record {name:?}")))?;
            let entry = Entry::decode(&key, &value)?;
            Ok((key, entry))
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
        let numbers = [header.commits, header.checksum]
            .map(u64::to_be_bytes)
            .concat();
        batch.insert(HEADER, [&[FILED], &numbers[..]].concat());
        Ok(self.db.apply_batch(batch)?)
    }

    pub(super) fn sync(&self) -> Result<(), Fault> {
        self.db.flush()?;
        Ok(self.log.sync_data()?)
    }

    pub(super) fn bytes(&self) -> io::Result<u64> {
        Ok(self.log.metadata()?.len())
    }
}

fn is_lack_of_space(cause: &io::Error) -> bool {
    matches!(
        cause.kind(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded
    )
}

pub(super) fn remove_snapshots(data: &Path) -> io::Result<()> {
    names_in(data)?
        .iter()
        .filter(|name| name.starts_with("snap."))
        .try_for_each(|name| fs::remove_file(data.join(name)))
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for name in names_in(from)? {
        let source = from.join(&name);
        match source.is_dir() {
            true => copy_folder(&source, &to.join(name))?,
            false => drop(io::copy(
                &mut File::open(source)?,
                &mut File::create(to.join(name))?,
            )?),
        }
    }
    Ok(())
}
