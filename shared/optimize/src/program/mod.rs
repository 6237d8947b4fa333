//! Problems written in SMT-LIB: plain minima, the three forms of the paper's Proposition 1, and
//! explicit solutions.
//!
//! A script is read into [`Questions`]. One that gives its variables no roles is answered by a
//! direct search. Any other becomes a [`Program`], which is compiled into a
//! [`Problem`](crate::Problem). Either way the answer is a [`Solution`].
//!
//! | Module | Job |
//! |---|---|
//! | `roles` | Outer variables, the adversary and parameters |
//! | `point` | Reads values for the parameters |
//! | `layout` | The order of the variables in a problem |
//! | `definition` | The type [`Program`] |
//! | `questions` | Reads what a script asks at each check |
//! | `warnings` | Finds what it says that is not acted on |
//! | `compile` | Turns a program into a problem |
//! | `answer` | Turns a direct search, or a problem's outcome, into a solution |

mod answer;
mod compile;
mod definition;
mod layout;
mod point;
mod questions;
mod roles;
mod warnings;

pub use self::answer::{AffineLaw, Region, Solution, SolutionPiece};
pub use self::definition::{Program, ProgramError};
pub use self::point::PointError;
pub use self::questions::Questions;
