//! Exact min-max-min optimisation of a quadratic cost, convex or not, under linear constraints.
//!
//! A [`Problem`] is solved in four steps: [`Problem::stable_set`] finds the outer points worth
//! trying, [`Problem::pieces`] removes the inner variables, a [`Landscape`] of those pieces
//! searches a [`Grid`], and [`Problem::solve_cell`] gives the whole answer at the best point.
//!
//! ```
//! use pumpsynth_optimize::{AdversaryRange, Case, Grid, Landscape, Problem, Quadratic, Task};
//! use pumpsynth_qe::{Affine, Budget, Formula, Share, Var, parse_number, polyhedra};
//!
//! // Choose a, meet the worst b, correct by x; the cost is (a + x - b)^2.
//! let [a, b, x] = [0, 1, 2].map(|index| Affine::from(Var(index)));
//! let between = |low: i32, term: &Affine, high: i32| {
//!     Formula::all([Affine::from(low).at_most(term), term.at_most(&high.into())])
//! };
//! let budget = Budget::unlimited();
//! let limits = Formula::all([between(0, &a, 9), between(0, &b, 6)]);
//! let domain = polyhedra(&limits, &budget)?.remove(0);
//! let miss = &a + &x - &b;
//! let case = Case { feasible: between(-1, &x, 1), cost: Quadratic::product(&miss, &miss) };
//! let problem = Problem::new(1, 1, domain, AdversaryRange::Domain, vec![case])?;
//!
//! let grid = Grid::new(&problem.stable_set(&budget)?, 1, &parse_number("0.5")?)?;
//! let landscape = Landscape::new(&problem, problem.pieces(Share::WHOLE, &budget)?);
//! let best = landscape.search(&grid, &Task::new(0..grid.cells()), &budget)?.best.unwrap();
//! assert_eq!(best.point[0].to_string(), "3");
//! assert_eq!(best.value.to_string(), "4");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! # The source
//! Each folder uses only those above it, except that a problem may hold its chains.
//!
//! | Folder | Stage |
//! |---|---|
//! | `algebra` | Quadratics, their roots, and the extent of polyhedra |
//! | `problem` | What is asked, its stable set, and the form of an answer |
//! | `kkt` | Eliminating the inner variables, which leaves pieces |
//! | `envelope` | The exact least cost along the adversary, and its supremum |
//! | `filter` | The float filter, which settles clear comparisons of pieces |
//! | `cell` | The value and the policy of one outer point |
//! | `bounds` | Lower bounds on the value of all the points in a box |
//! | `search` | The grid, and the search for its best cell |
//! | `chain` | The same problem for many switches, eliminated one at a time |
//! | `minimum` | Plain minima, with no outer variable and no adversary |
//! | `program` | Problems that are written in SMT-LIB |

mod algebra;
mod bounds;
mod cell;
// For the workspace's other crates only.
#[doc(hidden)]
pub mod chain;
mod envelope;
mod filter;
mod kkt;
mod minimum;
mod problem;
mod program;
mod search;
#[cfg(test)]
mod testing;

pub use algebra::{Quadratic, Surd};
pub use cell::Landscape;
pub use kkt::Piece;
pub use minimum::minimize;
pub use problem::{
    AdversaryRange, Case, Policy, PolicyPiece, Problem, ProblemError, Span, Verdict,
};
pub use program::{
    AffineLaw, PointError, Program, ProgramError, Questions, Region, Solution, SolutionPiece,
};
pub use search::{
    Cell, Grid, GridError, Outcome, Shard, Status, Summary, Tally, Task, default_step,
};

// Earlier names, which keep working.
pub use {AdversaryRange as Coverage, PolicyPiece as Rule, SolutionPiece as Branch};
