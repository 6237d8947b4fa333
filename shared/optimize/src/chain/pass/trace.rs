//! Reading a finished pass: the cost from each start, and the switch times behind it.

use pumpsynth_qe::{Budget, Rational, Stopped};

use super::Pass;
use super::arc::Arc;
use crate::cell::Reply;
use crate::chain::Chain;
use crate::chain::numbers::{Interval, Lazy, Line, Quad};
use crate::envelope;

/// A finished pass.
pub(in crate::chain) struct Solved {
    pass: Pass,
    openings: Vec<Arc>,
    /// The first entry, as a function of the start.
    first_entry: Line,
    start_cost: Quad,
}

/// A schedule that is known up to some switch, for a range of starts.
struct Partial<'a> {
    starts: Interval,
    times: Vec<Line>,
    /// The next switch's arc, and its entry as a function of the start.
    arc: &'a Arc,
    entry: Line,
}

impl Solved {
    pub(super) fn new(chain: &Chain, pass: Pass, openings: Vec<Arc>) -> Solved {
        let [constant, slope] = chain.start_cost.each_ref().map(Lazy::from);
        let first_entry = Line::new(Lazy::ZERO, Lazy::from(&chain.sides[0].rate.recip()));
        Solved {
            pass,
            openings,
            first_entry,
            start_cost: Quad([constant, slope, Lazy::ZERO]),
        }
    }

    /// Arcs over the starts, whose lower envelope is the least cost.
    pub(in crate::chain) fn costs(&self) -> Vec<envelope::Arc> {
        self.openings
            .iter()
            .map(|opening| exact_arc(&self.starts(opening), &self.cost(opening)))
            .collect()
    }

    /// The same, cut into parts that each have one law for every switch.
    pub(in crate::chain) fn replies(&self, budget: &Budget) -> Result<Vec<Reply>, Stopped> {
        let mut replies = Vec::new();
        for opening in &self.openings {
            let cost = self.cost(opening);
            let entry = self.first_entry.clone();
            let mut open = vec![Partial {
                starts: self.starts(opening),
                times: vec![],
                arc: opening,
                entry,
            }];
            while let Some(partial) = open.pop() {
                budget.spend()?;
                if !partial.arc.links.is_empty() {
                    open.extend(self.continuations(&partial));
                    continue;
                }
                let law = |time: &Line| [&time.constant, &time.slope].map(Lazy::to_rational);
                let optimiser: Vec<[Rational; 2]> = partial.times.iter().map(law).collect();
                replies.push(Reply::new(
                    opening.runs,
                    optimiser,
                    exact_arc(&partial.starts, &cost),
                ));
            }
        }
        Ok(replies)
    }

    fn starts(&self, opening: &Arc) -> Interval {
        let [from, to] = [&opening.entries.from, &opening.entries.to]
            .map(|entry| entry / &self.first_entry.slope);
        Interval { from, to }
    }

    fn cost(&self, opening: &Arc) -> Quad {
        opening.cost.after(&self.first_entry).plus(&self.start_cost)
    }

    /// The schedule with one more block, for each link that its starts lead to.
    fn continuations<'a>(&'a self, partial: &Partial<'a>) -> Vec<Partial<'a>> {
        let [one, other] =
            [&partial.starts.from, &partial.starts.to].map(|start| partial.entry.at(start));
        let entries = Interval {
            from: (&one).min(&other).clone(),
            to: one.max(other),
        };
        let switch = partial.times.len();
        let time = partial.arc.time.after(&partial.entry);
        let mut continued = Vec::new();
        for (share, link) in partial.arc.links_over(&entries) {
            let Some(starts) = partial.starts.clone().where_within(&partial.entry, &share) else {
                continue;
            };
            let block = self.pass.course.block(switch, link.length);
            let added = block.delays[..link.length]
                .iter()
                .map(|delay| time.raised(delay));
            continued.push(Partial {
                starts,
                times: partial.times.iter().cloned().chain(added).collect(),
                arc: &self.pass.stages[switch + link.length].arcs[link.tail],
                entry: block.onward_entry(&partial.arc.time).after(&partial.entry),
            });
        }
        continued
    }
}

fn exact_arc(starts: &Interval, cost: &Quad) -> envelope::Arc {
    envelope::Arc {
        from: starts.from.to_rational(),
        to: starts.to.to_rational(),
        cost: cost.0.each_ref().map(Lazy::to_rational),
    }
}
