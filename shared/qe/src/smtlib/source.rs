//! Places in a script's text, and errors that point at them.

use std::ops::Range;

/// Why a script cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ScriptError {
    /// What is wrong, naming the term.
    pub message: String,
    /// The bytes of the script at fault.
    pub span: Range<usize>,
}

impl ScriptError {
    /// An error at some bytes of a script.
    pub fn new(message: impl Into<String>, span: &Range<usize>) -> ScriptError {
        ScriptError {
            message: message.into(),
            span: span.clone(),
        }
    }
}

/// Something, and the bytes of the script that it came from.
#[derive(Debug, Clone)]
pub struct Located<T> {
    /// The thing.
    pub value: T,
    /// Its place.
    pub span: Range<usize>,
}
