//! How a command ends.

use pumpsynth::{Ending, Error, ErrorKind};

/// The exit codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exit {
    Answered = 0,
    /// Nothing is stable, or a check failed.
    No = 1,
    /// A file or a flag cannot be used.
    BadInput = 2,
    /// A limit, a cancelled job, no coordinator.
    Stopped = 3,
    /// What a shell reports for a tool that a closed pipe has ended.
    ClosedPipe = 141,
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Exit {
        match ending {
            Ending::Answered => Exit::Answered,
            Ending::No => Exit::No,
            _ => Exit::Stopped,
        }
    }
}

impl From<ErrorKind> for Exit {
    fn from(kind: ErrorKind) -> Exit {
        match kind {
            ErrorKind::No => Exit::No,
            ErrorKind::BadInput => Exit::BadInput,
            _ => Exit::Stopped,
        }
    }
}

/// A command that has no answer to print.
#[derive(Debug)]
pub(crate) enum Failure {
    Error(Error),
    /// Nobody reads standard output any more.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

impl Failure {
    pub(crate) fn bad_input(message: impl ToString) -> Failure {
        Error::bad_input(message).into()
    }

    pub(crate) fn stopped(message: impl ToString) -> Failure {
        Error::stopped(message).into()
    }
}
