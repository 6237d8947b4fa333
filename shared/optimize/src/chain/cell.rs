//! What passes tell without a search: the answer for one interval, and a rough bound on all.

use pumpsynth_qe::{Budget, Rational, Stopped};

use super::chains::Chains;
use super::profile::{Profile, START_PLACES};
use super::resolutions::Resolutions;
use crate::algebra::Surd;
use crate::envelope::{Arc, CellPiece, Envelope, verdict};
use crate::problem::{AdversaryRange, Verdict};

impl Chains {
    /// Solves one interval of one chain. The second value is a bound on the interval's value if the
    /// verdict is not proven best, which can happen only if the sides' rates differ.
    ///
    /// # Panics
    /// If there is no such chain.
    pub fn solve_cell(
        &self,
        chain: usize,
        point: &[Rational; 2],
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
}

/// The cheapest of some pieces, for each start in the interval that is their target.
pub(super) fn verdict_for(target: [&Rational; 2], pieces: Vec<CellPiece>) -> Verdict {
    let point = target.map(Rational::clone);
    verdict(pieces, &point, target, AdversaryRange::Domain)
}

/// The start that decides a verdict, as a fraction from `low` on: its worst, or one with no schedule.
pub(super) fn deciding_start(verdict: &Verdict, low: &Rational) -> Option<Rational> {
    match verdict {
        Verdict::Stable(policy) => {
            let worst = policy.worst.lower_approximation(START_PLACES);
            Some(worst.max(low.clone()))
        }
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
        Some(worst.start_to_sample(low)),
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
