//! Writing a whole store: an empty one, an upgraded one, a backup or a salvage.
//!
//! What is cut short must never pass for a store that holds less. So the `FORMAT` file is made
//! before any other part and is written after them all, and `open` refuses a folder in between. A
//! backup or a salvage also gets its folder's name only once it is whole.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::entry::Entry;
use super::error::{Fault, StoreError};
use super::files::Files;
use super::layout::{
    FILES, FORMAT, FORMAT_FILE, MARK_FILE, NEXT_DATABASE, UNFINISHED_DATABASE, names_in,
    remove_tree, sync_folder, sync_name, sync_tree,
};
use super::lock::Lock;
use super::mark::Mark;
use super::rebuild::{build_database, take_next_database};
use crate::key::Key;

/// The number of the commit that makes a store.
const FIRST_COMMIT: u64 = 1;

/// A key with its record, or why the records end too soon.
type Record = Result<(Key, Vec<u8>), Fault>;

/// Makes a store of some records, in a folder that is empty or not there.
pub(super) fn create(
    folder: &Path,
    records: impl Iterator<Item = Record>,
) -> Result<(), StoreError> {
    let names = names_in(folder).map_err(|cause| StoreError::Io(folder.to_owned(), cause))?;
    if !names.is_empty() {
        return Err(StoreError::Occupied(folder.to_owned()));
    }
    // A folder that is there already may be a mount point, which nothing can be renamed to.
    let created = if folder.exists() {
        create_in(folder, records).map(drop)
    } else {
        create_beside(folder, records)
    };
    created.map_err(|fault| fault.in_folder(folder))
}

fn create_beside(folder: &Path, records: impl Iterator<Item = Record>) -> Result<(), Fault> {
    let unfinished = unfinished_name(folder)?;
    if unfinished.exists() {
        let _not_in_use = Lock::take_to_read(&unfinished)?;
        remove_tree(&unfinished)?;
    }
    let _lock = create_in(&unfinished, records).inspect_err(|_| {
        fs::remove_dir(&unfinished).ok();
    })?;
    fs::rename(&unfinished, folder)?;
    sync_name(folder);
    Ok(())
}

/// A hidden name beside a folder. It is always the same, so another try clears what a kill left.
fn unfinished_name(folder: &Path) -> io::Result<PathBuf> {
    let mut name = OsString::from(".");
    name.push(folder.file_name().ok_or(io::ErrorKind::NotFound)?);
    name.push(".unfinished");
    Ok(folder.with_file_name(name))
}

/// If it fails, it takes away what it wrote.
fn create_in(folder: &Path, records: impl Iterator<Item = Record>) -> Result<Lock, Fault> {
    let mut lock = Lock::take(folder)?;
    if lock.format()?.is_some() {
        // Another process finished a store here while this one waited for the lock.
        return Err(Fault::Locked);
    }
    sync_folder(folder)?;
    if let Err(fault) = fill(folder, &mut lock, records) {
        if remove_parts(folder).is_ok() {
            fs::remove_file(folder.join(FORMAT_FILE)).ok();
        }
        return Err(fault);
    }
    take_next_database(folder)?;
    Ok(lock)
}

/// Removes all that [`fill`] makes.
fn remove_parts(folder: &Path) -> io::Result<()> {
    for name in [NEXT_DATABASE, UNFINISHED_DATABASE, FILES] {
        remove_tree(&folder.join(name))?;
    }
    if Mark::is_in(folder) {
        fs::remove_file(folder.join(MARK_FILE))?;
    }
    Ok(())
}

/// Writes a whole store, whose database is left under the name [`NEXT_DATABASE`]. The format comes
/// last, and makes the rest count.
pub(super) fn fill(
    folder: &Path,
    lock: &mut Lock,
    records: impl Iterator<Item = Record>,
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
    lock.set_format(FORMAT)?;
    // The folder itself may be new.
    sync_name(folder);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::JobId;
    use crate::store::Store;
    use crate::store::layout::copy_tree;

    /// One record for the database and one for a file. `before_each` runs while the store waits.
    fn records(before_each: impl Fn()) -> impl Iterator<Item = Record> {
        let id = JobId("a".into());
        let keys = [Key::Job(id.clone()), Key::Request(id)];
        keys.into_iter().map(move |key| {
            before_each();
            Ok((key, vec![]))
        })
    }

    fn count_records(folder: &Path) -> Result<usize, StoreError> {
        Ok(Store::open(folder, |_| Ok(()))?.keys()?.len())
    }

    #[test]
    fn a_new_folder_appears_only_when_it_is_whole_and_clears_an_earlier_try() {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join("copy");
        let earlier_try = unfinished_name(&folder).unwrap();
        create(&earlier_try, records(|| ()).take(1)).unwrap();

        create(&folder, records(|| assert!(!folder.exists()))).unwrap();
        assert_eq!(names_in(parent.path()).unwrap(), ["copy"]);
        assert_eq!(count_records(&folder).unwrap(), 2);
    }

    #[test]
    fn a_folder_that_was_there_is_refused_until_it_is_whole() {
        let folder = tempfile::tempdir().unwrap();
        let check_as_if_killed = || {
            let left = tempfile::tempdir().unwrap();
            copy_tree(folder.path(), left.path()).unwrap();
            let served = count_records(left.path());
            assert!(matches!(served, Err(StoreError::Unfinished(_))));
        };
        create(folder.path(), records(check_as_if_killed)).unwrap();
        assert_eq!(count_records(folder.path()).unwrap(), 2);
    }

    #[test]
    fn a_failure_leaves_a_folder_that_was_there_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        for target in [folder.path(), &folder.path().join("new")] {
            let cut_short = records(|| ()).chain([Err(Fault::damaged("cut short"))]);
            assert!(create(target, cut_short).is_err());
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        }
    }
}
