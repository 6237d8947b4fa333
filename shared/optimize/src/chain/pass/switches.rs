//! The chain in a pass's own terms: each switch's wall, its blocks, and bounds on its entry and time.

use pumpsynth_qe::{Budget, Rational, Stopped};

use super::arc::Arc;
use super::block::{Block, SwitchKind};
use crate::chain::Chain;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Quad, Window};
use crate::chain::polyline::Polyline;

/// The curves of one resolution, a target, and the starts to answer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    /// For switches on, and for switches off.
    pub(crate) walls: [&'a Polyline; 2],
    /// What running has cost by each time, if it never stops.
    pub(crate) price: &'a Polyline,
    /// L and U.
    pub(crate) target: [&'a Rational; 2],
    /// The least and the greatest start to answer.
    pub(crate) starts: [&'a Rational; 2],
    /// If the two rates differ, the upper limits depend on the start too. They are taken at this
    /// one, which makes them too tight for greater starts and too loose for lesser ones.
    pub(crate) assumed_start: &'a Rational,
}

/// The positions of the two kinds of switch, in arrays that have one item for each.
const ON: usize = 0;
const OFF: usize = 1;

/// Switches are numbered from zero. The even ones start a run, and the odd ones end it.
#[derive(Debug)]
pub(super) struct Switches {
    kinds: [SwitchKind; 2],
    /// By their length less one, then by the kind of their first switch. They are made when needed.
    blocks: Vec<[Block; 2]>,
    /// For each switch, how much its wall is raised.
    wall_shifts: Vec<Lazy>,
    /// For each switch that can be reached, and for the end after the last.
    bounds: Vec<Bounds>,
    /// For each number of runs, the entries at which the cycle ends in the target.
    final_entries: Vec<Option<Interval>>,
    /// The time by which the last run must end.
    latest: Lazy,
}

/// Entries and times that hold all that a switch can have, and perhaps more.
#[derive(Debug)]
pub(super) struct Bounds {
    pub(super) entries: Interval,
    pub(super) times: Window,
}

impl Switches {
    /// `None` if none of the starts is allowed.
    pub(super) fn new(
        chain: &Chain,
        request: &Request<'_>,
        budget: &Budget,
    ) -> Result<Option<Switches>, Stopped> {
        let [lower, upper] = &chain.sides;
        let entry_for = |supply: &Rational| Lazy::from(&(supply / &lower.rate));
        let [first_start, last_start] = request.starts;
        let last_start = last_start.min(&upper.extreme);
        let Some(first_entries) = Interval::new(entry_for(first_start), entry_for(last_start))
        else {
            return Ok(None);
        };

        // Entries count the start at the lower rate. At the upper rate it is worth this much less.
        let upper_allowance = Lazy::from(&(chain.skew() * request.assumed_start));
        // Each run that has ended tightens both sides by one slip.
        let slip = Lazy::from(&chain.slip);
        let slips = |runs: usize| slip * Lazy::from_count(runs);
        let wall_shift = |switch: usize| match switch % 2 {
            ON => slips(switch / 2),
            _ => slips(switch / 2 + 1) - upper_allowance,
        };

        // The entry after the last run is the whole supply, which must lead back into the target.
        let [low, high] = request.target;
        let least = entry_for(&(low + &lower.drawn).max(lower.extreme.clone()));
        let most = Lazy::from(&((high + &upper.drawn) / &upper.rate)) + upper_allowance;
        let final_entries = |runs: usize| Interval::new(least + slips(runs), most - slips(runs));

        let kinds = [
            SwitchKind::new(chain, request.walls[ON], request.price, true, budget)?,
            SwitchKind::new(chain, request.walls[OFF], request.price, false, budget)?,
        ];
        let mut switches = Switches {
            blocks: vec![kinds.each_ref().map(Block::single)],
            kinds,
            wall_shifts: (0..2 * chain.runs).map(wall_shift).collect(),
            bounds: vec![],
            final_entries: (0..=chain.runs).map(final_entries).collect(),
            latest: Lazy::from(&chain.latest),
        };
        switches.bounds = switches.find_bounds(first_entries);
        Ok(Some(switches))
    }

    /// Follows the earliest and the latest schedule forwards, rounding outwards.
    fn find_bounds(&self, first_entries: Interval) -> Vec<Bounds> {
        let mut bounds = Vec::new();
        let mut entries = first_entries;
        let mut earliest = *self.least_rest();
        // The least that the entry after this switch can be.
        let mut least_next = earliest - entries.to;
        for switch in 0..self.wall_shifts.len() {
            let wall = &self.kinds[switch % 2].wall;
            let shift = self.wall_shift(switch).estimate();
            let latest_by_wall = wall.latest_under(entries.to.estimate() - shift);
            let times = Window {
                from: earliest.estimate().low(),
                to: latest_by_wall.min(self.latest.estimate().high()),
            };
            bounds.push(Bounds { entries, times });

            // The next entry is `t - u`, and `u` is at least the wall's height.
            let most_next = Estimate::exact(wall.greatest_next_entry(times.to)) - shift;
            let most_next =
                Lazy::from_float(most_next.high()).unwrap_or_else(|| self.latest - entries.from);
            let Some(next_entries) = Interval::new(least_next, most_next) else {
                return bounds;
            };
            // Two switches on, the entry has grown by the time between this switch and the next.
            least_next = entries.from + self.spacing(switch);
            earliest = earliest + self.spacing(switch);
            entries = next_entries;
        }
        bounds.push(Bounds {
            entries,
            times: Window::ALWAYS,
        });
        bounds
    }

    /// How many switches can be reached, counting the end after the last.
    pub(super) fn reachable(&self) -> usize {
        self.bounds.len()
    }

    pub(super) fn bounds(&self, switch: usize) -> &Bounds {
        &self.bounds[switch]
    }

    /// How much higher a switch's wall is than that of its kind.
    pub(super) fn wall_shift(&self, switch: usize) -> &Lazy {
        &self.wall_shifts[switch]
    }

    /// The least time from a switch to the next.
    pub(super) fn spacing(&self, switch: usize) -> &Lazy {
        &self.kinds[switch % 2].spacing
    }

    /// The shortest rest, which also comes before the first switch.
    pub(super) fn least_rest(&self) -> &Lazy {
        &self.kinds[OFF].spacing
    }

    /// The arc of having no more switches. Its time leaves room for the latest switch before it.
    pub(super) fn final_arc(&self, switch: usize) -> Option<Arc> {
        Some(Arc {
            entries: self.final_entries(switch)?,
            time: Line::flat(self.latest + self.least_rest()),
            cost: Quad::ZERO,
            runs: 0,
            link: None,
            earlier_links: vec![],
        })
    }

    /// The entries at which the cycle may end in place of a switch. It cannot end during a run.
    fn final_entries(&self, switch: usize) -> Option<Interval> {
        if switch % 2 == OFF {
            return None;
        }
        let in_target = self.final_entries[switch / 2].as_ref()?;
        in_target.intersect(&self.bounds(switch).entries)
    }

    /// A block that starts at a switch. It must have been [made](Switches::make_blocks).
    pub(super) fn block(&self, switch: usize, length: usize) -> &Block {
        &self.blocks[length - 1][switch % 2]
    }

    /// Makes the blocks of up to `length` switches that are still missing.
    pub(super) fn make_blocks(&mut self, length: usize, budget: &Budget) -> Result<(), Stopped> {
        while self.blocks.len() < length {
            let longest = &self.blocks[self.blocks.len() - 1];
            let longer = [
                longest[OFF].preceded_by(&self.kinds[ON], budget)?,
                longest[ON].preceded_by(&self.kinds[OFF], budget)?,
            ];
            self.blocks.push(longer);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::chain::numbers::testing::{assert_just_above, interval, number};
    use crate::chain::pass::example;

    #[test]
    fn the_earliest_and_the_latest_schedule_bound_the_switches() {
        let switches = example::switches(&example::chain());
        assert_eq!(switches.reachable(), 3);

        // The switch on waits out a rest. From the greatest start, the stock lasts until time 8.
        let on = switches.bounds(0);
        assert_eq!(on.entries, interval(2, 4));
        assert_just_above(1.0, on.times.from);
        assert_just_above(on.times.to, 8.0);

        // So the next entry is from 1 - 4 to 8 - 4.
        let off = switches.bounds(1);
        assert_eq!(off.entries.from, number(-3));
        assert_just_above(off.entries.to.estimate().value, 4.0);
    }

    #[test]
    fn the_cycle_ends_only_after_a_whole_run_that_reaches_the_target() {
        let switches = example::switches(&example::chain());
        let entries = [0, 1, 2].map(|switch| switches.final_entries(switch));
        assert_eq!(entries, [None, None, Some(interval(7, 9))]);
    }
}
