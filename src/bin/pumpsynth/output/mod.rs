//! Writing what a command has to say. Answers go to standard output or to a file, and all else to
//! standard error.
//!
//! | File | Job |
//! |---|---|
//! | `streams` | Standard output and standard error |
//! | `notices` | The library's warnings, and a job's progress |
//! | `delivery` | A result document or a text, sent to a file or printed as the flags ask |

mod delivery;
mod notices;
mod streams;

pub(crate) use delivery::{Delivery, text_to};
pub(crate) use notices::{ProgressDisplay, notices, notices_with_progress};
pub(crate) use streams::{answer, print, show, tell, tell_failure, warn, warn_all};
