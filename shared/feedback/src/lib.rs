//! Tunes a table of start and stop levels to some days of demand, by dynamic programming.
//!
//! All of it is in floats, and none of it is proved. That is safe because a table only asks: the
//! guard, whose levels are given here, keeps the tank under any table.
//!
//! | File | Job |
//! |---|---|
//! | `problem` | What is given, and the table |
//! | `tuner` | The method from top to bottom. Start here |
//! | `grid` | The problem in the units of the grid of volumes |
//! | `lane` | One day's cost to go, carried backwards a row at a time |
//! | `choice` | From what switching gains at each volume to a level |
//! | `trial` | A table run forwards through the days |
//!
//! The crate knows no files, no model and no protobuf. It serves the other crates of pumpsynth: its
//! items are hidden, and may change in any release.

mod choice;
mod grid;
mod lane;
mod problem;
mod trial;
mod tuner;

#[doc(hidden)]
pub use {
    problem::{Levels, Malformed, Problem, Row, Tuned},
    pumpsynth_control::simulation::Stage,
    tuner::{Progress, tune},
};
