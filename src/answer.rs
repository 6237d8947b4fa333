//! Delivering a result document: to a file, to standard output, and as an exit code.

use std::path::PathBuf;

use pumpsynth_optimize::{Solution, Status};
use pumpsynth_plant::{Controller, Document, Uncovered};
use pumpsynth_proto::v1::JobStatus;
use pumpsynth_qe::Budget;
use serde::de::IgnoredAny;

use crate::cli::OutArgs;
use crate::destination::Destination;
use crate::exit::{Exit, Failure};
use crate::output;
use crate::{report, text};

/// Whether a controller is proved safe under the errors that its model states.
pub(crate) type Coverage = Result<(), Box<Uncovered>>;

/// Either kind of result document.
pub(crate) enum Answer {
    /// With the coverage of its controller, if it has one.
    Pump(Box<Document>, Option<Coverage>),
    General(Box<Solution>),
}

/// No controller reaches a user without passing the independent check, nor without its coverage.
pub(crate) fn verified(document: &Document) -> Result<Option<Coverage>, String> {
    let Some(controller) = Controller::of(document) else {
        return Ok(None);
    };
    let withheld =
        |violation| format!("the controller fails verification, so it is withheld. {violation}");
    controller.verify().map_err(withheld)?;
    Ok(Some(controller.covers_errors()))
}

impl Answer {
    pub(crate) fn read(json: &str) -> Result<Answer, String> {
        #[derive(serde::Deserialize)]
        struct Header {
            model: Option<IgnoredAny>,
        }
        let unreadable = |cause: serde_json::Error| format!("not a result document: {cause}");
        if serde_json::from_str::<Header>(json)
            .map_err(unreadable)?
            .model
            .is_none()
        {
            return serde_json::from_str(json)
                .map(Answer::General)
                .map_err(unreadable);
        }
        let document = Document::from_json(json).map_err(|cause| cause.to_string())?;
        verified(&document).map(|coverage| Answer::Pump(Box::new(document), coverage))
    }

    pub(crate) fn page(&self, budget: &Budget) -> Result<String, String> {
        match self {
            Answer::Pump(document, coverage) => report::page(document, coverage.as_ref(), budget),
            Answer::General(solution) => Ok(report::plain_page(&text::solution(solution))),
        }
    }

    fn text(&self, job: Option<&JobStatus>) -> String {
        match self {
            Answer::Pump(document, coverage) => {
                text::result(document, coverage.as_ref())
                    + &job.map(text::stage_times).unwrap_or_default()
            }
            Answer::General(solution) => text::solution(solution),
        }
    }

    fn exit(&self) -> Exit {
        let status = match self {
            Answer::Pump(document, _) if document.shard.is_some() => return Exit::Answered,
            Answer::Pump(document, _) => document.status,
            Answer::General(solution)
                if solution
                    .answers
                    .iter()
                    .any(|each| each.status == Status::Partial) =>
            {
                Status::Partial
            }
            Answer::General(solution) => solution.status,
        };
        match status {
            Status::Optimal | Status::WithinTolerance | Status::Feasible => Exit::Answered,
            Status::Infeasible | Status::Unbounded => Exit::No,
            _ => Exit::Stopped,
        }
    }
}

/// Where a result goes.
pub(crate) struct Delivery {
    json: bool,
    out: Option<Destination>,
}

impl Delivery {
    /// `inputs` are files that must not be overwritten.
    pub(crate) fn new(json: bool, args: &OutArgs, inputs: &[PathBuf]) -> Result<Delivery, Failure> {
        Ok(Delivery {
            json,
            out: args
                .out
                .as_deref()
                .map(|path| Destination::new(path, inputs))
                .transpose()?,
        })
    }

    /// `job` supplies the times of the stages. A file that cannot be written does not keep the
    /// result from being printed, nor a closed pipe from being saved.
    pub(crate) fn deliver(&self, document: &str, job: Option<&JobStatus>) -> Result<Exit, Failure> {
        let answer = Answer::read(document).map_err(Failure::stopped)?;
        // The document may come from an earlier release, or with a verdict that is not ours.
        let document = match &answer {
            Answer::Pump(document, Some(coverage)) => &document.to_json_with(coverage),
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
        let saved = self
            .out
            .iter()
            .try_for_each(|out| out.write(|file| writeln!(file, "{document}")));
        let printed = if self.json {
            output::print(document)
        } else {
            output::print(&answer.text(job))
        };
        saved.and(printed).map(|()| answer.exit())
    }
}
