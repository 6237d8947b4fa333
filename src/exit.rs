//! How a command ends.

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

impl Exit {
    /// For a command that has printed its answer to a question of yes or no.
    pub(crate) fn yes_if(is_yes: bool) -> Exit {
        if is_yes { Exit::Answered } else { Exit::No }
    }
}

/// A command that has no answer to print.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) exit: Exit,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn no(message: impl ToString) -> Failure {
        Failure {
            exit: Exit::No,
            message: message.to_string(),
        }
    }

    pub(crate) fn bad_input(message: impl ToString) -> Failure {
        Failure {
            exit: Exit::BadInput,
            message: message.to_string(),
        }
    }

    pub(crate) fn stopped(message: impl ToString) -> Failure {
        Failure {
            exit: Exit::Stopped,
            message: message.to_string(),
        }
    }
}

/// An error followed by its causes, without repeats.
pub(crate) fn with_causes(error: &(dyn std::error::Error + 'static)) -> String {
    let mut parts: Vec<String> = std::iter::successors(Some(error), |error| error.source())
        .map(ToString::to_string)
        .collect();
    parts.dedup();
    parts.join(": ")
}
