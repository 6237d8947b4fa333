//! Tunes a table of start and stop levels to some days of demand, by dynamic programming.
//!
//! All of it is in floats, and none of it is proved. That is safe because a table only asks: the
//! guard, whose levels are given here, keeps the tank under any table.
//!
//! ```
//! use pumpsynth_exact::Budget;
//! use pumpsynth_feedback::{Problem, Row, Stage, tune};
//!
//! // A day of 24 hours, of which the first 8 are cheap. Each draws 3, and the pump gives 20.
//! let row = |hour| Row {
//!     price: if hour < 8 { 1.0 } else { 3.0 },
//!     must_start: 2.0,
//!     must_run: 6.0,
//!     least: None,
//!     most: None,
//! };
//! let stage = |flow, power| Stage { flows: vec![flow], powers: vec![power] };
//! let problem = Problem {
//!     step: 1.0,
//!     rows: (0..24).map(row).collect(),
//!     drawn: vec![3.0; 24],
//!     stages: vec![stage(0.0, 0.0), stage(20.0, 1.0)],
//!     bottom: 0.0,
//!     resume: 80.0,
//!     high: 100.0,
//!     top: 101.0,
//!     // Timers, margins and charges follow.
//! #   deadband: 1.0,
//! #   min_on: 0.5,
//! #   min_off: 0.5,
//! #   start_charge: 0.2,
//! #   holding_cost: 0.0,
//! #   peak_charge: 0.0,
//! #   days_a_month: 30.0,
//! #   most_starts: None,
//! };
//! problem.check()?;
//! let table = tune(&problem, 1, &Budget::unlimited(), &mut drop).table;
//!
//! // The tank is topped up as the cheap hours end, and then left to the guard.
//! assert!(table[7].start > 30.0 && table[12].start <= 2.0);
//! # Ok::<(), pumpsynth_feedback::Malformed>(())
//! ```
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
