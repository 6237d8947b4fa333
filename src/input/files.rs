//! Text files and logs.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pumpsynth_plant::{DemandLog, LogOptions, Model, decode};

use crate::error::Error;
use crate::notice::{Notice, Notify, warn_all};
use crate::text::Diagnostic;

/// Twice this still fits in one message to the coordinator.
pub(super) const MAX_FILE_BYTES: u64 = 7 << 20;
/// How a ZIP archive begins, and so an `.xlsx` or `.ods` workbook.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How an `.xls` workbook begins.
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The text of a model or of a script.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Input {
    /// The file that messages name. The paths in a model lead from its folder. It need not exist.
    pub path: PathBuf,
    /// The text.
    pub text: String,
}

impl Input {
    /// A text, as if it had been read from `path`.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Input {
        Input {
            path: path.into(),
            text: text.into(),
        }
    }

    /// Reads a file, or standard input for `-`, in whatever encoding it was saved.
    ///
    /// # Errors
    /// [`BadInput`](crate::ErrorKind::BadInput) if it cannot be read, is a workbook, or is larger
    /// than 7 MiB.
    pub fn read(path: impl AsRef<Path>, mut notify: impl FnMut(Notice)) -> Result<Input, Error> {
        let path = path.as_ref();
        let text = read_text_up_to(path, MAX_FILE_BYTES, &mut notify)?;
        Ok(Input::new(path, text))
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The folder from which a model's paths lead.
    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

/// A log, read as the model's own was unless `options` say otherwise.
pub(crate) fn read_log(
    model: &Model,
    path: &Path,
    options: &LogOptions,
    notify: Notify<'_>,
) -> Result<DemandLog, Error> {
    let file = path.display().to_string();
    let log = model
        .read_log(path, options)
        .map_err(|error| Error::bad_input(Diagnostic::in_data_file(&error, &file)))?;
    warn_all(&log.interpretation().warnings, notify);
    Ok(log)
}

pub(super) fn read_text_up_to(
    path: &Path,
    max_bytes: u64,
    notify: Notify<'_>,
) -> Result<String, Error> {
    let unreadable =
        |cause: &dyn Display| Error::bad_input(format!("cannot read {}: {cause}", path.display()));
    // One byte more than is allowed shows that the file is too large.
    let bytes = first_bytes(path, max_bytes + 1).map_err(|cause| unreadable(&cause))?;
    if bytes.len() as u64 > max_bytes {
        let cause = format!("it is larger than the limit of {} MiB", max_bytes >> 20);
        return Err(unreadable(&cause));
    }
    if bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(XLS_SIGNATURE) {
        let cause = "it is a workbook or an archive, not text; save the sheet as CSV";
        return Err(unreadable(&cause));
    }
    let (text, guessed_encoding) = decode(&bytes);
    if let Some(encoding) = guessed_encoding {
        notify(Notice::Warning(format!(
            "{} is not UTF-8, and was read as {encoding}; numbers are not affected",
            path.display()
        )));
    }
    Ok(text)
}

fn first_bytes(path: &Path, count: u64) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}
