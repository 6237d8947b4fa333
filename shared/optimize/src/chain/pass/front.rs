//! Keeping, of a switch's candidates, only the parts that no other dominates.

use std::ops::RangeInclusive;

use pumpsynth_qe::{Budget, Stopped};

use super::arc::Arc;
use super::dominance::{Judge, find_beaten};
use crate::chain::numbers::Interval;

const CANDIDATES_A_BUCKET: usize = 8;

/// The undominated parts, in order of their first entry, with equal neighbours joined.
pub(super) fn undominated(mut candidates: Vec<Arc>, budget: &Budget) -> Result<Vec<Arc>, Stopped> {
    // Only a later switch can dominate, so taking those first rejects most candidates at once.
    let lateness = |arc: &Arc| {
        arc.time.estimate_at(arc.entries.estimate()).value - arc.entries.estimate().value
    };
    candidates.sort_by(|a, b| lateness(b).total_cmp(&lateness(a)));
    sift_both_ways(candidates, Judge::CostAndRoom, budget)
}

/// Likewise, where room counts for nothing.
pub(super) fn cheapest(mut candidates: Vec<Arc>, budget: &Budget) -> Result<Vec<Arc>, Stopped> {
    // Of equal costs the first is kept, so long arcs make for few laws.
    let length = |arc: &Arc| arc.entries.estimate().error;
    candidates.sort_by(|a, b| length(b).total_cmp(&length(a)));
    sift_both_ways(candidates, Judge::Cost, budget)
}

fn sift_both_ways(
    candidates: Vec<Arc>,
    judge: Judge,
    budget: &Budget,
) -> Result<Vec<Arc>, Stopped> {
    // A sift cuts each arc by those before it. The second, in reverse, cuts it by those after.
    let mut arcs = sift(candidates, judge, budget)?;
    arcs.reverse();
    let mut arcs = sift(arcs, judge, budget)?;
    for arc in &mut arcs {
        budget.spend()?;
        arc.settle();
    }
    arcs.sort_by(|a, b| a.entries.from.cmp(&b.entries.from));
    Ok(joined(arcs))
}

fn sift(candidates: Vec<Arc>, judge: Judge, budget: &Budget) -> Result<Vec<Arc>, Stopped> {
    let mut front = Front::for_candidates(&candidates);
    for (number, candidate) in candidates.into_iter().enumerate() {
        budget.spend()?;
        for part in front.remainder(&candidate, number, judge) {
            front.add(candidate.over(part));
        }
    }
    Ok(front.arcs)
}

/// The arcs kept so far, found by their entries.
struct Front {
    arcs: Vec<Arc>,
    /// For each arc, the last candidate that was compared with it.
    compared: Vec<usize>,
    /// The positions of the arcs that may reach into each of some equal ranges of entries.
    buckets: Vec<Vec<usize>>,
    first_entry: f64,
    bucket_width: f64,
}

impl Front {
    fn for_candidates(candidates: &[Arc]) -> Front {
        let first = candidates
            .iter()
            .map(|arc| arc.entries.from.estimate().value)
            .fold(f64::INFINITY, f64::min);
        let last = candidates
            .iter()
            .map(|arc| arc.entries.to.estimate().value)
            .fold(f64::NEG_INFINITY, f64::max);
        let count = candidates.len() / CANDIDATES_A_BUCKET + 1;
        Front {
            arcs: vec![],
            compared: vec![],
            buckets: vec![vec![]; count],
            first_entry: first,
            bucket_width: (last - first) / count as f64,
        }
    }

    /// A rival that this misses only leaves a needless arc in.
    fn buckets_of(&self, entries: &Interval) -> RangeInclusive<usize> {
        let bucket = |entry: f64| {
            (((entry - self.first_entry) / self.bucket_width) as usize).min(self.buckets.len() - 1)
        };
        bucket(entries.from.estimate().low())..=bucket(entries.to.estimate().high())
    }

    fn add(&mut self, arc: Arc) {
        for bucket in self.buckets_of(&arc.entries) {
            self.buckets[bucket].push(self.arcs.len());
        }
        self.arcs.push(arc);
        self.compared.push(usize::MAX);
    }

    /// The entries at which no kept arc dominates a candidate, in order.
    fn remainder(&mut self, candidate: &Arc, number: usize, judge: Judge) -> Vec<Interval> {
        let mut parts = vec![candidate.entries.clone()];
        let mut open = candidate.entries.clone();
        let mut beaten = Vec::new();
        for bucket in self.buckets_of(&candidate.entries) {
            if !self.buckets_of(&open).contains(&bucket) {
                continue;
            }
            // The latest additions come just after the candidate, and are the cheapest that do.
            for rival in self.buckets[bucket].iter().rev() {
                if std::mem::replace(&mut self.compared[*rival], number) == number {
                    continue;
                }
                find_beaten(&self.arcs[*rival], candidate, &open, judge, &mut beaten);
                for entries in beaten.drain(..) {
                    for part in std::mem::take(&mut parts) {
                        entries.remove_from(part, &mut parts);
                    }
                    let Some((first, last)) = parts.first().zip(parts.last()) else {
                        return parts;
                    };
                    open = Interval {
                        from: first.from.clone(),
                        to: last.to.clone(),
                    };
                }
            }
        }
        parts
    }
}

/// Joins arcs, which are in order of their first entry, wherever one continues into another.
fn joined(arcs: Vec<Arc>) -> Vec<Arc> {
    let mut joined: Vec<Arc> = Vec::new();
    let mut unfinished: Vec<usize> = Vec::new();
    for arc in arcs {
        unfinished.retain(|index| joined[*index].entries.to >= arc.entries.from);
        match unfinished
            .iter()
            .find(|index| joined[**index].continues_into(&arc))
        {
            Some(index) => joined[*index].extend(&arc),
            None => {
                unfinished.push(joined.len());
                joined.push(arc);
            }
        }
    }
    joined
}
