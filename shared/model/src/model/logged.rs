//! What a model remembers of the log that its demand came from.

use std::collections::BTreeMap;

/// The keys that say how a file is read, each with its value as text. A list has a line for each
/// of its rows.
pub(crate) type FileKeys = BTreeMap<String, String>;

/// The cycles of the log that a band was made from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LoggedCycles {
    /// How many are complete.
    pub cycles: usize,
    /// How many have a gap or a change of the clock, or lie partly outside the log.
    pub skipped: usize,
    /// How many of the complete ones the band holds.
    pub kept: usize,
    /// The times since the reading at which the samples are given. Zero is left out.
    pub times: Vec<f64>,
    /// Some complete cycles in order of time, for a picture. The most extreme are among them.
    pub samples: Vec<LoggedCycle>,
}

/// One complete cycle of a log, to a few digits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LoggedCycle {
    /// When it began. This is a user's text.
    pub date: String,
    /// Whether the band holds it.
    pub kept: bool,
    /// The volume drawn by each of [`LoggedCycles::times`].
    pub drawn: Vec<f64>,
}

/// Every float in it is finite.
impl Eq for LoggedCycles {}
