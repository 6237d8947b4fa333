//! Room that is set aside, so that jobs can still be deleted when the disk is full.
//!
//! While the reserve is held there is room to work. When the disk gets short it is given up, and no more work is
//! taken until there is room for it twice over.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const RESERVE_FILE: &str = "RESERVE";
/// A few of sled's segments.
const MOST_BYTES: u64 = 4 << 20;
/// A tiny disk gives no more than this share of itself.
const SHARE_OF_DISK: u64 = 8;

pub(super) struct Reserve {
    folder: PathBuf,
}

impl Reserve {
    pub(super) fn of(folder: &Path) -> Reserve {
        Reserve { folder: folder.to_owned() }
    }

    /// Takes the reserve or gives it up, as the free space requires. Returns whether it is held.
    pub(super) fn adjust(&self) -> io::Result<bool> {
        let space = fs4::statvfs(&self.folder)?;
        let bytes = MOST_BYTES.min(space.total_space() / SHARE_OF_DISK);
        let path = self.folder.join(RESERVE_FILE);
        let has_room = match path.exists() {
            true => space.available_space() >= bytes / 2,
            false => space.available_space() >= 2 * bytes && fill(&path, bytes).is_ok(),
        };
        if !has_room {
            self.release();
        }
        Ok(has_room)
    }

    pub(super) fn release(&self) {
        fs::remove_file(self.folder.join(RESERVE_FILE)).ok();
    }
}

/// Random bytes take their space even on a disk that compresses.
fn fill(path: &Path, bytes: u64) -> io::Result<()> {
    let mut noise = vec![0; bytes as usize];
    fastrand::fill(&mut noise);
    File::create(path)?.write_all(&noise)
}
