//! A store that is open on disk: its reads, its commits, and giving space back.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use super::entry::{Entry, Header};
use super::error::Fault;
use super::files::{FileName, Files};
use super::index::Index;
use super::layout::{DATABASE, NEXT_DATABASE, UNFINISHED_DATABASE, remove_tree, sync_folder};
use super::lock::Lock;
use super::mark::Mark;
use super::rebuild::{build_database, take_next_database};
use super::reserve::Reserve;
use crate::key::{Change, Key};
use crate::locked;

/// A database no larger than this is not worth rebuilding.
const SMALL_DATABASE: u64 = 1 << 20;

/// An open state folder. Many threads may read it while one commits.
pub(crate) struct Disk {
    pub(super) folder: PathBuf,
    files: Files,
    /// Readers hold it while they read a file too. It is taken whole to remove files, or to change
    /// databases.
    index: RwLock<Index>,
    writer: Mutex<Writer>,
    _lock: Lock,
}

/// What only one commit at a time may touch.
struct Writer {
    header: Header,
    mark: Mark,
    /// How many entries there are.
    entries: u64,
    /// How many have been removed since the database was built or opened.
    removed: u64,
    /// How many [`Pin`]s there are. While there is one, the files that are no longer in use
    /// stay.
    pins: usize,
    unused_files: Vec<FileName>,
}

/// A commit whose files are written, but of which nothing is yet in the database or synced.
struct Staged {
    header: Header,
    entries: Vec<(Key, Option<Entry>)>,
    new_files: Vec<FileName>,
    replaced_files: Vec<FileName>,
}

/// Keeps the files of one commit readable for as long as it lives.
pub(super) struct Pin<'a>(&'a Disk);

impl Disk {
    /// Opens a store that has passed its checks, and removes what an unfinished commit left.
    pub(super) fn open(folder: &Path, lock: Lock) -> Result<Disk, Fault> {
        let index = Index::open(&folder.join(DATABASE))?;
        let header = index.present_header()?;
        index.sync()?;
        sync_folder(&folder.join(DATABASE))?;

        let files = Files::of(folder);
        fs::create_dir_all(&files.folder)?;
        let mut unused: BTreeSet<FileName> = files.list()?.into_iter().collect();
        let mut entries = 0;
        for pair in index.entries() {
            entries += 1;
            if let (_, Entry::Filed(name)) = pair? {
                unused.remove(&name);
            }
        }
        for name in &unused {
            files.remove(name);
        }

        let mark = Mark::open(folder, header.commits)?;
        sync_folder(folder)?;
        let writer = Writer {
            header,
            mark,
            entries,
            removed: 0,
            pins: 0,
            unused_files: Vec::new(),
        };
        Ok(Disk {
            folder: folder.to_owned(),
            files,
            index: index.into(),
            writer: writer.into(),
            _lock: lock,
        })
    }

    fn index(&self) -> RwLockReadGuard<'_, Index> {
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

    /// Every entry as of the last commit. Their records can be read while the pin lives.
    pub(super) fn pin_entries(&self) -> Result<(Pin<'_>, Vec<(Key, Entry)>), Fault> {
        let mut writer = locked(&self.writer);
        let entries = self.index().entries().collect::<Result<_, _>>()?;
        writer.pins += 1;
        Ok((Pin(self), entries))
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
        let staged = self.stage(&index, writer, changes)?;
        let entries = staged
            .entries
            .iter()
            .map(|(key, entry)| (key, entry.as_ref()));

        // Each is durable before the next refers to it: the files, the database, the mark.
        self.files.sync(&staged.new_files)?;
        index.apply(entries, staged.header)?;
        index.sync()?;
        writer.mark.advance_to(staged.header.commits)?;
        writer.header = staged.header;

        // Removing files waits for all the readers, and this was one.
        drop(index);
        writer.unused_files.extend(staged.replaced_files);
        self.remove_unused_files(writer);
        Ok(())
    }

    /// Writes a commit's files, and works out its entries, its header and the writer's counts.
    fn stage(
        &self,
        index: &Index,
        writer: &mut Writer,
        changes: impl IntoIterator<Item = Change>,
    ) -> Result<Staged, Fault> {
        let commit = writer.header.commits + 1;
        let mut staged = Staged {
            header: Header {
                commits: commit,
                ..writer.header
            },
            entries: Vec::new(),
            new_files: Vec::new(),
            replaced_files: Vec::new(),
        };
        // Of two changes to one key, the later counts.
        for (key, record) in BTreeMap::from_iter(changes) {
            let old = index.get(&key)?;
            let new = match record {
                Some(record) => Some(Entry::write(&self.files, &key, record, commit)?),
                None => None,
            };
            if let Some(new) = &new {
                staged.header.add(&key, new);
                writer.entries += 1;
                if let Entry::Filed(name) = new {
                    staged.new_files.push(name.clone());
                }
            }
            if let Some(old) = old {
                staged.header.remove(&key, &old);
                writer.entries -= 1;
                if new.is_none() {
                    writer.removed += 1;
                }
                if let Entry::Filed(name) = old {
                    staged.replaced_files.push(name);
                }
            }
            staged.entries.push((key, new));
        }
        Ok(staged)
    }

    fn remove_unused_files(&self, writer: &mut Writer) {
        if writer.pins > 0 || writer.unused_files.is_empty() {
            return;
        }
        let _no_readers = self.index.write();
        for name in writer.unused_files.drain(..) {
            self.files.remove(&name);
        }
    }

    /// Rebuilds a database that is mostly removed entries. Returns whether the disk has room for
    /// more work.
    pub(super) fn maintain(&self) -> Result<bool, Fault> {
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
            let cause = fault.in_folder(&self.folder);
            tracing::warn!(%cause, "could not shrink the store");
            remove_tree(&self.folder.join(UNFINISHED_DATABASE))?;
            return Ok(remove_tree(&self.folder.join(NEXT_DATABASE))?);
        }
        let mut index = self.index.write().unwrap_or_else(PoisonError::into_inner);
        take_next_database(&self.folder)?;
        *index = Index::open(&self.folder.join(DATABASE))?;
        Ok(())
    }
}

impl Drop for Pin<'_> {
    fn drop(&mut self) {
        let Pin(disk) = self;
        let mut writer = locked(&disk.writer);
        writer.pins -= 1;
        disk.remove_unused_files(&mut writer);
    }
}
