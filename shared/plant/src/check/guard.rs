//! Handing the guard's levels and the model's stated numbers to the proof, and wording its answer.

use num_traits::{One, Zero};
use pumpsynth_qe::Rational;
use pumpsynth_verify::{Failure, Guard, prove_guard, prove_silence};

use crate::check::errors::plant;
use crate::guard::{GuardDemand, GuardLevels};
use crate::{Controller, Margin, Requirement, Violation};

fn broken(
    requirement: Requirement,
    reading: &Rational,
    time: Rational,
    detail: String,
) -> Result<(), Box<Violation>> {
    Err(Box::new(Violation {
        requirement,
        start: reading.clone().into(),
        time: time.into(),
        detail,
    }))
}

impl Controller<'_> {
    /// The guard keeps the tank; and it is silent under the plan, unless the margin is a number. Such a margin
    /// may not cover the errors at all, so silence is then left to [`Controller::covers_errors`].
    pub(crate) fn check_guard(&self) -> Result<(), Box<Violation>> {
        if self.model.guard.is_some() != self.guard.is_some() {
            let detail = "a result has a guard's levels exactly if its model has a `[guard]`";
            return broken(
                Requirement::Guard,
                self.low,
                Rational::zero(),
                detail.into(),
            );
        }
        let Some(guard) = self.guard_to_prove() else {
            return Ok(());
        };
        let plant = plant(self.model);
        if let Err(failure) = prove_guard(&plant, &guard) {
            return broken(
                Requirement::Guard,
                &failure.reading,
                failure.time.clone(),
                failure.detail,
            );
        }
        if matches!(self.model.uncertainty.margin, Margin::Fixed(_)) {
            return Ok(());
        }
        let Err(failure) = prove_silence(&plant, &self.pieces_to_prove(), &guard, &[]) else {
            return Ok(());
        };
        let reading = if let Failure::GuardActs(reading) = &failure {
            reading
        } else {
            self.low
        };
        let detail = "later in that cycle the guard may act, though demand is as planned";
        broken(
            Requirement::Silence,
            reading,
            Rational::zero(),
            detail.into(),
        )
    }

    pub(crate) fn guard_to_prove(&self) -> Option<Guard> {
        let GuardLevels { low, high } = self.guard?;
        let model = self.model;
        let mut guard = Guard::default();
        guard.low = low
            .iter()
            .map(|corner| [corner.time.clone(), corner.level.clone()])
            .collect();
        guard.high = high.clone();
        guard.min_off = model.pump.min_off.clone();
        match model.guard.as_ref()? {
            GuardDemand::Rate(rate) => {
                guard.rates = vec![[model.period().clone(), rate.clone()]];
                guard.factor = Rational::one();
            }
            GuardDemand::Factor(factor) => {
                guard.rates = model
                    .peaks
                    .iter()
                    .map(|peak| [peak.until.clone(), peak.rate.clone()])
                    .collect();
                guard.factor = factor.clone();
            }
        }
        Some(guard)
    }
}
