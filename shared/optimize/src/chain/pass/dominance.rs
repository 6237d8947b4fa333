//! Where one arc makes another needless: it costs no more, and its switch comes no earlier.

use std::cmp::Ordering;

use super::arc::Arc;
use crate::chain::numbers::{Estimate, Interval, Lazy, Line, Quad};

/// How far past a crossing of two costs an arc is cut, as shares of the interval, tried in turn.
const OVERSHOOTS: [f64; 3] = [1e-9, 1e-6, 1e-3];

/// What an arc must match to dominate another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Judge {
    Cost,
    CostAndRoom,
}

/// An interval whose ends may be left out.
#[derive(Debug)]
pub(super) struct Beaten {
    entries: Interval,
    is_open: [bool; 2],
}

impl Beaten {
    fn closed(entries: Interval) -> Beaten {
        Beaten {
            entries,
            is_open: [false; 2],
        }
    }

    /// Adds the closure of what this leaves of an interval to `rest`.
    pub(super) fn remove_from(&self, part: Interval, rest: &mut Vec<Interval>) {
        let Interval { from, to } = &self.entries;
        let survives = |order: Ordering, is_open: bool| order.is_lt() || (order.is_eq() && is_open);
        // Touching at one point changes nothing, unless the part is only that point.
        if (part.to <= *from || part.from >= *to || from == to) && part.from < part.to {
            return rest.push(part);
        }
        if survives(part.from.cmp(from), self.is_open[0]) {
            rest.push(Interval {
                from: part.from.clone(),
                to: (&part.to).min(from).clone(),
            });
        }
        if survives(to.cmp(&part.to), self.is_open[1]) {
            rest.push(Interval {
                from: (&part.from).max(to).clone(),
                to: part.to,
            });
        }
    }
}

/// What floats prove of a difference all over an interval.
#[derive(PartialEq)]
enum Proven {
    Positive,
    Negative,
    Nothing,
}

fn proven(at_ends: [Estimate; 2]) -> Proven {
    match at_ends {
        [from, to] if from.is_positive() && to.is_positive() => Proven::Positive,
        [from, to] if from.is_negative() && to.is_negative() => Proven::Negative,
        _ => Proven::Nothing,
    }
}

/// Compares the rival's time with the arc's, and the arc's cost with the rival's, from `low` to `high`.
fn compare_roughly(rival: &Arc, arc: &Arc, low: f64, high: f64, judge: Judge) -> [Proven; 2] {
    let ends = [low, high].map(Estimate::exact);
    let later = match judge {
        Judge::Cost => Proven::Positive,
        Judge::CostAndRoom => {
            proven(ends.map(|end| rival.time.estimate_at(end) - arc.time.estimate_at(end)))
        }
    };
    if later == Proven::Negative {
        return [later, Proven::Nothing];
    }
    let [c0, c1, c2] =
        [0, 1, 2].map(|power| arc.cost.0[power].estimate() - rival.cost.0[power].estimate());
    // A quadratic strays from its chord by at most this, which is taken with either sign.
    let half_width = (ends[1] - ends[0]) * Estimate::exact(0.5);
    let bulge = c2 * half_width * half_width;
    let bulge = Estimate::between(-bulge.high().max(0.0), -bulge.low().min(0.0));
    [
        later,
        proven(ends.map(|end| (c2 * end + c1) * end + c0 + bulge)),
    ]
}

/// Adds to `beaten` the entries, within `open`, at which `rival` dominates `arc`. Next to a crossing
/// of two curved costs a sliver is left out, so that every end is rational.
pub(super) fn find_beaten(
    rival: &Arc,
    arc: &Arc,
    open: &Interval,
    judge: Judge,
    beaten: &mut Vec<Beaten>,
) {
    let low = rival
        .entries
        .from
        .estimate()
        .low()
        .max(open.from.estimate().low());
    let high = rival
        .entries
        .to
        .estimate()
        .high()
        .min(open.to.estimate().high());
    if low > high {
        return;
    }
    let [later, dearer] = compare_roughly(rival, arc, low, high, judge);
    if later == Proven::Negative || dearer == Proven::Negative {
        return;
    }
    let Some(mut shared) = rival.entries.meet(open) else {
        return;
    };
    if shared.from == shared.to && open.from < open.to {
        return;
    }
    if later != Proven::Positive {
        let Some(part) = shared.where_non_negative(&rival.time.minus(&arc.time)) else {
            return;
        };
        shared = part;
    }
    if dearer == Proven::Positive {
        return beaten.push(Beaten::closed(shared));
    }
    let excess = arc.cost.minus(&rival.cost);
    let must_be_cheaper = rival.runs > arc.runs;
    for part in monotone_parts(&excess, shared) {
        beaten.extend(where_dearer(&excess, part, must_be_cheaper));
    }
}

/// The interval, cut where the quadratic turns.
fn monotone_parts(excess: &Quad, whole: Interval) -> Vec<Interval> {
    let slope = excess.derivative();
    let turn = slope.slope.sign().is_ne().then(|| slope.root());
    match turn.filter(|turn| whole.from < *turn && *turn < whole.to) {
        Some(turn) => vec![
            Interval {
                from: whole.from,
                to: turn.clone(),
            },
            Interval {
                from: turn,
                to: whole.to,
            },
        ],
        None => vec![whole],
    }
}

/// Where a quadratic that is monotone on `part` is positive, or also zero if that is not `strict`.
fn where_dearer(excess: &Quad, part: Interval, strict: bool) -> Option<Beaten> {
    use Ordering::{Equal, Greater, Less};
    let signs = [&part.from, &part.to].map(|end| excess.at(end).sign());
    let is_open = signs.map(|sign| strict && sign != Greater);
    let entries = match signs {
        [Less, Less] => return None,
        [Less | Equal, Less | Equal] if strict => return None,
        [Equal, Less] => Interval {
            to: part.from.clone(),
            ..part
        },
        [Less, Equal] => Interval {
            from: part.to.clone(),
            ..part
        },
        [Equal | Greater, Equal | Greater] => part,
        [Less, Greater] => Interval {
            from: crossing(excess, &part.from, &part.to),
            to: part.to,
        },
        [Greater, Less] => Interval {
            to: crossing(excess, &part.to, &part.from),
            from: part.from,
        },
    };
    Some(Beaten { entries, is_open })
}

/// A point at or just past the zero between a negative and a positive value of a quadratic.
fn crossing(excess: &Quad, negative: &Lazy, positive: &Lazy) -> Lazy {
    let [c0, c1, c2] = &excess.0;
    if c2.sign().is_eq() {
        return Line::new(c0.clone(), c1.clone()).root();
    }
    // Floats only suggest the point. It is taken only if the exact quadratic is positive there.
    let span = (positive - negative).estimate().value;
    let height = excess.at(negative).estimate().value;
    let slope = excess.derivative().at(negative).estimate().value * span;
    let curvature = c2.estimate().value * span * span;
    let share =
        -2.0 * height / (slope + (slope * slope - 4.0 * curvature * height).max(0.0).sqrt());
    let suggest =
        |overshoot: f64| Lazy::from_float(negative.estimate().value + (share + overshoot) * span);
    let is_inside = |point: &Lazy| negative.min(positive) < point && point < negative.max(positive);
    let mut points = OVERSHOOTS.into_iter().filter_map(suggest).filter(is_inside);
    points
        .find(|point| excess.at(point).sign().is_gt())
        .unwrap_or_else(|| positive.clone())
}
