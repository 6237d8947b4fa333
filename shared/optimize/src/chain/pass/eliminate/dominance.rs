//! Where one arc makes another needless: it costs no more, and its switch comes no earlier.

use std::cmp::Ordering;

use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Quad, Window};
use crate::chain::pass::arc::Arc;

/// How far past a crossing of two costs an arc is cut, as shares of the interval, tried in turn.
const OVERSHOOTS: [f64; 3] = [1e-6, 1e-4, 1e-2];

/// A rival that shares less than this much of an arc's length is passed over.
const TOUCHING: f64 = 1e-10;

/// What an arc must match to dominate another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Criterion {
    Cost,
    CostAndTime,
}

/// An arc over some of its entries.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) arc: &'a Arc,
    pub(super) entries: Interval,
    /// Holds the entries.
    pub(super) window: Window,
}

impl Part<'_> {
    #[inline]
    pub(super) fn new(arc: &Arc, entries: Interval) -> Part<'_> {
        Part {
            arc,
            entries,
            window: entries.window(),
        }
    }
}

/// Entries at which an arc is dominated: an interval whose ends may be left out.
#[derive(Debug, PartialEq)]
pub(super) struct Dominated {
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
    pub(super) fn remove_from(&self, parts: &mut Vec<Interval>) {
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
pub(super) fn find_dominated(
    rival: &Part<'_>,
    own: &Part<'_>,
    criterion: Criterion,
    mut found: impl FnMut(Dominated),
) {
    // The float filter, which settles most pairs.
    let Some(window) = rival.window.intersect(own.window) else {
        return;
    };
    // Such a rival nearly always only touches an end. Passing over one is always safe.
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

/// Where in a window floats prove that a difference is positive. A tie is always unknown.
#[derive(Debug, PartialEq)]
enum Proven {
    Everywhere,
    Nowhere,
    Unknown,
}

impl Proven {
    /// For a difference that is linear in the entry, and so is decided at the ends.
    #[inline]
    fn of_linear(window: Window, difference: impl Fn(Estimate) -> Estimate) -> Proven {
        let first = difference(Estimate::exact(window.from));
        let last = difference(Estimate::exact(window.to));
        if first.is_positive() && last.is_positive() {
            Proven::Everywhere
        } else if first.is_negative() && last.is_negative() {
            Proven::Nowhere
        } else {
            Proven::Unknown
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
