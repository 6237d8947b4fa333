//! Under levels: the model as a tuning, and the tuned table as a document.
//!
//! The guard is derived first and exactly, and owes nothing to the table. The tuning itself, between
//! `problem` and `present`, is in `pumpsynth-feedback`.
//!
//! | File | Holds |
//! |---|---|
//! | `days` | The cycles to tune on: the log's, or samples of the segments' errors |
//! | `problem` | The prices, the guard and those cycles, row by row |
//! | `present` | The table rounded and merged, and its cost under the true controller |
//! | `next` | A new table for a result's guard, from new prices and the latest demand |
//! | `history`, `outlook` | The days of demand and the prices that this may know |
//! | `daily` | A replay in which that is done every day |

mod daily;
mod days;
mod history;
pub(crate) mod next;
mod outlook;
pub(crate) mod present;
pub(crate) mod problem;
