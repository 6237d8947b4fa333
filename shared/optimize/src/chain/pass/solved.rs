//! Reading a finished pass: the cost from each start, and the switch times behind it.

use pumpsynth_qe::{Budget, Stopped};

use super::arc::Arc;
use super::switches::Switches;
use crate::algebra::Law;
use crate::chain::Chain;
use crate::chain::numbers::{Interval, Lazy, Line, Quad, Scope};
use crate::envelope;
use crate::envelope::CellPiece;

/// A finished pass.
pub(crate) struct Solved {
    switches: Switches,
    /// What is left of each switch, in order of their first entry.
    pub(super) arcs: Vec<Vec<Arc>>,
    /// The cheapest arcs of the first switch.
    pub(super) first_arcs: Vec<Arc>,
    /// The first entry, as a function of the start.
    first_entry: Line,
    /// The part of the cost that depends on the start alone.
    start_cost: Quad,
    /// That of all these numbers.
    _scope: Scope,
}

/// A schedule that is known up to some switch, for a range of starts.
struct PartialSchedule<'a> {
    starts: Interval,
    /// The times of the switches so far, as functions of the start.
    times: Vec<Line>,
    /// The next switch's arc.
    arc: &'a Arc,
    /// The next switch's entry, as a function of the start.
    entry: Line,
}

impl PartialSchedule<'_> {
    /// The entries that its starts lead to.
    fn entries(&self) -> Interval {
        let at_first = self.entry.at(&self.starts.from);
        let at_last = self.entry.at(&self.starts.to);
        let least = *Ord::min(&at_first, &at_last);
        Interval::ordered(least, at_first.max(at_last))
    }

    /// The constant and the slope of each switch's time.
    fn law(&self) -> Vec<Law> {
        let exact = |time: &Line| [time.constant, time.slope].map(Lazy::to_rational);
        self.times.iter().map(exact).collect()
    }
}

impl Solved {
    pub(super) fn new(
        chain: &Chain,
        switches: Switches,
        arcs: Vec<Vec<Arc>>,
        first_arcs: Vec<Arc>,
        scope: Scope,
    ) -> Solved {
        let [constant, slope] = chain.start_cost.each_ref().map(Lazy::from);
        let lower_rate = &chain.sides[0].rate;
        Solved {
            switches,
            arcs,
            first_arcs,
            first_entry: Line::new(Lazy::ZERO, Lazy::from(&lower_rate.recip())),
            start_cost: Quad([constant, slope, Lazy::ZERO]),
            _scope: scope,
        }
    }

    /// Arcs over the starts, whose lower envelope is the least cost.
    pub(crate) fn costs(&self) -> Vec<envelope::Arc> {
        self.first_arcs
            .iter()
            .map(|first| exact_arc(&self.starts(first), &self.cost(first)))
            .collect()
    }

    /// The same, cut into parts that each have one law for every switch.
    pub(crate) fn cell_pieces(&self, budget: &Budget) -> Result<Vec<CellPiece>, Stopped> {
        let mut pieces = Vec::new();
        for first in &self.first_arcs {
            let cost = self.cost(first);
            let mut pending = vec![PartialSchedule {
                starts: self.starts(first),
                times: vec![],
                arc: first,
                entry: self.first_entry,
            }];
            while let Some(schedule) = pending.pop() {
                budget.spend()?;
                if schedule.arc.ends_cycle() {
                    let arc = exact_arc(&schedule.starts, &cost);
                    pieces.push(CellPiece::new(first.runs, schedule.law(), arc));
                } else {
                    pending.extend(self.continuations(&schedule));
                }
            }
        }
        Ok(pieces)
    }

    /// The starts that an arc of the first switch serves.
    fn starts(&self, first: &Arc) -> Interval {
        let start_for = |entry: &Lazy| entry / self.first_entry.slope;
        Interval::ordered(start_for(&first.entries.from), start_for(&first.entries.to))
    }

    /// The whole cycle's cost along an arc of the first switch, as a function of the start.
    fn cost(&self, first: &Arc) -> Quad {
        first.cost.compose(&self.first_entry).plus(&self.start_cost)
    }

    /// The schedule with one more block, for each link that its starts lead to.
    fn continuations<'a>(&'a self, schedule: &PartialSchedule<'a>) -> Vec<PartialSchedule<'a>> {
        let PartialSchedule {
            starts,
            times,
            arc,
            entry,
        } = schedule;
        let switch = times.len();
        let time = arc.time.compose(entry);
        let mut continued = Vec::new();
        for (share, link) in arc.links_over(&schedule.entries()) {
            let Some(starts) = (*starts).where_within(entry, &share) else {
                continue;
            };
            let block = self.switches.block(switch, link.block_length);
            let block_times = block.delays().iter().map(|delay| time.raised(delay));
            continued.push(PartialSchedule {
                starts,
                times: times.iter().cloned().chain(block_times).collect(),
                arc: &self.arcs[switch + link.block_length][link.tail],
                entry: block.next_entry(&arc.time).compose(entry),
            });
        }
        continued
    }
}

fn exact_arc(starts: &Interval, cost: &Quad) -> envelope::Arc {
    envelope::Arc {
        from: starts.from.to_rational(),
        to: starts.to.to_rational(),
        cost: cost.0.map(Lazy::to_rational),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{polyline, rational};
    use crate::chain::pass::example;

    #[test]
    fn the_example_has_the_two_laws_that_were_found_by_hand() {
        let solved = example::solved(&example::chain());
        let pieces = solved.cell_pieces(&Budget::unlimited()).unwrap();
        let [low, high] = &pieces[..] else {
            panic!("{} pieces", pieces.len());
        };

        assert_eq!([&low.arc.from, &low.arc.to], [&rational(2), &rational(3)]);
        assert_eq!(low.optimiser, polyline(&[[0, 2], [7, 1]]));
        assert_eq!(low.arc.cost, [19, -5, 0].map(rational));

        assert_eq!([&high.arc.from, &high.arc.to], [&rational(3), &rational(4)]);
        assert_eq!(high.optimiser, polyline(&[[3, 1], [10, 0]]));
        assert_eq!(high.arc.cost, [7, -1, 0].map(rational));
    }
}
