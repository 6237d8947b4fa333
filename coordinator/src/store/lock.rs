//! The `FORMAT` file: a state folder's lock, and the version of its layout.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::time::Duration;

use super::error::Fault;
use super::layout::{FORMAT, FORMAT_FILE};

const FORMAT_PREFIX: &str = "pumpsynth store format ";
/// A process that has just been killed holds its lock a moment longer.
pub(super) const LOCK_TRIES: u32 = 20;
pub(super) const LOCK_PAUSE: Duration = Duration::from_millis(50);

/// The `FORMAT` file, locked for as long as this lives.
pub(super) struct Lock(File);

impl Lock {
    /// Locks a folder, after making it if need be.
    pub(super) fn take(folder: &Path) -> Result<Lock, Fault> {
        fs::create_dir_all(folder)?;
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.join(FORMAT_FILE))?;
        Lock::wait_for(file)
    }

    /// Locks a folder without writing to it. `None` if it has no `FORMAT` file, and so is not in use.
    pub(super) fn take_to_read(folder: &Path) -> Result<Option<Lock>, Fault> {
        let path = folder.join(FORMAT_FILE);
        // NFS locks only a file that is open for writing, and a read-only disk opens none.
        let for_writing = File::options().read(true).write(true).open(&path);
        match for_writing.or_else(|_| File::open(&path)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            file => Lock::wait_for(file?).map(Some),
        }
    }

    fn wait_for(file: File) -> Result<Lock, Fault> {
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
        if bytes.is_empty() {
            return Ok(None);
        }
        let text = String::from_utf8_lossy(&bytes);
        let number = text.trim().strip_prefix(FORMAT_PREFIX);
        match number.and_then(|number| number.parse::<u64>().ok()) {
            Some(version) if version > u64::from(FORMAT) => Err(Fault::Newer(version)),
            Some(version @ 1..) => Ok(Some(version as u8)),
            _ => Err(Fault::damaged("its FORMAT file is unreadable")),
        }
    }

    /// Writes over any earlier format, in place, so that the file is never empty in between.
    pub(super) fn set_format(&mut self, format: u8) -> io::Result<()> {
        let text = format!("{FORMAT_PREFIX}{format}\n");
        self.0.rewind()?;
        self.0.write_all(text.as_bytes())?;
        self.0.set_len(text.len() as u64)?;
        self.0.sync_all()
    }
}
