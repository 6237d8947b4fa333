//! What a pass must respect, in its own terms: each switch's wall, cost and range.

use pumpsynth_qe::{Budget, Rational, Stopped};

use super::Request;
use super::block::{Band, Block, Switch};
use super::sheet::Window;
use super::wall::Wall;
use crate::chain::Chain;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Quad};

/// Switches are numbered from zero. The even ones start a run, and the odd ones end it.
#[derive(Debug)]
pub(super) struct Course {
    /// For switches on, and for switches off.
    kinds: [Switch; 2],
    /// By their length less one, then by the kind of their first switch. They are made when needed.
    blocks: Vec<[Block; 2]>,
    /// For each switch, how much its wall is raised.
    shifts: Vec<Lazy>,
    /// For each switch that can be reached, and the end: entries and times that hold all it can have.
    reach: Vec<(Interval, Window)>,
    /// The entries at which a cycle of each number of runs may end.
    ends: Vec<Option<Interval>>,
    pub(super) latest: Lazy,
}

impl Course {
    /// `None` if none of the starts is allowed.
    pub(super) fn new(
        chain: &Chain,
        request: &Request<'_>,
        budget: &Budget,
    ) -> Result<Option<Course>, Stopped> {
        let [lower, upper] = &chain.sides;
        let entry = |start: &Rational| Lazy::from(&(start / &lower.rate));
        let [first, last] = request.starts;
        let Some(starts) = Interval::new(entry(first), entry(last.min(&upper.extreme))) else {
            return Ok(None);
        };
        let head_start = Lazy::from(&(chain.skew() * request.assumed_start));
        let slip = Lazy::from(&chain.slip);
        let slips = |runs: usize| &slip * &Lazy::from_count(runs);
        let shift = |switch: usize| match switch % 2 {
            0 => slips(switch / 2),
            _ => slips(switch / 2 + 1) - &head_start,
        };
        let [low, high] = request.target;
        let least = entry(&(low + &lower.drawn).max(lower.extreme.clone()));
        let most = Lazy::from(&((high + &upper.drawn) / &upper.rate)) + &head_start;
        let kinds = [
            switch_kind(chain, request, true, budget)?,
            switch_kind(chain, request, false, budget)?,
        ];
        let mut course = Course {
            blocks: vec![kinds.each_ref().map(Block::single)],
            kinds,
            shifts: (0..2 * chain.runs).map(shift).collect(),
            reach: vec![],
            ends: (0..=chain.runs)
                .map(|runs| Interval::new(&least + &slips(runs), &most - &slips(runs)))
                .collect(),
            latest: Lazy::from(&chain.latest),
        };
        course.reach = course.find_reach(starts);
        Ok(Some(course))
    }

    /// Follows the earliest and the latest schedule forwards, rounding outwards.
    fn find_reach(&self, starts: Interval) -> Vec<(Interval, Window)> {
        let mut reach = Vec::new();
        let mut earliest = self.kinds[1].gap.clone();
        let mut entries = starts.clone();
        // The least that the entry after this switch can be.
        let mut least_next = &earliest - &starts.to;
        for switch in 0..self.shifts.len() {
            let wall = &self.kinds[switch % 2].wall;
            let shift = self.shift(switch).estimate();
            let latest = wall
                .latest_under(entries.to.estimate() - shift)
                .min(self.latest.estimate().high());
            reach.push((
                entries.clone(),
                Window {
                    from: earliest.estimate().low(),
                    to: latest,
                },
            ));

            let most_next = (Estimate::exact(wall.slack_until(latest)) - shift).high();
            let most_next =
                Lazy::from_float(most_next).unwrap_or_else(|| &self.latest - &entries.from);
            let Some(next) = Interval::new(least_next, most_next) else {
                return reach;
            };
            least_next = &entries.from + self.gap(switch);
            earliest = earliest + self.gap(switch);
            entries = next;
        }
        reach.push((entries, Window::ALWAYS));
        reach
    }

    /// How many switches can be reached, counting the end after the last.
    pub(super) fn reachable(&self) -> usize {
        self.reach.len()
    }

    pub(super) fn entries(&self, switch: usize) -> &Interval {
        &self.reach[switch].0
    }

    pub(super) fn window(&self, switch: usize) -> Window {
        self.reach[switch].1
    }

    pub(super) fn shift(&self, switch: usize) -> &Lazy {
        &self.shifts[switch]
    }

    /// The least time from a switch to the next.
    pub(super) fn gap(&self, switch: usize) -> &Lazy {
        &self.kinds[switch % 2].gap
    }

    /// The entries at which the cycle may end in place of a switch.
    pub(super) fn end_at(&self, switch: usize) -> Option<Interval> {
        self.ends[switch / 2]
            .as_ref()
            .filter(|_| switch.is_multiple_of(2))?
            .meet(self.entries(switch))
    }

    /// A block that starts at a switch. It must have been [provided](Course::provide_blocks).
    pub(super) fn block(&self, switch: usize, length: usize) -> &Block {
        &self.blocks[length - 1][switch % 2]
    }

    pub(super) fn provide_blocks(&mut self, length: usize, budget: &Budget) -> Result<(), Stopped> {
        while self.blocks.len() < length {
            let [from_on, from_off] = &self.blocks[self.blocks.len() - 1];
            let longer = [
                from_off.preceded_by(&self.kinds[0], budget)?,
                from_on.preceded_by(&self.kinds[1], budget)?,
            ];
            self.blocks.push(longer);
        }
        Ok(())
    }
}

/// A run costs what has accrued by its end, less what had by its start, plus the charge.
fn switch_kind(
    chain: &Chain,
    request: &Request<'_>,
    starts_run: bool,
    budget: &Budget,
) -> Result<Switch, Stopped> {
    let holding = Quad(chain.holding_cost().each_ref().map(Lazy::from));
    let charge = Quad([Lazy::from(&chain.charge), Lazy::ZERO, Lazy::ZERO]);
    let band = |times: Interval, accrued: Line| {
        let accrued = Quad([accrued.constant, accrued.slope, Lazy::ZERO]).plus(&holding);
        let mut band = Band::new(
            times,
            if starts_run {
                charge.minus(&accrued)
            } else {
                accrued
            },
        );
        band.price.constant.settle();
        band
    };
    let mut bands = Vec::new();
    for part in Wall::new(request.price).segments {
        budget.check()?;
        bands.push(band(part.times, part.height));
    }
    // The outer bands and the wall go on, so that no block ends where the period does.
    let period = Lazy::from(&chain.period);
    let last = bands.len() - 1;
    bands[0].times.from = -&period;
    bands[last].times.to = &period + &period;
    Ok(Switch {
        starts_run,
        gap: Lazy::from(if starts_run {
            &chain.min_on
        } else {
            &chain.min_off
        }),
        wall: Wall::new(request.walls[usize::from(!starts_run)]).extended(&period),
        slip: Lazy::from(&chain.slip),
        bands,
    })
}
