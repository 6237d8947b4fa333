//! Checking a result. The reasoning is in `pumpsynth-verify`, and in the solver that reads a
//! certificate; this folder asks the questions and words the answers.
//!
//! No file here may call the encoder or the optimiser: a check that shared their reasoning would
//! share their mistakes.
//!
//! | File | Job |
//! |---|---|
//! | `claims` | `verify`: the cover, the timing, the cost, and safety as the margin allows for errors |
//! | `errors` | `covers_errors`: safety under the model's own errors, whatever the margin |
//! | `certificate` | Both as an SMT-LIB script, for another solver to check |
//! | `comment` | A user's text, made safe for the comments of certificates and exported code |

pub(crate) mod certificate;
pub(crate) mod claims;
pub(crate) mod comment;
pub(crate) mod errors;
