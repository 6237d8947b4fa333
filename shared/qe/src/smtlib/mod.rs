//! The SMT-LIB 2.6 language, over linear real arithmetic.

mod write;

pub use write::{number, term};
