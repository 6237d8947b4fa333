//! The controller that runs a station: a clock, a timer and a reading in, run or rest out.
//!
//! **A policy only asks, and the guard decides.** The guard's proof holds under any request, so
//! nothing in a policy can take the tank out of its limits. [`Station::step`] tells one call from
//! top to bottom.
//!
//! ```
//! use pumpsynth_control::{Verdict, decide};
//!
//! // A policy wants none of two pumps, and one runs.
//! let (wanted, running, duty) = (0, 1, 2);
//! let mut verdict = Verdict::default();
//! assert_eq!(decide(wanted, running, duty, verdict), 0);
//!
//! // With too little in the tank for a rest, that pump runs on. With still less, both run.
//! verdict.lacks_reserve = true;
//! assert_eq!(decide(wanted, running, duty, verdict), 1);
//! verdict.is_too_low = true;
//! assert_eq!(decide(wanted, running, duty, verdict), 2);
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `settings` | All that differs from one controller to the next |
//! | `clock` | Where in the period a call falls, and whether to believe it |
//! | `reading` | The least and the most that the tank can hold, and what its changes reveal |
//! | `plan` | The policy that reads the tank once a cycle |
//! | `levels` | The policy that compares every reading with a table |
//! | `words` | A table that is loaded while the controller runs |
//! | `guard` | The levels that override any policy |
//! | `pumps` | Least runs and rests, and whose turn it is |
//! | `signals` | What those parts tell one another |
//! | `station` | Those parts in order, and the alarms |
//! | `simulation` | A tank for it to run |
//! | `export` | The same parts in Structured Text, C and Python |
//!
//! The four languages do the same float operations in the same order, and tests hold them to each
//! other at every call. A change to one is a change to all four.
//!
//! The crate knows no files and no solver. It serves the other crates of pumpsynth: its items are
//! hidden, and may change in any release.

mod clock;
mod export;
mod guard;
mod levels;
mod plan;
mod pumps;
mod reading;
mod settings;
mod signals;
#[doc(hidden)]
pub mod simulation;
mod station;
mod words;

#[doc(hidden)]
pub use {
    export::{Language, literal, source_code},
    guard::decide,
    settings::{
        Curve, Guard, MAX_PUMPS, Piece, Plan, Policy, Pumps, Sensor, Settings, Table, Timing, Well,
        WordFormat,
    },
    signals::Verdict,
    station::{Alarms, Inputs, Station},
    words::checksum,
};
