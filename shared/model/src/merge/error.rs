//! Why documents cannot be merged.

/// Why some documents are not the parts of one search. Each is named as the caller named it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MergeError {
    /// There are none.
    #[error("there is nothing to merge")]
    Empty,
    /// One is not a finished shard.
    #[error("{0} is not a finished part; parts come from `solve --shard I/N`")]
    NotAPart(String),
    /// Two belong to different searches.
    #[error("{0} and {1} are mismatched: they differ in their {2}")]
    Mismatched(String, String, &'static str),
    /// Two are the same part.
    #[error("part {0} is repeated: {1} and {2} both hold it")]
    Repeated(u32, String, String),
    /// Some parts are absent.
    #[error("of {0} parts, counted from 0, these are missing: {1}")]
    Missing(u32, String),
    /// One says something that recomputing does not confirm.
    #[error("{0} does not match its own model: its {1} is wrong")]
    Wrong(String, &'static str),
}
