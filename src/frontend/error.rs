//! Why a request cannot be compiled, or its result presented.

use std::fmt;

use pumpsynth_memory::Exceeded;
use pumpsynth_optimize::ProgramError;
use pumpsynth_qe::Stopped;

use crate::answer::AnswerError;
use crate::report::ChartError;
use crate::text::Diagnostic;

/// It prints as the whole message for the user, causes included.
#[derive(Debug)]
pub(crate) enum FrontendError {
    /// A model, a script or a file that a model names has an error.
    InFile(Diagnostic),
    /// A command for pump models was given the script of this name.
    NotAModel(String),
    /// A pump model came with `--at`.
    PointForModel,
    /// A script came with `--activations` or `--margin`.
    OverridesForScript,
    /// A script came with this other flag for pump models.
    FlagForScript(&'static str),
    /// `--at` does not fit the script's parameters, for this reason.
    BadPoint(String),
    /// A script's `--step` is no positive number.
    BadStep,
    /// A script cannot be made a problem, through no fault of one place in it.
    Program(ProgramError),
    /// The budget ended.
    Stopped(Stopped),
    /// The result document cannot be shown.
    Answer(AnswerError),
    /// The result document cannot be written.
    Json(serde_json::Error),
    /// The report cannot be drawn.
    Chart(ChartError),
    /// The report does not fit in the coordinator's memory.
    ReportTooLarge(Exceeded),
}

impl fmt::Display for FrontendError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InFile(diagnostic) => write!(out, "{diagnostic}"),
            Self::NotAModel(file) => write!(
                out,
                "{file} is SMT-LIB, not a pump model; use `optimize` or `qe`"
            ),
            Self::PointForModel => {
                out.write_str("--at is for SMT-LIB problems with parameters, not for pump models")
            }
            Self::OverridesForScript => out.write_str(
                "--activations and --margin are for pump models, not for SMT-LIB problems",
            ),
            Self::FlagForScript(flag) => {
                write!(out, "{flag} is for pump models, not for SMT-LIB problems")
            }
            Self::BadPoint(cause) => write!(out, "--at: {cause}"),
            Self::BadStep => out.write_str("`--step` must be a number greater than zero"),
            Self::Program(cause) => write!(out, "{cause}"),
            Self::Stopped(cause) => write!(out, "{cause}"),
            Self::Answer(cause) => write!(out, "{cause}"),
            Self::Json(cause) => write!(out, "{cause}"),
            Self::Chart(cause) => write!(out, "{cause}"),
            Self::ReportTooLarge(limit) => write!(
                out,
                "drawing the report stopped at {limit}; draw it with `pumpsynth report` instead"
            ),
        }
    }
}

impl std::error::Error for FrontendError {}

impl From<Stopped> for FrontendError {
    fn from(cause: Stopped) -> FrontendError {
        FrontendError::Stopped(cause)
    }
}

impl From<AnswerError> for FrontendError {
    fn from(cause: AnswerError) -> FrontendError {
        FrontendError::Answer(cause)
    }
}

impl From<ChartError> for FrontendError {
    fn from(cause: ChartError) -> FrontendError {
        FrontendError::Chart(cause)
    }
}
