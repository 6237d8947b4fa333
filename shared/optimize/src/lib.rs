//! Exact min-max-min optimisation of a quadratic cost, convex or not, under linear constraints.
//!
//! A [`Problem`] is solved in four steps: [`Problem::stable_set`] finds the outer points worth
//! trying, [`Problem::pieces`] removes the inner variables, a [`Landscape`] of those pieces searches
//! a [`Grid`], and [`Problem::solve_cell`] gives the whole answer at the best point.
//!
//! ```
//! use pumpsynth_optimize::{Case, Coverage, Grid, Landscape, Problem, Quadratic, Task};
//! use pumpsynth_qe::{Affine, Budget, Formula, Share, Var, parse_number, polyhedra};
//!
//! // Choose a, meet the worst b, correct by x; the cost is (a + x - b)^2.
//! let [a, b, x] = [0, 1, 2].map(|index| Affine::from(Var(index)));
//! let between = |low: i32, term: &Affine, high: i32| {
//!     Formula::all([Affine::from(low).at_most(term), term.at_most(&high.into())])
//! };
//! let budget = Budget::unlimited();
//! let domain = polyhedra(&Formula::all([between(0, &a, 9), between(0, &b, 6)]), &budget)?.remove(0);
//! let miss = &a + &x - &b;
//! let case = Case { feasible: between(-1, &x, 1), cost: Quadratic::product(&miss, &miss) };
//! let problem = Problem::new(1, 1, domain, AdversaryRange::Domain, vec![case])?;
//!
//! let grid = Grid::new(&problem.stable_set(&budget)?, 1, &parse_number("0.5")?)?;
//! let landscape = Landscape::new(&problem, problem.pieces(Share::WHOLE, &budget)?);
//! let best = landscape.search(&grid, &Task::new(0..grid.cells()), &budget)?.best.unwrap();
//! assert_eq!((best.point[0].to_string(), best.value.to_string()), ("3".into(), "4".into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod ceiling;
mod cell;
pub mod chain;
mod envelope;
mod extent;
mod faces;
mod floor;
mod gap;
mod grid;
mod kkt;
mod landscape;
mod minimum;
mod monotone;
mod narrow;
mod outcome;
mod parabola;
mod patch;
mod problem;
mod program;
mod prune;
mod quadratic;
mod scout;
mod search;
mod surd;
mod sweep;

pub use cell::{Policy, PolicyPiece, Verdict};
use chain::Chains;
pub use envelope::Span;
pub use grid::{Grid, GridError, default_step};
pub use kkt::Piece;
pub use landscape::Landscape;
pub use minimum::minimize;
pub use outcome::{Outcome, Shard, Status, Summary};
pub use problem::{AdversaryRange, Case, Problem, ProblemError};
pub use program::{AffineLaw, Program, ProgramError, Questions, Region, Solution, SolutionPiece};
pub use quadratic::Quadratic;
pub use search::{Cell, Tally, Task};
pub use surd::Surd;

// Earlier names, which keep working.
pub use {AdversaryRange as Coverage, PolicyPiece as Rule, SolutionPiece as Branch};
