//! The chains that one search chooses from, and what passes tell of them without a search: the
//! answer for one interval, the ways into it from outside, and a rough bound on all.

use pumpsynth_qe::{Affine, Budget, Formula, Polyhedron, Rational, Stopped, Var};

use super::definition::{Chain, ChainError};
use super::profile::{Profile, start_to_sample};
use super::resolutions::Resolutions;
use crate::algebra::{Ends, Surd};
use crate::envelope::{Arc, CellPiece, Envelope, verdict};
use crate::problem::{AdversaryRange, Case, Method, PolicyPiece, Problem, ProblemError, Verdict};

/// Chains to choose from, with the same range. Of equal values, the earlier chain wins.
#[derive(Debug, Clone)]
pub struct Chains {
    /// Each chain with its simpler versions. There is at least one.
    pub(super) resolutions: std::sync::Arc<[Resolutions]>,
}

impl Chains {
    /// Checks the chains. Their simpler versions are made when they are first needed.
    pub fn new(chains: Vec<Chain>) -> Result<Chains, ChainError> {
        if chains.is_empty() || chains.iter().any(|chain| chain.range != chains[0].range) {
            return Err(ChainError::Mismatched);
        }
        chains.iter().try_for_each(Chain::check)?;
        Ok(Chains {
            resolutions: chains.into_iter().map(Resolutions::new).collect(),
        })
    }

    /// The chains, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Chain> {
        self.resolutions
            .iter()
            .map(|resolutions| &resolutions.chain)
    }

    /// A set of L and U that holds every stable pair. It is found without solving anything.
    pub fn enclosure(&self) -> Vec<Polyhedron> {
        let [least, most] = self.range();
        let width = self
            .iter()
            .map(Chain::least_width)
            .min()
            .unwrap_or_default();
        if least + &width > *most {
            return vec![];
        }
        let low = Affine::from(Var(0));
        let high = Affine::from(Var(1));
        let sides = [
            Affine::from(least).at_most(&low),
            (low + &width).at_most(&high),
            high.at_most(&most.into()),
        ];
        vec![Formula::all(sides).atoms().into_iter().collect()]
    }

    /// The least L and the greatest U.
    pub(super) fn range(&self) -> &Ends {
        &self.resolutions[0].chain.range
    }

    /// Solves one interval of one chain. The second value is a bound on the interval's value if the
    /// verdict is not proven best, which can happen only if the sides' rates differ.
    ///
    /// # Panics
    /// If there is no such chain.
    pub fn solve_cell(
        &self,
        chain: usize,
        point: &Ends,
        budget: &Budget,
    ) -> Result<(Verdict, Option<Surd>), Stopped> {
        let resolutions = &self.resolutions[chain];
        let [least, most] = self.range();
        let target @ [low, high] = point.each_ref();
        if !(least <= low && low <= high && high <= most) {
            return Ok((Verdict::Unstable(None), None));
        }
        let rates_differ = resolutions.chain.rates_differ();
        if rates_differ && let Some(problem) = resolutions.chain.quick_enumeration() {
            return Ok((problem.solve_cell(point, budget)?, None));
        }
        let pieces = resolutions.restrict(resolutions.finest(), target, target, budget)?;
        let found = verdict_for(target, pieces);
        if !rates_differ {
            return Ok((found, None));
        }
        let (found, bound) = try_to_prove(resolutions, target, found, budget)?;
        match &resolutions.chain.enumerated {
            Some(problem) if bound.is_some() => Ok((problem.solve_cell(point, budget)?, None)),
            _ => Ok((found, bound)),
        }
    }

    /// A number that no L and U of any chain is below, from one coarse pass for each.
    pub fn rough_bound(&self, budget: &Budget) -> Result<Option<Rational>, Stopped> {
        let range = self.range().each_ref();
        let mut costs = Vec::new();
        for resolutions in self.resolutions.iter() {
            let arcs = resolutions.relax(0, range, range, budget)?;
            costs.extend(arcs.iter().map(Arc::least).min());
        }
        Ok(costs.into_iter().min())
    }

    /// Pieces, in order, for every start below or above a target from which one cycle of a chain
    /// ends in it. They may leave gaps. If `is_hurried`, they come from the coarsest curves: still
    /// feasible, but perhaps dearer.
    ///
    /// # Panics
    /// If there is no such chain.
    pub fn pieces_outside(
        &self,
        chain: usize,
        target: [&Rational; 2],
        is_hurried: bool,
        budget: &Budget,
    ) -> Result<Vec<PolicyPiece>, Stopped> {
        let resolutions = &self.resolutions[chain];
        let resolution = if is_hurried { 0 } else { resolutions.finest() };
        let [least, most] = self.range();
        let [low, high] = target;
        let mut pieces = Vec::new();
        if least < low {
            let below = resolutions.restrict(resolution, target, [least, low], budget)?;
            pieces.extend(cheapest_short_of(low, below, target));
        }
        if high < most {
            let above = resolutions.restrict(resolution, target, [high, most], budget)?;
            pieces.extend(cheapest_short_of(high, above, target));
        }
        Ok(pieces)
    }
}

/// The cheapest of some pieces, for each start in the interval that is their target.
pub(super) fn verdict_for(target: [&Rational; 2], pieces: Vec<CellPiece>) -> Verdict {
    let point = target.map(Rational::clone);
    verdict(pieces, &point, target, AdversaryRange::Domain)
}

/// The start that decides a verdict, as a fraction from `low` on: its worst, or one with no schedule.
pub(super) fn deciding_start(verdict: &Verdict, low: &Rational) -> Option<Rational> {
    match verdict {
        Verdict::Stable(policy) => Some(start_to_sample(&policy.worst, low)),
        Verdict::Unstable(missed) => missed.clone(),
    }
}

/// Where the rates differ, tries to prove a verdict by passes for the single starts that decide it
/// and its bound. The result is that of [`Chains::solve_cell`].
fn try_to_prove(
    resolutions: &Resolutions,
    target: [&Rational; 2],
    found: Verdict,
    budget: &Budget,
) -> Result<(Verdict, Option<Surd>), Stopped> {
    let [low, high] = target;
    let finest = resolutions.finest();
    let arcs = resolutions.relax(finest, target, target, budget)?;
    let mut profile = Profile::of_arcs(&arcs);
    let Some(worst) = profile.worst(target) else {
        let missed = Envelope::of(&arcs).uncovered(low, high);
        return Ok((Verdict::Unstable(missed), None));
    };
    let starts = [
        deciding_start(&found, low),
        Some(start_to_sample(&worst.place, low)),
    ];
    for start in starts.into_iter().flatten() {
        if profile.has_sample(&start) {
            continue;
        }
        let arcs = resolutions.relax(finest, target, [&start, &start], budget)?;
        if arcs.is_empty() {
            return Ok((Verdict::Unstable(Some(start)), None));
        }
        profile.add_sample(start, &arcs);
    }

    let worst = profile.worst(target).unwrap_or(worst);
    let is_proven = matches!(&found, Verdict::Stable(policy) if policy.value == worst.value);
    Ok((found, (!is_proven).then_some(worst.value)))
}

/// The cheapest of some pieces, without the start `border`, which is the target's own end.
fn cheapest_short_of(
    border: &Rational,
    mut pieces: Vec<CellPiece>,
    target: [&Rational; 2],
) -> Vec<PolicyPiece> {
    pieces.retain(|piece| piece.arc.from != *border || piece.arc.to != *border);
    let point = target.map(Rational::clone);
    let Some(policy) = verdict(pieces, &point, target, AdversaryRange::Feasible).policy() else {
        return vec![];
    };
    let border = Surd::from(border.clone());
    let mut cheapest = policy.rules;
    cheapest.retain(|piece| piece.span.from != border || piece.span.to != border);
    for PolicyPiece { span, .. } in &mut cheapest {
        span.from_closed &= span.from != border;
        span.to_closed &= span.to != border;
    }
    cheapest
}

impl Problem {
    /// A problem that is searched along some chains, and has no pieces. Its `cases` serve only to
    /// [find the stable set](Problem::stable_set_or_enclosure), and may be left out.
    #[doc(hidden)]
    pub fn along(chains: Chains, cases: Vec<Case>) -> Result<Problem, ProblemError> {
        let switches = chains.iter().map(|chain| 2 * chain.runs).max().unwrap_or(0);
        let domain = domain(chains.range());
        let problem = Problem::new(2, switches, domain, AdversaryRange::Domain, cases)?;
        Ok(problem.solved_by(Method::Chains(chains)))
    }
}

/// L, the start and U lie in that order within a range.
fn domain([least, most]: &Ends) -> Polyhedron {
    let [low, high, start] = [0, 1, 2].map(|index| Affine::from(Var(index)));
    let in_order = [least.into(), low, start, high, most.into()];
    in_order
        .array_windows()
        .flat_map(|[lower, higher]| lower.at_most(higher).atoms())
        .collect()
}
