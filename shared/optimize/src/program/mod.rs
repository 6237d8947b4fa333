//! Problems written in SMT-LIB: plain minima, the three forms of the paper's Proposition 1, and explicit solutions.
//!
//! | Module | Job |
//! |---|---|
//! | `questions` | What a script asks at each check |
//! | `roles` | Outer variables, the adversary and parameters |
//! | `direct` | Answers a question that needs no elimination |
//! | `compile` | Turns any other into a [`Problem`](crate::Problem) |
//! | `present` | Turns that problem's outcome into a solution |
//! | `solution` | The result document |

mod compile;
mod direct;
mod present;
mod questions;
mod roles;
mod solution;

use pumpsynth_qe::smtlib::{Context, Objective, Request, ScriptError, Sort, Symbol};
use pumpsynth_qe::{Budget, Rational, Var};

pub use self::questions::Questions;
use self::roles::Roles;
pub use self::solution::{AffineLaw, Region, Solution, SolutionPiece};

/// One objective of an SMT-LIB script with the assertions in scope, and a role for each variable. [`Questions`] has
/// all that a script asks.
///
/// ```
/// use pumpsynth_optimize::Program;
/// use pumpsynth_qe::Budget;
///
/// let program = Program::read(
///     "(declare-const x Real) (declare-const y Real)
///      (assert (and (<= (- 1) x 2) (<= (- 3) y 1)))
///      (minimize (* x y))",
/// )?;
/// let budget = Budget::unlimited();
/// let policy = program.problem(&budget)?.solve_cell(&[], &budget)?.policy().unwrap();
/// assert_eq!(policy.value.to_string(), "-6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Program {
    /// It has one objective, and no auxiliary constants.
    context: Context,
    roles: Roles,
    requests: Vec<Request>,
    /// The script's variable behind each of the problem's. The adversary may be absent.
    layout: Vec<Option<Var>>,
    outer: usize,
}

/// Why a [`Program`] has no problem.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// It is out of scope.
    #[error(transparent)]
    Script(#[from] ScriptError),
    /// Its quantifiers took more than the budget.
    #[error(transparent)]
    Stopped(#[from] pumpsynth_qe::Stopped),
    /// It has parameters, and for some of their values the objective has no bound.
    #[error("the objective is unbounded for some values of the parameters")]
    Unbounded,
}

impl Program {
    /// Reads a script and its `:outer`, `:adversary`, `:parameters` and `:step` annotations. The program is that of
    /// the last check with an objective. To `maximize` a term, its problem minimises the negation.
    pub fn read(text: &str) -> Result<Program, ScriptError> {
        Program::read_within(text, &Budget::unlimited())
    }

    /// The same, but it ends with an error if the budget is cancelled.
    pub fn read_within(text: &str, budget: &Budget) -> Result<Program, ScriptError> {
        let questions = Questions::read(text, budget)?;
        questions.program(questions.last_with_objective(), budget)
    }

    fn new(context: Context, roles: Roles, requests: Vec<Request>) -> Program {
        let is_inner =
            |var: &Var| context.constants[var.0].value.sort == Sort::Real && !roles.has_role(*var);
        let inner = (0..context.constants.len()).map(Var).filter(is_inner);
        let first = roles.outer.iter().chain(&roles.parameters).copied();
        let layout = first
            .map(Some)
            .chain([roles.adversary])
            .chain(inner.map(Some))
            .collect();
        Program {
            layout,
            outer: roles.outer.len() + roles.parameters.len(),
            context,
            roles,
            requests,
        }
    }

    /// Whether it asks for the solution as a function of parameters, which are then the problem's
    /// outer variables.
    pub fn is_explicit(&self) -> bool {
        !self.roles.parameters.is_empty()
    }

    /// The parameters' values in order, from a text like `p=100,q=1/3`.
    pub fn read_point(&self, text: &str) -> Result<Vec<Rational>, String> {
        self.roles.read_point(text, &self.context)
    }

    fn objective(&self) -> &Objective {
        &self.context.objectives[0].value
    }

    /// The problem's variables. An absent adversary has an empty name.
    fn symbols(&self) -> Vec<Symbol> {
        Symbol::reals(
            self.layout
                .iter()
                .map(|var| var.map_or("", |var| &self.context.constants[var.0].value.name)),
        )
    }
}
