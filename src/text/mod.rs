//! Answers as text for people.

mod clock;
mod controller;
mod demand;
mod jobs;
mod layout;
pub(crate) mod replay;
mod result;
mod solution;
mod verdict;

pub(crate) use clock::Clock;
pub(crate) use controller::{reach, schedule, simulation};
pub(crate) use demand::{demand, demand_summary, holds_word};
pub(crate) use jobs::{best, job, moment, overview, stage_times};
pub(crate) use layout::{capitalised, in_start, inert};
pub(crate) use result::{at_ends, facts, range, result, times_at_ends};
pub(crate) use solution::solution;
pub(crate) use verdict::{nothing_stable, scope, verification};
