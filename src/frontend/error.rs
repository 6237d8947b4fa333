//! Why a request cannot be compiled, or its result presented.

use pumpsynth_memory::Exceeded;
use pumpsynth_optimize::{PointError, ProgramError};
use pumpsynth_qe::Stopped;

use super::plans_only::PlansOnly;
use crate::report::ChartError;
use crate::text::Diagnostic;
use crate::verified::VerifyError;

/// It prints as the whole message for the user, causes included.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FrontendError {
    /// A model, a script or a file that a model names has an error.
    #[error("{0}")]
    InFile(Diagnostic),
    /// A command for pump models was given the script of this name.
    #[error("{0} is SMT-LIB, not a pump model; use `optimize` or `qe`")]
    NotAModel(String),
    /// A pump model came with `--at`.
    #[error("--at is for SMT-LIB problems with parameters, not for pump models")]
    PointForModel,
    /// A script came with `--activations` or `--margin`.
    #[error("--activations and --margin are for pump models, not for SMT-LIB problems")]
    OverridesForScript,
    /// A script came with this other flag for pump models.
    #[error("{0} is for pump models, not for SMT-LIB problems")]
    FlagForScript(&'static str),
    /// A model under levels came with a flag that only a plan can use.
    #[error(transparent)]
    PlansOnly(#[from] PlansOnly),
    /// `--at` does not fit the script's parameters, for this reason.
    #[error("--at: {0}")]
    BadPoint(PointError),
    /// A script's `--step` is no positive number.
    #[error("`--step` must be a number greater than zero")]
    BadStep,
    /// A script cannot be made a problem, through no fault of one place in it.
    #[error("{0}")]
    Program(ProgramError),
    /// The budget ended.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// The result document cannot be shown.
    #[error(transparent)]
    Verified(#[from] VerifyError),
    /// The result document cannot be written.
    #[error("{0}")]
    Json(serde_json::Error),
    /// The report cannot be drawn.
    #[error(transparent)]
    Chart(#[from] ChartError),
    /// The report does not fit in the coordinator's memory.
    #[error("drawing the report stopped at {0}; draw it with `pumpsynth report` instead")]
    ReportTooLarge(Exceeded),
}
