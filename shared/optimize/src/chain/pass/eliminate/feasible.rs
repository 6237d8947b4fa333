//! The entries `u` and times `t` that a subproblem allows, and the arcs along a line through them.
//!
//! There are three constraints. The block keeps to its walls. The entry that it gives is one of the
//! tail's. And it fits in the tail's *room*: it ends early enough for the tail's switch.

use super::subproblem::Subproblem;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Window};
use crate::chain::pass::arc::{Arc, Link};
use crate::chain::pass::setup::{Block, CostRange, Parity, Switches};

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
    pub(super) fn times(&self) -> Option<Window> {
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
