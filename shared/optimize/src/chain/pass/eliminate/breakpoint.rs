//! The ends of arcs, at which the switch before them may come to rest.
//!
//! Moving that switch moves the entry along the arcs. Where one arc ends another usually goes on at
//! the same cost, and then the end is a minimum only for prices between their two slopes.

use std::cmp::Ordering;

use pumpsynth_qe::{Budget, Stopped};

use crate::chain::numbers::{Lazy, Window};
use crate::chain::pass::arc::Arc;

/// An entry at which an arc ends and is not dominated.
#[derive(Debug)]
pub(super) struct Breakpoint {
    pub(super) entry: Lazy,
    /// The arc's time there.
    time: Lazy,
    /// The latest time of a cheaper arc there. A switch that leaves room for that has no use for
    /// this one.
    pub(super) cheaper_until: Option<Lazy>,
    /// The slope of the cost just below the entry, if an equal arc goes on that way.
    pub(super) slope_below: Option<Lazy>,
    /// Likewise just above it.
    pub(super) slope_above: Option<Lazy>,
}

impl Breakpoint {
    /// If the arc's switch can come no earlier than some time, the breakpoint is of use only when
    /// that time is in this window.
    pub(super) fn useful_times(&self) -> Window {
        let mut times = Window::until(self.time.estimate().high());
        if let Some(cheaper_until) = &self.cheaper_until {
            times.from = cheaper_until.estimate().low();
        }
        times
    }
}

/// An arc at one entry.
struct Sample {
    /// The arc, by its position.
    arc: usize,
    cost: Lazy,
    runs: usize,
    time: Lazy,
}

impl Sample {
    fn new(arcs: &[Arc], index: usize, entry: &Lazy) -> Sample {
        let arc = &arcs[index];
        Sample {
            arc: index,
            cost: arc.cost.at(entry),
            runs: arc.runs,
            time: arc.time.at(entry),
        }
    }

    /// Of equal costs, that with fewer runs counts as cheaper.
    fn compare_cost(&self, other: &Sample) -> Ordering {
        self.cost.cmp(&other.cost).then(self.runs.cmp(&other.runs))
    }
}

/// For each arc, its breakpoints. The arcs are in order of their first entry. Of equal arcs that
/// meet at an entry, only one gets the breakpoint.
pub(super) fn find_all(arcs: &[Arc], budget: &Budget) -> Result<Vec<Vec<Breakpoint>>, Stopped> {
    let mut ends: Vec<(&Lazy, usize)> = Vec::new();
    for (index, arc) in arcs.iter().enumerate() {
        ends.extend([(&arc.entries.from, index), (&arc.entries.to, index)]);
    }
    ends.sort_by_key(|(entry, _)| *entry);

    // Sweep over the ends, and keep track of the arcs that hold the current one.
    let mut breakpoints: Vec<Vec<Breakpoint>> = arcs.iter().map(|_| vec![]).collect();
    let mut current: Vec<usize> = Vec::new();
    let mut next_arc = 0;
    for equal_ends in ends.chunk_by(|a, b| a.0 == b.0) {
        budget.check()?;
        let (entry, _) = equal_ends[0];
        while next_arc < arcs.len() && arcs[next_arc].entries.from <= *entry {
            current.push(next_arc);
            next_arc += 1;
        }
        current.retain(|index| arcs[*index].entries.to >= *entry);

        let sample = |index: &usize| Sample::new(arcs, *index, entry);
        let samples: Vec<Sample> = current.iter().map(sample).collect();
        let mut served: Vec<usize> = Vec::new();
        for own in &samples {
            let ends_here = equal_ends.iter().any(|(_, arc)| *arc == own.arc);
            if ends_here && !served.contains(&own.arc) {
                breakpoints[own.arc].extend(breakpoint(arcs, entry, own, &samples, &mut served));
            }
        }
    }
    Ok(breakpoints)
}

/// The breakpoint of one sample, unless another dominates it. Those that equal it are added to
/// `served`.
fn breakpoint(
    arcs: &[Arc],
    entry: &Lazy,
    own: &Sample,
    samples: &[Sample],
    served: &mut Vec<usize>,
) -> Option<Breakpoint> {
    let mut equals = vec![own.arc];
    let mut cheaper_until = None;
    for other in samples.iter().filter(|other| other.arc != own.arc) {
        let cost = other.compare_cost(own);
        if cost.is_gt() {
            continue;
        }
        match other.time.cmp(&own.time) {
            Ordering::Equal if cost.is_eq() => equals.push(other.arc),
            // It is no dearer and no earlier, and better in one of the two.
            Ordering::Equal | Ordering::Greater => return None,
            Ordering::Less if cost.is_lt() => {
                cheaper_until = cheaper_until.max(Some(other.time.clone()));
            }
            Ordering::Less => {}
        }
    }
    served.extend(&equals);

    // Of the equal arcs that go on to one side, the one that is cheapest there counts.
    let equals = equals.iter().map(|index| &arcs[*index]);
    let going_below = equals.clone().filter(|arc| arc.entries.from < *entry);
    let going_above = equals.filter(|arc| arc.entries.to > *entry);
    let slope = |arc: &Arc| arc.cost.derivative().at(entry);
    Some(Breakpoint {
        entry: entry.clone(),
        time: own.time.clone(),
        cheaper_until,
        slope_below: going_below.map(slope).max(),
        slope_above: going_above.map(slope).min(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{interval, line, number, quad};

    #[test]
    fn arcs_that_meet_share_one_breakpoint_with_both_slopes() {
        let arcs = [
            Arc::example(interval(0, 2), line(5, 0), quad([4, -1, 0])),
            Arc::example(interval(2, 3), line(5, 0), quad([-4, 3, 0])),
        ];
        let found = find_all(&arcs, &Budget::unlimited()).unwrap();
        assert_eq!([found[0].len(), found[1].len()], [2, 1]);
        let joint = &found[0][1];
        assert_eq!(joint.entry, number(2));
        assert_eq!(joint.slope_below, Some(number(-1)));
        assert_eq!(joint.slope_above, Some(number(3)));
        assert_eq!(found[1][0].slope_above, None);
    }

    #[test]
    fn a_cheaper_arc_limits_a_breakpoint_if_earlier_and_removes_it_if_not() {
        // The cheaper arc's time is 3 at the other's first end, and 6 at its last.
        let arcs = [
            Arc::example(interval(0, 9), line(2, 1), quad([1, 0, 0])),
            Arc::example(interval(1, 4), line(6, 0), quad([2, 0, 0])),
        ];
        let found = find_all(&arcs, &Budget::unlimited()).unwrap();
        assert_eq!(found[1].len(), 1);
        assert_eq!(found[1][0].entry, number(1));
        assert_eq!(found[1][0].cheaper_until, Some(number(3)));
    }
}
