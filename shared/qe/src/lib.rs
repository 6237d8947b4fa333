//! Exact linear arithmetic over the reals, up to quantifier elimination.
//!
//! Build a [`Formula`] from [`Affine`] terms, remove its quantifiers with [`eliminate`], and get a
//! short union of polyhedra from [`polyhedra`] or a short formula from [`simplify`]. [`smtlib`]
//! reads and writes them as text.
//!
//! ```
//! use pumpsynth_qe::{Affine, Budget, Formula, Var, polyhedra, smtlib};
//!
//! // Which x leave room for a y with x <= y <= 3 - x?
//! let x = Affine::from(Var(0));
//! let y = Affine::from(Var(1));
//! let room = Formula::all([x.at_most(&y), y.at_most(&(Affine::from(3) - &x))]);
//! let answer = polyhedra(&Formula::exists([Var(1)], room), &Budget::unlimited())?;
//! let text = smtlib::term(&Formula::union(&answer), &smtlib::Symbol::reals(["x"]));
//! assert_eq!(text, "(<= x (/ 3 2))");
//! # Ok::<(), pumpsynth_qe::Stopped>(())
//! ```
//!
//! Each stage of the source uses only those above it.
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! | Module | Job | Start at |
//! |---|---|---|
//! | `linear` | Linear terms and half-spaces | [`Affine`], [`Constraint`] |
//! | `convex` | One polyhedron: feasibility and projection | [`Simplex`], [`Polyhedron`] |
//! | `logic` | Connectives and quantifiers | [`Formula`] |
//! | `elimination` | A formula to polyhedra, without quantifiers | [`eliminate`], [`polyhedra`] |
//! | `search` | A point of a large formula, or a linear minimum | [`PointSearch`] |
//! | `smtlib` | Reading and writing SMT-LIB | [`smtlib::Script`] |
//!
//! Two files serve several stages: `stack` makes deep recursion safe, and `sat` is the SAT solver
//! under a budget. The numbers and [`Budget`] are those of `pumpsynth-exact`.

mod convex;
mod elimination;
mod linear;
mod logic;
mod sat;
mod search;
pub mod smtlib;
mod stack;

pub use convex::{Polyhedron, Simplex};
pub use elimination::branches::{Share, for_each_branch, for_each_branch_where};
pub use elimination::cover::{disjuncts, polyhedra};
pub use elimination::quantifiers::{eliminate, is_satisfiable};
pub use elimination::simplify::simplify;
pub use linear::{Affine, Comparison, Constraint, Row, Var};
pub use logic::{Formula, Node};
pub use pumpsynth_exact::{
    Budget, Int, NumberError, Rational, StopReason, Stopped, approximate, parse_fraction,
    parse_number, readable, rounded,
};
pub use search::infimum::Infimum;
pub use search::points::PointSearch;
