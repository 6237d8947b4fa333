//! The count of acknowledged commits, kept outside sled so that sled's losses show.
//!
//! It has two slots, which are written in turn. If a power cut tears one, the other is whole, and
//! the commit that was being marked had not been acknowledged.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use super::error::Fault;
use super::layout::MARK_FILE;

/// Each slot has a sector of the disk to itself.
const SLOT_BYTES: usize = 4096;

/// The open `MARK` file.
pub(super) struct Mark(File);

/// A count, followed by its complement.
fn encode(commits: u64) -> Vec<u8> {
    [commits, !commits].map(u64::to_be_bytes).concat()
}

fn decode(slot: &[u8]) -> Option<u64> {
    let commits = u64::from_be_bytes(*slot.first_chunk()?);
    slot.starts_with(&encode(commits)).then_some(commits)
}

impl Mark {
    pub(super) fn is_in(folder: &Path) -> bool {
        folder.join(MARK_FILE).exists()
    }

    /// The highest count in a slot that is whole.
    pub(super) fn read(folder: &Path) -> Result<u64, Fault> {
        let bytes = match fs::read(folder.join(MARK_FILE)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                return Err(Fault::damaged("its MARK file is gone"));
            }
            bytes => bytes?,
        };
        let latest = bytes.chunks(SLOT_BYTES).filter_map(decode).max();
        latest.ok_or_else(|| Fault::damaged("its MARK file is unreadable"))
    }

    /// Opens or makes the mark, and brings both slots to a count.
    pub(super) fn open(folder: &Path, commits: u64) -> io::Result<Mark> {
        let file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.join(MARK_FILE))?;
        let mut mark = Mark(file);
        mark.write_slot(0, commits)?;
        mark.write_slot(1, commits)?;
        Ok(mark)
    }

    pub(super) fn advance_to(&mut self, commits: u64) -> io::Result<()> {
        self.write_slot(commits % 2, commits)
    }

    fn write_slot(&mut self, slot: u64, commits: u64) -> io::Result<()> {
        self.0.seek(SeekFrom::Start(slot * SLOT_BYTES as u64))?;
        self.0.write_all(&encode(commits))?;
        self.0.sync_data()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_torn_slot_leaves_the_commit_before() {
        let folder = tempfile::tempdir().unwrap();
        let mut mark = Mark::open(folder.path(), 6).unwrap();
        mark.advance_to(7).unwrap();
        assert_eq!(Mark::read(folder.path()).unwrap(), 7);

        let path = folder.path().join(MARK_FILE);
        let mut bytes = fs::read(&path).unwrap();
        bytes[SLOT_BYTES + 3] ^= 1;
        fs::write(&path, bytes).unwrap();
        assert_eq!(Mark::read(folder.path()).unwrap(), 6);
    }
}
