//! Opening a folder: making a new store, upgrading one of format 1, and checking one for losses.

use std::fs;
use std::path::Path;

use super::disk::Disk;
use super::entry::{Entry, Header};
use super::error::{Fault, StoreError};
use super::files::Files;
use super::folder::{names_in, remove_tree, sync_folder, sync_tree};
use super::index::{Index, Snapshots, remove_snapshots};
use super::layout::{DATABASE, FORMAT, NEXT_DATABASE, UNFINISHED_DATABASE};
use super::lock::Lock;
use super::mark::Mark;
use super::rebuild::{build_database, current_database, take_next_database};
use super::records::Store;
use super::reserve::Reserve;
use crate::key::Key;

/// The number of the commit that makes a store.
const FIRST_COMMIT: u64 = 1;

impl Store {
    /// Opens or creates a store. One of format 1 has no checksums, and is upgraded if `audit` can
    /// read it.
    pub(crate) fn open(
        folder: &Path,
        audit: impl Fn(&Store) -> Result<(), StoreError>,
    ) -> Result<Store, StoreError> {
        let disk = open(folder, audit).map_err(|fault| fault.in_folder(folder))?;
        Ok(Store::Disk(Box::new(disk)))
    }

    /// Makes a store of some records, in a folder that is empty or not there. It is no store until
    /// it has them all.
    pub(super) fn create(
        folder: &Path,
        records: impl Iterator<Item = Result<(Key, Vec<u8>), Fault>>,
    ) -> Result<Store, StoreError> {
        let names = names_in(folder).map_err(|cause| StoreError::Io(folder.to_owned(), cause))?;
        if !names.is_empty() {
            return Err(StoreError::Occupied(folder.to_owned()));
        }
        let disk = create(folder, records).map_err(|fault| fault.in_folder(folder))?;
        Ok(Store::Disk(Box::new(disk)))
    }
}

fn create(
    folder: &Path,
    records: impl Iterator<Item = Result<(Key, Vec<u8>), Fault>>,
) -> Result<Disk, Fault> {
    let mut lock = Lock::take(folder)?;
    if let Err(fault) = fill(folder, &mut lock, records) {
        remove_tree(folder).ok();
        return Err(fault);
    }
    take_next_database(folder)?;
    Disk::open(folder, lock)
}

fn open(folder: &Path, audit: impl Fn(&Store) -> Result<(), StoreError>) -> Result<Disk, Fault> {
    let mut lock = Lock::take(folder)?;
    match lock.format()? {
        Some(1) => upgrade(folder, &mut lock, audit)?,
        Some(_) => check(folder)?,
        None if !has_records(folder)? => fill(folder, &mut lock, std::iter::empty())?,
        // It has records but no format. Only the present format has a mark or files.
        None if Mark::is_in(folder) || Files::of(folder).folder.exists() => {
            return Err(Fault::damaged("its FORMAT file is empty"));
        }
        None => upgrade(folder, &mut lock, audit)?,
    }
    // Finish putting a whole new database in place, and drop one that was cut short.
    if folder.join(NEXT_DATABASE).exists() {
        take_next_database(folder)?;
    }
    remove_tree(&folder.join(UNFINISHED_DATABASE))?;
    // sled writes as it opens, so on a full disk it needs the reserve.
    Reserve::of(folder).lend(|| Disk::open(folder, lock))
}

fn has_records(folder: &Path) -> Result<bool, Fault> {
    Ok(folder.join(DATABASE).exists() || !Files::of(folder).list()?.is_empty())
}

/// Writes a whole store, whose database is left under the name [`NEXT_DATABASE`]. The format comes
/// last, and makes the rest count.
fn fill(
    folder: &Path,
    lock: &mut Lock,
    records: impl Iterator<Item = Result<(Key, Vec<u8>), Fault>>,
) -> Result<(), Fault> {
    let files = Files::of(folder);
    remove_tree(&folder.join(NEXT_DATABASE))?;
    remove_tree(&files.folder)?;
    fs::create_dir(&files.folder)?;
    let entries = records.map(|record| {
        let (key, record) = record?;
        let entry = Entry::write(&files, &key, record, FIRST_COMMIT)?;
        Ok((key, entry))
    });
    build_database(folder, entries, FIRST_COMMIT)?;
    sync_tree(&files.folder)?;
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

/// Copies every record of a store of format 1 into the present layout. Until that is done, the old
/// one is whole.
fn upgrade(
    folder: &Path,
    lock: &mut Lock,
    audit: impl Fn(&Store) -> Result<(), StoreError>,
) -> Result<(), Fault> {
    let old = Index::with_copy(&folder.join(DATABASE), Snapshots::Keep, |index| {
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
        "upgrading the store to format {FORMAT}; earlier releases will no longer open it"
    );
    let records = old.keys()?.into_iter().map(|key| {
        let record = old.read(&key, |bytes| Ok(bytes.to_vec()))?;
        Ok((key, record))
    });
    fill(folder, lock, records)
}

/// Checks that a store still has every acknowledged commit, and that every record is as it was
/// written.
fn check(folder: &Path) -> Result<(), Fault> {
    let acknowledged = Mark::read(folder)?;
    let database = current_database(folder);
    let check_copy = |snapshots| {
        Index::with_copy(&database, snapshots, |index| {
            check_index(&index, &Files::of(folder), acknowledged)
        })
    };
    match check_copy(Snapshots::Keep) {
        // If only a snapshot is damaged then nothing is lost, as the mark proves.
        Err(Fault::Damaged(_)) if check_copy(Snapshots::Discard).is_ok() => {
            Ok(remove_snapshots(&database)?)
        }
        checked => checked,
    }
}

fn check_index(index: &Index, files: &Files, acknowledged: u64) -> Result<(), Fault> {
    let header = index.present_header()?;
    if header.commits < acknowledged {
        let lost = acknowledged - header.commits;
        return Err(Fault::Damaged(format!(
            "it has lost the last {lost} of its {acknowledged} acknowledged writes"
        )));
    }
    let mut found = Header::of_nothing(header.commits);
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
