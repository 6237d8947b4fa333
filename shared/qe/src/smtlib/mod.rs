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

mod auxiliary;
mod commands;
mod dialogue;
mod history;
mod operators;
mod request;
mod script;
mod sexpr;
mod terms;
mod value;
mod write;

pub use crate::linear::symbol::{Sort, Symbol};
pub use dialogue::{Context, Dialogue, Objective, State, Step};
pub use request::Request;
pub use script::{Located, Query, Script, ScriptError};
pub use value::Polynomial;
pub use write::{apply, number, polynomial, term};
