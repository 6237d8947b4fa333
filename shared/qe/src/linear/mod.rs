//! Linear terms and half-spaces. All are kept as integers, so that no operation needs a fraction.
//!
//! | File | Job |
//! |---|---|
//! | `row` | Variables, and linear forms with integer coefficients |
//! | `affine` | A row over a denominator: the terms that callers compute with |
//! | `constraint` | A row compared with zero |
//! | `comparison` | A constraint arranged for a person to read |
//! | `symbol` | The name and the sort that a variable is shown with |

mod affine;
mod comparison;
mod constraint;
mod row;
mod symbol;

pub use affine::Affine;
pub use comparison::Comparison;
pub use constraint::Constraint;
pub use row::{Row, Var};
pub use symbol::{Sort, Symbol};
