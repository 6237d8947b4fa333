//! Opening a folder: making a new store, upgrading one of format 1, and checking one for losses.

use std::fs;
use std::path::Path;

use super::disk::{
    DATA, Disk, NEXT_DATA, UNFINISHED_DATA, build_database, place, take_next_database,
};
use super::files::Files;
use super::folder::{Lock, names_in, remove_tree, sync_folder, sync_tree};
use super::index::{Entry, Header, Index, remove_snapshots};
use super::mark::Mark;
use super::reserve::Reserve;
use super::{Fault, Store, StoreError};
use crate::key::Key;

/// The number of the commit that makes a store.
const FIRST_COMMIT: u64 = 1;

impl Store {
    /// Opens or creates a store. One of format 1 has no checksums, and is upgraded if `audit` can read it.
    pub(crate) fn open(
        folder: &Path,
        audit: impl Fn(&Store) -> Result<(), StoreError>,
    ) -> Result<Store, StoreError> {
        let opened = open(folder, audit).map(|disk| Store::Disk(Box::new(disk)));
        opened.map_err(|fault| fault.in_folder(folder))
    }

    /// Makes a store of some records, in a folder that is empty or not there. It is no store until it has them all.
    pub(super) fn create(
        folder: &Path,
        records: impl Iterator<Item = Result<(Key, Vec<u8>), Fault>>,
    ) -> Result<Store, StoreError> {
        if !names_in(folder)
            .map_err(|cause| StoreError::Io(folder.to_owned(), cause))?
            .is_empty()
        {
            return Err(StoreError::Occupied(folder.to_owned()));
        }
        let create = || {
            let mut lock = Lock::take(folder)?;
            fill(folder, &mut lock, records).inspect_err(|_| drop(remove_tree(folder)))?;
            take_next_database(folder)?;
            Disk::open(folder, lock)
        };
        create()
            .map(|disk| Store::Disk(Box::new(disk)))
            .map_err(|fault| fault.in_folder(folder))
    }
}

fn open(folder: &Path, audit: impl Fn(&Store) -> Result<(), StoreError>) -> Result<Disk, Fault> {
    let mut lock = Lock::take(folder)?;
    match lock.format()? {
        Some(1) => upgrade(folder, &mut lock, audit)?,
        Some(_) => check(folder)?,
        None if !has_records(folder)? => fill(folder, &mut lock, std::iter::empty())?,
        None if Mark::is_in(folder) || Files::of(folder).0.exists() => {
            return Err(Fault::damaged("its FORMAT file is empty"));
        }
        None => upgrade(folder, &mut lock, audit)?,
    }
    if folder.join(NEXT_DATA).exists() {
        take_next_database(folder)?;
    }
    remove_tree(&folder.join(UNFINISHED_DATA))?;
    // sled writes as it opens, so on a full disk it needs the reserve.
    Reserve::of(folder).lend(|| Disk::open(folder, lock))
}

fn has_records(folder: &Path) -> Result<bool, Fault> {
    Ok(folder.join(DATA).exists() || !Files::of(folder).list()?.is_empty())
}

/// The database that counts in a store of this format.
pub(super) fn current_database(folder: &Path) -> std::path::PathBuf {
    let next = folder.join(NEXT_DATA);
    if next.exists() {
        next
    } else {
        folder.join(DATA)
    }
}

/// Writes all but the name of the database. The format comes last, and makes the rest count.
fn fill(
    folder: &Path,
    lock: &mut Lock,
    records: impl Iterator<Item = Result<(Key, Vec<u8>), Fault>>,
) -> Result<(), Fault> {
    let files = Files::of(folder);
    remove_tree(&folder.join(NEXT_DATA))?;
    remove_tree(&files.0)?;
    fs::create_dir(&files.0)?;
    let entries = records.map(|record| {
        let (key, record) = record?;
        let entry = place(&files, &key, record, FIRST_COMMIT)?;
        Ok((key, entry))
    });
    build_database(folder, entries, FIRST_COMMIT)?;
    sync_tree(&files.0)?;
    Mark::open(folder, FIRST_COMMIT)?;
    sync_folder(folder)?;
    lock.set_format()?;
    // The folder itself may be new.
    let parent = folder
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    sync_folder(parent).ok();
    Ok(())
}

/// Copies every record of a store of format 1 into the present layout. Until that is done, the old one is whole.
fn upgrade(
    folder: &Path,
    lock: &mut Lock,
    audit: impl Fn(&Store) -> Result<(), StoreError>,
) -> Result<(), Fault> {
    let old = Index::with_copy(&folder.join(DATA), true, |index| {
        if index.header()?.is_some() {
            return Err(Fault::damaged(
                "its FORMAT file does not match its database",
            ));
        }
        let old = Store::FirstFormat {
            index,
            folder: folder.to_owned(),
        };
        audit(&old)?;
        Ok(old)
    })?;
    tracing::info!(
        "upgrading the store to format {}; earlier releases will no longer open it",
        super::FORMAT
    );
    let record = |key: Key| Ok((key.clone(), old.read(&key, |record| Ok(record.to_vec()))?));
    fill(folder, lock, old.keys()?.into_iter().map(record))
}

/// Checks that a store still has every acknowledged commit, and that every record is as it was written.
fn check(folder: &Path) -> Result<(), Fault> {
    let acknowledged = Mark::read(folder)?;
    let data = current_database(folder);
    let is_whole = |keeps_snapshots| {
        Index::with_copy(&data, keeps_snapshots, |index| {
            check_index(&index, &Files::of(folder), acknowledged)
        })
    };
    match is_whole(true) {
        // If only a snapshot is damaged then nothing is lost, as the mark proves.
        Err(Fault::Damaged(_)) if is_whole(false).is_ok() => Ok(remove_snapshots(&data)?),
        checked => checked,
    }
}

fn check_index(index: &Index, files: &Files, acknowledged: u64) -> Result<(), Fault> {
    let header = index
        .header()?
        .ok_or_else(|| Fault::damaged("its database is of format 1"))?;
    if header.commits < acknowledged {
        let lost = acknowledged - header.commits;
        return Err(Fault::Damaged(format!(
            "it has lost the last {lost} of its {acknowledged} acknowledged writes"
        )));
    }
    let mut found = Header {
        commits: header.commits,
        checksum: 0,
    };
    for pair in index.entries() {
        let (key, entry) = pair?;
        found.add(&key, &entry);
        if let Entry::Filed(name) = &entry {
            files.read(name)?;
        }
    }
    if found == header {
        Ok(())
    } else {
        Err(Fault::damaged(
            "some of its records are lost or out of date",
        ))
    }
}
