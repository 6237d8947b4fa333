//! A backup: every record as it was at one commit, as a stream of bytes.
//!
//! Each record is its key and then its bytes, both after their length in eight bytes. An empty key
//! ends the stream, with the checksum of all before it as its bytes.

use std::io::{self, Read, Write};
use std::path::Path;

use crc32fast::Hasher;

use super::create::create;
use super::disk::Disk;
use super::error::{Fault, StoreError};
use super::records::Store;
use crate::key::Key;

fn write_record(
    out: &mut impl Write,
    hasher: &mut Hasher,
    key: &str,
    record: &[u8],
) -> io::Result<()> {
    for part in [key.as_bytes(), record] {
        hasher.update(part);
        out.write_all(&(part.len() as u64).to_be_bytes())?;
        out.write_all(part)?;
    }
    Ok(())
}

impl Store {
    /// Writes a backup. Commits wait only while the keys are listed.
    pub(crate) fn back_up(&self, out: &mut impl Write) -> Result<(), StoreError> {
        let written = match self {
            Store::Disk(disk) => back_up(disk, out),
            _ => Err(io::Error::other("this coordinator keeps no store").into()),
        };
        written.map_err(|fault| self.error(fault))
    }
}

fn back_up(disk: &Disk, out: &mut impl Write) -> Result<(), Fault> {
    let (_pin, entries) = disk.pin_entries()?;
    let mut hasher = Hasher::new();
    for (key, entry) in entries {
        write_record(out, &mut hasher, &key.to_string(), &disk.record(entry)?)?;
    }
    let checksum = hasher.finalize().to_be_bytes();
    write_record(out, &mut Hasher::new(), "", &checksum)?;
    Ok(out.flush()?)
}

/// Reads a key or a record. Memory grows with the bytes that come, whatever length is claimed.
fn read_part(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; 8];
    stream.read_exact(&mut length)?;
    let length = u64::from_be_bytes(length);
    let mut part = Vec::new();
    stream.take(length).read_to_end(&mut part)?;
    if part.len() as u64 == length {
        Ok(part)
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}

/// The next record, or `None` at the end of a stream that is whole.
fn read_record(stream: &mut impl Read, hasher: &mut Hasher) -> io::Result<Option<(Key, Vec<u8>)>> {
    let name = read_part(stream)?;
    let record = read_part(stream)?;
    if name.is_empty() {
        let is_whole = record == hasher.clone().finalize().to_be_bytes();
        return if is_whole {
            Ok(None)
        } else {
            Err(io::Error::other("the backup fails its checksum"))
        };
    }
    hasher.update(&name);
    hasher.update(&record);
    let key = str::from_utf8(&name).ok().and_then(Key::parse);
    let key = key.ok_or_else(|| {
        io::Error::other("the backup has a record that this release does not know")
    })?;
    Ok(Some((key, record)))
}

/// Makes a store in a new folder from the stream of the `Backup` call, and returns how many jobs it
/// has. If the stream is cut short, or the process is killed, no store is left.
///
/// # Errors
/// [`StoreError::Occupied`] if the folder holds something, and [`StoreError::Io`] if the stream or
/// the disk fails.
pub fn unpack_backup(mut stream: impl Read, folder: &Path) -> Result<usize, StoreError> {
    let mut hasher = Hasher::new();
    let mut jobs = 0;
    let records = std::iter::from_fn(|| {
        let record = read_record(&mut stream, &mut hasher);
        jobs += usize::from(matches!(record, Ok(Some((Key::Job(_), _)))));
        record.map_err(Fault::Io).transpose()
    });
    create(folder, records.fuse())?;
    Ok(jobs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::JobId;

    #[test]
    fn a_backup_unpacks_to_the_same_records_and_one_cut_short_leaves_nothing() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = |name: &str| temporary.path().join(name);
        let in_database = Key::Job(JobId("a".into()));
        let in_file = Key::Request(JobId("a".into()));
        let store = Store::open(&folder("state"), |_| Ok(())).unwrap();
        store
            .commit([(in_file.clone(), Some(b"first".to_vec()))])
            .unwrap();
        let changes = [
            (in_database, Some(vec![])),
            (in_file.clone(), Some(b"second".to_vec())),
        ];
        store.commit(changes).unwrap();
        let mut backup = Vec::new();
        store.back_up(&mut backup).unwrap();

        assert_eq!(unpack_backup(&backup[..], &folder("copy")).unwrap(), 1);
        let copy = Store::open(&folder("copy"), |_| Ok(())).unwrap();
        assert_eq!(copy.keys().unwrap(), store.keys().unwrap());
        assert_eq!(copy.get(&in_file).unwrap().unwrap(), b"second");

        backup.pop();
        assert!(unpack_backup(&backup[..], &folder("short")).is_err());
        assert!(!folder("short").exists());
    }
}
