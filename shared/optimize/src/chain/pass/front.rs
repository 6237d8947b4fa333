//! The Pareto front of a switch's candidate arcs: only the parts that no other dominates. One arc
//! dominates another where it costs no more, and its switch comes no earlier.
//!
//! A part is dropped only where a kept one is proved to dominate it. To miss a rival is always
//! safe, since that only leaves a needless arc in. So floats may choose which rivals to try.

use std::cmp::Ordering;
use std::mem;
use std::ops::RangeInclusive;

use pumpsynth_qe::{Budget, Stopped};

use super::arc::Arc;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Proven, Quad, Scope, Window};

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

    /// The buckets that some entries reach into.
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

/// How far past a crossing of two costs an arc is cut, as shares of the interval, tried in turn.
const OVERSHOOTS: [f64; 3] = [1e-6, 1e-4, 1e-2];

/// A rival that shares less than this much of an arc's length is passed over.
const TOUCHING: f64 = 1e-10;

/// What an arc must match to dominate another.
#[derive(Clone, Copy, PartialEq)]
enum Criterion {
    Cost,
    CostAndTime,
}

/// An arc over some of its entries.
#[derive(Clone, Copy)]
struct Part<'a> {
    arc: &'a Arc,
    entries: Interval,
    /// Holds the entries.
    window: Window,
}

impl Part<'_> {
    #[inline]
    fn new(arc: &Arc, entries: Interval) -> Part<'_> {
        Part {
            arc,
            entries,
            window: entries.window(),
        }
    }
}

/// Entries at which an arc is dominated: an interval whose ends may be left out.
#[derive(Debug, PartialEq)]
struct Dominated {
    entries: Interval,
    from_is_open: bool,
    to_is_open: bool,
}

impl Dominated {
    fn closed(entries: Interval) -> Dominated {
        Dominated {
            entries,
            from_is_open: false,
            to_is_open: false,
        }
    }

    /// Takes it out of some intervals, which are in order, and leaves the closure of the rest.
    fn remove_from(&self, parts: &mut Vec<Interval>) {
        let Interval { from, to } = self.entries;
        let sticks_out =
            |order: Ordering, is_open: bool| order.is_lt() || (order.is_eq() && is_open);
        for index in (0..parts.len()).rev() {
            let part = parts[index];
            // Touching at one point changes nothing, unless the part is only that point.
            let shares_no_length = part.to <= from || part.from >= to || from == to;
            if shares_no_length && part.from < part.to {
                continue;
            }
            let below = sticks_out(part.from.cmp(&from), self.from_is_open)
                .then(|| Interval::ordered(part.from, part.to.min(from)));
            let above = sticks_out(to.cmp(&part.to), self.to_is_open)
                .then(|| Interval::ordered(part.from.max(to), part.to));
            match (below, above) {
                (None, None) => _ = parts.remove(index),
                (Some(only), None) | (None, Some(only)) => parts[index] = only,
                (Some(below), Some(above)) => {
                    parts[index] = below;
                    parts.insert(index + 1, above);
                }
            }
        }
    }
}

/// Tells `found` the entries at which `rival` dominates `own`. Next to a crossing of two curved
/// costs a sliver is left out, so that every end is rational.
#[inline]
fn find_dominated(
    rival: &Part<'_>,
    own: &Part<'_>,
    criterion: Criterion,
    mut found: impl FnMut(Dominated),
) {
    // The float filter, which settles most pairs.
    let Some(window) = rival.window.intersect(own.window) else {
        return;
    };
    // Such a rival nearly always only touches an end.
    let own_length = own.entries.to.estimate().low() - own.entries.from.estimate().high();
    if window.to - window.from < TOUCHING * own_length {
        return;
    }
    let rival_is_later = match criterion {
        Criterion::Cost => Proven::Everywhere,
        Criterion::CostAndTime => is_later(rival.arc, own.arc, window),
    };
    if rival_is_later == Proven::Nowhere {
        return;
    }
    let own_is_dearer = is_dearer(own.arc, rival.arc, window);
    if own_is_dearer == Proven::Nowhere {
        return;
    }

    // Exact arithmetic, for what is still unknown.
    let Some(mut shared) = rival.entries.intersect(&own.entries) else {
        return;
    };
    if shared.is_point() && !own.entries.is_point() {
        return;
    }
    if rival_is_later == Proven::Unknown {
        match shared.where_non_negative(&rival.arc.time.minus(&own.arc.time)) {
            Some(no_earlier) => shared = no_earlier,
            None => return,
        }
    }
    if own_is_dearer == Proven::Everywhere {
        return found(Dominated::closed(shared));
    }
    let excess = own.arc.cost.minus(&rival.arc.cost);
    let own_wins_ties = own.arc.runs < rival.arc.runs;
    for part in monotone_parts(&excess, shared) {
        if let Some(dominated) = where_positive(&excess, part, own_wins_ties) {
            found(dominated);
        }
    }
}

/// Whether one arc's switch comes after another's, in floats.
fn is_later(one: &Arc, other: &Arc, entries: Window) -> Proven {
    Proven::of_linear(entries, |entry| {
        one.time.estimate_at(entry) - other.time.estimate_at(entry)
    })
}

/// Whether one arc costs more than another, in floats.
fn is_dearer(one: &Arc, other: &Arc, entries: Window) -> Proven {
    let excess = |power: usize| one.cost.0[power].estimate() - other.cost.0[power].estimate();
    let [c0, c1, c2] = [0, 1, 2].map(excess);
    // A quadratic is its chord, less a sag that lies between zero and this.
    let width = Estimate::exact(entries.to) - Estimate::exact(entries.from);
    let half_width = width * Estimate::exact(0.5);
    let sag = c2 * half_width * half_width;
    let off_chord = Estimate::between(-sag.high().max(0.0), -sag.low().min(0.0));
    Proven::of_linear(entries, |entry| (c2 * entry + c1) * entry + c0 + off_chord)
}

/// The interval, cut where the quadratic turns.
fn monotone_parts(excess: &Quad, whole: Interval) -> Vec<Interval> {
    let derivative = excess.derivative();
    if !derivative.is_flat() {
        let turn = derivative.reaching(&Lazy::ZERO);
        if whole.from < turn && turn < whole.to {
            let before = Interval::ordered(whole.from, turn);
            return vec![before, Interval::ordered(turn, whole.to)];
        }
    }
    vec![whole]
}

/// Where a quadratic that is monotone on `part` is positive, or also zero unless `is_strict`.
fn where_positive(excess: &Quad, part: Interval, is_strict: bool) -> Option<Dominated> {
    use Ordering::{Equal, Greater, Less};
    let Interval { from, to } = part;
    let at_from = excess.at(&from).sign();
    let at_to = excess.at(&to).sign();
    let entries = match [at_from, at_to] {
        [Less, Less] => return None,
        [Less | Equal, Less | Equal] if is_strict => return None,
        [Equal, Less] => Interval::ordered(from, from),
        [Less, Equal] => Interval::ordered(to, to),
        [Equal | Greater, Equal | Greater] => Interval::ordered(from, to),
        [Less, Greater] => Interval::ordered(crossing(excess, &from, &to), to),
        [Greater, Less] => {
            let end = crossing(excess, &to, &from);
            Interval::ordered(from, end)
        }
    };
    Some(Dominated {
        entries,
        from_is_open: is_strict && at_from != Greater,
        to_is_open: is_strict && at_to != Greater,
    })
}

/// A point at or just past the zero between a negative and a positive value of a quadratic.
fn crossing(excess: &Quad, negative: &Lazy, positive: &Lazy) -> Lazy {
    let [c0, c1, c2] = &excess.0;
    if c2.is_zero() {
        return Line::new(*c0, *c1).reaching(&Lazy::ZERO);
    }
    // At a share s of the way, the quadratic is height + slope s + curvature s². This form of its
    // root stays accurate when the curvature is small.
    let span = (positive - negative).estimate().value;
    let height = excess.at(negative).estimate().value;
    let slope = excess.derivative().at(negative).estimate().value * span;
    let curvature = c2.estimate().value * span * span;
    let discriminant = slope * slope - 4.0 * curvature * height;
    let share = -2.0 * height / (slope + discriminant.max(0.0).sqrt());

    // Floats only suggest the point. It is taken only if the exact quadratic is positive there.
    let is_inside = |point: &Lazy| negative.min(positive) < point && point < negative.max(positive);
    for overshoot in OVERSHOOTS {
        // A multiple of a power of two is a short fraction.
        let grain = (overshoot * span.abs()).log2().floor().exp2();
        let suggestion = negative.estimate().value + (share + overshoot) * span;
        if let Some(point) = Lazy::from_float((suggestion / grain).round() * grain)
            && is_inside(&point)
            && excess.at(&point).sign().is_gt()
        {
            return point;
        }
    }
    *positive
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::numbers::testing::{interval, line, number, quad};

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

    /// An arc over the entries from 0 to 8.
    fn arc(time: Line, cost: [i32; 3]) -> Arc {
        Arc::example(interval(0, 8), time, quad(cost))
    }

    fn dominated(rival: &Arc, arc: &Arc, criterion: Criterion) -> Vec<Dominated> {
        let mut found = Vec::new();
        let [rival, own] = [rival, arc].map(|arc| Part::new(arc, arc.entries));
        find_dominated(&rival, &own, criterion, |entries| found.push(entries));
        found
    }

    #[test]
    fn a_rival_must_be_both_no_dearer_and_no_earlier() {
        // It is no dearer from 3 on, and no earlier up to 5.
        let rival = arc(line(5, 0), [3, 0, 0]);
        let own = arc(line(0, 1), [0, 1, 0]);
        let by = |criterion| dominated(&rival, &own, criterion);
        assert_eq!(
            by(Criterion::CostAndTime),
            [Dominated::closed(interval(3, 5))]
        );
        assert_eq!(by(Criterion::Cost), [Dominated::closed(interval(3, 8))]);
    }

    #[test]
    fn a_tie_goes_to_the_rival_unless_it_has_more_runs() {
        let own = arc(line(5, 0), [3, 0, 0]);
        let mut rival = own.clone();
        assert_eq!(
            dominated(&rival, &own, Criterion::Cost),
            [Dominated::closed(interval(0, 8))]
        );
        rival.runs += 1;
        assert_eq!(dominated(&rival, &own, Criterion::Cost), []);
    }

    #[test]
    fn floats_do_not_overlook_a_dip_between_the_ends() {
        // (u - 4)² is above 1 at both ends, but not in the middle.
        let curved = arc(line(5, 0), [16, -8, 1]);
        let window = Window { from: 0.0, to: 8.0 };
        let against = |cost: i32| is_dearer(&curved, &arc(line(5, 0), [cost, 0, 0]), window);
        assert_eq!(
            [-1, 1, 17].map(against),
            [Proven::Everywhere, Proven::Unknown, Proven::Nowhere]
        );
    }

    #[test]
    fn an_irrational_crossing_is_passed_by_a_sliver() {
        let point = crossing(&quad([-2, 0, 1]), &number(0), &number(2));
        let square = point * point;
        assert!(number(2) < square && square < number(2.000_01));
    }

    #[test]
    fn what_is_left_is_closed_and_an_open_end_leaves_a_point() {
        let dominated = Dominated {
            entries: interval(2, 4),
            from_is_open: true,
            to_is_open: false,
        };
        let rest_of = |part: Interval| {
            let mut rest = vec![part];
            dominated.remove_from(&mut rest);
            rest
        };
        assert_eq!(rest_of(interval(0, 8)), [interval(0, 2), interval(4, 8)]);
        assert_eq!(rest_of(interval(2, 4)), [interval(2, 2)]);
        assert_eq!(rest_of(interval(4, 8)), [interval(4, 8)]);
        assert_eq!(rest_of(interval(4, 4)), []);
    }
}
