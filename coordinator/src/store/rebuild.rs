//! Building a whole new database, and putting it in the place of the one in use.
//!
//! The new one changes its name twice, so that after a crash at any moment the folder still has one
//! database that is whole, and its name says which.

use std::fs;
use std::path::{Path, PathBuf};

use super::entry::{Entry, Header};
use super::error::Fault;
use super::index::Index;
use super::layout::{
    DATABASE, NEXT_DATABASE, UNFINISHED_DATABASE, remove_tree, sync_folder, sync_tree,
};
use crate::key::Key;

const ENTRIES_PER_BATCH: usize = 256;

/// The database that counts in a store of this format.
pub(super) fn current_database(folder: &Path) -> PathBuf {
    let next = folder.join(NEXT_DATABASE);
    if next.exists() {
        next
    } else {
        folder.join(DATABASE)
    }
}

/// Builds a database of some entries. It gets the name [`NEXT_DATABASE`] only once it is whole and
/// durable.
pub(super) fn build_database(
    folder: &Path,
    entries: impl Iterator<Item = Result<(Key, Entry), Fault>>,
    commits: u64,
) -> Result<(), Fault> {
    let unfinished = folder.join(UNFINISHED_DATABASE);
    remove_tree(&unfinished)?;
    let index = Index::open(&unfinished)?;
    let mut header = Header::of_nothing(commits);
    let mut entries = entries.peekable();
    // Even a database with no entries gets one batch, for its header.
    loop {
        let batch: Vec<(Key, Entry)> = entries
            .by_ref()
            .take(ENTRIES_PER_BATCH)
            .collect::<Result<_, _>>()?;
        for (key, entry) in &batch {
            header.add(key, entry);
        }
        index.apply(batch.iter().map(|(key, entry)| (key, Some(entry))), header)?;
        if entries.peek().is_none() {
            break;
        }
    }
    index.sync()?;
    drop(index);
    sync_tree(&unfinished)?;
    fs::rename(unfinished, folder.join(NEXT_DATABASE))?;
    Ok(sync_folder(folder)?)
}

/// Puts [`NEXT_DATABASE`] in the place of the database. If this is cut short, it can be done again.
pub(super) fn take_next_database(folder: &Path) -> Result<(), Fault> {
    remove_tree(&folder.join(DATABASE))?;
    fs::rename(folder.join(NEXT_DATABASE), folder.join(DATABASE))?;
    Ok(sync_folder(folder)?)
}
