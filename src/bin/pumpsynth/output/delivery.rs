//! Delivering a result document or a text: to a file, to standard output, and as an exit code.

use std::path::{Path, PathBuf};

use pumpsynth::internal::{Destination, EitherAnswer, FinishedJob};
use pumpsynth::{Answer, Error};
use serde_json::json;

use super::streams::{answer, show, wrote};
use crate::cli::OutArgs;
use crate::exit::{Exit, Failure};

/// Where a result goes.
pub(crate) struct Delivery {
    json: bool,
    out: Option<Destination>,
}

impl Delivery {
    /// `inputs` are files that must not be overwritten.
    pub(crate) fn new(json: bool, args: &OutArgs, inputs: &[PathBuf]) -> Result<Delivery, Failure> {
        let out = Destination::if_named(args.out.as_deref(), inputs)?;
        Ok(Delivery { json, out })
    }

    /// Saves and prints an answer.
    pub(crate) fn deliver<T>(&self, answer: &Answer<T>) -> Result<Exit, Failure> {
        // A file that cannot be written does not keep the result from being printed, nor a closed
        // pipe from being saved. So both are tried before either failure counts.
        let saved = match &self.out {
            Some(out) => out.write(|file| writeln!(file, "{}", answer.json())),
            None => Ok(()),
        };
        let shown = show(self.json, answer);
        saved?;
        shown
    }

    /// The same for a remote job's document, which is verified first.
    pub(crate) fn deliver_job(&self, job: FinishedJob) -> Result<Exit, Failure> {
        match EitherAnswer::read(job.document, Some(job.status))? {
            EitherAnswer::Pump(answer) => self.deliver(&answer),
            EitherAnswer::Script(answer) => self.deliver(&answer),
            EitherAnswer::Sweep(answer) => self.deliver(&answer),
        }
    }
}

/// Makes a text, and writes it to `out` or else to standard output. `inputs` are files that must not
/// be overwritten.
pub(crate) fn text_to(
    out: Option<&Path>,
    inputs: &[PathBuf],
    json: bool,
    make: impl FnOnce() -> Result<String, Error>,
) -> Result<Exit, Failure> {
    let Some(out) = out else {
        let text = make()?;
        return answer(json, &json!({ "text": text }), &text);
    };
    let destination = Destination::new(out, inputs)?;
    let text = make()?;
    destination.write(|file| file.write_all(text.as_bytes()))?;
    wrote(json, out)
}
