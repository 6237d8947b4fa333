//! The min-max-min problem.

use num_traits::Signed;
use pumpsynth_qe::{
    Affine, Budget, Formula, Node, Polyhedron, Rational, Share, Stopped, Var, for_each_branch, is_satisfiable,
    polyhedra,
};

use crate::Quadratic;
use crate::kkt::{self, Piece};

/// The most outer variables.
const MAX_OUTER: usize = 64;
/// The most inner variables.
const MAX_INNER: usize = 256;
/// The most shares that an elimination is split into.
const MAX_SHARES: f64 = 64.0;

/// Minimise over the outer variables the supremum over one adversary variable of the least cost
/// over the inner variables. Variables are numbered in that order: outer, adversary, inner.
///
/// Each case's feasible set must be closed and bounded within the domain.
#[derive(Debug, Clone)]
pub struct Problem {
    outer: usize,
    inner: usize,
    domain: Polyhedron,
    coverage: Coverage,
    cases: Vec<Case>,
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
pub enum Coverage {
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
    pub fn new(
        outer: usize,
        inner: usize,
        domain: Polyhedron,
        coverage: Coverage,
        cases: Vec<Case>,
    ) -> Result<Problem, ProblemError> {
        if outer > MAX_OUTER || inner > MAX_INNER {
            return Err(ProblemError::TooManyVariables);
        }
        let last = Some(Var(outer + inner));
        let fits = |node: Node<bool>| match node {
            Node::Atom(constraint) => constraint.row().last_var() <= last,
            Node::All(parts) | Node::Any(parts) => parts.into_iter().all(|fits| fits),
            Node::Exists(..) | Node::Forall(..) => false,
        };
        let rows = || domain.constraints().iter().map(|constraint| constraint.row());
        if rows().any(|row| row.last_var() > Some(Var(outer)))
            || cases.iter().any(|case| case.cost.last_var() > last || !case.feasible.fold(fits))
        {
            return Err(ProblemError::UnknownVariable);
        }
        let slopes = || rows().map(|row| row.coefficient(Var(outer)));
        if domain != domain.closed() || !slopes().any(Signed::is_positive) || !slopes().any(Signed::is_negative) {
            return Err(ProblemError::Domain);
        }
        Ok(Problem { outer, inner, domain, coverage, cases })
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
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// The ways to be feasible.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The outer points that have a value, as a short union of polyhedra (the paper's C8 to C9).
    pub fn stable_set(&self, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
        let (domain, adversary) = (Formula::from(&self.domain), [Var(self.outer)]);
        let feasible = Formula::any(self.cases.iter().map(|case| case.feasible.clone()));
        let inner = (1..=self.inner).map(|index| Var(self.outer + index));
        let answerable = Formula::exists(inner, Formula::all([domain.clone(), feasible]));
        let stable = match self.coverage {
            Coverage::Feasible => Formula::exists(adversary, answerable),
            Coverage::Domain => Formula::all([
                Formula::exists(adversary, domain.clone()),
                Formula::forall(adversary, domain.implies(answerable)),
            ]),
        };
        polyhedra(&stable, budget)
    }

    /// Into how many shares [`Problem::pieces`] is worth splitting. It depends on the problem alone.
    pub fn shares(&self) -> u32 {
        let branches = |node: Node<u64>| match node {
            Node::All(parts) => parts.into_iter().fold(1, u64::saturating_mul),
            Node::Any(parts) => parts.into_iter().fold(0, u64::saturating_add),
            _ => 1,
        };
        let most = self.cases.iter().map(|case| case.feasible.fold(branches)).max().unwrap_or(1);
        ((most.isqrt() as f64) / 4.0).clamp(1.0, MAX_SHARES) as u32
    }

    /// One share of the pieces (the paper's C10 to D to D'). Over all shares, the least cost of the
    /// pieces that contain a point is the inner minimum there.
    pub fn pieces(&self, share: Share, budget: &Budget) -> Result<Vec<Piece>, Stopped> {
        let mut pieces = Vec::new();
        for (index, case) in self.cases.iter().enumerate() {
            let feasible = Formula::all([(&self.domain).into(), case.feasible.clone()]);
            for_each_branch(&feasible, share, budget, |polyhedron| {
                kkt::eliminate_inner(self, index, &polyhedron, budget, &mut pieces)
            })?;
        }
        pieces.sort_unstable();
        pieces.dedup();
        Ok(pieces)
    }

    /// The piece with its cost worked out afresh, if its optimiser is feasible all over its region.
    /// This makes a piece from an untrusted source safe to use.
    pub fn confirm(&self, piece: Piece, budget: &Budget) -> Result<Option<Piece>, Stopped> {
        let Some(case) = self.cases.get(piece.case).filter(|_| piece.optimiser.len() == self.inner) else {
            return Ok(None);
        };
        let mut facts = vec![(&self.domain).into(), (&piece.region).into(), !case.feasible.clone()];
        let mut cost = case.cost.clone();
        for (var, law) in (self.outer + 1..).map(Var).zip(&piece.optimiser) {
            if law.numerator().last_var() > Some(Var(self.outer)) {
                return Ok(None);
            }
            facts.push(Affine::from(var).equals(law));
            cost = cost.without(var, (Affine::from(var) - law).numerator());
        }
        Ok((!is_satisfiable(&Formula::all(facts), budget)?).then_some(Piece { cost, ..piece }))
    }

    /// The same problem with the outer variables held at a point.
    pub(crate) fn held_at(&self, point: &[Rational]) -> Problem {
        let held =
            point.iter().enumerate().flat_map(|(index, value)| Affine::from(Var(index)).equals(&value.into()).atoms());
        Problem { domain: self.domain.constraints().iter().cloned().chain(held).collect(), ..self.clone() }
    }
}
