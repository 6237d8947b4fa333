//! Why a file cannot be read, and where.

use std::fmt::Display;
use std::ops::Range;

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// The cause, and what to do about it.
    pub message: String,
    /// The line to blame, if there is one.
    pub line: Option<FileLine>,
    /// Whether the cause is that the file has no column or sheet of the name asked for.
    pub lacks_name: bool,
}

/// A line of a file, or a row of a sheet.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileLine {
    /// As an editor or a spreadsheet numbers it.
    pub number: usize,
    /// What it says.
    pub text: String,
    /// Its bytes in the file's text.
    pub span: Range<usize>,
}

impl Error {
    /// An error of the file as a whole. [`FileLine::error`] blames one line.
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error {
            message: message.into(),
            line: None,
            lacks_name: false,
        }
    }

    /// The system's own words for why a file cannot be opened or read.
    pub(crate) fn from_io(cause: std::io::Error) -> Error {
        Error::new(cause.to_string())
    }

    /// Sets [`Error::lacks_name`].
    pub(crate) fn for_lack_of_name(self) -> Error {
        Error {
            lacks_name: true,
            ..self
        }
    }
}

impl FileLine {
    /// An error that blames this line, and begins with its number.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error {
            message: format!("row {}: {cause}", self.number),
            line: Some(self.clone()),
            lacks_name: false,
        }
    }
}
