//! What is asked: the min-max-min problem, what can be read off it directly, and the form of an
//! answer. Each later stage adds its own public methods to [`Problem`].
//!
//! | File | Holds |
//! |---|---|
//! | `definition` | The problem and its cases |
//! | `stable_set` | The outer points that have a value |
//! | `monotone` | Which way each outer variable loosens the problem |
//! | `policy` | The answer at one outer point |

mod definition;
mod monotone;
mod policy;
mod stable_set;

pub use definition::{AdversaryRange, Case, Problem, ProblemError};
pub(crate) use definition::{Method, holding};
pub(crate) use monotone::Monotonicity;
pub use policy::{Policy, PolicyPiece, Span, Verdict};
