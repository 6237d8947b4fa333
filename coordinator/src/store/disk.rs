//! A store that is open on disk: its commits, and the rebuilding of its database.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use super::files::{FileName, Files, belongs_in_file};
use super::folder::{Lock, remove_tree, sync_folder, sync_tree};
use super::index::{Entry, Header, Index};
use super::mark::Mark;
use super::reserve::Reserve;
use super::{Change, Fault, locked};
use crate::key::Key;

/// The database; one that is being built; and one that is whole, and is to take its place.
pub(super) const DATA: &str = "sled";
pub(super) const UNFINISHED_DATA: &str = "sled.tmp";
pub(super) const NEXT_DATA: &str = "sled.new";
const ENTRIES_A_BATCH: usize = 256;
/// A database no larger than this is not worth rebuilding.
const SMALL_DATABASE: u64 = 1 << 20;

pub(crate) struct Disk {
    pub(super) folder: PathBuf,
    pub(super) files: Files,
    /// Readers hold it while they read a file too. It is taken whole to remove files, or to change databases.
    index: RwLock<Index>,
    pub(super) writer: Mutex<Writer>,
    _lock: Lock,
}

/// What only one commit at a time may touch.
pub(super) struct Writer {
    header: Header,
    mark: Mark,
    /// How many entries there are, and how many have been removed since the database was built or opened.
    entries: u64,
    removed: u64,
    /// While a backup is being made, the files that are no longer in use stay.
    pub(super) backups: usize,
    unused: Vec<FileName>,
}

impl Disk {
    /// Opens a store that has passed its checks, and removes what an unfinished commit left.
    pub(super) fn open(folder: &Path, lock: Lock) -> Result<Disk, Fault> {
        let index = Index::open(&folder.join(DATA))?;
        let header = index
            .header()?
            .ok_or_else(|| Fault::damaged("its database is of format 1"))?;
        index.sync()?;
        sync_folder(&folder.join(DATA))?;

        let files = Files::of(folder);
        fs::create_dir_all(&files.0)?;
        let mut unused: std::collections::BTreeSet<FileName> = files.list()?.into_iter().collect();
        let mut entries = 0;
        for pair in index.entries() {
            entries += 1;
            if let (_, Entry::Filed(name)) = pair? {
                unused.remove(&name);
            }
        }
        unused.iter().for_each(|name| files.remove(name));

        let mark = Mark::open(folder, header.commits)?;
        sync_folder(folder)?;
        let writer = Writer {
            header,
            mark,
            entries,
            removed: 0,
            backups: 0,
            unused: Vec::new(),
        };
        Ok(Disk {
            folder: folder.to_owned(),
            files,
            index: index.into(),
            writer: writer.into(),
            _lock: lock,
        })
    }

    pub(super) fn index(&self) -> RwLockReadGuard<'_, Index> {
        self.index.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, key: &Key) -> Result<Option<Vec<u8>>, Fault> {
        let index = self.index();
        index.get(key)?.map(|entry| self.record(entry)).transpose()
    }

    pub(super) fn record(&self, entry: Entry) -> Result<Vec<u8>, Fault> {
        match entry {
            Entry::Inline(record) => Ok(record),
            Entry::Filed(name) => self.files.read(&name),
        }
    }

    pub(super) fn keys(&self) -> Result<Vec<Key>, Fault> {
        self.index().keys()
    }

    pub(super) fn commit(&self, changes: impl IntoIterator<Item = Change>) -> Result<(), Fault> {
        let mut writer = locked(&self.writer);
        Reserve::of(&self.folder).lend(|| self.write(&mut writer, changes))
    }

    fn write(
        &self,
        writer: &mut Writer,
        changes: impl IntoIterator<Item = Change>,
    ) -> Result<(), Fault> {
        let index = self.index();
        let mut header = Header {
            commits: writer.header.commits + 1,
            ..writer.header
        };
        let mut entries = Vec::new();
        let mut written = Vec::new();
        let mut replaced = Vec::new();
        // Of two changes to one key, the later counts.
        for (key, record) in BTreeMap::from_iter(changes) {
            let old = index.get(&key)?;
            let new = record
                .map(|record| place(&self.files, &key, record, header.commits))
                .transpose()?;
            old.iter().for_each(|old| header.remove(&key, old));
            new.iter().for_each(|new| header.add(&key, new));
            writer.entries = writer.entries + u64::from(new.is_some()) - u64::from(old.is_some());
            writer.removed += u64::from(old.is_some() && new.is_none());
            if let Some(Entry::Filed(name)) = old {
                replaced.push(name);
            }
            if let Some(Entry::Filed(name)) = &new {
                written.push(name.clone());
            }
            entries.push((key, new));
        }

        self.files.sync(&written)?;
        index.apply(
            entries.iter().map(|(key, entry)| (key, entry.as_ref())),
            header,
        )?;
        index.sync()?;
        writer.mark.advance_to(header.commits)?;
        writer.header = header;

        drop(index);
        writer.unused.extend(replaced);
        self.remove_unused(writer);
        Ok(())
    }

    pub(super) fn remove_unused(&self, writer: &mut Writer) {
        if writer.backups == 0 && !writer.unused.is_empty() {
            let _no_readers = self.index.write();
            writer
                .unused
                .drain(..)
                .for_each(|name| self.files.remove(&name));
        }
    }

    /// Returns whether the disk has room for more work.
    pub(super) fn keep_house(&self) -> Result<bool, Fault> {
        let mut writer = locked(&self.writer);
        // sled reuses its space, but hardly ever shrinks.
        if writer.removed > writer.entries && self.index().bytes()? > SMALL_DATABASE {
            writer.removed = 0;
            self.rebuild(writer.header.commits)?;
        }
        Ok(Reserve::of(&self.folder).has_room()?)
    }

    fn rebuild(&self, commits: u64) -> Result<(), Fault> {
        let built = build_database(&self.folder, self.index().entries(), commits);
        if let Err(fault) = built {
            // The database in use is whole, so a lack of room for another need stop nothing.
            tracing::warn!(cause = %fault.in_folder(&self.folder), "could not shrink the store");
            remove_tree(&self.folder.join(UNFINISHED_DATA))?;
            return Ok(remove_tree(&self.folder.join(NEXT_DATA))?);
        }
        let mut index = self.index.write().unwrap_or_else(PoisonError::into_inner);
        take_next_database(&self.folder)?;
        *index = Index::open(&self.folder.join(DATA))?;
        Ok(())
    }
}

/// The entry for a record, after writing its file if it has one.
pub(super) fn place(
    files: &Files,
    key: &Key,
    record: Vec<u8>,
    commit: u64,
) -> Result<Entry, Fault> {
    if !belongs_in_file(key, &record) {
        return Ok(Entry::Inline(record));
    }
    let name = FileName::new(key.clone(), commit, &record);
    files.write(&name, &record)?;
    Ok(Entry::Filed(name))
}

/// Builds a database of some entries. It gets the name [`NEXT_DATA`] only once it is whole and durable.
pub(super) fn build_database(
    folder: &Path,
    entries: impl Iterator<Item = Result<(Key, Entry), Fault>>,
    commits: u64,
) -> Result<(), Fault> {
    let unfinished = folder.join(UNFINISHED_DATA);
    remove_tree(&unfinished)?;
    let index = Index::open(&unfinished)?;
    let mut header = Header {
        commits,
        checksum: 0,
    };
    let mut entries = entries.peekable();
    loop {
        let batch: Vec<(Key, Entry)> = entries
            .by_ref()
            .take(ENTRIES_A_BATCH)
            .collect::<Result<_, _>>()?;
        batch.iter().for_each(|(key, entry)| header.add(key, entry));
        index.apply(batch.iter().map(|(key, entry)| (key, Some(entry))), header)?;
        if entries.peek().is_none() {
            break;
        }
    }
    index.sync()?;
    drop(index);
    sync_tree(&unfinished)?;
    fs::rename(unfinished, folder.join(NEXT_DATA))?;
    Ok(sync_folder(folder)?)
}

/// Puts [`NEXT_DATA`] in the place of the database. If this is cut short, it can be done again.
pub(super) fn take_next_database(folder: &Path) -> Result<(), Fault> {
    remove_tree(&folder.join(DATA))?;
    fs::rename(folder.join(NEXT_DATA), folder.join(DATA))?;
    Ok(sync_folder(folder)?)
}
