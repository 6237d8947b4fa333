//! The value of one cell: the supremum of the least cost, without building the envelope.
//!
//! Walk down the adversary's range with the highest least cost seen so far. If some piece below the
//! cursor stays under that, jump to its lower end: nothing there can matter. Otherwise take the
//! cheapest piece at the cursor, whose cost is a limit of the least cost and so raises the
//! supremum, and jump if it stays under now. Only where it climbs higher is the exact envelope
//! built, over that piece's interval.
//!
//! The cursor and the supremum are exact. Floats only rule pieces in or out by proven bounds, and
//! while numbers fit machine words the walk allocates nothing.

use pumpsynth_qe::{Int, Rational, approximate};

use crate::envelope::{self, Arc, Span};
use crate::parabola::Parabola;
use crate::patch::{Patch, Reach, View};
use crate::surd::compare;
use crate::{AdversaryRange, Landscape, Surd};

/// A patch at the current outer point.
#[derive(Clone, Copy)]
struct Seen<'a> {
    patch: &'a Patch,
    reach: Reach,
    cost: Parabola,
}

/// Evaluates cells one after another, reusing its buffers.
pub(crate) struct Sweep<'a> {
    landscape: &'a Landscape,
    view: View,
    seen: Vec<Seen<'a>>,
    /// The outer point, homogeneous.
    outer: Vec<Int>,
    cursor: Rational,
    /// The outer point and the cursor, homogeneous.
    here: Vec<Int>,
    /// The cursor as a float, or zero if floats are unusable.
    near: f64,
    worst: Option<Surd>,
    /// A proven lower bound on `worst`.
    floor: f64,
}

/// What is known of a patch when floats cannot be used.
const UNKNOWN: (Reach, Parabola) = (
    Reach {
        from: -1.0,
        to: 1.0,
        sure_from: f64::INFINITY,
        sure_to: f64::NEG_INFINITY,
        open: false,
    },
    Parabola {
        coefficients: [0.0; 3],
        error: f64::INFINITY,
    },
);

impl<'a> Sweep<'a> {
    pub(crate) fn new(landscape: &'a Landscape) -> Sweep<'a> {
        let (view, cursor) = (View::default(), Int::ZERO.into());
        Sweep {
            landscape,
            view,
            seen: vec![],
            outer: vec![],
            cursor,
            here: vec![],
            near: 0.0,
            worst: None,
            floor: 0.0,
        }
    }

    /// The value of the cell `z[1..] / z[0]`, or `None` if it is not stable. `live` must hold every
    /// patch that can be cheapest there.
    pub(crate) fn cell(&mut self, live: &[usize], z: &[Int]) -> Option<Surd> {
        let (from, to) = self.landscape.range_at(z)?;
        self.supremum(live, z, &from, to)
    }

    /// The supremum of the least cost at an outer point while the adversary goes from `from` to
    /// `to`, or `None` if some value that must be covered is not.
    pub(crate) fn supremum(
        &mut self,
        live: &[usize],
        z: &[Int],
        from: &Rational,
        to: Rational,
    ) -> Option<Surd> {
        self.load(live, z, from, &to);
        self.move_to(to);
        // Whether a patch has been followed down to the cursor, which accounts for that point.
        let mut arrived = false;
        loop {
            let has_room = compare(from, &self.cursor).is_lt();
            if has_room && let Some(next) = self.skip(from).or_else(|| self.climb(from)) {
                self.move_to(next);
                arrived = true;
                continue;
            }
            if has_room && self.landscape.coverage == AdversaryRange::Domain {
                return None;
            }
            if !arrived {
                self.build_envelope(&self.cursor.clone(), None);
            }
            let Some(next) = has_room.then(|| self.across_gap(from)).flatten() else {
                break;
            };
            self.move_to(next);
            arrived = false;
        }
        self.worst.take().map(Surd::reduced)
    }

    /// The least cost of any patch at an outer point, between `from` and `to`.
    pub(crate) fn infimum(
        &mut self,
        live: &[usize],
        z: &[Int],
        from: &Rational,
        to: Rational,
    ) -> Option<Surd> {
        self.load(live, z, from, &to);
        self.move_to(to);
        let floor = |seen: &Seen<'_>| seen.cost.floor(seen.reach.from, seen.reach.to);
        self.seen.sort_by(|a, b| floor(a).total_cmp(&floor(b)));
        let (point, mut least) = (self.point(), None::<Rational>);
        for seen in &self.seen {
            if least
                .as_ref()
                .is_some_and(|least| floor(seen) > approximate(least).next_up())
            {
                break;
            }
            least = least
                .into_iter()
                .chain(self.arc(seen, from, &point).map(|arc| arc.least()))
                .min();
        }
        least.map(Surd::from)
    }

    fn load(&mut self, live: &[usize], z: &[Int], from: &Rational, to: &Rational) {
        self.outer.clear();
        self.outer.extend_from_slice(z);
        let coordinates = z[1..]
            .iter()
            .map(|x| approximate(&Rational::new_raw(x.clone(), z[0].clone())));
        self.view
            .set(coordinates.map(|x| (x, x)), &self.landscape.domain);
        self.view.limit(approximate(from), approximate(to));
        (self.worst, self.floor) = (None, f64::NEG_INFINITY);
        self.seen.clear();
        let usable = self.view.is_usable();
        for patch in live.iter().map(|index| &self.landscape.patches[*index]) {
            let reach = if usable {
                patch.reach(&self.view)
            } else {
                UNKNOWN.0
            };
            if !reach.is_empty() && (reach.open || patch.is_open_at(z)) {
                let cost = if usable {
                    patch.parabola(&self.view, &reach)
                } else {
                    UNKNOWN.1
                };
                self.seen.push(Seen { patch, reach, cost });
            }
        }
    }

    fn move_to(&mut self, cursor: Rational) {
        self.here.clear();
        self.here
            .extend(self.outer.iter().map(|x| x * cursor.denom()));
        self.here.push(cursor.numer() * &self.outer[0]);
        self.near = if self.view.is_usable() {
            approximate(&cursor)
        } else {
            0.0
        };
        self.cursor = cursor;
    }

    fn is_near(&self, seen: &Seen<'_>) -> bool {
        seen.reach.from <= self.near && self.near <= seen.reach.to
    }

    /// Whether a patch near the cursor applies there and just below.
    fn continues(&self, seen: &Seen<'_>) -> bool {
        (seen.reach.sure_from < self.near && self.near < seen.reach.sure_to)
            || seen.patch.holds_below(&self.here)
    }

    fn lower_end(&self, patch: &Patch, from: &Rational) -> Rational {
        patch
            .lower_bounds(&self.outer)
            .fold(from.clone(), |a, b| std::cmp::max_by(a, b, compare))
    }

    /// The highest value below the cursor at which some patch ends.
    fn across_gap(&self, from: &Rational) -> Option<Rational> {
        let mut proven = f64::NEG_INFINITY;
        for seen in self.seen.iter().filter(|seen| seen.reach.to < self.near) {
            proven = proven.max(seen.reach.sure_to);
        }
        let contenders = self
            .seen
            .iter()
            .filter(|seen| seen.reach.to >= proven && seen.reach.from <= self.near);
        let ends =
            contenders.filter_map(|seen| seen.patch.upper_bounds(&self.outer).min_by(compare));
        ends.filter(|end| compare(end, &self.cursor).is_lt() && compare(end, from).is_ge())
            .max_by(compare)
    }

    /// The lower end of the longest patch that is proven to stay under the supremum so far.
    fn skip(&self, from: &Rational) -> Option<Rational> {
        self.worst.as_ref()?;
        let mut longest: Option<&Seen<'_>> = None;
        for seen in self.seen.iter().filter(|seen| self.is_near(seen)) {
            if longest.is_none_or(|longest| seen.reach.from < longest.reach.from)
                && seen.cost.ceiling(seen.reach.from, self.near) < self.floor
                && self.continues(seen)
            {
                longest = Some(seen);
            }
        }
        longest.map(|seen| self.lower_end(seen.patch, from))
    }

    /// Accounts for everything from the cursor down to the lower end of its cheapest patch, and
    /// returns that end. `None` if no patch continues.
    fn climb(&mut self, from: &Rational) -> Option<Rational> {
        let may_be_under = |seen: &Seen<'_>, ceiling: f64| {
            self.is_near(seen) && seen.cost.at(self.near) - seen.cost.error <= ceiling
        };
        let mut ceiling = f64::INFINITY;
        for seen in &self.seen {
            if may_be_under(seen, ceiling) && self.continues(seen) {
                ceiling = ceiling.min(seen.cost.at(self.near) + seen.cost.error);
            }
        }
        // Of equally cheap patches, the one that falls fastest is the envelope below the cursor.
        let slope = |seen: &Seen<'_>| {
            2.0 * seen.cost.coefficients[2] * self.near + seen.cost.coefficients[1]
        };
        let (value, cheapest) = (self
            .seen
            .iter()
            .filter(|seen| may_be_under(seen, ceiling) && self.continues(seen)))
        .map(|seen| (seen.patch.cost.at_homogeneous(&self.here), *seen))
        .min_by(|a, b| compare(&a.0, &b.0).then(slope(&b.1).total_cmp(&slope(&a.1))))?;
        self.raise(
            value.into(),
            cheapest.cost.at(self.near) - cheapest.cost.error,
        );
        let end = self.lower_end(cheapest.patch, from);
        if !self.stays_under(&cheapest, &end) {
            self.build_envelope(&end, Some(&cheapest.cost));
        }
        Some(end)
    }

    /// Whether a patch that is under the supremum at the cursor stays so down to `end`.
    fn stays_under(&self, seen: &Seen<'_>, end: &Rational) -> bool {
        // A quadratic that is no higher at `end` can only exceed it by bulging. If it is convex it
        // cannot; if it is concave and lower just below the cursor, it falls all the way.
        let adversary = self.outer.len();
        let rises_to_cursor = || {
            (0..=adversary)
                .fold(Int::ZERO, |sum, j| {
                    sum + seen.patch.cost.entry(adversary, j) * &self.here[j]
                })
                .sign()
                .is_ge()
        };
        if seen.patch.cost.entry(adversary, adversary).sign().is_le() && rises_to_cursor() {
            return true;
        }
        let is_convex = seen.patch.cost.entry(adversary, adversary).sign().is_ge();
        if is_convex
            && self.view.is_usable()
            && seen.cost.at(approximate(end)) + seen.cost.error < self.floor
        {
            return true;
        }
        let span = Span {
            from: end.reduced().into(),
            to: self.cursor.reduced().into(),
            from_closed: true,
            to_closed: true,
        };
        Some(span.peak(&seen.patch.cost.along(&self.point())).value) <= self.worst
    }

    fn raise(&mut self, value: Surd, floor: f64) {
        self.floor = self.floor.max(floor);
        self.worst = self.worst.take().max(Some(value));
    }

    fn point(&self) -> Vec<Rational> {
        self.outer[1..]
            .iter()
            .map(|x| Rational::new(x.clone(), self.outer[0].clone()))
            .collect()
    }

    /// The exact part of a patch that lies between `from` and the cursor.
    fn arc(&self, seen: &Seen<'_>, from: &Rational, point: &[Rational]) -> Option<Arc> {
        let from = self.lower_end(seen.patch, from);
        let to = seen
            .patch
            .upper_bounds(&self.outer)
            .fold(self.cursor.clone(), |a, b| std::cmp::min_by(a, b, compare));
        compare(&from, &to).is_le().then(|| Arc {
            from: from.reduced(),
            to: to.reduced(),
            cost: seen.patch.cost.along(point),
        })
    }

    /// Raises the supremum by the exact envelope from `from` to the cursor. `roof` is the cost of a
    /// patch that covers all of that.
    fn build_envelope(&mut self, from: &Rational, roof: Option<&Parabola>) {
        let (point, start) = (
            self.point(),
            if self.view.is_usable() {
                approximate(from)
            } else {
                0.0
            },
        );
        let matters = |seen: &&Seen<'_>| {
            let (low, high) = (seen.reach.from.max(start), seen.reach.to.min(self.near));
            low <= high && !roof.is_some_and(|roof| seen.cost.is_above(roof, low, high))
        };
        let arcs: Vec<Arc> = self
            .seen
            .iter()
            .filter(matters)
            .filter_map(|seen| self.arc(seen, from, &point))
            .collect();
        if let Some(peak) = envelope::supremum(&envelope::lower_envelope(&arcs), &arcs) {
            self.raise(peak.value, f64::NEG_INFINITY);
        }
    }
}
