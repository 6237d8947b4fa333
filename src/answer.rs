//! What a call has found: as a value, as JSON and as text.

use std::fmt;

use pumpsynth_optimize::{Solution, Status};
use pumpsynth_plant::{Document, json_with_coverage};
use pumpsynth_proto::latest::JobStatus;

use crate::error::Error;
use crate::input::PumpResult;
use crate::sweep::{Point, Sweep};
use crate::text;
use crate::verified::Verified;

/// What a call has found. It displays as the text that the command prints.
pub struct Answer<T> {
    /// The finding itself.
    pub value: T,
    ending: Ending,
    json: String,
    /// The text of a large result takes time and memory, so it is made only when it is asked for.
    describe: Box<dyn Fn(&T) -> String + Send + Sync>,
}

/// How a call that has an [`Answer`] has ended. Each is one of the command line's exit codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The answer is whole.
    Answered,
    /// The answer is no: nothing is stable, a check has failed, or a run has broken a requirement.
    No,
    /// A limit was reached, and the answer is the best so far.
    Stopped,
}

impl<T> Answer<T> {
    /// How the call has ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The document that the command prints with `--json`.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// An answer whose text is at hand.
    pub(crate) fn new(value: T, json: &serde_json::Value, text: String) -> Answer<T> {
        Answer {
            value,
            ending: Ending::Answered,
            json: format!("{json:#}"),
            describe: Box::new(move |_| text.clone()),
        }
    }

    /// The same as the answer to a question of yes or no.
    pub(crate) fn yes_if(self, is_yes: bool) -> Answer<T> {
        let ending = if is_yes { Ending::Answered } else { Ending::No };
        Answer { ending, ..self }
    }
}

impl<T> fmt::Display for Answer<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&(self.describe)(&self.value))
    }
}

impl<T: fmt::Debug> fmt::Debug for Answer<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Answer")
            .field("value", &self.value)
            .field("ending", &self.ending)
            .finish_non_exhaustive()
    }
}

/// The answer in a result document, of whichever kind it is.
pub enum EitherAnswer {
    /// To a pump model.
    Pump(Box<Answer<PumpResult>>),
    /// To a script.
    Script(Box<Answer<Solution>>),
    /// To a sweep.
    Sweep(Box<Answer<Sweep>>),
}

#[doc(hidden)]
impl EitherAnswer {
    /// Reads and verifies a document. `job` supplies the times of the stages.
    pub fn read(json: String, job: Option<JobStatus>) -> Result<EitherAnswer, Error> {
        let verified = Verified::read(&json).map_err(Error::stopped)?;
        // The document may come from an earlier release, or with a verdict that is not ours.
        let json = match &verified {
            Verified::Pump(document, Some(safety)) => json_with_coverage(document, safety),
            _ => json,
        };
        Ok(EitherAnswer::of(verified, json, job))
    }

    /// The same for a document that has been verified, and is at hand with its JSON.
    pub(crate) fn of(verified: Verified, json: String, job: Option<JobStatus>) -> EitherAnswer {
        match verified {
            Verified::Pump(document, safety) => EitherAnswer::Pump(Box::new(Answer {
                ending: ending_of_document(&document),
                value: PumpResult::new("the result", *document),
                json,
                describe: Box::new(move |result| {
                    text::pump_result(&result.document, safety.as_ref(), job.as_ref())
                }),
            })),
            Verified::General(solution) => {
                EitherAnswer::Script(Box::new(script_answer(*solution, json)))
            }
            Verified::Sweep(sweep) => EitherAnswer::Sweep(Box::new(Answer {
                ending: match sweep.points.iter().any(Point::is_unfinished) {
                    true => Ending::Stopped,
                    false => Ending::Answered,
                },
                value: sweep,
                json,
                describe: Box::new(text::sweep::in_full),
            })),
        }
    }

    /// For the answer to a pump model.
    pub(crate) fn into_pump(self) -> Result<Answer<PumpResult>, Error> {
        match self {
            EitherAnswer::Pump(answer) => Ok(*answer),
            _ => Err(Error::stopped("the result has no model")),
        }
    }

    /// For the answer to a sweep.
    pub fn into_sweep(self) -> Result<Answer<Sweep>, Error> {
        match self {
            EitherAnswer::Sweep(answer) => Ok(*answer),
            _ => Err(Error::stopped("the result has no points")),
        }
    }
}

pub(crate) fn script_answer(solution: Solution, json: String) -> Answer<Solution> {
    let is_partial = |answer: &Solution| answer.status == Status::Partial;
    let ending = if solution.answers.iter().any(is_partial) {
        Ending::Stopped
    } else {
        ending_for(solution.status)
    };
    Answer {
        value: solution,
        ending,
        json,
        describe: Box::new(text::solution),
    }
}

fn ending_of_document(document: &Document) -> Ending {
    // A shard has done its part even if none of its cells is stable.
    if document.shard.is_some() {
        Ending::Answered
    } else {
        ending_for(document.status)
    }
}

fn ending_for(status: Status) -> Ending {
    match status {
        Status::Optimal | Status::WithinTolerance | Status::Feasible | Status::Tuned => {
            Ending::Answered
        }
        Status::Infeasible | Status::Unbounded => Ending::No,
        _ => Ending::Stopped,
    }
}
