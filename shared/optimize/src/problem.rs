//! The min-max-min problem.

use num_integer::Roots;
use num_traits::Signed;
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Node, Polyhedron, Rational, Share, Stopped, Var,
    for_each_branch_where, is_satisfiable, polyhedra,
};

use crate::ceiling::Ceiling;
use crate::chain::Chains;
use crate::kkt::{self, Piece};
use crate::monotone::Loosening;
use crate::{Landscape, Quadratic, Surd};

/// The most outer variables.
const MAX_OUTER: usize = 64;
/// The most inner variables.
const MAX_INNER: usize = 256;
/// The most shares that an elimination is split into.
const MAX_SHARES: u64 = 64;
/// The effort that a problem along chains gives to its stable set, which its search can do without:
/// about two seconds.
const STABLE_SET_STEPS: u64 = 6_000_000;

/// Minimise over the outer variables the supremum over one adversary variable of the least cost
/// over the inner variables. Variables are numbered in that order: outer, adversary, inner.
///
/// Each case's feasible set must be closed, and its cost bounded below for each value of the outer variables and
/// the adversary. A grid needs the outer variables bounded too.
#[derive(Debug, Clone)]
pub struct Problem {
    outer: usize,
    inner: usize,
    domain: Polyhedron,
    coverage: AdversaryRange,
    cases: Vec<Case>,
    ceiling: Option<Surd>,
    chains: Option<Chains>,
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
        let last = Some(Var(outer + inner));
        let fits = |node: Node<bool>| match node {
            Node::Atom(constraint) => constraint.row().last_var() <= last,
            Node::All(parts) | Node::Any(parts) => parts.into_iter().all(|fits| fits),
            Node::Exists(..) | Node::Forall(..) => false,
        };
        let rows = || {
            domain
                .constraints()
                .iter()
                .map(|constraint| constraint.row())
        };
        if rows().any(|row| row.last_var() > Some(Var(outer)))
            || cases
                .iter()
                .any(|case| case.cost.last_var() > last || !case.feasible.fold(fits))
        {
            return Err(ProblemError::UnknownVariable);
        }
        let slopes = || rows().map(|row| row.coefficient(Var(outer)));
        if domain != domain.closed()
            || !slopes().any(Signed::is_positive)
            || !slopes().any(Signed::is_negative)
        {
            return Err(ProblemError::Domain);
        }
        Ok(Problem {
            outer,
            inner,
            domain,
            coverage,
            cases,
            ceiling: None,
            chains: None,
        })
    }

    /// A problem that is searched along some chains, and has no pieces. Its `cases` serve only to
    /// [find the stable set](Problem::stable_set_or_enclosure), and may be left out.
    pub fn along(chains: Chains, cases: Vec<Case>) -> Result<Problem, ProblemError> {
        let switches = chains.iter().map(|chain| 2 * chain.runs).max().unwrap_or(0);
        let problem = Problem::new(2, switches, chains.domain(), AdversaryRange::Domain, cases)?;
        Ok(Problem {
            chains: Some(chains),
            ..problem
        })
    }

    /// What [`Problem::along`] was given.
    pub fn chains(&self) -> Option<&Chains> {
        self.chains.as_ref()
    }

    /// The same problem, whose [`Problem::pieces`] may leave out whatever costs more than `ceiling`.
    /// Cells of that value or less keep their value. The others may rise, or look unstable.
    pub fn under(&self, ceiling: Surd) -> Problem {
        Problem {
            ceiling: Some(ceiling),
            ..self.clone()
        }
    }

    /// What [`Problem::under`] was given.
    pub fn ceiling(&self) -> Option<&Surd> {
        self.ceiling.as_ref()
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

    /// Whether each outer variable only loosens or only tightens the problem, and is not in the
    /// cost. Pruning and lower bounds need that.
    pub fn is_monotone(&self) -> bool {
        Loosening::of(self).is_some()
    }

    /// The outer points that have a value, as a short union of polyhedra (the paper's C8 to C9).
    pub fn stable_set(&self, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
        let (domain, adversary) = (Formula::from(&self.domain), [Var(self.outer)]);
        let feasible = Formula::any(self.cases.iter().map(|case| case.feasible.clone()));
        let inner = (1..=self.inner).map(|index| Var(self.outer + index));
        let answerable = Formula::exists(inner, Formula::all([domain.clone(), feasible]));
        let stable = match self.coverage {
            AdversaryRange::Feasible => Formula::exists(adversary, answerable),
            AdversaryRange::Domain => Formula::all([
                Formula::exists(adversary, domain.clone()),
                Formula::forall(adversary, domain.implies(answerable)),
            ]),
        };
        polyhedra(&stable, budget)
    }

    /// The stable set and `true`. For a problem along chains whose stable set takes more than a fixed
    /// effort, a set that holds it and `false`.
    pub fn stable_set_or_enclosure(
        &self,
        budget: &Budget,
    ) -> Result<(Vec<Polyhedron>, bool), Stopped> {
        let Some(chains) = &self.chains else {
            return Ok((self.stable_set(budget)?, true));
        };
        let found =
            (!self.cases.is_empty()).then(|| self.stable_set(&budget.limited_to(STABLE_SET_STEPS)));
        budget.spend()?;
        Ok(found.and_then(Result::ok).map_or_else(
            || (chains.enclosure(), false),
            |stable_set| (stable_set, true),
        ))
    }

    /// Into how many shares [`Problem::pieces`] is worth splitting. It depends on the problem alone.
    pub fn shares(&self) -> u32 {
        if self.chains.is_some() {
            return 0;
        }
        let branches = |node: Node<u64>| match node {
            Node::All(parts) => parts.into_iter().fold(1, u64::saturating_mul),
            Node::Any(parts) => parts.into_iter().fold(0, u64::saturating_add),
            _ => 1,
        };
        let most = self
            .cases
            .iter()
            .map(|case| case.feasible.fold(branches))
            .max()
            .unwrap_or(1);
        // Each share lists the top of the tree again, and under a ceiling cannot drop any of that.
        let shares = (most.cbrt() / 2).clamp(1, MAX_SHARES);
        (if self.ceiling.is_some() {
            shares.div_ceil(8).max(2)
        } else {
            shares
        }) as u32
    }

    /// One share of the pieces (the paper's C10 to D to D'). Over all shares, the least cost of the
    /// pieces that contain a point is the inner minimum there.
    pub fn pieces(&self, share: Share, budget: &Budget) -> Result<Vec<Piece>, Stopped> {
        let mut pieces = Vec::new();
        for case in (0..self.cases.len()).filter(|_| self.chains.is_none()) {
            pieces.extend(self.pieces_of(case, share, self.ceiling(), budget)?);
        }
        Ok(pieces)
    }

    pub(crate) fn pieces_of(
        &self,
        case: usize,
        share: Share,
        ceiling: Option<&Surd>,
        budget: &Budget,
    ) -> Result<Vec<Piece>, Stopped> {
        let (Case { feasible, cost }, mut pieces) = (&self.cases[case], Vec::new());
        let ceiling = ceiling.and_then(|value| Ceiling::new(self, value));
        for_each_branch_where(
            &Formula::all([(&self.domain).into(), feasible.clone()]),
            share,
            budget,
            |chosen| {
                ceiling
                    .as_ref()
                    .map_or(Ok(true), |ceiling| ceiling.admits(chosen, cost, budget))
            },
            |polyhedron| kkt::eliminate_inner(self, case, &polyhedron, budget, &mut pieces),
        )?;
        pieces.sort_unstable();
        pieces.dedup();
        Ok(pieces)
    }

    /// The piece with its cost worked out afresh, if its optimiser is feasible all over its region.
    /// This makes a piece from an untrusted source safe to use.
    pub fn confirm(&self, piece: Piece, budget: &Budget) -> Result<Option<Piece>, Stopped> {
        let Some(case) = self
            .cases
            .get(piece.case)
            .filter(|_| piece.optimiser.len() == self.inner)
        else {
            return Ok(None);
        };
        let mut facts = vec![
            (&self.domain).into(),
            (&piece.region).into(),
            !case.feasible.clone(),
        ];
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

    /// The pieces that matter at one outer point, if its value does not exceed `ceiling`. The value
    /// under the cases so far is a ceiling for the next.
    pub(crate) fn pieces_at(
        &self,
        point: &[Rational],
        mut ceiling: Option<Surd>,
        budget: &Budget,
    ) -> Result<Vec<Piece>, Stopped> {
        let domain = self
            .domain
            .constraints()
            .iter()
            .cloned()
            .chain(holding(point))
            .collect();
        let (held, mut pieces) = (
            Problem {
                domain,
                ..self.clone()
            },
            Vec::new(),
        );
        let mut landscape = self.is_monotone().then(|| Landscape::new(self, []));
        for case in 0..self.cases.len() {
            let found = held.pieces_of(case, Share::WHOLE, ceiling.as_ref(), budget)?;
            if let Some(landscape) = &mut landscape {
                landscape.extend(found.iter().cloned());
                ceiling = ceiling.into_iter().chain(landscape.value_at(point)).min();
            }
            pieces.extend(found);
        }
        Ok(pieces)
    }
}

/// The constraints that hold the first variables at a point.
pub(crate) fn holding(point: &[Rational]) -> impl Iterator<Item = Constraint> {
    point
        .iter()
        .enumerate()
        .flat_map(|(index, value)| Affine::from(Var(index)).equals(&value.into()).atoms())
}
