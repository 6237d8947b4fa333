//! The guard keeps the tank, and is silent under the plan. `pumpsynth-verify` proves both, and this
//! module words its answer.

use num_traits::Zero;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{Failure, prove_guard, prove_silence};

use super::violation::{Check, Requirement, broken};
use crate::check::proof_input;
use crate::model::Margin;
use crate::result::controller::Controller;

/// Checks both claims, unless the margin is a number. Such a margin may not cover the errors at
/// all, so silence is then left to [`Controller::covers_errors`].
pub(crate) fn check(controller: &Controller<'_>) -> Check {
    let model = controller.model;
    let fail = |requirement, reading: &Rational, time: Rational, detail: &str| {
        broken(
            requirement,
            &reading.clone().into(),
            time.into(),
            detail.into(),
        )
    };
    if model.guard.is_some() != controller.guard.is_some() {
        let detail = "a result has a guard's levels exactly if its model has a `[guard]`";
        return fail(Requirement::Guard, controller.low, Rational::zero(), detail);
    }
    let Some(guard) = proof_input::guard(controller) else {
        return Ok(());
    };

    let plant = proof_input::plant(model);
    if let Err(failure) = prove_guard(&plant, &guard) {
        let detail = failure.to_string();
        return fail(Requirement::Guard, &failure.reading, failure.time, &detail);
    }

    if matches!(model.uncertainty.margin, Margin::Fixed(_)) {
        return Ok(());
    }
    let pieces = proof_input::controller(controller);
    let Err(failure) = prove_silence(&plant, &pieces, &guard, &[]) else {
        return Ok(());
    };
    let reading = match &failure {
        Failure::GuardActs(reading) => reading,
        _ => controller.low,
    };
    let detail = "later in that cycle the guard may act, though demand is as planned";
    fail(Requirement::Silence, reading, Rational::zero(), detail)
}
