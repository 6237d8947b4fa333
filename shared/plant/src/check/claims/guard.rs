//! The guard keeps the tank, and is silent under the plan. `pumpsynth-verify` proves both, and this
//! module words its answer.

use num_traits::Zero;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{Failure, Guard, Plant, prove_guard, prove_silence};

use super::violation::{Check, Requirement, Violation, broken};
use crate::check::proof_input;
use crate::model::Margin;
use crate::result::controller::Controller;
use crate::result::levels::LevelController;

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
    let Some(guard) = controller
        .guard
        .and_then(|levels| proof_input::guard(model, levels))
    else {
        return Ok(());
    };
    if !guard.rested_low.is_empty() || !guard.limits.is_empty() {
        let detail = "a plan's guard has one low level, and keeps no limit by time of day";
        return fail(Requirement::Guard, controller.low, Rational::zero(), detail);
    }
    let plant = proof_input::plant(model);
    keeps_the_tank(&plant, &guard)?;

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

fn keeps_the_tank(plant: &Plant, guard: &Guard) -> Check {
    prove_guard(plant, guard).or_else(|failure| {
        let detail = failure.to_string();
        let [reading, time] = [failure.reading, failure.time].map(Into::into);
        broken(Requirement::Guard, &reading, time, detail)
    })
}

impl LevelController<'_> {
    /// Proves that the guard keeps the tank, and the limits that it names, under all the errors that
    /// the model states. That holds for any table, so of this one only the shape is checked.
    ///
    /// # Errors
    /// A reading and a time on the clock at which the proof fails.
    pub fn verify(&self) -> Result<(), Box<Violation>> {
        let zero = Surd::from(Rational::zero());
        let refuse =
            |requirement, detail: &str| broken(requirement, &zero, zero.clone(), detail.into());
        if !self.covers_the_clock() {
            let detail = "the table's rows must go in order to the period's end, \
                          each with one start level and one stop level within the tank";
            return refuse(Requirement::Cover, detail);
        }
        match proof_input::guard(self.model, self.guard) {
            Some(guard) if self.guard.spans(self.model.period()) => {
                keeps_the_tank(&proof_input::plant(self.model), &guard)
            }
            _ => refuse(
                Requirement::Guard,
                "the low levels must have the same times, over one period",
            ),
        }
    }
}
