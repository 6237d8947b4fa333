//! The answer to a question, by either way of solving it.
//!
//! | File | Job |
//! |---|---|
//! | `solution` | The result document |
//! | `direct` | [`Questions::solve`](super::Questions::solve): a search, with no elimination |
//! | `present` | [`Program::present`](super::Program::present), by the next two in turn |
//! | `describe` | Writes a problem's outcome in the script's terms |
//! | `witness` | Finds the Booleans at the optimum, and responds to the script's requests |

mod describe;
mod direct;
mod present;
mod solution;
mod witness;

pub use self::solution::{AffineLaw, Region, Solution, SolutionPiece};
