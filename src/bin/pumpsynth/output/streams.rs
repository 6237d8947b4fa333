//! Standard output and standard error.

use std::io::{self, Write};
use std::path::Path;

use pumpsynth::Answer;
use pumpsynth::internal::escaped;

use crate::exit::{Exit, Failure};

/// Writes a result, and a line break, to standard output.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    let written = writeln!(out, "{}", text.trim_end_matches('\n')).and_then(|()| out.flush());
    written.map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::stopped(format!("cannot write to standard output: {cause}")),
    })
}

/// Prints an answer in the form asked for: `document` if `json` is set, and else `text`.
pub(crate) fn answer(
    json: bool,
    document: &serde_json::Value,
    text: &str,
) -> Result<Exit, Failure> {
    if json {
        print(&format!("{document:#}"))?;
    } else {
        print(text)?;
    }
    Ok(Exit::Answered)
}

/// The same for an answer of the library.
pub(crate) fn show<T>(json: bool, answer: &Answer<T>) -> Result<Exit, Failure> {
    if json {
        print(answer.json())?;
    } else {
        print(&answer.to_string())?;
    }
    Ok(answer.ending().into())
}

/// Answers for a command whose whole result is a file.
pub(super) fn wrote(json: bool, path: &Path) -> Result<Exit, Failure> {
    let path = path.display().to_string();
    if json {
        return answer(json, &serde_json::json!({ "wrote": path }), "");
    }
    tell("wrote", &path);
    Ok(Exit::Answered)
}

/// Writes a message to standard error, where it cannot drive the terminal.
pub(crate) fn tell(kind: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(escaped).collect();
    writeln!(io::stderr(), "{kind}: {}", lines.join("\n")).ok();
}

pub(crate) fn warn(warning: &str) {
    tell("warning", warning);
}

pub(crate) fn warn_all(warnings: &[String]) {
    for warning in warnings {
        warn(warning);
    }
}

/// Says why a command has failed, and returns its exit code. A closed pipe ends it in silence.
pub(crate) fn tell_failure(failure: Failure) -> Exit {
    match failure {
        Failure::Error(error) => {
            tell("error", &error.to_string());
            error.kind().into()
        }
        Failure::ClosedPipe => Exit::ClosedPipe,
    }
}
