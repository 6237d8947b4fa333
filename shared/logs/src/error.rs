//! Why a file cannot be read, and where.

use std::ops::Range;

const MAX_QUOTED_CHARS: usize = 60;
const MAX_LISTED: usize = 12;

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// The cause, and what to do about it.
    pub message: String,
    /// The line to blame, if there is one.
    pub line: Option<Line>,
    /// Whether the cause is that the file has no column or sheet of the name asked for.
    pub lacks_name: bool,
}

/// A line of a file, or a row of a sheet.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// As an editor or a spreadsheet numbers it.
    pub number: usize,
    /// What it says.
    pub text: String,
    /// Its bytes in the file's text.
    pub span: Range<usize>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error {
            message: message.into(),
            line: None,
            lacks_name: false,
        }
    }

    pub(crate) fn for_lack_of_name(self) -> Error {
        Error {
            lacks_name: true,
            ..self
        }
    }
}

impl Line {
    pub(crate) fn error(&self, cause: impl AsRef<str>) -> Error {
        Error {
            line: Some(self.clone()),
            ..Error::new(format!("row {}: {}", self.number, cause.as_ref()))
        }
    }
}

/// A cell's text for a message.
pub(crate) fn quoted(cell: &str) -> String {
    format!(
        "{:?}",
        cell.chars().take(MAX_QUOTED_CHARS).collect::<String>()
    )
}

/// Names for a message, as in `"a", "b" and "c"`.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<String> = names.into_iter().map(quoted).collect();
    if names.len() > MAX_LISTED + 1 {
        let others = names.split_off(MAX_LISTED).len();
        names.push(format!("{others} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// As in "1 row" or "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
