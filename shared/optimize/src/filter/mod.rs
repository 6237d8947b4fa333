//! The float filter: each piece in floats with a proven error, for deciding quickly what is not
//! close.
//!
//! | File | Holds |
//! |---|---|
//! | `estimate` | A box of outer points in floats, and bounds on an arc's place and cost in it |
//! | `piece` | A piece with its coefficients in floats, which estimates its arc in a box |
//! | `rows` | A piece's region in integers, for the questions that floats leave open |
//! | `dominance` | Dropping the pieces that cannot be cheapest in a box |
//!
//! # The error bound
//! Every float here is a sum of at most `n` products of at most three rounded inputs. With unit
//! roundoff `u`, such a sum is within `(n + 8) u` times the sum of the terms' magnitudes of the
//! exact value (Higham, *Accuracy and Stability of Numerical Algorithms*, section 3.1). That sum is
//! at most `m0 + m1 M + m2 M²`, where the *mass* `mk` adds the sizes of the coefficients of degree
//! `k` and `M` bounds every variable. We use `8 (n + 16) u`, which leaves room for the few
//! operations done on the results.
//!
//! Coefficients stay within `1e±100` and `1 <= M <= 1e50`, so nothing overflows and underflow is
//! far below the bound. Outside those limits the error is infinite. Every test is phrased as
//! "proven so", which is false for an infinite error, and exact arithmetic then decides.

mod dominance;
mod estimate;
mod piece;
mod rows;

pub(crate) use dominance::DominanceFilter;
pub(crate) use estimate::{FloatBox, Parabola, SpanBounds};

pub(crate) use piece::FilteredPiece;
