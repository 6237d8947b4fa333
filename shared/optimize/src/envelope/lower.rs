//! The cheapest arc at each value.
//!
//! Open intervals are settled first, by adding one arc at a time; then each point between them
//! gets its owner.

use std::cmp::Ordering;

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational};

use super::arc::{Arc, Peak};
use crate::algebra::Surd;
use crate::problem::Span;

/// The least of some arcs at each value.
pub(crate) struct Envelope<'a> {
    arcs: &'a [Arc],
    /// Spans in order, each with the position of its arc. There are gaps where no arc is.
    pub(crate) spans: Vec<(Span, usize)>,
}

impl<'a> Envelope<'a> {
    /// Of arcs that cost the same on a whole stretch, the earliest is taken.
    pub(crate) fn of(arcs: &'a [Arc]) -> Envelope<'a> {
        let mut envelope = Envelope {
            arcs,
            spans: vec![],
        };
        let Some(intervals) = OpenIntervals::cheapest(arcs) else {
            return envelope;
        };
        let lone: Vec<usize> = (0..arcs.len())
            .filter(|arc| arcs[*arc].is_point())
            .collect();
        let mut points: Vec<Surd> = lone
            .iter()
            .map(|arc| arcs[*arc].from.clone().into())
            .collect();
        points.extend(intervals.0.iter().map(|stretch| stretch.start.clone()));
        points.sort();
        points.dedup();

        let mut arc_before = None;
        for (position, point) in points.iter().enumerate() {
            let arc_after = intervals.arc_after(point);
            if let Some(owner) = envelope.owner_of(point, [arc_after, arc_before], &lone) {
                envelope.append(owner, point, None);
            }
            if let Some(next) = points.get(position + 1)
                && let Some(arc) = arc_after
            {
                envelope.append(arc, point, Some(next));
            }
            arc_before = arc_after;
        }
        envelope
    }

    /// The highest point, or `None` if there is no arc.
    pub(crate) fn supremum(&self) -> Option<Peak> {
        self.spans
            .iter()
            .map(|(span, arc)| Peak::over(span, &self.arcs[*arc].cost))
            .reduce(Peak::higher)
    }

    /// A value between `from` and `to` that no arc holds.
    pub(crate) fn uncovered(&self, from: &Rational, to: &Rational) -> Option<Rational> {
        for end in [from, to] {
            let value = Surd::from(end.clone());
            if !self.spans.iter().any(|(span, _)| span.contains(&value)) {
                return Some(end.clone());
            }
        }
        self.spans
            .array_windows()
            .find_map(|[(before, _), (after, _)]| {
                let gap_from = before.to.as_rational()?;
                let gap_to = after.from.as_rational()?;
                (gap_from != gap_to).then(|| (gap_from + gap_to) / Int::from(2))
            })
    }

    /// The cheapest at a point, of its `neighbours` and of the `lone` arcs that are only this point.
    /// Of equally cheap ones, it is the first in that order.
    fn owner_of(
        &self,
        point: &Surd,
        neighbours: [Option<usize>; 2],
        lone: &[usize],
    ) -> Option<usize> {
        let is_here = |index: &usize| point.as_rational() == Some(&self.arcs[*index].from);
        let lone = lone.iter().copied().filter(is_here);
        let contenders = neighbours.into_iter().flatten().chain(lone);
        contenders.min_by_key(|index| point.apply(&self.arcs[*index].cost))
    }

    /// Gives an arc a point, or the open stretch from that point to the `next`.
    fn append(&mut self, arc: usize, point: &Surd, next: Option<&Surd>) {
        let to = next.unwrap_or(point).clone();
        let is_closed = next.is_none();
        match self.spans.last_mut() {
            Some((last, last_arc)) if *last_arc == arc && last.to == *point => {
                last.to = to;
                last.to_closed = is_closed;
            }
            _ => {
                let span = Span {
                    from: point.clone(),
                    to,
                    from_closed: is_closed,
                    to_closed: is_closed,
                };
                self.spans.push((span, arc));
            }
        }
    }
}

/// An open interval, which goes from its start to that of the next.
struct OpenInterval {
    start: Surd,
    /// The position of the cheapest arc on it, if it has any.
    arc: Option<usize>,
}

/// Intervals in order. The last only marks the end.
struct OpenIntervals(Vec<OpenInterval>);

impl OpenIntervals {
    /// `None` if there are no arcs.
    fn cheapest(arcs: &[Arc]) -> Option<OpenIntervals> {
        let first = arcs.iter().map(|arc| &arc.from).min()?;
        let last = arcs.iter().map(|arc| &arc.to).max()?;
        let empty_from = |start: &Rational| OpenInterval {
            start: start.clone().into(),
            arc: None,
        };
        let mut intervals = OpenIntervals(vec![empty_from(first)]);
        if first != last {
            intervals.0.push(empty_from(last));
        }
        for index in 0..arcs.len() {
            intervals.add(arcs, index);
        }
        Some(intervals)
    }

    /// The arc just after a point, which must not be before the first start.
    fn arc_after(&self, point: &Surd) -> Option<usize> {
        let begun = self.0.partition_point(|stretch| stretch.start <= *point);
        self.0[begun - 1].arc
    }

    /// Takes one more arc wherever that is strictly cheaper.
    fn add(&mut self, arcs: &[Arc], added: usize) {
        let from = Surd::from(arcs[added].from.clone());
        let to = Surd::from(arcs[added].to.clone());
        // Only these change: those that it overlaps, and one to each side that they may join.
        let begun = self.0.partition_point(|stretch| stretch.start <= from);
        let first = begun.saturating_sub(2);
        let ended = self.0.partition_point(|stretch| stretch.start < to);
        let last = (ended + 1).min(self.0.len() - 1);
        let mut result = OpenIntervals(Vec::new());
        for (stretch, next) in self.0[first..last].iter().zip(&self.0[first + 1..]) {
            result.begin(&stretch.start, stretch.arc);
            let overlap_from = (&stretch.start).max(&from);
            let overlap_to = (&next.start).min(&to);
            if overlap_from >= overlap_to {
                continue;
            }
            match stretch.arc {
                None => result.begin(overlap_from, Some(added)),
                Some(held) => result.share_out(arcs, added, held, [overlap_from, overlap_to]),
            }
            if *overlap_to < next.start {
                result.begin(overlap_to, stretch.arc);
            }
        }
        self.0.splice(first..last, result.0);
    }

    /// Gives each part of an interval to the cheaper of two arcs, which take turns as they cross.
    fn share_out(&mut self, arcs: &[Arc], added: usize, held: usize, [from, to]: [&Surd; 2]) {
        let excess = [0, 1, 2].map(|power| &arcs[added].cost[power] - &arcs[held].cost[power]);
        let mut cheaper = if sign_after(&excess, from).is_lt() {
            added
        } else {
            held
        };
        self.begin(from, Some(cheaper));
        for crossing in &Surd::crossings(&excess) {
            if from < crossing && crossing < to {
                cheaper = if cheaper == added { held } else { added };
                self.begin(crossing, Some(cheaper));
            }
        }
    }

    /// Changes to an arc from `start` on. It leaves no empty stretch, and no two alike in a row.
    fn begin(&mut self, start: &Surd, arc: Option<usize>) {
        self.0.pop_if(|last| last.start == *start);
        if self.0.last().is_none_or(|last| last.arc != arc) {
            let start = start.clone();
            self.0.push(OpenInterval { start, arc });
        }
    }
}

/// The sign of a polynomial just after a point.
fn sign_after(polynomial: &[Rational; 3], point: &Surd) -> Ordering {
    let [_, c1, c2] = polynomial;
    let value = point.apply(polynomial).sign();
    let slope = || point.apply(&[c1.clone(), c2 + c2, Rational::zero()]).sign();
    let curvature = c2.numer().sign();
    value.then_with(slope).then(curvature)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{arc, fraction, surd, whole};

    /// Each span and its arc, as `[0, 1): 2`.
    fn written(arcs: &[Arc]) -> Vec<String> {
        let write = |(span, arc): &(Span, usize)| {
            let open = if span.from_closed { '[' } else { '(' };
            let close = if span.to_closed { ']' } else { ')' };
            format!("{open}{}, {}{close}: {arc}", span.from, span.to)
        };
        Envelope::of(arcs).spans.iter().map(write).collect()
    }

    #[test]
    fn a_crossing_may_be_irrational_and_goes_to_the_later_side() {
        let arcs = [arc(0, 2, [2, 0, 0]), arc(0, 2, [0, 0, 1])];
        let expected = ["[0, 0 + 1*sqrt(2)): 1", "[0 + 1*sqrt(2), 2]: 0"];
        assert_eq!(written(&arcs), expected);
    }

    #[test]
    fn the_cheaper_side_owns_a_jump_so_the_supremum_is_not_attained() {
        let arcs = [arc(0, 3, [0, 1, 0]), arc(2, 3, [1, 0, 0])];
        assert_eq!(written(&arcs), ["[0, 2): 0", "[2, 3]: 1"]);
        let peak = Envelope::of(&arcs).supremum().unwrap();
        assert_eq!(peak.value, surd("2"));
        assert!(!peak.attained);
    }

    #[test]
    fn an_arc_of_one_point_splits_a_dearer_one() {
        let arcs = [arc(0, 2, [5, 0, 0]), arc(1, 1, [4, 0, 0])];
        assert_eq!(written(&arcs), ["[0, 1): 0", "[1, 1]: 1", "(1, 2]: 0"]);
    }

    #[test]
    fn a_missed_end_is_reported_before_the_middle_of_a_gap() {
        let arcs = [arc(0, 1, [0; 3]), arc(2, 3, [0; 3])];
        let uncovered = |to| Envelope::of(&arcs).uncovered(&whole(0), &whole(to));
        assert_eq!(uncovered(3), Some(fraction(3, 2)));
        assert_eq!(uncovered(4), Some(whole(4)));
    }
}
