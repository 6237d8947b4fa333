//! One question of a script, ready to be solved by elimination.
//!
//! A program is read in `questions`, compiled in `compile`, and presented in `answer`. Each adds
//! the public methods for its own stage.

use num_traits::Zero;
use pumpsynth_qe::smtlib::{Context, Objective, Request, ScriptError, Sort};
use pumpsynth_qe::{Int, Rational, Var};

use super::layout::Layout;
use super::point::{PointError, parse_point};
use super::roles::Roles;
use crate::algebra::Surd;

/// One objective of an SMT-LIB script with the assertions in scope, and a role for each variable.
/// [`Questions`](super::Questions) has all that a script asks.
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
    pub(super) context: Context,
    pub(super) roles: Roles,
    /// What the script asks after its check.
    pub(super) requests: Vec<Request>,
    pub(super) layout: Layout,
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
    pub(super) fn new(context: Context, roles: Roles, requests: Vec<Request>) -> Program {
        Program {
            layout: Layout::new(&context, &roles),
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
    ///
    /// # Errors
    /// Unless the text gives one number for each parameter.
    pub fn parse_point(&self, text: &str) -> Result<Vec<Rational>, PointError> {
        parse_point(text, &self.roles.parameters, &self.context)
    }

    /// The same as [`Program::parse_point`], with only the message of an error.
    ///
    /// # Errors
    /// Unless the text gives one number for each parameter.
    pub fn read_point(&self, text: &str) -> Result<Vec<Rational>, String> {
        self.parse_point(text).map_err(|error| error.to_string())
    }

    pub(super) fn objective(&self) -> &Objective {
        &self.context.objectives[0].value
    }

    /// The objective is this many times the problem's cost.
    pub(super) fn sign(&self) -> Rational {
        let sign = if self.objective().is_maximum { -1 } else { 1 };
        Int::from(sign).into()
    }

    /// The objective's value where the problem has this cost.
    pub(super) fn objective_for(&self, cost: &Surd) -> Surd {
        cost.apply(&[Rational::zero(), self.sign(), Rational::zero()])
    }

    /// The script's Boolean constants, which are not among the problem's variables.
    pub(super) fn booleans(&self) -> impl Iterator<Item = Var> {
        let constants = &self.context.constants;
        let is_boolean = |var: &Var| constants[var.0].value.sort == Sort::Bool;
        (0..constants.len()).map(Var).filter(is_boolean)
    }

    /// A refusal that points at the objective.
    pub(super) fn error_at_objective(&self, message: impl Into<String>) -> ProgramError {
        ScriptError::new(message, &self.context.objectives[0].span).into()
    }
}
