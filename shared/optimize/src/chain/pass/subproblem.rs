//! A block of switches together with one arc for what comes after it, its *tail*.
//!
//! A subproblem has two free numbers, the block's entry `u` and time `t`. Eliminating `t` leaves
//! arcs: the lines along which the cost is least for each `u`. Where the cost rises with `t`, the
//! switch wants to be as early as the one before allows, and that part is handed on to it.
//!
//! There are three constraints. The block keeps to its walls. The entry that it gives is one of the
//! tail's. And it fits in the tail's *room*: it ends early enough for the tail's switch.

use std::ops::Range;

use pumpsynth_qe::{Budget, Stopped};

use super::arc::{Arc, Link};
use super::block::{Block, CostRange, Parity};
use super::switches::Switches;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Window};

/// A block and its tail, at the times of some neighbouring cost ranges of the block.
#[derive(Debug, Clone)]
pub(super) struct Subproblem {
    /// How many switches the block has.
    pub(super) block_length: usize,
    /// The arc after the block, by its position.
    pub(super) tail: usize,
    /// The block's cost ranges, by their positions.
    pub(super) ranges: Range<usize>,
    /// Holds every `t` that matters.
    pub(super) window: Window,
}

impl Subproblem {
    /// The ways to go on from a switch: by one of the next switch's `arcs`, or at the least distance
    /// by one of its `rising` subproblems. Those that floats prove infeasible are left out.
    pub(super) fn all_at(
        switches: &mut Switches,
        switch: usize,
        arcs: &[Vec<Arc>],
        rising: &[Subproblem],
        budget: &Budget,
    ) -> Result<Vec<Subproblem>, Stopped> {
        // A run or a rest of no length only wastes a run.
        let rising = if switches.spacing(switch).is_zero() {
            &[]
        } else {
            rising
        };
        let longest = rising.iter().map(|later| later.block_length).max();
        switches.make_blocks(longest.unwrap_or(0) + 1, budget)?;

        let tails = 0..arcs[switch + 1].len();
        let singles = tails.map(|tail| Subproblem::single(switches, switch, tail));
        let longer = rising
            .iter()
            .map(|later| later.preceded_by(switches, switch));
        let mut subproblems = Vec::new();
        for subproblem in singles.chain(longer) {
            budget.check()?;
            if let Some(window) = FeasibleSet::among(switches, switch, &subproblem, arcs).times() {
                let block = switches.block(switch, subproblem.block_length);
                subproblems.extend(subproblem.within(window, block));
            }
        }
        Ok(subproblems)
    }

    /// One switch at any time, and then an arc of the next.
    pub(super) fn single(switches: &Switches, switch: usize, tail: usize) -> Subproblem {
        Subproblem {
            block_length: 1,
            tail,
            ranges: 0..switches.block(switch, 1).ranges.len(),
            window: Window::ALWAYS,
        }
    }

    /// The same tail, after a block that also has the `switch` before this one's first.
    fn preceded_by(&self, switches: &Switches, switch: usize) -> Subproblem {
        let block_length = self.block_length + 1;
        Subproblem {
            block_length,
            tail: self.tail,
            ranges: switches
                .block(switch, block_length)
                .ranges_from(&self.ranges),
            window: self.window.earlier_by(switches.spacing(switch).estimate()),
        }
    }

    /// The part within a narrower window, without the ranges that lie outside it.
    fn within(self, window: Window, block: &Block) -> Option<Subproblem> {
        let window = self.window.intersect(window)?;
        let is_too_early = |range: &CostRange| range.times.to.estimate().high() < window.from;
        let is_begun = |range: &&CostRange| range.times.from.estimate().low() <= window.to;

        let ranges = &block.ranges[self.ranges.clone()];
        let mut skipped = ranges.partition_point(is_too_early);
        // The bisection is only a guess until the range before it is seen to be too early.
        while skipped > 0 && !is_too_early(&ranges[skipped - 1]) {
            skipped -= 1;
        }
        let count = ranges[skipped..].iter().take_while(is_begun).count();
        let first = self.ranges.start + skipped;
        (count > 0).then_some(Subproblem {
            ranges: first..first + count,
            window,
            ..self
        })
    }
}

/// A subproblem at one switch, with all that it refers to.
pub(super) struct FeasibleSet<'a> {
    switches: &'a Switches,
    /// The number of the block's first switch.
    switch: usize,
    pub(super) subproblem: &'a Subproblem,
    pub(super) block: &'a Block,
    pub(super) tail: &'a Arc,
}

/// The constraint that a line lies on, which therefore needs no test.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Active {
    Nothing,
    Room,
    Wall(Parity),
}

/// A line that may give arcs, over the entries at which it has passed every test so far.
pub(super) struct Candidate {
    pub(super) entries: Interval,
    /// `t` as a function of `u`.
    pub(super) time: Line,
    /// The tail's entry as a function of `u`.
    pub(super) tail_entry: Line,
    pub(super) active: Active,
}

impl<'a> FeasibleSet<'a> {
    pub(super) fn new(
        switches: &'a Switches,
        switch: usize,
        subproblem: &'a Subproblem,
        tail: &'a Arc,
    ) -> FeasibleSet<'a> {
        let block = switches.block(switch, subproblem.block_length);
        FeasibleSet {
            switches,
            switch,
            subproblem,
            block,
            tail,
        }
    }

    /// The same, with its tail taken from among the `arcs` of every switch.
    pub(super) fn among(
        switches: &'a Switches,
        switch: usize,
        subproblem: &'a Subproblem,
        arcs: &'a [Vec<Arc>],
    ) -> FeasibleSet<'a> {
        let tail = &arcs[switch + subproblem.block_length][subproblem.tail];
        FeasibleSet::new(switches, switch, subproblem, tail)
    }

    /// Holds every `u` that the switches before can give.
    pub(super) fn entries(&self) -> &Interval {
        &self.switches.bounds(self.switch).entries
    }

    /// How much one of the block's walls is raised at this switch.
    pub(super) fn wall_shift(&self, parity: Parity) -> &Lazy {
        self.switches.wall_shift(self.switch + parity as usize)
    }

    /// Whether moving the block in time moves the tail's entry.
    pub(super) fn moves_tail(&self) -> bool {
        self.block.next_parity() == Parity::Odd
    }

    /// Stands for any `t` at which the block uses up the tail's room.
    pub(super) fn times_without_room(&self) -> Estimate {
        let tail_times = self.tail.time.estimate_at(self.tail.entries.estimate());
        tail_times - self.block.duration().estimate()
    }

    /// Holds every feasible `t`. `None` if floats prove that there is none.
    fn times(&self) -> Option<Window> {
        let with_room = Window::until(self.times_without_room().high());
        let mut times = self
            .switches
            .bounds(self.switch)
            .times
            .intersect(with_room)?;

        // The tail's entries bound `t - u` after an odd number of switches, and `u` after an even
        // one.
        let entries = self.entries().estimate();
        let into_tail = self.tail.entries.estimate() - self.block.next_offset.estimate();
        let mut bounded = Window::around(into_tail);
        if self.moves_tail() {
            times = times.intersect(Window::around(into_tail + entries))?;
        } else {
            bounded = bounded.intersect(Window::around(entries))?;
        }

        // That quantity must clear its own wall, and `t` less that quantity must clear the other.
        for &parity in self.block.parities() {
            let wall = self.block.wall(parity);
            let shift = self.wall_shift(parity).estimate();
            if parity == self.block.next_parity() {
                let latest = wall.latest_under(Estimate::exact(bounded.to) - shift);
                times.to = times.to.min(latest);
            } else {
                let earliest = wall.earliest_giving(Estimate::exact(bounded.from) + shift);
                times.from = times.from.max(earliest);
            }
        }
        (times.from <= times.to).then_some(times)
    }

    /// A line, over the entries that lead into the tail.
    pub(super) fn candidate(&self, time: Line, active: Active) -> Option<Candidate> {
        let tail_entry = self.block.next_entry(&time);
        let entries = *self.entries();
        let entries = entries.where_within(&tail_entry, &self.tail.entries)?;
        Some(Candidate {
            entries,
            time,
            tail_entry,
            active,
        })
    }

    /// Adds the arcs at one time, whether or not the cost is least there.
    pub(super) fn add_arcs_at(&self, time: &Lazy, arcs: &mut Vec<Arc>) {
        let ranges = &self.block.ranges[self.subproblem.ranges.clone()];
        if let Some(range) = ranges.iter().find(|range| range.times.contains(time))
            && let Some(candidate) = self.candidate(Line::flat(*time), Active::Nothing)
        {
            self.add_arcs(candidate, range, arcs);
        }
    }

    /// Adds an arc for each feasible part of a candidate within a cost range.
    pub(super) fn add_arcs(&self, candidate: Candidate, range: &CostRange, arcs: &mut Vec<Arc>) {
        let Candidate {
            entries,
            time,
            tail_entry,
            active,
        } = candidate;
        let Some(mut entries) = entries.where_within(&time, &range.times) else {
            return;
        };
        if active != Active::Room {
            let room = self.tail.time.compose(&tail_entry).minus(&time);
            match entries.where_at_least(&room, self.block.duration()) {
                Some(with_room) => entries = with_room,
                None => return,
            }
        }
        let parts = self.clear_of_walls(&time, entries, active);
        if parts.is_empty() {
            return;
        }

        let block_cost = range.cost.compose(&time);
        let cost = block_cost.plus(&self.tail.cost.compose(&tail_entry));
        for entries in parts {
            let link = Link {
                block_length: self.block.length(),
                tail: self.subproblem.tail,
            };
            arcs.push(Arc {
                entries,
                time,
                cost,
                runs: self.block.runs + self.tail.runs,
                link: Some(link),
                earlier_links: vec![],
            });
        }
    }

    /// The parts of some entries at which the block keeps to its walls. A wall need not be convex,
    /// so there can be several.
    fn clear_of_walls(&self, time: &Line, entries: Interval, active: Active) -> Vec<Interval> {
        let mut parts = Vec::with_capacity(4);
        parts.push(entries);
        for &parity in self.block.parities() {
            if active == Active::Wall(parity) {
                continue;
            }
            let wall = self.block.wall(parity);
            let allowed = parity.entry(time).raised(&-self.wall_shift(parity));
            let count = parts.len();
            for index in 0..count {
                wall.add_where_under(&allowed, time, parts[index], &mut parts);
            }
            parts.drain(..count);
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::pass::example;

    #[test]
    fn a_window_keeps_the_ranges_that_it_touches() {
        // The example's two ranges meet at time 6.
        let switches = example::switches(&example::chain());
        let ranges_within = |from: f64, to: f64| {
            let whole = Subproblem::single(&switches, 0, 0);
            let part = whole.within(Window { from, to }, switches.block(0, 1));
            part.map(|part| part.ranges)
        };
        assert_eq!(ranges_within(1.0, 5.0), Some(0..1));
        assert_eq!(ranges_within(6.0, 7.0), Some(0..2));
        assert_eq!(ranges_within(7.0, 8.0), Some(1..2));
        assert_eq!(ranges_within(30.0, 40.0), None);
    }
}
