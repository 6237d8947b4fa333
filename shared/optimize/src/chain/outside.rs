//! The cheapest ways into a target from the starts that lie outside it.

use pumpsynth_qe::{Budget, Rational, Stopped};

use super::chains::Chains;
use crate::algebra::Surd;
use crate::envelope::{CellPiece, verdict};
use crate::problem::{AdversaryRange, PolicyPiece};

impl Chains {
    /// Pieces, in order, for every start below or above a target from which one cycle of a chain
    /// ends in it. They may leave gaps. If `is_hurried`, they come from the coarsest curves: still
    /// feasible, but perhaps dearer.
    ///
    /// # Panics
    /// If there is no such chain.
    pub fn pieces_outside(
        &self,
        chain: usize,
        target: [&Rational; 2],
        is_hurried: bool,
        budget: &Budget,
    ) -> Result<Vec<PolicyPiece>, Stopped> {
        let resolutions = &self.resolutions[chain];
        let resolution = if is_hurried { 0 } else { resolutions.finest() };
        let [least, most] = self.range();
        let [low, high] = target;
        let mut pieces = Vec::new();
        if least < low {
            let below = resolutions.restrict(resolution, target, [least, low], budget)?;
            pieces.extend(cheapest_short_of(low, below, target));
        }
        if high < most {
            let above = resolutions.restrict(resolution, target, [high, most], budget)?;
            pieces.extend(cheapest_short_of(high, above, target));
        }
        Ok(pieces)
    }
}

/// The cheapest of some pieces, without the start `border`, which is the target's own end.
fn cheapest_short_of(
    border: &Rational,
    mut pieces: Vec<CellPiece>,
    target: [&Rational; 2],
) -> Vec<PolicyPiece> {
    pieces.retain(|piece| piece.arc.from != *border || piece.arc.to != *border);
    let point = target.map(Rational::clone);
    let Some(policy) = verdict(pieces, &point, target, AdversaryRange::Feasible).policy() else {
        return vec![];
    };
    let border = Surd::from(border.clone());
    let mut cheapest = policy.rules;
    cheapest.retain(|piece| piece.span.from != border || piece.span.to != border);
    for PolicyPiece { span, .. } in &mut cheapest {
        span.from_closed &= span.from != border;
        span.to_closed &= span.to != border;
    }
    cheapest
}
