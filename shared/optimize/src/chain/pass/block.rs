//! The two kinds of switch, and *blocks*: switches that follow one another at their least
//! distances, and so move as one.
//!
//! A run costs what has accrued by its end, less what had by its start, plus the charge. So each
//! switch has a cost of its own, which depends on its time alone.
//!
//! A block is placed by two numbers: the entry `u` before its first switch, and that switch's time
//! `t`. If the least distances are `a`, `b` and so on:
//!
//! | Place | Time | Entry |
//! |---|---|---|
//! | 0 | `t` | `u` |
//! | 1 | `t + a` | `t - u` |
//! | 2 | `t + a + b` | `u + a` |
//! | 3 | `t + a + b + a` | `t - u + b` |
//!
//! The entry is `u` plus a constant at an even place, and `t - u` plus a constant at an odd one. So
//! all the walls at even places come to one wall for `u`, and all those at odd places to one for
//! `t - u`.

use std::ops::Range;

use pumpsynth_qe::{Budget, Stopped};

use super::wall::{Edge, Wall};
use crate::chain::Chain;
use crate::chain::numbers::{Interval, Lazy, Line, Quad};
use crate::chain::polyline::Polyline;

/// A range of times in which a cost is one quadratic.
#[derive(Debug, Clone)]
pub(super) struct CostRange {
    pub(super) times: Interval,
    pub(super) cost: Quad,
    /// The derivative of the cost.
    pub(super) derivative: Line,
}

impl CostRange {
    pub(super) fn new(times: Interval, cost: Quad) -> CostRange {
        CostRange {
            times,
            derivative: cost.derivative(),
            cost,
        }
    }
}

/// What all switches on have in common, or all switches off.
#[derive(Debug)]
pub(super) struct SwitchKind {
    pub(super) starts_run: bool,
    /// The least time from such a switch to the next.
    pub(super) spacing: Lazy,
    pub(super) wall: Wall,
    /// How much higher the wall is for each run before.
    pub(super) slip: Lazy,
    /// Its cost, in order of time. They reach well beyond every time at which a switch can come.
    pub(super) ranges: Vec<CostRange>,
}

impl SwitchKind {
    /// The switch on if it `starts_run`, or else the switch off.
    pub(super) fn new(
        chain: &Chain,
        wall: &Polyline,
        price: &Polyline,
        starts_run: bool,
        budget: &Budget,
    ) -> Result<SwitchKind, Stopped> {
        let spacing = if starts_run {
            &chain.min_on
        } else {
            &chain.min_off
        };
        let mut ranges = cost_ranges(chain, price, starts_run, budget)?;

        // The outer ranges and the wall go on, so that no block ends where the period does.
        let period = Lazy::from(&chain.period);
        let last = ranges.len() - 1;
        ranges[0].times.from = -period;
        ranges[last].times.to = period + period;
        Ok(SwitchKind {
            starts_run,
            spacing: Lazy::from(spacing),
            wall: Wall::new(wall).extended(&period),
            slip: Lazy::from(&chain.slip),
            ranges,
        })
    }
}

/// The cost of one switch, with a range for each straight part of `price`.
fn cost_ranges(
    chain: &Chain,
    price: &Polyline,
    starts_run: bool,
    budget: &Budget,
) -> Result<Vec<CostRange>, Stopped> {
    let holding = Quad(chain.holding_cost().each_ref().map(Lazy::from));
    let charge = Quad([Lazy::from(&chain.charge), Lazy::ZERO, Lazy::ZERO]);
    let mut ranges = Vec::new();
    for Edge { times, height } in Edge::all_of(price) {
        budget.check()?;
        let accrued = Quad([height.constant, height.slope, Lazy::ZERO]).plus(&holding);
        let cost = if starts_run {
            charge.minus(&accrued)
        } else {
            accrued
        };
        let mut range = CostRange::new(times, cost);
        range.derivative.constant.force();
        ranges.push(range);
    }
    Ok(ranges)
}

/// Which of a block's places are meant. Its value is the first of them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Parity {
    /// Those whose entries move with `u`.
    Even = 0,
    /// Those whose entries move with `t - u`.
    Odd = 1,
}

impl Parity {
    /// `u` or `t - u`, when `t` is this function of `u`.
    pub(super) fn entry(self, time: &Line) -> Line {
        match self {
            Parity::Even => Line::new(Lazy::ZERO, Lazy::ONE),
            Parity::Odd => Line::new(time.constant, time.slope - Lazy::ONE),
        }
    }
}

/// The shape and the cost of a block.
#[derive(Debug)]
pub(super) struct Block {
    /// For each switch, and for the one after the block, how long after the first it comes at
    /// least.
    delays: Vec<Lazy>,
    /// The constant in the entry of the switch after the block.
    pub(super) next_offset: Lazy,
    /// By parity. A block of one switch has only the even one.
    walls: Vec<Wall>,
    /// How many runs start in it.
    pub(super) runs: usize,
    /// The cost of its switches, in order of `t`.
    pub(super) ranges: Vec<CostRange>,
    /// For each range of the block without its first switch, the first of the ranges that it was
    /// cut into. The number of ranges comes last.
    first_range_from: Vec<usize>,
}

impl Block {
    /// The block of one switch.
    pub(super) fn single(switch: &SwitchKind) -> Block {
        Block {
            delays: vec![Lazy::ZERO, switch.spacing],
            next_offset: Lazy::ZERO,
            walls: vec![switch.wall.clone()],
            runs: switch.starts_run.into(),
            ranges: switch.ranges.clone(),
            first_range_from: vec![],
        }
    }

    /// This block with another switch before it.
    pub(super) fn preceded_by(
        &self,
        first: &SwitchKind,
        budget: &Budget,
    ) -> Result<Block, Stopped> {
        let (ranges, first_range_from) = self.ranges_preceded_by(first, budget)?;
        let mut delays = vec![Lazy::ZERO];
        delays.extend(self.delays.iter().map(|delay| delay + first.spacing));
        // This block's `u` is the new one's `t - u`, and its `t - u` is the new `u` plus the
        // spacing.
        let next_offset = match self.next_parity() {
            Parity::Even => self.next_offset,
            Parity::Odd => self.next_offset + first.spacing,
        };
        Ok(Block {
            delays,
            next_offset,
            walls: self.walls_preceded_by(first, budget)?,
            runs: self.runs + usize::from(first.starts_run),
            ranges,
            first_range_from,
        })
    }

    /// The longer block's `ranges` and `first_range_from`. Its cost is that of `first` at `t`, plus
    /// this block's one spacing later, so it changes form wherever either does.
    fn ranges_preceded_by(
        &self,
        first: &SwitchKind,
        budget: &Budget,
    ) -> Result<(Vec<CostRange>, Vec<usize>), Stopped> {
        let spacing = &first.spacing;
        let second_time = Line::new(*spacing, Lazy::ONE);
        let mut ranges = Vec::new();
        let mut first_range_from = Vec::new();
        let mut remaining = first.ranges.as_slice();
        for later in &self.ranges {
            budget.check()?;
            first_range_from.push(ranges.len());
            let times = Interval::ordered(later.times.from - spacing, later.times.to - spacing);
            let later_cost = later.cost.compose(&second_time);

            let passed = remaining.partition_point(|range| range.times.to <= times.from);
            remaining = &remaining[passed..];
            let overlapping = remaining
                .iter()
                .take_while(|range| range.times.from < times.to);
            for range in overlapping {
                if let Some(shared) = range.times.intersect(&times) {
                    ranges.push(CostRange::new(shared, range.cost.plus(&later_cost)));
                }
            }
        }
        first_range_from.push(ranges.len());
        for range in &mut ranges {
            budget.check()?;
            range.derivative.constant.force();
            range.derivative.slope.force();
        }
        Ok((ranges, first_range_from))
    }

    /// The longer block's walls. This block's even places are its odd ones, and the reverse.
    fn walls_preceded_by(&self, first: &SwitchKind, budget: &Budget) -> Result<Vec<Wall>, Stopped> {
        let even = match self.walls.get(Parity::Odd as usize) {
            None => first.wall.clone(),
            Some(odd) => {
                // Two places on, a wall is one slip higher, and the entry is one spacing greater.
                let later = odd.advanced(&first.spacing, &(first.slip - first.spacing));
                budget.check()?;
                first.wall.max(&later)
            }
        };
        budget.check()?;
        let odd = self
            .wall(Parity::Even)
            .advanced(&first.spacing, &Lazy::ZERO);
        Ok(vec![even, odd])
    }

    /// How many switches it has.
    pub(super) fn length(&self) -> usize {
        self.delays.len() - 1
    }

    /// For each of its switches, how long after the first it comes.
    pub(super) fn delays(&self) -> &[Lazy] {
        &self.delays[..self.length()]
    }

    /// The least time from its first switch to the switch after the block.
    pub(super) fn duration(&self) -> &Lazy {
        &self.delays[self.length()]
    }

    /// The parities of its places, each of which has a wall.
    pub(super) fn parities(&self) -> &'static [Parity] {
        &[Parity::Even, Parity::Odd][..self.walls.len()]
    }

    /// The wall for `u`, or that for `t - u`. It is still to be raised like the wall of the first
    /// switch, or of the second.
    pub(super) fn wall(&self, parity: Parity) -> &Wall {
        &self.walls[parity as usize]
    }

    /// The parity of the place after the block.
    pub(super) fn next_parity(&self) -> Parity {
        match self.length() % 2 {
            0 => Parity::Even,
            _ => Parity::Odd,
        }
    }

    /// The entry of the switch after the block, when `t` is this function of `u`.
    pub(super) fn next_entry(&self, time: &Line) -> Line {
        self.next_parity().entry(time).raised(&self.next_offset)
    }

    /// What some ranges of the block without the first switch were cut into.
    pub(super) fn ranges_from(&self, shorter: &Range<usize>) -> Range<usize> {
        self.first_range_from[shorter.start]..self.first_range_from[shorter.end]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{interval, line, number, quad, rational};
    use crate::chain::pass::example;

    #[test]
    fn a_least_run_costs_3_then_less_and_less_then_1() {
        let mut switches = example::switches(&example::chain());
        switches.make_blocks(2, &Budget::unlimited()).unwrap();
        let run = switches.block(0, 2);
        let costs: Vec<_> = run.ranges.iter().map(|range| range.cost).collect();
        assert_eq!(costs, [[3, 0, 0], [13, -2, 0], [1, 0, 0]].map(quad));
        assert_eq!(run.ranges[1].times, interval(5, 6));
        // The switch off is at the low price in its second range, and so in the run's last two.
        assert_eq!(run.ranges_from(&(1..2)), 1..3);
    }

    #[test]
    fn times_and_entries_are_as_in_the_table() {
        let mut chain = example::chain();
        chain.min_on = rational(2);
        chain.min_off = rational(3);
        let mut switches = example::switches(&chain);
        switches.make_blocks(3, &Budget::unlimited()).unwrap();
        assert_eq!(switches.block(0, 3).delays(), [0, 2, 5].map(number));
        assert_eq!(*switches.block(0, 3).duration(), number(7));

        // With t = 4, the entries at the places 1 to 3 are 4 - u, u + 2 and 4 - u + 3.
        let entries = [1, 2, 3].map(|length| switches.block(0, length).next_entry(&line(4, 0)));
        assert_eq!(entries, [line(4, -1), line(2, 1), line(7, -1)]);
    }
}
