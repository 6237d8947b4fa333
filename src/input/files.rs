//! Text files, results and logs.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pumpsynth_plant::{DemandLog, Document, LogOptions, Model, decode};

use crate::exit::Failure;
use crate::output;
use crate::text::Diagnostic;

/// Twice this still fits in one message to the coordinator.
pub(super) const MAX_FILE_BYTES: u64 = 7 << 20;
/// As large as any result that a coordinator hands out.
const MAX_RESULT_BYTES: u64 = 256 << 20;
/// How a ZIP archive begins, and so an `.xlsx` or `.ods` workbook.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// How an `.xls` workbook begins.
const XLS_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The text of a file, or of standard input for `-`, in whatever encoding it was saved.
pub(crate) fn read_text(path: &Path) -> Result<String, Failure> {
    read_text_up_to(path, MAX_FILE_BYTES)
}

/// A pump model's result document, not yet verified.
pub(crate) fn read_result(path: &Path) -> Result<Document, Failure> {
    let json = read_text_up_to(path, MAX_RESULT_BYTES)?;
    Document::from_json(&json)
        .map_err(|cause| Failure::bad_input(format!("{}: {cause}", path.display())))
}

/// A log, read as the model's own was unless `options` say otherwise.
pub(crate) fn read_log(
    model: &Model,
    path: &Path,
    options: &LogOptions,
) -> Result<DemandLog, Failure> {
    let file = path.display().to_string();
    let log = model
        .read_log(path, options)
        .map_err(|error| Failure::bad_input(Diagnostic::in_data_file(&error, &file)))?;
    output::warn_all(&log.interpretation().warnings);
    Ok(log)
}

fn read_text_up_to(path: &Path, max_bytes: u64) -> Result<String, Failure> {
    let unreadable = |cause: &dyn Display| {
        Failure::bad_input(format!("cannot read {}: {cause}", path.display()))
    };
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
        output::warn(&format!(
            "{} is not UTF-8, and was read as {encoding}; numbers are not affected",
            path.display()
        ));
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
