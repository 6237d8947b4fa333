//! Answers as text for people.

mod jobs;
mod layout;
mod result;
mod solution;

pub(crate) use jobs::{best, job, overview, stage, stage_times};
pub(crate) use layout::inert;
pub(crate) use result::result;
pub(crate) use solution::solution;
