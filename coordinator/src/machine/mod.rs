//! The coordinator's core: a state machine with no I/O. Events and the time go in, as method calls;
//! changes to the store and [`Action`]s come out.
//!
//! Invariants, which the simulation checks under loss, duplication, reordering and restarts:
//! - Each cell of a job is in exactly one of: to do, one live lease, done.
//! - Only a report on a live lease counts, and it ends that lease. So none counts twice.
//! - The changes of one event go to the store together, before anyone is answered.
//!
//! Each row uses only the rows below it.
//!
//! | Module | Holds |
//! |---|---|
//! | `restore` | Rebuilding the machine from the store, which is only read |
//! | `events` | What clients, workers and the clock do to the machine |
//! | `stages` | A job's way from its stable set to its answer |
//! | `take_back` | Ending leases, and freeing their units |
//! | `state` | The [`Machine`] itself, and what can be read from it |
//! | `progress` | What is known of each job and of each problem |
//! | `action` | The slow work that the machine asks for, and its results |
//! | `unit`, `early_stop` | The kinds of unit, and why a search ends early |

mod action;
mod early_stop;
mod events;
mod progress;
mod restore;
mod stages;
mod state;
mod take_back;
#[cfg(any(test, fuzzing))]
#[cfg_attr(fuzzing, allow(unused))]
pub(crate) mod tests;
mod unit;

pub(crate) use action::{Action, Ending, Finished, Planning, SearchEnd, SweepEnd, TuningEnd};
pub(crate) use early_stop::MORE_MEMORY;
pub(crate) use events::{Refusal, Submission};
pub(crate) use state::{Counters, Machine};

/// Milliseconds since 1970, from a clock that never runs backwards. The machine reads no clock
/// itself, so each event brings the time with it.
pub(crate) type Millis = u64;
