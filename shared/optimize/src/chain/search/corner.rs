//! The passes for a box's widest target: a bound for the box, and perhaps a controller.

use num_traits::ToPrimitive;
use pumpsynth_qe::{Budget, Rational, Stopped};

use super::explore::{Explorer, Goal};
use super::profile::Profile;
use super::{Incumbent, OpenBox};
use crate::cell::verdict;
use crate::chain::ladder::Ladder;
use crate::{AdversaryRange, Cell, Chains, Surd, Verdict};

/// How often the search for a first controller narrows its target within one unit.
const FIRST_TRIES: usize = 4;
/// An irrational start is sampled at this many decimals.
const SAMPLE_PLACES: usize = 12;

/// What the passes for a box's corner showed.
pub(super) struct Survey {
    pub(super) profile: Profile,
    /// Whether the corner's own cell needs no more work.
    pub(super) is_corner_closed: bool,
    /// Whether it brought a controller of a lower value than any before.
    pub(super) has_improved: bool,
    /// Whether the corner won by the tie rule alone, so that narrower targets may win too.
    pub(super) is_tie: bool,
    /// Whether the corner has a controller below the bound that was to be proved.
    pub(super) is_disproof: bool,
}

impl Explorer<'_> {
    pub(super) fn survey(&mut self, region: &OpenBox) -> Result<Survey, Stopped> {
        let before = self.best.clone();
        let is_last = region.level == self.ladder.last_level();
        let (profile, is_corner_closed) = match is_last && !self.ladder.is_skewed() {
            true => (self.solve_corner(region)?, true),
            false => self.bracket_corner(region)?,
        };
        let has_improved =
            before.as_ref().map(|best| &best.value) != self.best.as_ref().map(|best| &best.value);
        let is_tie = before
            .zip(self.best.as_ref())
            .is_some_and(|(before, after)| {
                before.value == after.value
                    && (before.chain, &before.point) != (after.chain, &after.point)
            });
        let is_disproof = self.grid().is_none() && self.disproves(region, &profile)?;
        Ok(Survey {
            profile,
            is_corner_closed,
            has_improved,
            is_tie,
            is_disproof,
        })
    }

    fn disproves(&self, region: &OpenBox, profile: &Profile) -> Result<bool, Stopped> {
        let is_below = |value: Surd| {
            self.is_open(&OpenBox {
                bound: Some(value),
                ..region.clone()
            })
        };
        let target = self.widest(region);
        if !profile
            .worst(target.each_ref())
            .is_some_and(|worst| is_below(worst.value))
        {
            return Ok(false);
        }
        let replies = self
            .ladder
            .restrict(region.level, target.each_ref(), self.budget)?;
        Ok(verdict_of(replies, target)
            .policy()
            .is_some_and(|policy| is_below(policy.value)))
    }

    /// One exact pass gives both the bound and the controller.
    fn solve_corner(&mut self, region: &OpenBox) -> Result<Profile, Stopped> {
        let [low, high] = self.widest(region);
        let Some(solved) = self.ladder.solve([&low, &high], self.budget)? else {
            return Ok(Profile::default());
        };
        let profile = Profile::of_arcs(&solved.costs());
        if self.is_wanted(region, &profile) {
            self.take(
                region,
                verdict_of(solved.replies(self.budget)?, [low, high]),
                false,
            );
        }
        Ok(profile)
    }

    /// A relaxed pass gives the bound, and a restricted one a controller if that may be better.
    fn bracket_corner(&mut self, region: &OpenBox) -> Result<(Profile, bool), Stopped> {
        let [low, high] = self.widest(region);
        let target = [&low, &high];
        let mut profile = Profile::of_arcs(&self.ladder.relax(
            region.level,
            target,
            target,
            self.budget,
        )?);
        if self.ladder.is_skewed() {
            self.sample_worst(region, region, &mut profile)?;
        }
        if region.level < self.ladder.last_level() {
            self.try_restricted(region, &profile)?;
            return Ok((profile, false));
        }
        if let Some(problem) = &self.ladder.chain.enumerated {
            let is_open = self
                .bounded(region.only_corner(), &profile)
                .is_some_and(|corner| self.is_open(&corner));
            if is_open
                && let Verdict::Stable(policy) = problem.solve_cell(&[low, high], self.budget)?
            {
                profile = Profile::of_policy(&policy);
                self.take(region, Verdict::Stable(policy), false);
            }
            return Ok((profile, true));
        }
        self.sample_worst(region, &region.only_corner(), &mut profile)?;
        if !self.is_wanted(region, &profile) {
            return Ok((profile, self.grid().is_some()));
        }
        let found = verdict_of(
            self.ladder.restrict(region.level, target, self.budget)?,
            [low.clone(), high.clone()],
        );
        let bound = profile.worst(target).map(|worst| worst.value);
        let is_met =
            matches!(&found, Verdict::Stable(policy) if Some(&policy.value) == bound.as_ref());
        self.take(region, found, false);
        Ok((profile, is_met))
    }

    /// A pass for a single start assumes nothing, so it sharpens a skewed chain's bound where that counts.
    fn sample_worst(
        &self,
        region: &OpenBox,
        part: &OpenBox,
        profile: &mut Profile,
    ) -> Result<(), Stopped> {
        let [low, high] = self.narrowest(part);
        let is_open = self
            .bounded(part.clone(), profile)
            .is_some_and(|part| self.is_open(&part));
        let Some(worst) = (is_open && low <= high)
            .then(|| profile.worst([&low, &high]))
            .flatten()
        else {
            return Ok(());
        };
        let start = worst.start.lower_approximation(SAMPLE_PLACES).max(low);
        if profile.samples.iter().all(|(sampled, _)| *sampled != start) {
            let [low, high] = self.widest(region);
            let arcs =
                self.ladder
                    .relax(region.level, [&low, &high], [&start, &start], self.budget)?;
            profile
                .samples
                .push((start, arcs.iter().map(|arc| arc.least().into()).min()));
        }
        Ok(())
    }

    /// Whether the goal has a use for the controller of a box's corner, to judge by its bound.
    fn is_wanted(&self, region: &OpenBox, profile: &Profile) -> bool {
        let Some((grid, corner)) = self.grid().zip(self.bounded(region.only_corner(), profile))
        else {
            return false;
        };
        let may_win = self
            .best
            .as_ref()
            .is_none_or(|best| corner.may_beat(best, grid.step()));
        let is_listed = matches!(self.goal, Goal::Listed(_));
        (may_win || is_listed) && corner.fitted_to(grid).is_some()
    }

    /// Looks for a controller at the widest cell that the bound leaves open.
    fn try_restricted(&mut self, region: &OpenBox, profile: &Profile) -> Result<(), Stopped> {
        let mut remaining = self
            .grid()
            .and_then(|_| self.shaved(region.clone(), profile));
        for _ in 0..FIRST_TRIES {
            let Some(region) = remaining.filter(|region| self.is_promising(region, profile)) else {
                break;
            };
            let [low, high] = self.widest(&region);
            let replies = self
                .ladder
                .restrict(region.level, [&low, &high], self.budget)?;
            let arcs: Vec<_> = replies.iter().map(|reply| reply.arc.clone()).collect();
            self.take(&region, verdict_of(replies, [low, high]), true);
            if self.best.is_some() {
                break;
            }
            remaining = Profile::of_arcs(&arcs)
                .longest_stretch()
                .and_then(|starts| self.inside(region, starts));
        }
        Ok(())
    }

    /// Whether the corner's bound is nearer to that of its box than to the best value.
    fn is_promising(&self, region: &OpenBox, profile: &Profile) -> bool {
        let corner = self
            .bounded(region.only_corner(), profile)
            .and_then(|corner| corner.bound);
        let Some(((best, least), corner)) =
            self.best.as_ref().zip(region.bound.as_ref()).zip(corner)
        else {
            return self.best.is_none();
        };
        2.0 * corner.approximate() < best.value.approximate() + least.approximate()
    }

    /// The cells of a box that lie within some starts.
    fn inside(&self, mut region: OpenBox, [from, to]: [&Surd; 2]) -> Option<OpenBox> {
        let steps = |end: &Surd| end.lower_approximation(SAMPLE_PLACES) / self.step_size();
        region.low[0] = region.low[0].max(steps(from).ceil().to_integer().to_i64()?);
        region.high[1] = region.high[1].min(steps(to).floor().to_integer().to_i64()?);
        self.fitted(region)
    }

    fn take(&mut self, region: &OpenBox, verdict: Verdict, is_provisional: bool) {
        let is_on_grid = self
            .grid()
            .is_some_and(|grid| region.only_corner().fitted_to(grid).is_some());
        let Some(policy) = verdict.policy().filter(|_| is_on_grid) else {
            return;
        };
        if matches!(self.goal, Goal::Listed(_)) {
            self.findings.listed.push(Cell {
                value: policy.value.clone(),
                point: policy.point.clone(),
            });
        }
        self.offer(Incumbent::new(region.chain, policy, is_provisional));
    }
}

fn verdict_of(replies: Vec<crate::cell::Reply>, point: [Rational; 2]) -> Verdict {
    verdict(
        replies,
        &point,
        [&point[0], &point[1]],
        AdversaryRange::Domain,
    )
}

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
        let ladder = &self.ladders[chain];
        let [least, most] = &ladder.chain.range;
        if !(least <= &point[0] && point[0] <= point[1] && &point[1] <= most) {
            return Ok((Verdict::Unstable(None), None));
        }
        if let Some(problem) = ladder
            .chain
            .enumerated
            .as_ref()
            .filter(|_| ladder.is_skewed())
        {
            return Ok((problem.solve_cell(point, budget)?, None));
        }
        let found = verdict_of(
            ladder.restrict(ladder.last_level(), point.each_ref(), budget)?,
            point.clone(),
        );
        if !ladder.is_skewed() {
            return Ok((found, None));
        }
        settle(ladder, point, found, budget)
    }

    /// A number that no L and U of any chain is below, from one coarse pass for each.
    pub fn rough_bound(&self, budget: &Budget) -> Result<Option<Rational>, Stopped> {
        let mut least = None;
        for ladder in self.ladders.iter() {
            let range = ladder.chain.range.each_ref();
            least = ladder
                .relax(0, range, range, budget)?
                .iter()
                .map(|arc| arc.least())
                .chain(least)
                .min();
        }
        Ok(least)
    }
}

/// Tries to prove a skewed chain's verdict by a pass for the one start that decides it.
fn settle(
    ladder: &Ladder,
    point: &[Rational; 2],
    found: Verdict,
    budget: &Budget,
) -> Result<(Verdict, Option<Surd>), Stopped> {
    let target = point.each_ref();
    let arcs = ladder.relax(ladder.last_level(), target, target, budget)?;
    let mut profile = Profile::of_arcs(&arcs);
    let Some(worst) = profile.worst(target) else {
        let missed = crate::cell::uncovered(
            &crate::envelope::lower_envelope(&arcs),
            target[0],
            target[1],
        );
        return Ok((Verdict::Unstable(missed), None));
    };
    let start = match &found {
        Verdict::Unstable(Some(start)) => start.clone(),
        _ => worst
            .start
            .lower_approximation(SAMPLE_PLACES)
            .max(point[0].clone()),
    };
    let arcs = ladder.relax(ladder.last_level(), target, [&start, &start], budget)?;
    profile.samples.push((
        start.clone(),
        arcs.iter().map(|arc| arc.least().into()).min(),
    ));
    Ok(match (profile.worst(target), found) {
        (None, _) => (Verdict::Unstable(Some(start)), None),
        (Some(worst), Verdict::Stable(policy)) if worst.value == policy.value => {
            (Verdict::Stable(policy), None)
        }
        (Some(worst), found) => (found, Some(worst.value)),
    })
}
