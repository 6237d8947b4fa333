//! A pump model's result, as it was saved.

use std::path::{Path, PathBuf};

use pumpsynth_plant::Document;

use super::files::read_text_up_to;
use crate::error::Error;
use crate::notice::Notice;

/// As large as any result that a coordinator hands out.
const MAX_RESULT_BYTES: u64 = 256 << 20;

/// A pump model's result. Anyone may have edited it, so each call that takes one checks it as far
/// as it needs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PumpResult {
    /// The file that messages name, and that no call overwrites. It need not exist.
    pub path: PathBuf,
    /// The model, its controller and all else that was found.
    pub document: Document,
}

impl PumpResult {
    /// A document, as if it had been read from `path`.
    pub fn new(path: impl Into<PathBuf>, document: Document) -> PumpResult {
        PumpResult {
            path: path.into(),
            document,
        }
    }

    /// Reads a result of this or an earlier release from a file, or from standard input for `-`.
    ///
    /// # Errors
    /// [`BadInput`](crate::ErrorKind::BadInput) if it cannot be read, or is not the result of a
    /// pump model.
    pub fn read(
        path: impl AsRef<Path>,
        mut notify: impl FnMut(Notice),
    ) -> Result<PumpResult, Error> {
        let path = path.as_ref();
        let json = read_text_up_to(path, MAX_RESULT_BYTES, &mut notify)?;
        let document = Document::from_json(&json)
            .map_err(|cause| Error::bad_input(format!("{}: {cause}", path.display())))?;
        Ok(PumpResult::new(path, document))
    }
}
