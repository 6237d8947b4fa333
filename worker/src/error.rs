//! Why a worker gives up, and why a unit has no result.

use pumpsynth_optimize::GridError;
use pumpsynth_proto::{Malformed, ReadError};
use pumpsynth_qe::{NumberError, Stopped};
use tokio::task::JoinError;
use tonic::Status;

/// The coordinator turned the worker away for a reason that waiting will not mend: a wrong token,
/// or an incompatible version.
#[derive(Debug, Clone, thiserror::Error)]
#[error("the coordinator refused this worker: {0}")]
pub struct Refused(pub(crate) String);

/// Why a unit has no result. All but [`UnitError::Stopped`] are reported as the unit's failure.
#[derive(Debug, thiserror::Error)]
pub(crate) enum UnitError {
    /// Its budget has ended.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// The coordinator would not send a record.
    #[error("{}", status.message())]
    Fetch { status: Status },
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error(transparent)]
    Grid(#[from] GridError),
    #[error(transparent)]
    Panicked(#[from] JoinError),
    #[error("the unit is of an unknown kind")]
    UnknownKind,
    #[error("no such share")]
    NoSuchShare,
    #[error("the problem has no such chain")]
    NoSuchChain,
    #[error("no cell is stable")]
    NoStableCell,
}

impl From<ReadError> for UnitError {
    fn from(error: ReadError) -> UnitError {
        match error {
            ReadError::Malformed(cause) => cause.into(),
            ReadError::Stopped(stopped) => stopped.into(),
        }
    }
}
