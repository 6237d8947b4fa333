//! A state folder: the version of its layout, the names of its entries, and the operations on
//! folders that the store is built from.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// The version of the layout.
pub(super) const FORMAT: u8 = 2;

pub(super) const FORMAT_FILE: &str = "FORMAT";
pub(super) const MARK_FILE: &str = "MARK";
/// It is there while an empty store is first made. Without it, a store that was never finished may
/// have been meant to hold something.
pub(super) const NEW_FILE: &str = "NEW";
pub(super) const RESERVE_FILE: &str = "RESERVE";
pub(super) const FILES: &str = "files";
/// The database in use.
pub(super) const DATABASE: &str = "sled";
/// A database that is being built.
pub(super) const UNFINISHED_DATABASE: &str = "sled.tmp";
/// A database that is whole, and is to take the place of the one in use.
pub(super) const NEXT_DATABASE: &str = "sled.new";

/// Makes the names in a folder durable.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    // Only Unix opens a folder as a file.
    if cfg!(unix) {
        File::open(folder)?.sync_all()
    } else {
        Ok(())
    }
}

/// Makes a folder's own name durable, if the folder above it may be opened.
pub(super) fn sync_name(folder: &Path) {
    sync_folder(&folder.join("..")).ok();
}

/// Makes a folder, and all that it holds, durable.
pub(super) fn sync_tree(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            sync_tree(&entry.path())?;
        } else {
            File::options().write(true).open(entry.path())?.sync_all()?;
        }
    }
    sync_folder(folder)
}

/// Removes a folder with all that it holds, if it is there.
pub(super) fn remove_tree(folder: &Path) -> io::Result<()> {
    match fs::remove_dir_all(folder) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}

/// The names in a folder, or none if it is not there.
pub(super) fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    match fs::read_dir(folder) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        entries => entries?
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect(),
    }
}

/// Copies a folder with all that it holds. The copy is not durable.
pub(super) fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for name in names_in(from)? {
        let source = from.join(&name);
        let target = to.join(&name);
        if source.is_dir() {
            copy_tree(&source, &target)?;
        } else {
            io::copy(&mut File::open(source)?, &mut File::create(target)?)?;
        }
    }
    Ok(())
}
