//! The Pareto front of a switch's candidate arcs: only the parts that no other dominates.

use std::mem;
use std::ops::RangeInclusive;

use pumpsynth_qe::{Budget, Stopped};

use super::dominance::{Criterion, Part, find_dominated};
use crate::chain::numbers::{Interval, Lazy, Scope, Window};
use crate::chain::pass::arc::Arc;

const CANDIDATES_PER_BUCKET: usize = 8;

/// The undominated parts, in order of their first entry, with equal neighbours joined. They alone
/// outlast the candidates' `scope`.
pub(super) fn undominated(
    candidates: &[Arc],
    scope: Scope,
    budget: &Budget,
) -> Result<Vec<Arc>, Stopped> {
    // Only a later switch can dominate, so taking those first rejects most candidates at once.
    let lateness = |arc: &Arc| {
        let entries = arc.entries.estimate();
        arc.time.estimate_at(entries).value - entries.value
    };
    let parts = highest_first(candidates, lateness);
    front_of(parts, Criterion::CostAndTime, scope, budget)
}

/// Likewise, where the time counts for nothing.
pub(super) fn cheapest(
    candidates: &[Arc],
    scope: Scope,
    budget: &Budget,
) -> Result<Vec<Arc>, Stopped> {
    // Of equal costs the first is kept, so long arcs make for few laws.
    let parts = highest_first(candidates, |arc| arc.entries.estimate().error);
    front_of(parts, Criterion::Cost, scope, budget)
}

fn highest_first(arcs: &[Arc], key: impl Fn(&Arc) -> f64) -> Vec<Part<'_>> {
    let mut keyed: Vec<(f64, &Arc)> = arcs.iter().map(|arc| (key(arc), arc)).collect();
    keyed.sort_by(|a, b| b.0.total_cmp(&a.0));
    keyed
        .iter()
        .map(|(_, arc)| Part::new(arc, arc.entries))
        .collect()
}

fn front_of(
    candidates: Vec<Part<'_>>,
    criterion: Criterion,
    scope: Scope,
    budget: &Budget,
) -> Result<Vec<Arc>, Stopped> {
    // The second round is in reverse, and so cuts each arc by those that came after it.
    let mut parts = cut_by_earlier(&candidates, criterion, budget)?;
    parts.reverse();
    let parts = cut_by_earlier(&parts, criterion, budget)?;
    let mut order: Vec<&Part<'_>> = parts.iter().collect();
    order.sort_by_key(|part| &part.entries.from);
    let mut arcs: Vec<Arc> = order
        .iter()
        .map(|part| part.arc.over(part.entries))
        .collect();
    Lazy::carry_out_of(scope, arcs.iter_mut().flat_map(Arc::numbers), budget)?;
    Ok(joined(arcs))
}

/// The parts of each candidate that none before it in the list dominates.
fn cut_by_earlier<'a>(
    candidates: &[Part<'a>],
    criterion: Criterion,
    budget: &Budget,
) -> Result<Vec<Part<'a>>, Stopped> {
    let mut front = Front::for_candidates(candidates);
    let mut rest = Vec::new();
    for candidate in candidates {
        budget.spend()?;
        front.find_undominated(candidate, criterion, &mut rest);
        for entries in rest.drain(..) {
            front.add(Part::new(candidate.arc, entries));
        }
    }
    Ok(front.parts)
}

/// The parts kept so far, found by their entries.
struct Front<'a> {
    parts: Vec<Part<'a>>,
    /// The parts that may reach into each of some equal ranges of entries, by their positions.
    buckets: Vec<Vec<usize>>,
    /// Where the first bucket begins.
    first_entry: f64,
    buckets_per_entry: f64,
    /// For each part, the number of the last candidate that was compared with it.
    last_compared: Vec<usize>,
    /// That of the current candidate.
    number: usize,
}

impl<'a> Front<'a> {
    /// An empty one, whose buckets cover the candidates' entries.
    fn for_candidates(candidates: &[Part<'a>]) -> Front<'a> {
        let mut first_entry = f64::INFINITY;
        let mut last_entry = f64::NEG_INFINITY;
        for Part { entries, .. } in candidates {
            first_entry = first_entry.min(entries.from.estimate().value);
            last_entry = last_entry.max(entries.to.estimate().value);
        }
        let count = candidates.len() / CANDIDATES_PER_BUCKET + 1;
        Front {
            parts: vec![],
            buckets: vec![vec![]; count],
            first_entry,
            buckets_per_entry: count as f64 / (last_entry - first_entry),
            last_compared: vec![],
            number: 0,
        }
    }

    /// The buckets that some entries reach into. A rival that this misses only leaves a needless
    /// arc in.
    fn buckets_of(&self, entries: Window) -> RangeInclusive<usize> {
        let bucket = |entry: f64| {
            let position = (entry - self.first_entry) * self.buckets_per_entry;
            (position as u32 as usize).min(self.buckets.len() - 1)
        };
        bucket(entries.from)..=bucket(entries.to)
    }

    fn add(&mut self, part: Part<'a>) {
        for bucket in self.buckets_of(part.window) {
            self.buckets[bucket].push(self.parts.len());
        }
        self.parts.push(part);
        self.last_compared.push(0);
    }

    /// Fills `rest`, which is empty, with the entries at which no kept part dominates a candidate,
    /// in order.
    fn find_undominated(
        &mut self,
        candidate: &Part<'a>,
        criterion: Criterion,
        rest: &mut Vec<Interval>,
    ) {
        self.number += 1;
        rest.push(candidate.entries);
        // The least part that holds all the rest.
        let mut hull = *candidate;
        let (mut bucket, mut last_bucket) = self.buckets_of(hull.window).into_inner();
        while bucket <= last_bucket {
            // The latest additions come just after the candidate, and are the cheapest that do.
            for &rival in self.buckets[bucket].iter().rev() {
                // A long rival is in several buckets.
                if mem::replace(&mut self.last_compared[rival], self.number) == self.number {
                    continue;
                }
                let mut is_cut = false;
                find_dominated(&self.parts[rival], &hull, criterion, |dominated| {
                    dominated.remove_from(rest);
                    is_cut = true;
                });
                if is_cut {
                    let Some((first, last)) = rest.first().zip(rest.last()) else {
                        return;
                    };
                    hull = Part::new(hull.arc, Interval::ordered(first.from, last.to));
                }
            }
            let buckets = self.buckets_of(hull.window);
            bucket = *buckets.start().max(&(bucket + 1));
            last_bucket = *buckets.end();
        }
    }
}

/// Joins arcs, which are in order of their first entry, wherever one continues into another.
fn joined(arcs: Vec<Arc>) -> Vec<Arc> {
    let mut joined: Vec<Arc> = Vec::new();
    // The positions of those that do not end before the current arc begins.
    let mut unfinished: Vec<usize> = Vec::new();
    for arc in arcs {
        unfinished.retain(|index| joined[*index].entries.to >= arc.entries.from);
        let leads_here = |index: &&usize| joined[**index].continues_into(&arc);
        match unfinished.iter().find(leads_here) {
            Some(index) => joined[*index].extend(&arc),
            None => {
                unfinished.push(joined.len());
                joined.push(arc);
            }
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{interval, line, quad};

    fn entries(front: Result<Vec<Arc>, Stopped>) -> Vec<Interval> {
        front.unwrap().into_iter().map(|arc| arc.entries).collect()
    }

    #[test]
    fn a_dearer_arc_is_kept_only_for_the_room_that_it_leaves() {
        let budget = Budget::unlimited();
        let candidates = vec![
            Arc::example(interval(0, 8), line(6, 0), quad([2, 0, 0])),
            Arc::example(interval(3, 5), line(4, 0), quad([1, 0, 0])),
        ];
        let with_room = entries(undominated(&candidates, Scope::begin(), &budget));
        assert_eq!(with_room, [interval(0, 8), interval(3, 5)]);
        let by_cost = entries(cheapest(&candidates, Scope::begin(), &budget));
        assert_eq!(by_cost, [interval(0, 3), interval(3, 5), interval(5, 8)]);
    }

    #[test]
    fn overlapping_parts_of_one_arc_become_one() {
        let part = |entries| Arc::example(entries, line(6, 0), quad([2, 1, 0]));
        let candidates = vec![part(interval(3, 8)), part(interval(0, 5))];
        assert_eq!(
            entries(undominated(
                &candidates,
                Scope::begin(),
                &Budget::unlimited()
            )),
            [interval(0, 8)]
        );
    }
}
