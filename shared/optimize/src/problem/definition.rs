//! The min-max-min problem, and the checks on its parts.

use num_traits::Signed;
use pumpsynth_qe::{Affine, Constraint, Formula, Node, Polyhedron, Rational, Var};

use crate::algebra::{Quadratic, Surd};
use crate::chain::Chains;

/// The most outer variables.
const MAX_OUTER: usize = 64;
/// The most inner variables.
const MAX_INNER: usize = 256;

/// Minimise over the outer variables the supremum over one adversary variable of the least cost
/// over the inner variables. Variables are numbered in that order: outer, adversary, inner.
///
/// Each case's feasible set must be closed, and its cost bounded below for each value of the outer
/// variables and the adversary. A grid needs the outer variables bounded too.
#[derive(Debug, Clone)]
pub struct Problem {
    outer: usize,
    inner: usize,
    domain: Polyhedron,
    coverage: AdversaryRange,
    cases: Vec<Case>,
    cutoff: Option<Surd>,
    method: Method,
}

/// How a problem's cells are solved.
#[derive(Debug, Clone)]
pub(crate) enum Method {
    /// From its pieces, which the KKT elimination lists.
    Enumeration,
    /// By passes along chains, with no pieces. A chain may in turn hold an enumeration, which
    /// settles the cells that its passes cannot.
    Chains(Chains),
}

/// One way to be feasible, with its own cost.
#[derive(Debug, Clone)]
pub struct Case {
    /// A condition on all the variables, without quantifiers.
    pub feasible: Formula,
    /// The cost where it holds.
    pub cost: Quadratic,
}

/// The values that the adversary may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AdversaryRange {
    /// Every value in the domain. An outer point that leaves one infeasible is not stable.
    Domain,
    /// Only those values in the domain that leave the inner problem feasible.
    Feasible,
}

/// Why some parts do not make a [`Problem`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// There are too many variables.
    #[error("more than {MAX_OUTER} outer or {MAX_INNER} inner variables")]
    TooManyVariables,
    /// A constraint or a cost uses a variable that it may not, or a case has a quantifier.
    #[error("a constraint or a cost uses a variable that the problem does not give it")]
    UnknownVariable,
    /// The domain is open, or does not bound the adversary.
    #[error("the domain must be closed and must bound the adversary on both sides")]
    Domain,
}

impl Problem {
    /// A problem with so many outer and inner variables. The `domain` constrains the outer
    /// variables and the adversary. Of two cases that cost the same, the earlier is preferred.
    ///
    /// # Errors
    /// If there are too many variables, one is used that is not there, or the domain is not as described.
    pub fn new(
        outer: usize,
        inner: usize,
        domain: Polyhedron,
        coverage: AdversaryRange,
        cases: Vec<Case>,
    ) -> Result<Problem, ProblemError> {
        if outer > MAX_OUTER || inner > MAX_INNER {
            return Err(ProblemError::TooManyVariables);
        }
        let adversary = Var(outer);
        let last = Var(outer + inner);
        let is_beyond_adversary = |c: &Constraint| c.row().last_var() > Some(adversary);
        if domain.constraints().iter().any(is_beyond_adversary)
            || !cases.iter().all(|case| case.is_over_variables_up_to(last))
        {
            return Err(ProblemError::UnknownVariable);
        }
        if domain != domain.closed() || !bounds_on_both_sides(&domain, adversary) {
            return Err(ProblemError::Domain);
        }
        Ok(Problem {
            outer,
            inner,
            domain,
            coverage,
            cases,
            cutoff: None,
            method: Method::Enumeration,
        })
    }

    /// The same problem, whose [`Problem::pieces`] may leave out whatever costs more than `cutoff`.
    /// Cells of that value or less keep their value. The others may rise, or look unstable.
    pub fn under(&self, cutoff: Surd) -> Problem {
        Problem {
            cutoff: Some(cutoff),
            ..self.clone()
        }
    }

    /// The cutoff that [`Problem::under`] was given.
    pub fn ceiling(&self) -> Option<&Surd> {
        self.cutoff.as_ref()
    }

    /// How many outer variables there are. The adversary is `Var` of this number.
    pub fn outer(&self) -> usize {
        self.outer
    }

    /// How many inner variables there are.
    pub fn inner(&self) -> usize {
        self.inner
    }

    /// The constraints on the outer variables and the adversary.
    pub fn domain(&self) -> &Polyhedron {
        &self.domain
    }

    /// The values that the adversary may take.
    pub fn coverage(&self) -> AdversaryRange {
        self.coverage
    }

    /// The ways to be feasible.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The adversary's variable.
    pub(crate) fn adversary(&self) -> Var {
        Var(self.outer)
    }

    /// The inner variables, in order.
    pub(crate) fn inner_vars(&self) -> impl Iterator<Item = Var> {
        (self.outer + 1..=self.outer + self.inner).map(Var)
    }

    /// The same problem, with a domain that holds the outer variables at one point.
    pub(crate) fn held_at(&self, point: &[Rational]) -> Problem {
        let constraints = self.domain.constraints().iter().cloned();
        Problem {
            domain: constraints.chain(holding(point)).collect(),
            ..self.clone()
        }
    }

    /// The same problem, solved in another way.
    pub(crate) fn solved_by(self, method: Method) -> Problem {
        Problem { method, ..self }
    }

    /// What [`Problem::along`] was given.
    #[doc(hidden)]
    pub fn chains(&self) -> Option<&Chains> {
        match &self.method {
            Method::Enumeration => None,
            Method::Chains(chains) => Some(chains),
        }
    }
}

impl Case {
    /// Whether it has no quantifier, and no variable after `last`.
    fn is_over_variables_up_to(&self, last: Var) -> bool {
        let fits = |node: Node<bool>| match node {
            Node::Atom(constraint) => constraint.row().last_var() <= Some(last),
            Node::All(parts) | Node::Any(parts) => parts.into_iter().all(|fits| fits),
            Node::Exists(..) | Node::Forall(..) => false,
        };
        self.cost.last_var() <= Some(last) && self.feasible.fold(fits)
    }
}

fn bounds_on_both_sides(domain: &Polyhedron, var: Var) -> bool {
    let slopes = || {
        domain
            .constraints()
            .iter()
            .map(|c| c.row().coefficient(var))
    };
    slopes().any(Signed::is_positive) && slopes().any(Signed::is_negative)
}

/// The constraints that hold the first variables at a point.
pub(crate) fn holding(point: &[Rational]) -> impl Iterator<Item = Constraint> {
    point
        .iter()
        .enumerate()
        .flat_map(|(index, value)| Affine::from(Var(index)).equals(&value.into()).atoms())
}
