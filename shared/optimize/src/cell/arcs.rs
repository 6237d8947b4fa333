//! A landscape's pieces at one outer point, where each is an arc.
//!
//! Arcs are held as float estimates, and made exact only on demand. Every answer here is exact or
//! proven: floats only rule arcs in or out by their error bounds.

use pumpsynth_qe::{Int, Rational, approximate};

use super::landscape::Landscape;
use crate::algebra::{Surd, compare};
use crate::envelope::{Arc, Envelope};
use crate::filter::{FilteredPiece, FloatBox, Parabola, SpanBounds};

/// One value of the adversary, in the three forms that questions about it need.
#[derive(Default)]
pub(super) struct Cursor {
    /// Not in lowest terms.
    pub(super) exact: Rational,
    /// The outer point and then this value, homogeneous.
    pub(super) z: Vec<Int>,
    /// As by [`FloatBox::locate`].
    pub(super) float: f64,
}

/// A piece whose outer rows hold at the point, with what floats know of its arc.
#[derive(Clone, Copy)]
pub(super) struct EstimatedArc<'a> {
    pub(super) piece: &'a FilteredPiece,
    span: SpanBounds,
    pub(super) cost: Parabola,
}

impl EstimatedArc<'_> {
    /// False only if the arc does not hold the cursor.
    fn may_hold(&self, cursor: &Cursor) -> bool {
        self.span.may_hold(cursor.float)
    }

    /// Whether the arc holds the cursor and the values just below it.
    fn continues_below(&self, cursor: &Cursor) -> bool {
        self.span.surely_covers(cursor.float, cursor.float)
            || self.piece.region.holds_at_and_below(&cursor.z)
    }

    /// A proven lower bound on its cost.
    fn lower_bound(&self) -> f64 {
        self.cost.lower_bound(self.span.from, self.span.to)
    }
}

/// The arcs at one outer point after another. It reuses its buffers.
pub(super) struct CellArcs<'a> {
    pub(super) landscape: &'a Landscape,
    /// The outer point, homogeneous.
    z: Vec<Int>,
    float_box: FloatBox,
    arcs: Vec<EstimatedArc<'a>>,
}

impl<'a> CellArcs<'a> {
    pub(super) fn new(landscape: &'a Landscape) -> CellArcs<'a> {
        CellArcs {
            landscape,
            z: vec![],
            float_box: FloatBox::default(),
            arcs: vec![],
        }
    }

    /// Moves to an outer point, and keeps those of the `contenders` that may apply there between
    /// `from` and `to`.
    pub(super) fn load(&mut self, contenders: &[usize], z: &[Int], from: &Rational, to: &Rational) {
        self.z.clear();
        self.z.extend_from_slice(z);
        let side = |numerator: &Int| {
            let x = approximate(&Rational::new_raw(numerator.clone(), z[0].clone()));
            (x, x)
        };
        let Landscape { domain, pieces, .. } = self.landscape;
        domain.frame(&mut self.float_box, z[1..].iter().map(side));
        self.float_box
            .set_adversary(approximate(from), approximate(to));

        self.arcs.clear();
        let is_usable = self.float_box.is_usable();
        for &position in contenders {
            let piece = &pieces[position];
            let span = if is_usable {
                piece.span_in(&self.float_box)
            } else {
                SpanBounds::UNKNOWN
            };
            if span.is_empty() || !(span.outer_rows_hold || piece.region.outer_rows_hold(z)) {
                continue;
            }
            let cost = if is_usable {
                piece.cost_in(&self.float_box, &span)
            } else {
                Parabola::UNKNOWN
            };
            self.arcs.push(EstimatedArc { piece, span, cost });
        }
    }

    /// Puts a cursor at a value of the adversary.
    pub(super) fn place(&self, cursor: &mut Cursor, value: Rational) {
        cursor.z.clear();
        cursor.z.extend(self.z.iter().map(|x| x * value.denom()));
        cursor.z.push(value.numer() * &self.z[0]);
        cursor.float = self.float_box.locate(&value);
        cursor.exact = value;
    }

    /// Of the arcs that continue below the cursor and are proven to cost less than `limit` all the
    /// way, the one that seems to go furthest.
    pub(super) fn longest_under(&self, limit: f64, cursor: &Cursor) -> Option<&EstimatedArc<'a>> {
        let mut longest: Option<&EstimatedArc<'a>> = None;
        for arc in &self.arcs {
            if arc.may_hold(cursor)
                && longest.is_none_or(|longest| arc.span.from < longest.span.from)
                && arc.cost.upper_bound(arc.span.from, cursor.float) < limit
                && arc.continues_below(cursor)
            {
                longest = Some(arc);
            }
        }
        longest
    }

    /// Of the arcs that continue below the cursor, the cheapest there, with its exact cost.
    pub(super) fn cheapest_below(&self, cursor: &Cursor) -> Option<(Rational, EstimatedArc<'a>)> {
        let may_cost_at_most = |arc: &EstimatedArc<'_>, limit: f64| {
            arc.may_hold(cursor)
                && arc.cost.lower_bound_at(cursor.float) <= limit
                && arc.continues_below(cursor)
        };
        // Floats bound the least cost from above, which leaves few arcs to cost exactly.
        let mut upper_bound = f64::INFINITY;
        for arc in &self.arcs {
            if may_cost_at_most(arc, upper_bound) {
                upper_bound = upper_bound.min(arc.cost.upper_bound_at(cursor.float));
            }
        }
        // Of equally cheap arcs, the steepest is the lowest just below the cursor.
        let slope = |arc: &EstimatedArc<'_>| arc.cost.slope_at(cursor.float);
        self.arcs
            .iter()
            .filter(|arc| may_cost_at_most(arc, upper_bound))
            .map(|arc| (arc.piece.cost.at_homogeneous(&cursor.z), *arc))
            .min_by(|(cost, arc), (other_cost, other)| {
                let steepest_first = slope(other).total_cmp(&slope(arc));
                compare(cost, other_cost).then(steepest_first)
            })
    }

    /// The highest value below the cursor, and not below `from`, at which some arc ends.
    pub(super) fn next_upper_end(&self, from: &Rational, cursor: &Cursor) -> Option<Rational> {
        // Some arc is proven to end between this and the cursor, so lower ends do not matter.
        let mut proven_end = f64::NEG_INFINITY;
        for arc in self.arcs.iter().filter(|arc| arc.span.to < cursor.float) {
            proven_end = proven_end.max(arc.span.sure_to);
        }
        self.arcs
            .iter()
            .filter(|arc| arc.span.to >= proven_end && arc.span.from <= cursor.float)
            .filter_map(|arc| arc.piece.region.upper_end(&self.z))
            .filter(|end| compare(end, &cursor.exact).is_lt() && compare(end, from).is_ge())
            .max_by(compare)
    }

    /// Where an arc begins, or `from` if that is higher.
    pub(super) fn lower_end(&self, arc: &EstimatedArc<'_>, from: &Rational) -> Rational {
        arc.piece.region.lower_end_from(&self.z, from)
    }

    /// Whether floats prove that an arc costs less than `limit` at a value.
    pub(super) fn is_proven_under(&self, arc: &EstimatedArc<'_>, v: &Rational, limit: f64) -> bool {
        self.float_box.is_usable() && arc.cost.upper_bound_at(approximate(v)) < limit
    }

    /// The supremum of the exact envelope from `from` to the cursor, or `None` if no arc is there.
    /// `cover` is the cost of an arc that holds all of that, so arcs above it are left out.
    pub(super) fn exact_supremum(
        &self,
        from: &Rational,
        cursor: &Cursor,
        cover: Option<&Parabola>,
    ) -> Option<Surd> {
        let float_from = self.float_box.locate(from);
        let may_be_cheapest = |arc: &&EstimatedArc<'_>| {
            let low = arc.span.from.max(float_from);
            let high = arc.span.to.min(cursor.float);
            low <= high && !cover.is_some_and(|cover| arc.cost.is_above(cover, low, high))
        };
        let point = self.point();
        let exact: Vec<Arc> = self
            .arcs
            .iter()
            .filter(may_be_cheapest)
            .filter_map(|arc| arc.piece.exact_arc(&self.z, &point, [from, &cursor.exact]))
            .collect();
        Some(Envelope::of(&exact).supremum()?.value)
    }

    /// The least cost of any arc between `from` and `to`.
    pub(super) fn least_cost(&mut self, from: &Rational, to: &Rational) -> Option<Rational> {
        self.arcs
            .sort_by(|a, b| a.lower_bound().total_cmp(&b.lower_bound()));
        let point = self.point();
        let mut least: Option<Rational> = None;
        for arc in &self.arcs {
            // In this order, once one arc is proven dearer, so are all the rest.
            if let Some(least) = &least
                && arc.lower_bound() > approximate(least).next_up()
            {
                break;
            }
            let Some(exact) = arc.piece.exact_arc(&self.z, &point, [from, to]) else {
                continue;
            };
            let cost = exact.least();
            if least.as_ref().is_none_or(|least| cost < *least) {
                least = Some(cost);
            }
        }
        least
    }

    /// The outer point, in lowest terms.
    pub(super) fn point(&self) -> Vec<Rational> {
        let coordinate = |numerator: &Int| Rational::new(numerator.clone(), self.z[0].clone());
        self.z[1..].iter().map(coordinate).collect()
    }
}
