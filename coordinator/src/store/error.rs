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
    /// Writing it was cut short, so it may lack any of its jobs.
    #[error(
        "the store in {0} was never finished, as when a backup or a salvage is cut short. It was \
         left untouched; use another backup, or name a new folder to start with no jobs"
    )]
    Unfinished(PathBuf),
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
    Unfinished,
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
            Fault::Unfinished => StoreError::Unfinished(folder),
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
                Fault::Io(as_first_raised(cause))
            }
            sled::Error::Corruption { .. } => Fault::damaged("sled found corrupted data"),
            cause => Fault::Damaged(cause.to_string()),
        }
    }
}

/// sled passes an error on as its debug text, such as `Os { code: 28, kind: StorageFull, .. }`.
/// This gives the system's own error again.
fn as_first_raised(passed_on: io::Error) -> io::Error {
    const DEBUG_FORMS: [&str; 3] = ["Custom {", "Error {", "Kind("];

    let text = passed_on.to_string();
    let code = text
        .split_once("Os { code: ")
        .and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
    match code {
        Some(code) => io::Error::from_raw_os_error(code),
        None if DEBUG_FORMS.iter().any(|form| text.starts_with(form)) => passed_on.kind().into(),
        None => passed_on,
    }
}

impl From<StoreError> for Fault {
    fn from(error: StoreError) -> Fault {
        match error {
            StoreError::Locked(_) => Fault::Locked,
            StoreError::Newer(_, version) => Fault::Newer(version),
            StoreError::Damaged(_, cause) => Fault::Damaged(cause),
            StoreError::Unfinished(_) => Fault::Unfinished,
            StoreError::Io(_, cause) => Fault::Io(cause),
            StoreError::Temporary(folder, cause) => Fault::Temporary(folder, cause),
            StoreError::Occupied(_) => Fault::Io(io::ErrorKind::DirectoryNotEmpty.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_that_sled_has_passed_on_reads_as_it_first_did() {
        let causes: [fn() -> io::Error; 2] = [
            || io::Error::from_raw_os_error(28),
            || io::ErrorKind::WriteZero.into(),
        ];
        for cause in causes {
            let passed_on = sled::Error::Io(cause()).clone().clone();
            assert_eq!(
                Fault::from(passed_on).in_folder("s".as_ref()).to_string(),
                format!("cannot use the store in s: {}", cause())
            );
        }
    }
}
