//! Why a call has no answer.

/// Why a call has no answer. It prints as the whole message for a person, with the file and the
/// line if one is at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What kind of [`Error`] it is. Each is one of the command line's exit codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// What was asked for does not exist: there is no controller, or it fails its check.
    No,
    /// A file or an option cannot be used.
    BadInput,
    /// The work stopped short: at a limit, or because a file or a store could not be written.
    Stopped,
}

impl Error {
    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn no(message: impl ToString) -> Error {
        Error::new(ErrorKind::No, message)
    }

    #[doc(hidden)]
    pub fn bad_input(message: impl ToString) -> Error {
        Error::new(ErrorKind::BadInput, message)
    }

    #[doc(hidden)]
    pub fn stopped(message: impl ToString) -> Error {
        Error::new(ErrorKind::Stopped, message)
    }

    fn new(kind: ErrorKind, message: impl ToString) -> Error {
        let message = message.to_string();
        Error { kind, message }
    }
}

/// An error followed by its causes, without repeats.
pub fn with_causes(error: &(dyn std::error::Error + 'static)) -> String {
    let mut parts: Vec<String> = std::iter::successors(Some(error), |error| error.source())
        .map(ToString::to_string)
        .collect();
    parts.dedup();
    parts.join(": ")
}
