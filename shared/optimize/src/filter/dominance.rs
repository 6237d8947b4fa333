//! Dropping, once for a whole box of cells, the pieces that cannot be cheapest in it.
//!
//! A piece goes if its region misses the box, or if it is dominated. For that the adversary's range
//! is cut into slabs. Each slab's *cover* is a cheap piece that applies on all of it throughout the
//! box, and a piece is dominated if it is dearer than the cover in every slab that it touches.
//! Both tests use proven bounds, so the least cost is unchanged everywhere in the box.

use std::ops::Range;

use super::estimate::{FloatBox, Parabola, SpanBounds};
use super::piece::FilteredPiece;

const SLABS: usize = 48;

/// Filters the pieces for one box after another, reusing its buffer.
#[derive(Default)]
pub(crate) struct DominanceFilter {
    estimates: Vec<Estimate>,
}

/// A piece that may apply somewhere in the box.
struct Estimate {
    position: usize,
    span: SpanBounds,
    cost: Parabola,
}

impl DominanceFilter {
    /// Those of the pieces at the positions `among` that may be cheapest somewhere in a box.
    pub(crate) fn contenders(
        &mut self,
        pieces: &[FilteredPiece],
        among: &[usize],
        float_box: &FloatBox,
    ) -> Vec<usize> {
        if !float_box.is_usable() {
            return among.to_vec();
        }
        self.estimates.clear();
        for &position in among {
            let span = pieces[position].span_in(float_box);
            if !span.is_empty() {
                let cost = pieces[position].cost_in(float_box, &span);
                self.estimates.push(Estimate {
                    position,
                    span,
                    cost,
                });
            }
        }
        let mut slabs = Slabs::new(float_box);
        for estimate in &self.estimates {
            slabs.offer_cover(estimate);
        }
        self.estimates
            .iter()
            .filter(|estimate| !slabs.dominate(estimate))
            .map(|estimate| estimate.position)
            .collect()
    }
}

/// The adversary's range in equal parts, each with its cover.
struct Slabs<'a> {
    /// Slab `k` goes from edge `k` to edge `k + 1`.
    edges: [f64; SLABS + 1],
    width: f64,
    covers: [Option<Cover<'a>>; SLABS],
}

#[derive(Clone, Copy)]
struct Cover<'a> {
    cost: &'a Parabola,
    /// An upper bound on that cost in the middle of the slab, by which covers are chosen.
    height: f64,
}

impl<'a> Slabs<'a> {
    fn new(float_box: &FloatBox) -> Slabs<'a> {
        let FloatBox { from, to, .. } = *float_box;
        let width = (to - from) / SLABS as f64;
        let mut edges = std::array::from_fn(|k| (from + width * k as f64).min(to));
        edges[SLABS] = to;
        Slabs {
            edges,
            width,
            covers: [None; SLABS],
        }
    }

    /// The slabs in which a piece may apply.
    fn touched_by(&self, span: &SpanBounds) -> Range<usize> {
        let first = self.edges[1..].partition_point(|edge| *edge < span.from);
        let end = self.edges[..SLABS].partition_point(|edge| *edge <= span.to);
        first..end
    }

    /// Makes a piece the cover of each slab that it surely covers, if it is the lowest so far.
    fn offer_cover(&mut self, Estimate { span, cost, .. }: &'a Estimate) {
        if !span.outer_rows_hold {
            return;
        }
        for slab in self.touched_by(span) {
            if !span.surely_covers(self.edges[slab], self.edges[slab + 1]) {
                continue;
            }
            let height = cost.upper_bound_at(self.edges[slab] + self.width / 2.0);
            if self.covers[slab].is_none_or(|cover| height < cover.height) {
                self.covers[slab] = Some(Cover { cost, height });
            }
        }
    }

    /// Whether a piece is proven dearer than the covers, wherever it may apply.
    fn dominate(&self, Estimate { span, cost, .. }: &Estimate) -> bool {
        self.touched_by(span).all(|slab| {
            let from = self.edges[slab].max(span.from);
            let to = self.edges[slab + 1].min(span.to);
            self.covers[slab].is_some_and(|cover| cost.is_above(cover.cost, from, to))
        })
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Var;

    use super::*;
    use crate::testing::{between, constant, polyhedron, variables};

    #[test]
    fn a_piece_goes_only_if_it_is_absent_or_strictly_dearer_all_along() {
        let [v] = variables();
        let flat = |[from, to, cost]: [i32; 3]| {
            FilteredPiece::new(&polyhedron([between(from, &v, to)]), constant(cost), Var(0))
        };
        let mut float_box = FloatBox::default();
        flat([0, 10, 0]).frame(&mut float_box, std::iter::empty());
        let cheap = [0, 6, 1];
        let dearer = [2, 4, 2];
        let tied = [2, 4, 1];
        let dearer_but_longer = [4, 10, 2];
        let absent = [11, 12, 0];
        let pieces = [cheap, dearer, tied, dearer_but_longer, absent].map(flat);
        let kept = DominanceFilter::default().contenders(&pieces, &[0, 1, 2, 3, 4], &float_box);
        assert_eq!(kept, [0, 2, 3]);
    }
}
