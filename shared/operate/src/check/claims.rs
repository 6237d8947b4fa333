//! What a result claims. `pumpsynth-verify` proves it, and this file words the answers for a guard.

use num_traits::Zero;
use pumpsynth_model::{ControllerPiece, Document, Margin, MergeError, Model, Switch, stated};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{
    Claim, Cut, Failure, Guard, GuardFailureKind, Law, Plan, PlanPiece, Plant, Span, Violation,
    check_plan, prove_guard, prove_silence,
};

use crate::controller::Controller;
use crate::levels::LevelController;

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

impl Controller<'_> {
    /// Checks every claim for every real start volume. Errors of reading and timing are allowed for
    /// as the model's margin says; see also [`Controller::covers_errors`]. It does not prove that no
    /// better controller exists.
    ///
    /// # Errors
    /// The first claim that is false, with a start volume and a time that show it.
    pub fn verify(&self) -> Result<(), Box<Violation>> {
        let model = self.model;
        check_plan(&stated::plant(model), &stated::rules(model), &plan(self))?;
        check_guard(self)
    }
}

/// The interval, its pieces, the recovery pieces and the value.
pub(super) fn plan<'a>(controller: &Controller<'a>) -> Plan<'a> {
    Plan {
        low: controller.low,
        high: controller.high,
        pieces: controller.laws.iter().map(piece).collect(),
        recovery: controller.recovery.iter().map(piece).collect(),
        value: controller.value,
        attained: controller.attained,
        worst_start: controller.worst_start,
    }
}

fn piece(piece: &ControllerPiece) -> PlanPiece<'_> {
    let span = &piece.span;
    let terms = |switch: &Switch| [switch.constant.clone(), switch.slope.clone()];
    PlanPiece {
        span: Span {
            from: Cut::new(span.from.clone(), !span.from_closed),
            to: Cut::new(span.to.clone(), span.to_closed),
        },
        law: Law::new(&Vec::from_iter(piece.switches.iter().map(terms))),
        cost: &piece.cost,
    }
}

/// That the guard keeps the tank, and is silent under the plan. A margin that is a number may not
/// cover the errors at all, so silence is then left to [`Controller::covers_errors`].
pub(crate) fn check_guard(controller: &Controller<'_>) -> Check {
    let model = controller.model;
    if model.guard().is_some() != controller.guard.is_some() {
        let detail = "a result has a guard's levels exactly if its model has a `[guard]`";
        return fail(Claim::Guard, controller.low, Rational::zero(), detail);
    }
    let Some(guard) = controller
        .guard
        .and_then(|levels| stated::guard(model, levels))
    else {
        return Ok(());
    };
    let is_for_well = controller.guard.is_some_and(|levels| levels.is_for_well());
    if !guard.rested_low.is_empty() || !guard.limits.is_empty() || is_for_well {
        let detail = "a plan's guard has one low level, and keeps no limit by time of day";
        return fail(Claim::Guard, controller.low, Rational::zero(), detail);
    }
    let plant = stated::plant(model);
    keeps_the_tank(model, &plant, &guard)?;

    if matches!(model.uncertainty().margin, Margin::Fixed(_)) {
        return Ok(());
    }
    let pieces = plan(controller).controller();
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
        self.as_filling(
            |LevelController { model, guard, .. }| match stated::guard(model, guard) {
                Some(guard) => keeps_the_tank(model, &stated::plant(model), &guard),
                None => refuse(Claim::Guard, "levels need a `[guard]`"),
            },
        )
    }
}

/// The result that one search of the whole grid gives. The stable set is recomputed, and the
/// winning cell is recomputed or verified, not taken on trust.
///
/// # Errors
/// The documents are not all the finished parts of one search, or one does not match its model.
pub fn merge(parts: &[(String, Document)]) -> Result<Document, MergeError> {
    pumpsynth_model::merge(parts, |winner| {
        Controller::of(winner).is_some_and(|controller| controller.verify().is_ok())
    })
}
