//! From the pieces at one outer point to its policy. The enumeration and the chain both end here.

use std::cmp::Reverse;

use num_traits::Zero;
use pumpsynth_qe::Rational;

use super::arc::Arc;
use super::lower::Envelope;
use crate::algebra::Law;
use crate::problem::{AdversaryRange, Policy, PolicyPiece, Span, Verdict};

/// A piece at one outer point, so that it depends only on the adversary's `v`.
pub(crate) struct CellPiece {
    pub(crate) case: usize,
    /// For each inner variable, the coefficients of 1 and v.
    pub(crate) optimiser: Vec<Law>,
    pub(crate) arc: Arc,
}

impl CellPiece {
    pub(crate) fn new(case: usize, mut optimiser: Vec<Law>, mut arc: Arc) -> CellPiece {
        // On one point a slope means nothing, and would only depend on where the piece came from.
        if arc.is_point() {
            for [constant, slope] in &mut optimiser {
                *constant = &*constant + &*slope * &arc.from;
                *slope = Rational::zero();
            }
            arc.cost = [arc.least(), Rational::zero(), Rational::zero()];
        }
        CellPiece {
            case,
            optimiser,
            arc,
        }
    }

    fn on(&self, span: Span) -> PolicyPiece {
        PolicyPiece {
            span,
            case: self.case,
            optimiser: self.optimiser.clone(),
            cost: self.arc.cost.clone(),
        }
    }
}

/// The cheapest of an outer point's pieces, for each move of the adversary from `from` to `to`.
pub(crate) fn verdict(
    pieces: Vec<CellPiece>,
    point: &[Rational],
    [from, to]: [&Rational; 2],
    range: AdversaryRange,
) -> Verdict {
    let pieces = merged(pieces);
    let arcs: Vec<Arc> = pieces.iter().map(|piece| piece.arc.clone()).collect();
    let envelope = Envelope::of(&arcs);

    let uncovered = envelope.uncovered(from, to);
    if uncovered.is_some() && range == AdversaryRange::Domain {
        return Verdict::Unstable(uncovered);
    }
    let Some(peak) = envelope.supremum() else {
        return Verdict::Unstable(uncovered);
    };
    let spans = envelope.spans.into_iter();
    Verdict::Stable(Policy {
        point: point.to_vec(),
        value: peak.value,
        attained: peak.attained,
        worst: peak.place,
        rules: spans.map(|(span, index)| pieces[index].on(span)).collect(),
    })
}

/// Joins pieces of one law that touch, and orders them so that ties go to the earliest case and
/// then to the longest piece. The result does not depend on the order in which they came.
fn merged(mut pieces: Vec<CellPiece>) -> Vec<CellPiece> {
    pieces.sort_by(|a, b| {
        (a.case, &a.optimiser, &a.arc.from).cmp(&(b.case, &b.optimiser, &b.arc.from))
    });
    pieces.dedup_by(|next, kept| {
        let is_same_law = next.case == kept.case
            && next.optimiser == kept.optimiser
            && next.arc.cost == kept.arc.cost;
        let joins = is_same_law && next.arc.from <= kept.arc.to;
        if joins && next.arc.to > kept.arc.to {
            kept.arc.to = next.arc.to.clone();
        }
        joins
    });
    pieces.sort_by_cached_key(|piece| (piece.case, Reverse(&piece.arc.to - &piece.arc.from)));
    pieces
}
