//! Why a store cannot be used.

use std::io;
use std::path::{Path, PathBuf};

use super::layout::FORMAT;

/// Why a store cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// Another process has it open.
    #[error(
        "the store in {0} is locked: another pumpsynth is using it. Stop that one, or \
         choose another --state"
    )]
    Locked(PathBuf),
    /// A later release wrote it.
    #[error(
        "the store in {0} has format {1}, which is newer than this pumpsynth reads ({FORMAT}). \
         It was left untouched; upgrade to open it"
    )]
    Newer(PathBuf, u64),
    /// It cannot be read back.
    #[error(
        "the store in {0} is damaged ({1}). It was left untouched; restore a backup, or copy out \
         what is whole with `pumpsynth salvage --state {0} --to NEW`"
    )]
    Damaged(PathBuf, String),
    /// The file system refused.
    #[error("cannot use the store in {0}: {1}")]
    Io(PathBuf, io::Error),
    /// The store is checked on a copy, and this temporary folder cannot take one.
    #[error(
        "cannot use the temporary folder {0}: {1}. The store is checked on a copy there, and is \
         not at fault; free some space in that folder, or set TMPDIR to another"
    )]
    Temporary(PathBuf, io::Error),
    /// A new store was to be made in a folder that holds something.
    #[error("{0} is not empty, and was left as it is; name a new folder")]
    Occupied(PathBuf),
}

/// A [`StoreError`] that does not yet name its store.
#[derive(Debug)]
pub(crate) enum Fault {
    Locked,
    Newer(u64),
    Damaged(String),
    Io(io::Error),
    Temporary(PathBuf, io::Error),
}

impl Fault {
    pub(super) fn damaged(cause: impl Into<String>) -> Fault {
        Fault::Damaged(cause.into())
    }

    pub(super) fn in_folder(self, folder: &Path) -> StoreError {
        let folder = folder.to_owned();
        match self {
            Fault::Locked => StoreError::Locked(folder),
            Fault::Newer(version) => StoreError::Newer(folder, version),
            Fault::Damaged(cause) => StoreError::Damaged(folder, cause),
            Fault::Io(cause) => StoreError::Io(folder, cause),
            Fault::Temporary(temporary, cause) => StoreError::Temporary(temporary, cause),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(cause: io::Error) -> Fault {
        Fault::Io(cause)
    }
}

impl From<sled::Error> for Fault {
    fn from(cause: sled::Error) -> Fault {
        match cause {
            sled::Error::Io(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => {
                Fault::Io(cause)
            }
            sled::Error::Corruption { .. } => Fault::damaged("sled found corrupted data"),
            cause => Fault::Damaged(cause.to_string()),
        }
    }
}

impl From<StoreError> for Fault {
    fn from(error: StoreError) -> Fault {
        match error {
            StoreError::Locked(_) => Fault::Locked,
            StoreError::Newer(_, version) => Fault::Newer(version),
            StoreError::Damaged(_, cause) => Fault::Damaged(cause),
            StoreError::Io(_, cause) => Fault::Io(cause),
            StoreError::Temporary(folder, cause) => Fault::Temporary(folder, cause),
            StoreError::Occupied(_) => Fault::Io(io::ErrorKind::DirectoryNotEmpty.into()),
        }
    }
}
