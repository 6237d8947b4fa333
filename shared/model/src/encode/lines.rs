//! The lines of a curve, as linear terms and conditions on a variable time.

use pumpsynth_qe::{Affine, Formula};

use crate::model::curve::{Curve, Knot};

/// The line through two knots, at a time.
pub(super) fn line_through([from, to]: [&Knot; 2], time: &Affine) -> Affine {
    (time - &from.time) * &from.slope_to(to) + &from.value
}

/// The time lies between those of two knots.
pub(super) fn lies_within([from, to]: [&Knot; 2], time: &Affine) -> Formula {
    Formula::all([
        Affine::from(&from.time).at_most(time),
        time.at_most(&Affine::from(&to.time)),
    ])
}

/// `volume <= curve(time)`, for a curve that never falls and a time within its range.
///
/// The set under the curve is cut into convex slabs by *volume*, one for each concave stretch. This
/// gives far fewer polyhedra than placing the time on each line, and puts no artificial bound on
/// it.
pub(super) fn lies_under(curve: &Curve, time: &Affine, volume: &Affine) -> Formula {
    let mut slabs = Vec::new();
    for (index, knots) in curve.concave_stretches().into_iter().enumerate() {
        let mut conditions: Vec<Formula> = knots
            .array_windows()
            .map(|[from, to]| volume.at_most(&line_through([from, to], time)))
            .collect();
        let top = &knots[knots.len() - 1].value;
        conditions.push(volume.at_most(&Affine::from(top)));
        // The first slab has no bottom, and each other begins strictly above the one before.
        if index > 0 {
            conditions.push(Affine::from(&knots[0].value).below(volume));
        }
        slabs.push(Formula::all(conditions));
    }
    Formula::any(slabs)
}
