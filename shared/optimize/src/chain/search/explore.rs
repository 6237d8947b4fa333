//! One unit of a search: some passes on a box and on what they leave of it.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use pumpsynth_qe::{Budget, Int, Rational, Stopped};

use super::profile::Profile;
use super::{Incumbent, OpenBox, Rank};
use crate::chain::ladder::Ladder;
use crate::{Cell, Chains, Grid, Surd};

/// What a search is for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// The best cell of a grid.
    Best(&'a Grid),
    /// The same, by evaluating every cell.
    Every(&'a Grid),
    /// The same, with the value of each.
    Listed(&'a Grid),
    /// A proof that no real L and U have a value below `bound`. Boxes count in squares of `size`.
    Above {
        /// With none, the proof is that nothing is stable.
        bound: Option<Rational>,
        /// The side of a square.
        size: Rational,
    },
}

/// A box to explore.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Exploration<'a> {
    /// The box.
    pub region: OpenBox,
    /// What for.
    pub goal: Goal<'a>,
    /// The best controller known from elsewhere.
    pub best: Option<Rank>,
    /// No pass is begun after this long, but one always is.
    pub patience: Duration,
}

impl<'a> Exploration<'a> {
    /// Explore a box to its end.
    pub fn new(region: OpenBox, goal: Goal<'a>) -> Exploration<'a> {
        Exploration {
            region,
            goal,
            best: None,
            patience: Duration::MAX,
        }
    }
}

/// What exploring a box found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The parts of it that are still open.
    pub boxes: Vec<OpenBox>,
    /// A controller that is better than the best that was known.
    pub best: Option<Incumbent>,
    /// How many cells were closed by finding their value.
    pub evaluated: u64,
    /// The stable ones among them, if a list was asked for.
    pub listed: Vec<Cell>,
}

impl Chains {
    /// Explores a box. Whatever the order and the patience, a search ends with the same best cell.
    ///
    /// # Panics
    /// If the box is of a chain that there is not.
    pub fn explore(
        &self,
        exploration: &Exploration<'_>,
        budget: &Budget,
    ) -> Result<Findings, Stopped> {
        let started = Instant::now();
        let mut explorer = Explorer {
            ladder: &self.ladders[exploration.region.chain],
            goal: &exploration.goal,
            best: exploration.best.clone(),
            open: BTreeSet::new(),
            findings: Findings::default(),
            budget,
        };
        explorer.keep(exploration.region.clone());
        while let Some(region) = explorer.next() {
            explorer.step(region)?;
            if started.elapsed() >= exploration.patience {
                break;
            }
        }
        let open = explorer
            .open
            .iter()
            .filter(|region| explorer.is_open(region));
        Ok(Findings {
            boxes: open.cloned().collect(),
            ..explorer.findings
        })
    }
}

/// The state of one unit.
pub(super) struct Explorer<'a> {
    pub(super) ladder: &'a Ladder,
    pub(super) goal: &'a Goal<'a>,
    pub(super) best: Option<Rank>,
    open: BTreeSet<OpenBox>,
    pub(super) findings: Findings,
    pub(super) budget: &'a Budget,
}

impl Explorer<'_> {
    fn next(&mut self) -> Option<OpenBox> {
        // One square that stays below the bound is the end of that proof.
        if self.grid().is_none() && self.open.iter().any(|region| region.is_spent) {
            return None;
        }
        let next = self
            .open
            .iter()
            .find(|region| !region.is_spent && self.is_open(region))?
            .clone();
        self.open.take(&next)
    }

    fn step(&mut self, mut region: OpenBox) -> Result<(), Stopped> {
        self.budget.spend()?;
        let is_exhaustive = matches!(self.goal, Goal::Every(_) | Goal::Listed(_));
        if let Some(axis) = (0..2).find(|axis| is_exhaustive && region.width(*axis) > 0) {
            region
                .halves(axis)
                .into_iter()
                .for_each(|half| self.keep(half));
            return Ok(());
        }
        let last = self.ladder.last_level();
        region.level = if is_exhaustive {
            last
        } else {
            region.level.min(last)
        };
        let survey = self.survey(&region)?;
        self.divide(region, &survey);
        Ok(())
    }

    pub(super) fn grid(&self) -> Option<&Grid> {
        match self.goal {
            Goal::Best(grid) | Goal::Every(grid) | Goal::Listed(grid) => Some(grid),
            Goal::Above { .. } => None,
        }
    }

    pub(super) fn step_size(&self) -> &Rational {
        match self.goal {
            Goal::Best(grid) | Goal::Every(grid) | Goal::Listed(grid) => grid.step(),
            Goal::Above { size, .. } => size,
        }
    }

    /// A cell is a point, but a square reaches one step past its index.
    fn overhang(&self) -> i64 {
        self.grid().is_none().into()
    }

    /// The widest interval of a box.
    pub(super) fn widest(&self, region: &OpenBox) -> [Rational; 2] {
        [region.low[0], region.high[1] + self.overhang()]
            .map(|index| self.step_size() * Int::from(index))
    }

    /// Its greatest L and its least U, which may be the wrong way round.
    pub(super) fn narrowest(&self, region: &OpenBox) -> [Rational; 2] {
        [region.high[0] + self.overhang(), region.low[1]]
            .map(|index| self.step_size() * Int::from(index))
    }

    /// The least box that holds the same cells, or `None` if it has none that could be stable.
    pub(super) fn fitted(&self, mut region: OpenBox) -> Option<OpenBox> {
        if let Some(grid) = self.grid() {
            return region.fitted_to(grid);
        }
        let steps = (self.ladder.chain.least_width() / self.step_size())
            .ceil()
            .to_integer();
        let apart = num_traits::ToPrimitive::to_i64(&steps)? - self.overhang();
        region.low[1] = region.low[1].max(region.low[0].saturating_add(apart));
        region.high[0] = region.high[0].min(region.high[1].saturating_sub(apart));
        (region.width(0) >= 0 && region.width(1) >= 0).then_some(region)
    }

    /// The box with its bound raised by a profile, or `None` if it has no stable cell.
    pub(super) fn bounded(&self, mut region: OpenBox, profile: &Profile) -> Option<OpenBox> {
        let [low, high] = self.narrowest(&region);
        let bound: Surd = match low <= high {
            true => profile.worst([&low, &high])?.value,
            false => profile.best([&high, &low])?,
        };
        region.bound = region.bound.max(Some(bound));
        Some(region)
    }

    /// Whether a box still matters to the goal.
    pub(super) fn is_open(&self, region: &OpenBox) -> bool {
        match (self.goal, &self.best) {
            (
                Goal::Above {
                    bound: Some(bound), ..
                },
                _,
            ) => region.bound < Some(bound.clone().into()),
            (Goal::Best(grid), Some(best)) => region.may_beat(best, grid.step()),
            _ => true,
        }
    }

    /// Leaves a box for a later pass.
    pub(super) fn keep(&mut self, region: OpenBox) {
        self.open.extend(self.fitted(region));
    }

    pub(super) fn offer(&mut self, found: Incumbent) {
        if self.best.as_ref().is_none_or(|best| found.rank < *best) {
            self.best = Some(found.rank.clone());
            self.findings.best = Some(found);
        }
    }
}
