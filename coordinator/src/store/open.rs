//! Opening a folder: making a new store, upgrading one of format 1, and checking one for losses.

use std::fs::{self, File};
use std::path::Path;

use super::create::fill;
use super::disk::Disk;
use super::entry::{Entry, Header};
use super::error::{Fault, StoreError};
use super::files::Files;
use super::index::{Index, Snapshots, remove_snapshots};
use super::layout::{
    DATABASE, FILES, FORMAT, FORMAT_FILE, MARK_FILE, NEW_FILE, NEXT_DATABASE, UNFINISHED_DATABASE,
    remove_tree, sync_folder,
};
use super::lock::Lock;
use super::mark::Mark;
use super::rebuild::{current_database, take_next_database};
use super::records::Store;
use super::reserve::Reserve;

/// Whether every job of a store of format 1 can be read.
type Audit<'a> = &'a dyn Fn(&Store) -> Result<(), StoreError>;

impl Store {
    /// Opens or creates a store. One of format 1 has no checksums, and is upgraded if `audit` can
    /// read it.
    pub(crate) fn open(
        folder: &Path,
        audit: impl Fn(&Store) -> Result<(), StoreError>,
    ) -> Result<Store, StoreError> {
        let disk = open(folder, &audit).map_err(|fault| fault.in_folder(folder))?;
        Ok(Store::Disk(Box::new(disk)))
    }
}

fn open(folder: &Path, audit: Audit<'_>) -> Result<Disk, Fault> {
    check_before_locking(folder, audit)?;
    let mut lock = Lock::take(folder)?;
    let new_file = folder.join(NEW_FILE);
    match lock.format()? {
        Some(1) => upgrade(folder, &mut lock, &read_first_format(folder, audit)?)?,
        Some(_) => check(folder)?,
        None if folder.join(DATABASE).exists() => {
            let old = read_without_format(folder, "empty", audit)?;
            // So that the upgrade can be cut short and done again.
            lock.set_format(1)?;
            upgrade(folder, &mut lock, &old)?;
        }
        None if new_file.exists() => fill(folder, &mut lock, std::iter::empty())?,
        None => return Err(Fault::Unfinished),
    }
    // Finish putting a whole new database in place, and drop one that was cut short.
    if folder.join(NEXT_DATABASE).exists() {
        take_next_database(folder)?;
    }
    remove_tree(&folder.join(UNFINISHED_DATABASE))?;
    if new_file.exists() {
        fs::remove_file(new_file)?;
    }
    // sled writes as it opens, so on a full disk it needs the reserve.
    Reserve::of(folder).lend(|| Disk::open(folder, lock))
}

/// Taking the lock makes a `FORMAT` file. So a folder that has none is first refused, or found to
/// be of format 1, or marked as new.
fn check_before_locking(folder: &Path, audit: Audit<'_>) -> Result<(), Fault> {
    let has = |name: &str| folder.join(name).exists();
    // In this order, a store that another process is just making never seems to lack the file.
    let has_parts = [DATABASE, NEXT_DATABASE, FILES, MARK_FILE]
        .into_iter()
        .any(has);
    if has(FORMAT_FILE) {
        return Ok(());
    }
    if has_parts {
        return read_without_format(folder, "gone", audit).map(drop);
    }
    fs::create_dir_all(folder)?;
    File::create(folder.join(NEW_FILE))?;
    Ok(sync_folder(folder)?)
}

/// A store whose `FORMAT` file is in this `state` may still be a whole one of format 1, which has a
/// database and nothing else.
fn read_without_format(folder: &Path, state: &str, audit: Audit<'_>) -> Result<Store, Fault> {
    let has = |name: &str| folder.join(name).exists();
    if !has(DATABASE) || has(FILES) || has(MARK_FILE) {
        return Err(Fault::Damaged(format!("its FORMAT file is {state}")));
    }
    read_first_format(folder, audit)
}

/// A copy of a store of format 1, if it passes the audit.
fn read_first_format(folder: &Path, audit: Audit<'_>) -> Result<Store, Fault> {
    Index::with_copy(&folder.join(DATABASE), Snapshots::Keep, |index| {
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
    })
}

/// Copies every record of a store of format 1 into the present layout. Until that is done, the old
/// one is whole.
fn upgrade(folder: &Path, lock: &mut Lock, old: &Store) -> Result<(), Fault> {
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
