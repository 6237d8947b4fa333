//! Answers as text for people.

mod controller;
mod jobs;
mod layout;
mod result;
mod solution;

pub(crate) use controller::{SCOPE, schedule, simulation};
pub(crate) use jobs::{best, job, overview, stage_times};
pub(crate) use layout::{both, in_start, inert};
pub(crate) use result::{at_ends, facts, range, result};
pub(crate) use solution::solution;
