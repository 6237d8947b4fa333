//! Delivering a result document: to a file, to standard output, and as an exit code.

use std::path::PathBuf;

use pumpsynth_proto::latest::JobStatus;

use super::destination::Destination;
use super::streams::print;
use crate::answer::Answer;
use crate::cli::OutArgs;
use crate::exit::{Exit, Failure};
use crate::text;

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

    /// Verifies a document, then saves and prints it. `job` supplies the times of the stages.
    pub(crate) fn deliver(&self, document: &str, job: Option<&JobStatus>) -> Result<Exit, Failure> {
        let answer = Answer::read(document).map_err(Failure::stopped)?;
        // The document may come from an earlier release, or with a verdict that is not ours.
        let document = match &answer {
            Answer::Pump(document, Some(safety)) => &document.to_json_with(safety),
            _ => document,
        };
        self.deliver_answer(&answer, document, job)
    }

    /// The same for an answer that is at hand with its JSON.
    pub(crate) fn deliver_answer(
        &self,
        answer: &Answer,
        document: &str,
        job: Option<&JobStatus>,
    ) -> Result<Exit, Failure> {
        // A file that cannot be written does not keep the result from being printed, nor a closed
        // pipe from being saved. So both are tried before either failure counts.
        let saved = match &self.out {
            Some(out) => out.write(|file| writeln!(file, "{document}")),
            None => Ok(()),
        };
        let printed = if self.json {
            print(document)
        } else {
            print(&text::answer(answer, job))
        };
        saved?;
        printed?;
        Ok(answer.exit())
    }
}
