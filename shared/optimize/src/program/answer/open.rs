//! An explicit solution on a feasible set that is not closed.

use pumpsynth_qe::{Affine, Budget, Formula, Polyhedron, Stopped, Var, is_satisfiable};

use crate::kkt::Piece;
use crate::program::layout::Layout;

/// The pieces were found on the closures of the parts. Each is kept where its part has a point, and
/// is then the infimum there. Returns whether each optimiser is in its part all over its region.
///
/// With no parts the feasible set is closed, and there is nothing to cut or to return.
pub(super) fn cut_to_open_parts(
    pieces: &mut Vec<Piece>,
    parts: &[Polyhedron],
    layout: &Layout,
    budget: &Budget,
) -> Result<Vec<bool>, Stopped> {
    if parts.is_empty() {
        return Ok(vec![]);
    }
    // For each part, the values of the parameters at which it has a point.
    let mut shadows = Vec::new();
    for part in parts {
        let shadow = part.project(|var| var.0 >= layout.outer(), budget)?;
        shadows.push(shadow.unwrap_or_default());
    }

    let mut attained = Vec::new();
    for mut piece in std::mem::take(pieces) {
        let shadow = &shadows[piece.case];
        let constraints = piece
            .region
            .constraints()
            .iter()
            .chain(shadow.constraints());
        let within_shadow: Polyhedron = constraints.cloned().collect();
        let Some(region) = within_shadow.irredundant(&[]) else {
            continue;
        };
        piece.region = region;
        attained.push(stays_within(&piece, &parts[piece.case], layout, budget)?);
        pieces.push(piece);
    }
    Ok(attained)
}

/// Whether a piece's optimiser is in `part` all over its region.
fn stays_within(
    piece: &Piece,
    part: &Polyhedron,
    layout: &Layout,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let follows = |(var, law): (Var, &Affine)| Affine::from(var).equals(law);
    let laws = layout.inner().into_iter().zip(&piece.optimiser);
    let outside = Formula::all([
        Formula::from(&piece.region),
        Formula::all(laws.map(follows)),
        !Formula::from(part),
    ]);
    Ok(!is_satisfiable(&outside, budget)?)
}
