//! Records that have a file each. A file is written once, and its name says what it holds.
//!
//! sled puts a page of over 128 KB in a blob, which it never syncs, and removes the page's last
//! blob all the same. With only small records in sled, no page is that large. A file also frees its
//! space as soon as it is deleted, and outlives damage to sled.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use prost::Message;
use pumpsynth_proto::latest::JobRecord;

use super::error::Fault;
use super::layout::{FILES, names_in, sync_folder};
use crate::key::Key;

/// A page of sled has at most about twenty records.
const LARGEST_IN_SLED: usize = 4096;

/// Whether a record has a file. All that a job needs once it has ended has one, so that it can be
/// salvaged.
pub(super) fn belongs_in_file(key: &Key, record: &[u8]) -> bool {
    match key {
        _ if record.len() > LARGEST_IN_SLED => true,
        Key::Request(_) | Key::Result(_) | Key::Problem(_) => true,
        Key::Job(_) => JobRecord::decode(record).is_ok_and(|job| job.ended_unix_millis > 0),
        _ => false,
    }
}

/// A name like `pieces.ab12.3.40.0badf00d`: the key, the commit, and the record's checksum.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileName {
    pub(super) key: Key,
    /// The commit that wrote it.
    pub(super) commit: u64,
    checksum: u32,
}

impl FileName {
    pub(super) fn new(key: Key, commit: u64, record: &[u8]) -> FileName {
        FileName {
            key,
            commit,
            checksum: crc32fast::hash(record),
        }
    }

    pub(super) fn parse(name: &str) -> Option<FileName> {
        let (rest, checksum) = name.rsplit_once('.')?;
        let (key, commit) = rest.rsplit_once('.')?;
        Some(FileName {
            key: Key::parse(&key.replace('.', "/"))?,
            commit: commit.parse().ok()?,
            checksum: u32::from_str_radix(checksum, 16).ok()?,
        })
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = self.key.to_string().replace('/', ".");
        write!(out, "{key}.{}.{:08x}", self.commit, self.checksum)
    }
}

/// A store's folder of files.
pub(super) struct Files {
    pub(super) folder: PathBuf,
}

impl Files {
    pub(super) fn of(store: &Path) -> Files {
        Files {
            folder: store.join(FILES),
        }
    }

    fn path(&self, name: &FileName) -> PathBuf {
        self.folder.join(name.to_string())
    }

    /// The files that have a record's name.
    pub(super) fn list(&self) -> io::Result<Vec<FileName>> {
        let names = names_in(&self.folder)?;
        let parsed = names.iter().filter_map(|name| FileName::parse(name));
        Ok(parsed.collect())
    }

    pub(super) fn read(&self, name: &FileName) -> Result<Vec<u8>, Fault> {
        match fs::read(self.path(name)) {
            Ok(record) if crc32fast::hash(&record) == name.checksum => Ok(record),
            Ok(_) => Err(Fault::Damaged(format!("{FILES}/{name} fails its checksum"))),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Err(Fault::Damaged(format!("{FILES}/{name} is gone")))
            }
            Err(cause) => Err(cause.into()),
        }
    }

    /// Writes a file, which is not durable until it has been [synced](Files::sync).
    pub(super) fn write(&self, name: &FileName, record: &[u8]) -> io::Result<()> {
        let written = File::create(self.path(name)).and_then(|mut file| file.write_all(record));
        written.inspect_err(|_| self.remove(name))
    }

    /// Makes some files, and their names, durable.
    pub(super) fn sync(&self, names: &[FileName]) -> io::Result<()> {
        for name in names {
            File::options()
                .write(true)
                .open(self.path(name))?
                .sync_data()?;
        }
        if names.is_empty() {
            Ok(())
        } else {
            sync_folder(&self.folder)
        }
    }

    /// A file that stays behind does no harm, and goes when the store is next opened.
    pub(super) fn remove(&self, name: &FileName) {
        fs::remove_file(self.path(name)).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::ProblemId;

    #[test]
    fn a_name_reads_back_and_cannot_leave_the_folder() {
        let name = FileName::new(Key::Pieces(ProblemId("ab12".into()), 3), 40, b"record");
        assert!(name.to_string().starts_with("pieces.ab12.3.40."));
        assert_eq!(FileName::parse(&name.to_string()), Some(name));
        assert_eq!(FileName::parse("job/a\\b.1.00000000"), None);
    }
}
