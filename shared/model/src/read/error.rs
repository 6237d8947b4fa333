//! Why a model cannot be used, and where the cause lies.

use std::ops::Range;

use pumpsynth_logs::FileLine;

/// Why a model cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ModelError {
    /// What is wrong, naming the key or the flag.
    pub message: String,
    /// Where.
    pub place: Place,
    /// The line of a demand or price file that is to blame, if one is.
    pub line: Option<FileLine>,
}

/// Where a [`ModelError`] lies.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// At these bytes of the model's text.
    Model(Range<usize>),
    /// At these bytes of the demand file's text.
    Demand(Range<usize>),
    /// At these bytes of the price file's text.
    Prices(Range<usize>),
    /// In a flag, or in something missing from the file as a whole.
    Elsewhere,
}

impl Place {
    pub(super) fn error(&self, message: impl Into<String>) -> ModelError {
        ModelError {
            message: message.into(),
            place: self.clone(),
            line: None,
        }
    }
}
