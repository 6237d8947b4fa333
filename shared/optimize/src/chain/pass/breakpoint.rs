//! The ends of arcs, at which the switch before them may come to rest.
//!
//! Moving that switch moves the entry along the arcs. Where one arc ends another usually goes on at
//! the same cost, and then the end is a minimum only for prices between their two slopes.

use std::cell::OnceCell;
use std::cmp::Ordering;

use pumpsynth_qe::{Budget, Stopped};

use super::arc::Arc;
use crate::chain::numbers::{Estimate, Lazy, Window};

/// An entry at which an arc ends and is not dominated.
#[derive(Debug, Clone)]
pub(super) struct Breakpoint {
    pub(super) entry: Lazy,
    /// If the arc's switch can come no earlier than some time, the breakpoint is of use only when
    /// that time is in this window.
    pub(super) useful_times: Window,
    /// The latest time of a cheaper arc there. A switch that leaves room for that has no use for
    /// this one.
    pub(super) cheaper_until: Option<Lazy>,
    /// The slope of the cost just below the entry, if an equal arc goes on that way.
    pub(super) slope_below: Option<Lazy>,
    /// Likewise just above it.
    pub(super) slope_above: Option<Lazy>,
}

/// An arc at one entry. Floats settle most comparisons, so its exact numbers are made on demand.
struct Sample<'a> {
    /// The arc's position.
    index: usize,
    arc: &'a Arc,
    entry: &'a Lazy,
    cost: Estimate,
    exact_cost: OnceCell<Lazy>,
    time: Estimate,
    exact_time: OnceCell<Lazy>,
}

impl<'a> Sample<'a> {
    fn new(arcs: &'a [Arc], index: usize, entry: &'a Lazy) -> Sample<'a> {
        let arc = &arcs[index];
        Sample {
            index,
            arc,
            entry,
            cost: arc.cost.estimate_at(entry.estimate()),
            exact_cost: OnceCell::new(),
            time: arc.time.estimate_at(entry.estimate()),
            exact_time: OnceCell::new(),
        }
    }

    fn cost(&self) -> &Lazy {
        self.exact_cost.get_or_init(|| self.arc.cost.at(self.entry))
    }

    fn time(&self) -> &Lazy {
        self.exact_time.get_or_init(|| self.arc.time.at(self.entry))
    }

    /// Of equal costs, that with fewer runs counts as cheaper.
    fn compare_cost(&self, other: &Sample<'_>) -> Ordering {
        let order = self.cost.proven_order(other.cost);
        let order = order.unwrap_or_else(|| self.cost().cmp(other.cost()));
        order.then(self.arc.runs.cmp(&other.arc.runs))
    }

    fn compare_time(&self, other: &Sample<'_>) -> Ordering {
        let order = self.time.proven_order(other.time);
        order.unwrap_or_else(|| self.time().cmp(other.time()))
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
    let mut samples = Vec::new();
    let mut served = Vec::new();
    for equal_ends in ends.chunk_by(|a, b| a.0 == b.0) {
        budget.check()?;
        let (entry, _) = equal_ends[0];
        while next_arc < arcs.len() && arcs[next_arc].entries.from <= *entry {
            current.push(next_arc);
            next_arc += 1;
        }
        current.retain(|index| arcs[*index].entries.to >= *entry);

        samples.clear();
        samples.extend(current.iter().map(|index| Sample::new(arcs, *index, entry)));
        served.clear();
        for own in &samples {
            let ends_here = equal_ends.iter().any(|(_, arc)| *arc == own.index);
            if ends_here && !served.contains(&own.index) {
                breakpoints[own.index].extend(breakpoint(own, &samples, &mut served));
            }
        }
    }
    Ok(breakpoints)
}

/// The breakpoint of one sample, unless another dominates it. Those that equal it are added to
/// `served`.
fn breakpoint(
    own: &Sample<'_>,
    samples: &[Sample<'_>],
    served: &mut Vec<usize>,
) -> Option<Breakpoint> {
    let is_plainly_better = |other: &Sample<'_>| {
        other.cost.high() < own.cost.low() && other.time.low() > own.time.high()
    };
    if samples.iter().any(is_plainly_better) {
        return None;
    }
    let mut equals = vec![own];
    let mut latest_cheaper: Option<&Sample<'_>> = None;
    for other in samples.iter().filter(|other| other.index != own.index) {
        let cost = other.compare_cost(own);
        if cost.is_gt() {
            continue;
        }
        match other.compare_time(own) {
            Ordering::Equal if cost.is_eq() => equals.push(other),
            // It is no dearer and no earlier, and better in one of the two.
            Ordering::Equal | Ordering::Greater => return None,
            Ordering::Less if cost.is_lt() => {
                // Any cheaper arc would do, so floats may choose.
                if latest_cheaper.is_none_or(|latest| other.time.value > latest.time.value) {
                    latest_cheaper = Some(other);
                }
            }
            Ordering::Less => {}
        }
    }
    served.extend(equals.iter().map(|equal| equal.index));

    // Of the equal arcs that go on to one side, the one that is cheapest there counts.
    let entry = own.entry;
    let equals = equals.iter().map(|equal| equal.arc);
    let going_below = equals.clone().filter(|arc| arc.entries.from < *entry);
    let going_above = equals.filter(|arc| arc.entries.to > *entry);
    let slope = |arc: &Arc| arc.cost.derivative().at(entry);
    Some(Breakpoint {
        entry: *entry,
        useful_times: Window {
            from: latest_cheaper.map_or(f64::NEG_INFINITY, |cheaper| cheaper.time.low()),
            to: own.time.high(),
        },
        cheaper_until: latest_cheaper.map(|cheaper| *cheaper.time()),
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
