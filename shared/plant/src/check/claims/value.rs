//! The value is the supremum of the pieces' costs, and is attained exactly if it says so.

use num_traits::Signed;
use pumpsynth_optimize::Surd;

use super::line::StartVolume;
use super::violation::{Check, Requirement, broken, witness};
use crate::result::controller::{Controller, ControllerPiece};

/// A cost below the value to so many decimals needs no closer look.
const PLACES: usize = 20;

/// Checks `value`, `worst_start` and `attained`, taking each piece's cost as it is stated.
pub(super) fn check(controller: &Controller<'_>) -> Check {
    let Controller {
        model,
        value,
        worst_start,
        ..
    } = *controller;
    let fail = |start: &Surd, detail: String| {
        let time = model.period().clone().into();
        broken(Requirement::Value, start, time, detail)
    };
    let nearly_value = value.lower_approximation(PLACES);

    // No start costs more than the value.
    let mut attained_at = None;
    for piece in controller.laws {
        let ControllerPiece { span, cost, .. } = piece;
        let vertex = interior_maximum(piece);
        for candidate in [&span.from, &span.to].into_iter().chain(&vertex) {
            if StartVolume::new(candidate).is_below(cost, &nearly_value) {
                continue;
            }
            let order = candidate.apply(cost).cmp(value);
            if order.is_gt() {
                let start = witness(span, candidate, |start| start.apply(cost) > *value);
                let name = model.cost.name();
                let truth = start.apply(cost).readable();
                let value = value.readable();
                let detail = format!("the {name} is {truth}, above the claimed value of {value}");
                return fail(&start, detail);
            }
            if order.is_eq() && attained_at.is_none() {
                // Next to an open end, a constant cost attains what the end only approaches.
                let start = witness(span, candidate, |_| true);
                attained_at = (start.apply(cost) == *value).then_some(start);
            }
        }
    }

    // Some piece costs the value at the worst start, which may be an open end of it.
    let scaled_worst_start = StartVolume::new(worst_start);
    let reaches_value = |ControllerPiece { span, cost, .. }: &ControllerPiece| {
        !scaled_worst_start.is_below(cost, &nearly_value)
            && (&span.from..=&span.to).contains(&worst_start)
            && worst_start.apply(cost) == *value
    };
    if !controller.laws.iter().any(reaches_value) {
        let value = value.readable();
        let detail = format!("the claimed value of {value} is neither reached nor approached here");
        return fail(worst_start, detail);
    }

    match attained_at {
        Some(start) if !controller.attained => {
            let detail = "the value is attained here, but is claimed not to be";
            fail(&start, detail.into())
        }
        None if controller.attained => {
            let detail = "the value is only approached here, but is claimed to be attained";
            fail(worst_start, detail.into())
        }
        _ => Ok(()),
    }
}

/// The top of a piece's cost, if that is a concave parabola whose top is in its span.
fn interior_maximum(piece: &ControllerPiece) -> Option<Surd> {
    let [_, linear, square] = &piece.cost;
    if !square.is_negative() {
        return None;
    }
    let vertex = Surd::from(-linear / (square + square));
    piece.span.contains(&vertex).then_some(vertex)
}
