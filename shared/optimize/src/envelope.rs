//! The exact lower envelope of quadratic arcs over one variable, and its supremum.
//!
//! Arcs are closed, so the envelope is lower semicontinuous: at a jump the cheaper side owns the
//! point, and the dearer side's limit is a supremum that nothing attains. Open stretches are settled
//! first, by adding one arc at a time; then each point between them gets its owner.

use std::cmp::Ordering;

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Polyhedron, Rational, Var};

use crate::Surd;

/// An interval of the adversary's values.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Span {
    /// The lower end.
    pub from: Surd,
    /// The upper end.
    pub to: Surd,
    /// Whether the lower end belongs to it.
    pub from_closed: bool,
    /// Whether the upper end belongs to it.
    pub to_closed: bool,
}

impl Span {
    /// Whether a value lies inside.
    pub fn contains(&self, value: &Surd) -> bool {
        let within = |order: Ordering, closed: bool| order.is_lt() || (order.is_eq() && closed);
        within(self.from.cmp(value), self.from_closed)
            && within(value.cmp(&self.to), self.to_closed)
    }

    /// The supremum of a polynomial, given as its coefficients of 1, v and v², over the span.
    pub(crate) fn peak(&self, cost: &[Rational; 3]) -> Peak {
        let at = |place: Surd| Peak {
            value: place.apply(cost),
            attained: self.contains(&place),
            place,
        };
        let [_, c1, c2] = cost;
        let inside = match (self.from.as_rational(), self.to.as_rational()) {
            _ if c2.is_negative() => Some(-c1 / (c2 + c2)),
            // A level cost is attained between two jumps. An irrational end is never a jump.
            (Some(from), Some(to)) if c1.is_zero() && c2.is_zero() => {
                Some((from + to) / Int::from(2))
            }
            _ => None,
        };
        let inside = inside.map(Surd::from).filter(|place| self.contains(place));
        inside
            .into_iter()
            .chain([self.to.clone()])
            .map(at)
            .fold(at(self.from.clone()), Peak::higher)
    }
}

/// A supremum, and where it is reached or approached.
#[derive(Debug, Clone)]
pub(crate) struct Peak {
    pub(crate) value: Surd,
    pub(crate) attained: bool,
    pub(crate) place: Surd,
}

impl Peak {
    /// The greater value; of equal ones, one that is attained; failing that, the first.
    fn higher(self, other: Peak) -> Peak {
        if (&other.value, other.attained) > (&self.value, self.attained) {
            other
        } else {
            self
        }
    }
}

/// A quadratic over a closed interval, which may be one point.
#[derive(Debug, Clone)]
pub(crate) struct Arc {
    pub(crate) from: Rational,
    pub(crate) to: Rational,
    pub(crate) cost: [Rational; 3],
}

impl Arc {
    pub(crate) fn least(&self) -> Rational {
        let [c0, c1, c2] = &self.cost;
        let at = |v: &Rational| (c2 * v + c1) * v + c0;
        if c2.is_positive() {
            at((&(-c1 / (c2 + c2))).clamp(&self.from, &self.to))
        } else {
            at(&self.from).min(at(&self.to))
        }
    }
}

/// The values of the variable after `point` that lie in a closed region and between two limits.
pub(crate) fn slice(
    region: &Polyhedron,
    point: &[Rational],
    limits: Option<(&Rational, &Rational)>,
) -> Option<(Rational, Rational)> {
    let (mut from, mut to) = limits.map(|(from, to)| (from.clone(), to.clone())).unzip();
    for row in region
        .constraints()
        .iter()
        .map(|constraint| constraint.row())
    {
        let (slope, rest) = (row.coefficient(Var(point.len())), row.at(point));
        match slope.sign() {
            Ordering::Equal if rest.is_negative() => return None,
            Ordering::Equal => {}
            Ordering::Greater => from = from.max(Some(-rest / slope)),
            Ordering::Less => to = to.into_iter().chain([-rest / slope]).min(),
        }
    }
    from.zip(to).filter(|(from, to)| from <= to)
}

/// The cheapest arc at each value, in order and with gaps where there is none. Of arcs that cost
/// the same on a whole stretch, the earliest is taken.
pub(crate) fn lower_envelope(arcs: &[Arc]) -> Vec<(Span, usize)> {
    let ends = arcs
        .iter()
        .map(|arc| &arc.from)
        .min()
        .zip(arcs.iter().map(|arc| &arc.to).max());
    let Some((first, last)) = ends else {
        return vec![];
    };
    let mut stretches = vec![(Surd::from(first.clone()), None)];
    if first != last {
        stretches.push((last.clone().into(), None));
    }
    for index in 0..arcs.len() {
        stretches = with_arc(stretches, arcs, index);
    }
    let mut points: Vec<Surd> = arcs
        .iter()
        .filter(|arc| arc.from == arc.to)
        .map(|arc| arc.from.clone().into())
        .collect();
    points.extend(stretches.iter().map(|(start, _)| start.clone()));
    points.sort();
    points.dedup();

    let (mut spans, mut left): (Vec<(Span, usize)>, _) = (Vec::new(), None);
    let mut extend =
        |from: &Surd, to: &Surd, closed: bool, arc: Option<usize>| match (spans.last_mut(), arc) {
            (Some((span, last)), Some(arc)) if *last == arc && span.to == *from => {
                (span.to, span.to_closed) = (to.clone(), closed)
            }
            (_, Some(arc)) => spans.push((
                Span {
                    from: from.clone(),
                    to: to.clone(),
                    from_closed: closed,
                    to_closed: closed,
                },
                arc,
            )),
            (_, None) => {}
        };
    for (position, point) in points.iter().enumerate() {
        let right = stretches[stretches.partition_point(|(start, _)| start <= point) - 1].1;
        let lone = (0..arcs.len()).filter(|index| {
            arcs[*index].from == arcs[*index].to && point.as_rational() == Some(&arcs[*index].from)
        });
        let owner = right
            .into_iter()
            .chain(left)
            .chain(lone)
            .min_by_key(|index| point.apply(&arcs[*index].cost));
        extend(point, point, true, owner);
        if let Some(next) = points.get(position + 1) {
            extend(point, next, false, right);
        }
        left = right;
    }
    spans
}

/// The highest point of an envelope, or `None` if it is empty.
pub(crate) fn supremum(envelope: &[(Span, usize)], arcs: &[Arc]) -> Option<Peak> {
    envelope
        .iter()
        .map(|(span, arc)| span.peak(&arcs[*arc].cost))
        .reduce(Peak::higher)
}

/// Each stretch is its start and its arc, and runs to the next start. The last only marks the end.
type Stretches = Vec<(Surd, Option<usize>)>;

fn with_arc(old: Stretches, arcs: &[Arc], index: usize) -> Stretches {
    let (from, to) = (
        Surd::from(arcs[index].from.clone()),
        Surd::from(arcs[index].to.clone()),
    );
    let mut new: Stretches = Vec::with_capacity(old.len() + 2);
    let mut begin = |start: &Surd, arc: Option<usize>| {
        new.pop_if(|(last, _)| last == start);
        if new.last().is_none_or(|(_, last)| *last != arc) {
            new.push((start.clone(), arc));
        }
    };
    for ((start, holder), (end, _)) in old.iter().zip(&old[1..]) {
        begin(start, *holder);
        let (left, right) = (start.max(&from), end.min(&to));
        if left >= right {
            continue;
        }
        match holder {
            None => begin(left, Some(index)),
            Some(held) => {
                let excess =
                    [0, 1, 2].map(|power| &arcs[index].cost[power] - &arcs[*held].cost[power]);
                let mut cheaper = sign_after(&excess, left).is_lt();
                begin(left, Some(if cheaper { index } else { *held }));
                for crossing in Surd::crossings(&excess)
                    .iter()
                    .filter(|x| left < *x && *x < right)
                {
                    cheaper = !cheaper;
                    begin(crossing, Some(if cheaper { index } else { *held }));
                }
            }
        }
        if right < end {
            begin(right, *holder);
        }
    }
    new.extend(old.into_iter().next_back());
    new
}

/// The sign of a polynomial just after a point.
fn sign_after(polynomial: &[Rational; 3], point: &Surd) -> Ordering {
    let [_, c1, c2] = polynomial;
    let slope = || point.apply(&[c1.clone(), c2 + c2, Rational::zero()]).sign();
    point
        .apply(polynomial)
        .sign()
        .then_with(slope)
        .then(c2.numer().sign())
}
