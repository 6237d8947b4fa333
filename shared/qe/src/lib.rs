//! Exact linear arithmetic over the reals, up to quantifier elimination.
//!
//! Build a [`Formula`] from [`Affine`] terms, remove its quantifiers with [`eliminate`], and get a
//! short union of polyhedra from [`polyhedra`] or a short formula from [`simplify`]. [`smtlib`] reads
//! and writes them as text.
//!
//! ```
//! use pumpsynth_qe::{Affine, Budget, Formula, Var, polyhedra, smtlib};
//!
//! // Which x leave room for a y with x <= y <= 3 - x?
//! let (x, y) = (Affine::from(Var(0)), Affine::from(Var(1)));
//! let room = Formula::all([x.at_most(&y), y.at_most(&(Affine::from(3) - &x))]);
//! let answer = polyhedra(&Formula::exists([Var(1)], room), &Budget::unlimited())?;
//! assert_eq!(smtlib::term(&Formula::union(&answer), &smtlib::Symbol::reals(["x"])), "(<= x (/ 3 2))");
//! # Ok::<(), pumpsynth_qe::Stopped>(())
//! ```

mod affine;
mod branches;
mod budget;
mod combinations;
mod constraint;
mod cover;
mod eliminate;
mod formula;
mod int;
mod polyhedron;
mod rational;
mod row;
mod search;
mod simplex;
mod simplify;
pub mod smtlib;
mod solver;

pub use affine::Affine;
pub use branches::{Share, for_each_branch, for_each_branch_where};
pub use budget::{Budget, StopReason, Stopped};
pub use constraint::{Comparison, Constraint};
pub use cover::{disjuncts, polyhedra};
pub use eliminate::{eliminate, is_satisfiable};
pub use formula::{Formula, Node};
pub use int::Int;
pub use polyhedron::Polyhedron;
pub use rational::{
    NumberError, Rational, approximate, parse_fraction, parse_number, readable, rounded,
};
pub use row::{Row, Var};
pub use search::{Infimum, PointSearch};
pub use simplex::Simplex;
pub use simplify::simplify;
