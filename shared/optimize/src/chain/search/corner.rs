//! The passes for a box's widest target: a bound for the box, and perhaps a controller.

use num_traits::ToPrimitive;
use pumpsynth_qe::{Budget, Rational, Stopped};

use super::frontier::{Incumbent, L, OpenBox, Rank, U};
use super::unit::Unit;
use crate::algebra::Surd;
use crate::chain::chains::{deciding_start, verdict_for};
use crate::chain::profile::{Profile, START_PLACES, start_to_sample};
use crate::envelope::{Arc, CellPiece};
use crate::problem::{Policy, Problem, Verdict};
use crate::search::Cell;

/// How often the search for a first controller narrows its target within one unit.
const FIRST_TRIES: usize = 4;

/// What the passes for a box's corner showed.
pub(super) struct CornerReport {
    /// It bounds every cell of the box.
    pub(super) profile: Profile,
    /// Whether the corner's own cell needs no more work.
    pub(super) is_closed: bool,
    pub(super) progress: Progress,
    /// Whether the corner has a controller below the bound that was to be proved.
    pub(super) is_disproof: bool,
}

/// How the best controller changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// It has the same value and the same cell.
    Unchanged,
    /// Another cell won by the tie rule alone, so narrower targets may win too.
    WonTie,
    /// Its value is lower than any before.
    LowerValue,
}

impl Progress {
    fn between(before: Option<&Rank>, after: Option<&Rank>) -> Progress {
        match (before, after) {
            (None, None) => Progress::Unchanged,
            (Some(before), Some(after)) if before.value == after.value => {
                if before.chain == after.chain && before.point == after.point {
                    Progress::Unchanged
                } else {
                    Progress::WonTie
                }
            }
            _ => Progress::LowerValue,
        }
    }
}

/// Runs the passes for a box's corner at the box's resolution, and offers the unit the controllers
/// that they find.
pub(super) fn examine_corner(
    unit: &mut Unit<'_>,
    open_box: &OpenBox,
    budget: &Budget,
) -> Result<CornerReport, Stopped> {
    let best_before = unit.best.clone();
    let target = unit.goal.widest(open_box);
    let mut passes = CornerPasses {
        unit,
        open_box,
        target: target.each_ref(),
        profile: Profile::default(),
        budget,
    };
    let is_closed = passes.run()?;
    let is_disproof = passes.unit.goal.is_proof() && passes.disproves()?;
    Ok(CornerReport {
        progress: Progress::between(best_before.as_ref(), passes.unit.best.as_ref()),
        profile: passes.profile,
        is_closed,
        is_disproof,
    })
}

struct CornerPasses<'s, 'a> {
    unit: &'s mut Unit<'a>,
    open_box: &'s OpenBox,
    /// The corner's interval.
    target: [&'s Rational; 2],
    /// What the passes so far have proved.
    profile: Profile,
    budget: &'s Budget,
}

impl CornerPasses<'_, '_> {
    /// Fills in the profile, and tells whether the corner's cell is closed.
    fn run(&mut self) -> Result<bool, Stopped> {
        let resolutions = self.unit.resolutions;
        let is_finest = self.open_box.resolution == resolutions.finest();
        let rates_differ = resolutions.chain.rates_differ();
        if is_finest && !rates_differ {
            self.solve_exactly()?;
            return Ok(true);
        }

        // A relaxed pass gives the bound, and a restricted one a controller if that may be better.
        self.profile = Profile::of_arcs(&self.relax(self.target)?);
        let quick_enumeration = resolutions.chain.quick_enumeration();
        if is_finest && quick_enumeration.is_none() {
            // This comes first, so that the corner is bounded as sharply as if it were alone.
            self.sample_worst_start(&self.open_box.only_corner())?;
        }
        if rates_differ {
            self.sample_worst_start(self.open_box)?;
        }
        if !is_finest {
            self.look_for_provisional()?;
            return Ok(false);
        }
        match quick_enumeration {
            Some(problem) => {
                self.solve_by_enumeration(problem)?;
                Ok(true)
            }
            None => self.try_to_meet_bound(),
        }
    }

    /// One exact pass gives both the bound and the controller.
    fn solve_exactly(&mut self) -> Result<(), Stopped> {
        let Some(solved) = self.unit.resolutions.solve(self.target, self.budget)? else {
            return Ok(());
        };
        self.profile = Profile::of_arcs(&solved.costs());
        if self.is_controller_wanted() {
            let pieces = solved.cell_pieces(self.budget)?;
            if let Some(policy) = verdict_for(self.target, pieces).policy() {
                self.offer(self.open_box, policy, false);
            }
        }
        Ok(())
    }

    fn solve_by_enumeration(&mut self, problem: &Problem) -> Result<(), Stopped> {
        if !self
            .unit
            .stays_open(self.open_box.only_corner(), &self.profile)
        {
            return Ok(());
        }
        let point = self.target.map(Rational::clone);
        if let Some(policy) = problem.solve_cell(&point, self.budget)?.policy() {
            self.profile = Profile::of_policy(&policy);
            self.offer(self.open_box, policy, false);
        }
        Ok(())
    }

    /// The last resort where the rates differ. It closes the corner if the goal has no use for its
    /// controller, if a restricted pass finds one that costs no more than the bound, or else by a
    /// slow enumeration if the search is for the best cell.
    fn try_to_meet_bound(&mut self) -> Result<bool, Stopped> {
        if !self.is_controller_wanted() {
            return Ok(!self.unit.goal.is_proof());
        }
        let verdict = verdict_for(self.target, self.restrict(self.target)?);
        if !self.meets_bound(&verdict)
            && let Some(start) = deciding_start(&verdict, self.target[0])
        {
            self.sample(start)?;
        }
        let is_met = self.meets_bound(&verdict);
        if !is_met
            && !self.unit.goal.is_exhaustive()
            && let Some(problem) = &self.unit.resolutions.chain.enumerated
        {
            self.solve_by_enumeration(problem)?;
            return Ok(true);
        }
        if let Some(policy) = verdict.policy() {
            self.offer(self.open_box, policy, false);
        }
        Ok(is_met)
    }

    /// Whether the bound proves a verdict on the corner: the same value, or none for either.
    fn meets_bound(&self, verdict: &Verdict) -> bool {
        let bound = self.profile.worst(self.target).map(|bound| bound.value);
        match verdict {
            Verdict::Stable(policy) => bound.as_ref() == Some(&policy.value),
            Verdict::Unstable(_) => bound.is_none(),
        }
    }

    /// A pass for a single start assumes nothing. So where the rates differ, it sharpens the bound
    /// of a `part` of the box at the start that decides it.
    fn sample_worst_start(&mut self, part: &OpenBox) -> Result<(), Stopped> {
        let [low, high] = self.unit.goal.narrowest(part);
        if low > high || !self.unit.stays_open(part.clone(), &self.profile) {
            return Ok(());
        }
        let Some(worst) = self.profile.worst([&low, &high]) else {
            return Ok(());
        };
        self.sample(start_to_sample(&worst.place, &low))
    }

    /// Makes the bound exact at one start, for the curves of the box's resolution.
    fn sample(&mut self, start: Rational) -> Result<(), Stopped> {
        if !self.profile.has_sample(&start) {
            let arcs = self.relax([&start, &start])?;
            self.profile.add_sample(start, &arcs);
        }
        Ok(())
    }

    /// At a coarse resolution, looks for a controller at the widest cell that the bound leaves
    /// open. While there is none at all, it tries again within the starts that had a schedule.
    fn look_for_provisional(&mut self) -> Result<(), Stopped> {
        if self.unit.goal.is_proof() {
            return Ok(());
        }
        let mut remaining = self.unit.shaved(self.open_box.clone(), &self.profile);
        for _ in 0..FIRST_TRIES {
            let Some(part) = remaining.filter(|part| self.is_promising(part)) else {
                break;
            };
            let target = self.unit.goal.widest(&part);
            let pieces = self.restrict(target.each_ref())?;
            let arcs: Vec<Arc> = pieces.iter().map(|piece| piece.arc.clone()).collect();
            if let Some(policy) = verdict_for(target.each_ref(), pieces).policy() {
                self.offer(&part, policy, true);
            }
            if self.unit.best.is_some() {
                break;
            }
            let answered = Profile::of_arcs(&arcs);
            remaining = answered
                .longest_stretch()
                .and_then(|starts| self.cells_within(part, starts));
        }
        Ok(())
    }

    /// Whether the corner has a controller below the bound that is to be proved.
    fn disproves(&self) -> Result<bool, Stopped> {
        let is_below = |value: Surd| {
            self.unit.is_open(&OpenBox {
                bound: Some(value),
                ..self.open_box.clone()
            })
        };
        let bound = self.profile.worst(self.target);
        if !bound.is_some_and(|bound| is_below(bound.value)) {
            return Ok(false);
        }
        let policy = verdict_for(self.target, self.restrict(self.target)?).policy();
        Ok(policy.is_some_and(|policy| is_below(policy.value)))
    }

    /// Whether the goal has a use for the corner's controller, to judge by its bound.
    fn is_controller_wanted(&self) -> bool {
        let Unit { goal, best, .. } = &*self.unit;
        let Some(corner) = self
            .unit
            .bounded(self.open_box.only_corner(), &self.profile)
        else {
            return false;
        };
        let may_win = best
            .as_ref()
            .is_none_or(|best| corner.may_beat(best, goal.step()));
        (may_win || goal.is_listed()) && goal.has_cell_at_corner(&corner)
    }

    /// Whether the bound of a part's corner is nearer to that of the part than to the best value.
    fn is_promising(&self, part: &OpenBox) -> bool {
        let Some(best) = &self.unit.best else {
            return true;
        };
        match (self.unit.corner_bound(part, &self.profile), &part.bound) {
            (Some(corner), Some(least)) => {
                2.0 * corner.approximate() < best.value.approximate() + least.approximate()
            }
            _ => false,
        }
    }

    /// The cells of a part whose intervals lie within some starts.
    fn cells_within(&self, mut part: OpenBox, [from, to]: [&Surd; 2]) -> Option<OpenBox> {
        let steps = |end: &Surd| end.lower_approximation(START_PLACES) / self.unit.goal.step();
        part.low[L] = part.low[L].max(steps(from).ceil().to_integer().to_i64()?);
        part.high[U] = part.high[U].min(steps(to).floor().to_integer().to_i64()?);
        self.unit.fitted(part)
    }

    /// Offers the unit the controller of a part's corner, if that corner is a cell of the grid.
    fn offer(&mut self, part: &OpenBox, policy: Policy, is_provisional: bool) {
        if !self.unit.goal.has_cell_at_corner(part) {
            return;
        }
        if self.unit.goal.is_listed() {
            self.unit.findings.listed.push(Cell {
                value: policy.value.clone(),
                point: policy.point.clone(),
            });
        }
        self.unit
            .offer(Incumbent::new(part.chain, policy, is_provisional));
    }

    /// A relaxed pass for the corner, from some starts.
    fn relax(&self, starts: [&Rational; 2]) -> Result<Vec<Arc>, Stopped> {
        let resolutions = self.unit.resolutions;
        resolutions.relax(self.open_box.resolution, self.target, starts, self.budget)
    }

    /// A restricted pass for a target, from its own starts.
    fn restrict(&self, target: [&Rational; 2]) -> Result<Vec<CellPiece>, Stopped> {
        let resolutions = self.unit.resolutions;
        resolutions.restrict(self.open_box.resolution, target, target, self.budget)
    }
}
