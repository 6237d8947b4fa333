//! From a model to a min-max-min problem (the paper's C1 to C7, S and g).
//!
//! The variables are `L`, `U`, `v0` and the switch times. The same problem has three forms: listed
//! cases for the enumeration, a chain of switches, and an SMT-LIB script. All three take safety
//! from one corridor, and their cost from one file.
//!
//! | File | Holds |
//! |---|---|
//! | `entry_points` | The methods of `Model` that lead here |
//! | `choice` | Which form is searched |
//! | `enumeration`, `chain`, `script` | The three forms |
//! | `corridor` | The limits, the guard and the demand, as two curves |
//! | `constraints` | Timing and safety as formulas |
//! | `cost` | The cost, in each of the three forms |
//! | `variables`, `lines` | The problem's variables, and a curve's lines as terms in them |

pub(crate) mod chain;
mod choice;
mod constraints;
pub(crate) mod corridor;
pub(crate) mod cost;
mod entry_points;
pub(crate) mod enumeration;
mod lines;
pub(crate) mod script;
pub(crate) mod variables;
