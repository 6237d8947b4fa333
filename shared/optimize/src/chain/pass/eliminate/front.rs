//! The Pareto front of a switch's candidate arcs: only the parts that no other dominates.

use std::ops::RangeInclusive;

use pumpsynth_qe::{Budget, Stopped};

use super::dominance::{Criterion, find_dominated};
use crate::chain::numbers::Interval;
use crate::chain::pass::arc::Arc;

const CANDIDATES_PER_BUCKET: usize = 8;

/// The undominated parts, in order of their first entry, with equal neighbours joined.
pub(super) fn undominated(mut candidates: Vec<Arc>, budget: &Budget) -> Result<Vec<Arc>, Stopped> {
    // Only a later switch can dominate, so taking those first rejects most candidates at once.
    let lateness = |arc: &Arc| {
        let entries = arc.entries.estimate();
        arc.time.estimate_at(entries).value - entries.value
    };
    candidates.sort_by(|a, b| lateness(b).total_cmp(&lateness(a)));
    front_of(candidates, Criterion::CostAndTime, budget)
}

/// Likewise, where the time counts for nothing.
pub(super) fn cheapest(mut candidates: Vec<Arc>, budget: &Budget) -> Result<Vec<Arc>, Stopped> {
    // Of equal costs the first is kept, so long arcs make for few laws.
    let half_length = |arc: &Arc| arc.entries.estimate().error;
    candidates.sort_by(|a, b| half_length(b).total_cmp(&half_length(a)));
    front_of(candidates, Criterion::Cost, budget)
}

fn front_of(
    candidates: Vec<Arc>,
    criterion: Criterion,
    budget: &Budget,
) -> Result<Vec<Arc>, Stopped> {
    // The second round is in reverse, and so cuts each arc by those that came after it.
    let mut arcs = cut_by_earlier(candidates, criterion, budget)?;
    arcs.reverse();
    let mut arcs = cut_by_earlier(arcs, criterion, budget)?;
    for arc in &mut arcs {
        budget.spend()?;
        arc.force();
    }
    arcs.sort_by(|a, b| a.entries.from.cmp(&b.entries.from));
    Ok(joined(arcs))
}

/// The parts of each candidate that none before it in the list dominates.
fn cut_by_earlier(
    candidates: Vec<Arc>,
    criterion: Criterion,
    budget: &Budget,
) -> Result<Vec<Arc>, Stopped> {
    let mut front = Front::for_candidates(&candidates);
    for (number, candidate) in candidates.into_iter().enumerate() {
        budget.spend()?;
        for part in front.undominated_parts(&candidate, number, criterion) {
            front.add(candidate.over(part));
        }
    }
    Ok(front.arcs)
}

/// The arcs kept so far, found by their entries.
struct Front {
    arcs: Vec<Arc>,
    /// For each arc, the number of the last candidate that was compared with it.
    last_compared: Vec<usize>,
    /// The positions of the arcs that may reach into each of some equal ranges of entries.
    buckets: Vec<Vec<usize>>,
    /// Where the first bucket begins.
    first_entry: f64,
    bucket_width: f64,
}

impl Front {
    /// An empty one, whose buckets cover the candidates' entries.
    fn for_candidates(candidates: &[Arc]) -> Front {
        let mut first_entry = f64::INFINITY;
        let mut last_entry = f64::NEG_INFINITY;
        for arc in candidates {
            first_entry = first_entry.min(arc.entries.from.estimate().value);
            last_entry = last_entry.max(arc.entries.to.estimate().value);
        }
        let count = candidates.len() / CANDIDATES_PER_BUCKET + 1;
        Front {
            arcs: vec![],
            last_compared: vec![],
            buckets: vec![vec![]; count],
            first_entry,
            bucket_width: (last_entry - first_entry) / count as f64,
        }
    }

    /// The buckets that some entries reach into. A rival that this misses only leaves a needless
    /// arc in.
    fn buckets_of(&self, entries: &Interval) -> RangeInclusive<usize> {
        let bucket = |entry: f64| {
            let position = (entry - self.first_entry) / self.bucket_width;
            (position as usize).min(self.buckets.len() - 1)
        };
        bucket(entries.from.estimate().low())..=bucket(entries.to.estimate().high())
    }

    fn add(&mut self, arc: Arc) {
        for bucket in self.buckets_of(&arc.entries) {
            self.buckets[bucket].push(self.arcs.len());
        }
        self.arcs.push(arc);
        self.last_compared.push(usize::MAX);
    }

    /// The entries at which no kept arc dominates a candidate, in order. Each candidate must have
    /// its own `number`.
    fn undominated_parts(
        &mut self,
        candidate: &Arc,
        number: usize,
        criterion: Criterion,
    ) -> Vec<Interval> {
        let mut parts = vec![candidate.entries.clone()];
        // The least interval that holds all the parts.
        let mut hull = candidate.entries.clone();
        let mut dominated = Vec::new();
        for bucket in self.buckets_of(&candidate.entries) {
            if !self.buckets_of(&hull).contains(&bucket) {
                continue;
            }
            // The latest additions come just after the candidate, and are the cheapest that do.
            for &rival in self.buckets[bucket].iter().rev() {
                // A long rival is in several buckets.
                if self.last_compared[rival] == number {
                    continue;
                }
                self.last_compared[rival] = number;

                find_dominated(
                    &self.arcs[rival],
                    candidate,
                    &hull,
                    criterion,
                    &mut dominated,
                );
                for entries in dominated.drain(..) {
                    for part in std::mem::take(&mut parts) {
                        entries.remove_from(part, &mut parts);
                    }
                    let Some((first, last)) = parts.first().zip(parts.last()) else {
                        return parts;
                    };
                    hull = Interval::ordered(first.from.clone(), last.to.clone());
                }
            }
        }
        parts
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
        let with_room = entries(undominated(candidates.clone(), &budget));
        assert_eq!(with_room, [interval(0, 8), interval(3, 5)]);
        let by_cost = entries(cheapest(candidates, &budget));
        assert_eq!(by_cost, [interval(0, 3), interval(3, 5), interval(5, 8)]);
    }

    #[test]
    fn overlapping_parts_of_one_arc_become_one() {
        let part = |entries| Arc::example(entries, line(6, 0), quad([2, 1, 0]));
        let candidates = vec![part(interval(3, 8)), part(interval(0, 5))];
        assert_eq!(
            entries(undominated(candidates, &Budget::unlimited())),
            [interval(0, 8)]
        );
    }
}
