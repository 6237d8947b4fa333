//! Exact numbers, and a [`Budget`] that stops long work on them. Nothing here overflows, and only
//! a conversion to a float rounds.
//!
//! ```
//! use pumpsynth_exact::{Surd, parse_number, readable};
//!
//! let sum = parse_number("0.1")? + parse_number("0.2")?;
//! assert_eq!(readable(&sum), "0.3");
//!
//! let root: Surd = "0 + 1*sqrt(2)".parse()?;
//! assert!(root < Surd::from(parse_number("1.4142135623730951")?));
//! # Ok::<(), pumpsynth_exact::NumberError>(())
//! ```
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! | File | Holds |
//! |---|---|
//! | `int` | [`Int`]: integers of any size, which are quick while they fit in 128 bits |
//! | `rational` | [`Rational`]: fractions of them, and the nearest float |
//! | `range` | A least and a most |
//! | `scaled` | Fractions as integers over one denominator |
//! | `text` | Reading and writing numbers |
//! | `surd` | [`Surd`]: numbers `a + b*sqrt(c)` |
//! | `budget` | [`Budget`] |
//!
//! The solver's inner loops are in other crates, and there is no link-time optimisation. So a small
//! function that they call must be `#[inline]`.

mod budget;
mod int;
mod range;
mod rational;
mod scaled;
mod surd;
mod text;

pub use budget::{Budget, StopReason, Stopped};
pub use int::Int;
pub use rational::{Rational, approximate};
pub use surd::Surd;
pub use text::{NumberError, parse_fraction, parse_number, readable, rounded};

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    range::Range,
    rational::compare,
    scaled::{common_denominator, scaled},
};
