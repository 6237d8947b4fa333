//! What can go wrong in the work that the coordinator does itself. Each error prints as the message
//! that the job's owner sees.

use pumpsynth_optimize::{Cell, GridError, Surd};
use pumpsynth_qe::Stopped;

use crate::store::StoreError;
use crate::translator::TranslationError;

/// Why a job could not be prepared, planned or given its answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum JobError {
    #[error(transparent)]
    Translation(#[from] TranslationError),
    #[error(transparent)]
    Grid(#[from] GridError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Stopped(#[from] Stopped),
    #[error("an internal error, which the coordinator's log describes")]
    Panicked,
}

/// How the coordinator's own check showed that a worker's report was false.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refutation {
    #[error("a worker reported a region that is not feasible")]
    InfeasibleRegion,
    #[error("a worker's policy was refused: {0}")]
    PolicyRefused(TranslationError),
    #[error("a worker's table was refused: {0}")]
    TableRefused(TranslationError),
    #[error(
        "a worker reported the value {} for the cell ({}), but recomputing it gives {}",
        reported.value,
        coordinates(reported),
        recomputed.as_ref().map_or("no value".to_owned(), Surd::to_string)
    )]
    WrongValue {
        reported: Box<Cell>,
        recomputed: Option<Surd>,
    },
}

fn coordinates(cell: &Cell) -> String {
    let coordinates: Vec<String> = cell.point.iter().map(ToString::to_string).collect();
    coordinates.join(", ")
}
