//! The values in the database: an entry for each key, and one header that sums them up.

use super::error::Fault;
use super::files::{FileName, Files, belongs_in_file};
use super::layout::FORMAT;
use crate::key::Key;

/// The first byte of a value that is a record. Format 1 had no other kind.
const INLINE: u8 = 1;
/// The first byte of a value that is a file's name, and of the header.
const FILED: u8 = 2;

/// What the database holds for a key: the record itself, or the name of its file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Entry {
    Inline(Vec<u8>),
    Filed(FileName),
}

impl Entry {
    /// The entry for a record, after writing its file if it has one. That file is not yet synced.
    pub(super) fn write(
        files: &Files,
        key: &Key,
        record: Vec<u8>,
        commit: u64,
    ) -> Result<Entry, Fault> {
        if !belongs_in_file(key, &record) {
            return Ok(Entry::Inline(record));
        }
        let name = FileName::new(key.clone(), commit, &record);
        files.write(&name, &record)?;
        Ok(Entry::Filed(name))
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        match self {
            Entry::Inline(record) => [&[INLINE], &record[..]].concat(),
            Entry::Filed(name) => [&[FILED], name.to_string().as_bytes()].concat(),
        }
    }

    pub(super) fn decode(key: &Key, value: &[u8]) -> Result<Entry, Fault> {
        let entry = match value {
            [INLINE, record @ ..] => Some(Entry::Inline(record.to_vec())),
            [FILED, name @ ..] => str::from_utf8(name)
                .ok()
                .and_then(FileName::parse)
                .map(Entry::Filed),
            [version, ..] if *version > FORMAT => return Err(Fault::Newer((*version).into())),
            _ => None,
        };
        entry.ok_or_else(|| Fault::Damaged(format!("{key} is unreadable")))
    }

    /// Its share of [`Header::checksum`].
    fn checksum(&self, key: &Key) -> u64 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(key.to_string().as_bytes());
        hasher.update(&self.encode());
        // The high half counts the entries.
        u64::from(hasher.finalize()) + (1 << 32)
    }
}

/// What the database should hold. sled checks each write, but not that it still has them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) commits: u64,
    /// The sum over all entries.
    pub(super) checksum: u64,
}

impl Header {
    /// The header of a database that has no entries after so many commits.
    pub(super) fn of_nothing(commits: u64) -> Header {
        Header {
            commits,
            checksum: 0,
        }
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![FILED];
        bytes.extend(self.commits.to_be_bytes());
        bytes.extend(self.checksum.to_be_bytes());
        bytes
    }

    /// `None` for a database of format 1, whose header says no more than that.
    pub(super) fn decode(value: &[u8]) -> Result<Option<Header>, Fault> {
        match value {
            [INLINE] => Ok(None),
            [version, ..] if *version > FORMAT => Err(Fault::Newer((*version).into())),
            [FILED, numbers @ ..] if let ([commits, checksum], []) = numbers.as_chunks() => {
                Ok(Some(Header {
                    commits: u64::from_be_bytes(*commits),
                    checksum: u64::from_be_bytes(*checksum),
                }))
            }
            _ => Err(Fault::damaged("its first record is unreadable")),
        }
    }

    pub(super) fn add(&mut self, key: &Key, entry: &Entry) {
        self.checksum = self.checksum.wrapping_add(entry.checksum(key));
    }

    pub(super) fn remove(&mut self, key: &Key, entry: &Entry) {
        self.checksum = self.checksum.wrapping_sub(entry.checksum(key));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::JobId;

    #[test]
    fn a_header_is_its_kind_and_two_numbers() {
        let header = Header {
            commits: 3,
            checksum: 0x0105,
        };
        let bytes = [2, 0, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 1, 5];
        assert_eq!(header.encode(), bytes);
        assert_eq!(Header::decode(&bytes).unwrap(), Some(header));
        assert_eq!(Header::decode(&[1]).unwrap(), None);
        assert!(matches!(
            Header::decode(&bytes[..16]),
            Err(Fault::Damaged(_))
        ));
        assert!(matches!(Header::decode(&[9]), Err(Fault::Newer(9))));
    }

    #[test]
    fn the_checksum_counts_the_entries_and_forgets_one_that_is_removed() {
        let key = Key::Job(JobId("a".into()));
        let entry = Entry::Inline(b"record".to_vec());
        let mut header = Header::of_nothing(7);
        header.add(&key, &entry);
        assert_eq!(header.checksum >> 32, 1);
        header.remove(&key, &entry);
        assert_eq!(header, Header::of_nothing(7));
    }
}
