//! Room that is set aside, so that the store can be opened and its jobs deleted when the disk is
//! full.
//!
//! Whatever filled the disk would take any room that was left free. So the reserve is given up only
//! for the length of one write, and what remains of it is taken back at once.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::layout::RESERVE_FILE;

/// A few of sled's segments.
const MOST_BYTES: u64 = 4 << 20;
/// A tiny disk gives no more than this share of itself.
const SHARE_OF_DISK: u64 = 8;

/// The `RESERVE` file of a state folder.
pub(super) struct Reserve {
    folder: PathBuf,
}

/// The disk's free bytes, and how many the reserve should have.
struct Space {
    free: u64,
    wanted: u64,
}

impl Reserve {
    pub(super) fn of(folder: &Path) -> Reserve {
        Reserve {
            folder: folder.to_owned(),
        }
    }

    /// Fills the reserve, and returns whether as much again is free.
    pub(super) fn has_room(&self) -> io::Result<bool> {
        self.top_up().ok();
        let space = self.space()?;
        Ok(space.free >= space.wanted)
    }

    /// Does some writing, with the reserve's room if the disk is short.
    pub(super) fn lend<T>(&self, write: impl FnOnce() -> T) -> T {
        let is_short = self
            .space()
            .is_ok_and(|space| space.free < space.wanted / 2);
        if !is_short {
            return write();
        }
        fs::remove_file(self.folder.join(RESERVE_FILE)).ok();
        let written = write();
        self.top_up().ok();
        written
    }

    fn space(&self) -> io::Result<Space> {
        let disk = fs4::statvfs(&self.folder)?;
        Ok(Space {
            free: disk.available_space(),
            wanted: MOST_BYTES.min(disk.total_space() / SHARE_OF_DISK),
        })
    }

    /// Takes as much of what the reserve lacks as the disk has.
    fn top_up(&self) -> io::Result<()> {
        let space = self.space()?;
        let mut file = File::options()
            .append(true)
            .create(true)
            .open(self.folder.join(RESERVE_FILE))?;
        let lacking = space.wanted.saturating_sub(file.metadata()?.len());
        // Random bytes take their space even on a disk that compresses.
        let mut noise = vec![0; lacking.min(space.free) as usize];
        fastrand::fill(&mut noise);
        file.write_all(&noise)
    }
}
