//! Numbering a job's cells, which is too slow for the machine's own thread.

use num_traits::One;
use pumpsynth_optimize::Grid;
use pumpsynth_proto::Wire;
use pumpsynth_qe::{Polyhedron, Rational};

use crate::error::JobError;
use crate::key::Key;
use crate::machine::Planning;
use crate::store::Store;

/// The grid of a job's step in its stable set. A job with no step gets a grid with no cells.
pub(crate) fn plan(store: &Store, planning: &Planning) -> Result<Grid, JobError> {
    let key = Key::StableSet(planning.problem.clone());
    let stable_set: Vec<Polyhedron> = store.read(&key, Wire::from_bytes)?;
    let grid = match &planning.step {
        Some(step) => Grid::new(&stable_set, planning.outer, step)?,
        None => Grid::new(&[], 0, &Rational::one())?,
    };
    Ok(grid)
}
