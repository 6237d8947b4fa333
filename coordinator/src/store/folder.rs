//! A state folder's lock and version, and the file operations that the store is built from.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::time::Duration;

use super::{FORMAT, Fault};

const FORMAT_FILE: &str = "FORMAT";
const FORMAT_PREFIX: &str = "pumpsynth store format ";
/// A process that has just been killed holds its lock a moment longer.
pub(super) const LOCK_TRIES: u32 = 20;
pub(super) const LOCK_PAUSE: Duration = Duration::from_millis(50);

/// The `FORMAT` file, locked for as long as this lives.
pub(super) struct Lock(File);

impl Lock {
    pub(super) fn take(folder: &Path) -> Result<Lock, Fault> {
        fs::create_dir_all(folder)?;
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.join(FORMAT_FILE))?;
        for _ in 0..LOCK_TRIES {
            match file.try_lock() {
                Ok(()) => return Ok(Lock(file)),
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
                Err(TryLockError::Error(cause)) => return Err(cause.into()),
            }
        }
        Err(Fault::Locked)
    }

    /// The folder's format. It is written last, so a store that was never finished has none.
    pub(super) fn format(&self) -> Result<Option<u8>, Fault> {
        let mut bytes = Vec::new();
        (&self.0).take(1024).read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        match text
            .trim()
            .strip_prefix(FORMAT_PREFIX)
            .and_then(|version| version.parse::<u64>().ok())
        {
            _ if bytes.is_empty() => Ok(None),
            Some(version) if version > u64::from(FORMAT) => Err(Fault::Newer(version)),
            Some(version @ 1..) => Ok(Some(version as u8)),
            _ => Err(Fault::damaged("its FORMAT file is unreadable")),
        }
    }

    /// Writes over any earlier format, in place, so that the file is never empty in between.
    pub(super) fn set_format(&mut self) -> io::Result<()> {
        let text = format!("{FORMAT_PREFIX}{FORMAT}\n");
        self.0.rewind()?;
        self.0.write_all(text.as_bytes())?;
        self.0.set_len(text.len() as u64)?;
        self.0.sync_all()
    }
}

/// Makes the names in a folder durable.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    // Only Unix opens a folder as a file.
    if cfg!(unix) {
        File::open(folder)?.sync_all()
    } else {
        Ok(())
    }
}

/// Makes a folder, and all that it holds, durable.
pub(super) fn sync_tree(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => sync_tree(&entry.path())?,
            false => File::options().write(true).open(entry.path())?.sync_all()?,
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
