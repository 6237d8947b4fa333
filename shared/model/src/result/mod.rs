//! The result of a search, as a document. Nothing here checks it: `pumpsynth-operate` does, which
//! depends on this crate.
//!
//! | File | Holds |
//! |---|---|
//! | `entry_points` | The methods of `Model` that make a document |
//! | `document` | The document, and its JSON |
//! | `piece`, `level_row` | The parts of its plan, or of its table |
//! | `present` | From the outcome of a search to a document |
//! | `one_interval` | The document for one interval, with no search |
//! | `recovery` | Adding the pieces for readings outside the interval |
//! | `diagnose/` | Saying why there is no controller |
//! | `overview` | The values of a sample of cells, for a picture |

mod diagnose;
pub(crate) mod document;
mod entry_points;
pub(crate) mod level_row;
mod one_interval;
pub(crate) mod overview;
pub(crate) mod piece;
mod present;
mod recovery;
