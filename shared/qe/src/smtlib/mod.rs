//! The SMT-LIB 2.6 language, over linear real arithmetic and Booleans.
//!
//! ```
//! use pumpsynth_qe::{Budget, smtlib::Script};
//!
//! let script = Script::read(
//!     "(declare-const x Real) (declare-const p Bool)
//!      (assert (exists ((y Real)) (and p (< 0 y x))))
//!      (check-sat)",
//! )?;
//! assert_eq!(script.queries[0].answer(&Budget::unlimited())?, "sat");
//! assert_eq!(script.eliminated(&Budget::unlimited())?, "(and (> x 0) p)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `read` | Text to a [`Dialogue`] |
//! | `dialogue` | A script's questions in order, each with the state in which it was asked |
//! | `context` | What is in scope in such a state |
//! | `script` | A simpler view: what a script prints, and its state at the end |
//! | `query` | Answering `check-sat`, `get-qe` and `echo` |
//! | `request` | Answering `get-model`, `get-value` and `get-objectives` |
//! | `write` | Formulas, polynomials and numbers to text |
//! | `polynomial`, `source` | What a real term stands for, and places in the text |

mod context;
mod dialogue;
mod polynomial;
mod query;
mod read;
mod request;
mod script;
mod source;
mod write;

pub use crate::linear::{Sort, Symbol};
pub use context::{Context, Objective};
pub use dialogue::{Dialogue, State, Step};
pub use polynomial::Polynomial;
pub use query::Query;
pub use request::Request;
pub use script::Script;
pub use source::{Located, ScriptError};
pub use write::{apply, number, polynomial, term};
