//! The guard keeps the tank, and is silent under the plan. `pumpsynth-verify` proves both, and this
//! module words its answer.

use num_traits::Zero;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{
    Claim, Failure, Guard, GuardFailureKind, Plant, Violation, prove_guard, prove_silence,
};

use crate::check::proof_input;
use crate::model::{Margin, Model};
use crate::result::controller::Controller;
use crate::result::levels::LevelController;

type Check = Result<(), Box<Violation>>;

fn fail(requirement: Claim, reading: &Rational, time: Rational, detail: &str) -> Check {
    let start = reading.clone().into();
    Err(Violation::new(
        requirement,
        &start,
        time.into(),
        detail.into(),
    ))
}

/// Checks both claims, unless the margin is a number. Such a margin may not cover the errors at
/// all, so silence is then left to [`Controller::covers_errors`].
pub(crate) fn check(controller: &Controller<'_>) -> Check {
    let model = controller.model;
    if model.guard.is_some() != controller.guard.is_some() {
        let detail = "a result has a guard's levels exactly if its model has a `[guard]`";
        return fail(Claim::Guard, controller.low, Rational::zero(), detail);
    }
    let Some(guard) = controller
        .guard
        .and_then(|levels| proof_input::guard(model, levels))
    else {
        return Ok(());
    };
    let is_for_well = controller.guard.is_some_and(|levels| levels.is_for_well);
    if !guard.rested_low.is_empty() || !guard.limits.is_empty() || is_for_well {
        let detail = "a plan's guard has one low level, and keeps no limit by time of day";
        return fail(Claim::Guard, controller.low, Rational::zero(), detail);
    }
    let plant = proof_input::plant(model);
    keeps_the_tank(model, &plant, &guard)?;

    if matches!(model.uncertainty.margin, Margin::Fixed(_)) {
        return Ok(());
    }
    let pieces = proof_input::plan(controller).controller();
    let Err(failure) = prove_silence(&plant, &pieces, &guard, &[]) else {
        return Ok(());
    };
    let reading = match &failure {
        Failure::GuardActs(reading) => reading,
        _ => controller.low,
    };
    let detail = "later in that cycle the guard may act, though demand is as planned";
    fail(Claim::Silence, reading, Rational::zero(), detail)
}

fn keeps_the_tank(model: &Model, plant: &Plant, guard: &Guard) -> Check {
    prove_guard(plant, guard).or_else(|failure| {
        let detail = match model.is_well() {
            true => in_a_well(model, &failure.kind),
            false => failure.to_string(),
        };
        let reading = model.true_volume(&failure.reading);
        fail(Claim::Guard, &reading, failure.time, &detail)
    })
}

/// What goes wrong in a well, from what does in its image.
fn in_a_well(image: &Model, kind: &GuardFailureKind) -> String {
    let volume = |volume: &Rational| Surd::from(image.true_volume(volume)).rounded();
    match kind {
        GuardFailureKind::Malformed => {
            "`run_above` is not one period of a continuous curve".to_owned()
        }
        GuardFailureKind::LevelsCross(stop) => {
            format!(
                "the pumps must run at that level, but stop below {}",
                volume(stop)
            )
        }
        GuardFailureKind::Overflows(least) => {
            format!(
                "the volume can fall to {} before the guard stops the pumps",
                volume(least)
            )
        }
        GuardFailureKind::RunsDry(most) => format!(
            "if the pumps are off at that level and time of the clock, the volume can reach {}",
            volume(most)
        ),
        GuardFailureKind::PumpTooWeak(_) => {
            "the guard's inflow in a cycle is more than the pumps take out".to_owned()
        }
        _ => kind.to_string(),
    }
}

impl LevelController<'_> {
    /// Proves that the guard keeps the tank, and the limits that it names, under all the errors that
    /// the model states. That holds for any table, so of this one only the shape is checked.
    ///
    /// # Errors
    /// A reading and a time on the clock at which the proof fails.
    pub fn verify(&self) -> Result<(), Box<Violation>> {
        let zero = Rational::zero();
        let refuse = |requirement, detail: &str| fail(requirement, &zero, zero.clone(), detail);
        if !self.covers_the_clock() {
            let detail = "the table's rows must go in order to the period's end, \
                          each with a start level and a stop level for every stage, within the tank";
            return refuse(Claim::Cover, detail);
        }
        if !self.has_guard_in_order() {
            let detail = "the guard's levels must suit `pump.direction`, \
                          and have the same times over one period";
            return refuse(Claim::Guard, detail);
        }
        self.as_filling(|LevelController { model, guard, .. }| {
            match proof_input::guard(model, guard) {
                Some(guard) => keeps_the_tank(model, &proof_input::plant(model), &guard),
                None => refuse(Claim::Guard, "levels need a `[guard]`"),
            }
        })
    }
}
