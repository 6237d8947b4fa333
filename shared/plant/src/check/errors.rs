//! Whether a controller is safe under the errors that its model states, whatever its margin.
//!
//! The proof is in `pumpsynth-verify`, which cannot reach the encoder or the solver. This module only
//! copies the model's stated numbers into it, and writes its answer as JSON.

use std::fmt;

use num_traits::{One, pow};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};
use pumpsynth_verify::{Border, Cycle, FailingRun, Failure, Plant, Rule, State};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{Controller, ControllerPiece, Model, Requirement};

/// An irrational end of a piece is enclosed to this many decimals.
const PLACES: usize = 40;

/// Why a controller is not proved safe under the errors that its model states.
///
/// It displays as one paragraph, with a failing run if one was found, and holds no text of the user's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Uncovered(Failure);

impl fmt::Display for Uncovered {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Uncovered {}

impl Controller<'_> {
    /// Proves that the volume keeps every limit and returns to the interval, cycle after cycle, under
    /// all the errors that the model states. The margin plays no part. Costs, and the least run and rest
    /// times, are left to [`Controller::verify`]. Recovery laws are proved too, and so is a guard's silence.
    pub fn covers_errors(&self) -> Result<(), Box<Uncovered>> {
        self.overruns().map(drop)
    }

    /// The same proof. Returns the states in which a cycle can begin with the last switch still to come.
    pub(crate) fn overruns(&self) -> Result<Vec<State>, Box<Uncovered>> {
        self.check_cover()
            .map_err(|_| Uncovered(Failure::Malformed))?;
        let plant = plant(self.model);
        let pieces = self.pieces_to_prove();
        let overruns = pumpsynth_verify::prove(&plant, &pieces).map_err(Uncovered)?;
        if let Some(guard) = self.guard_to_prove() {
            pumpsynth_verify::prove_silence(&plant, &pieces, &guard, &overruns)
                .map_err(Uncovered)?;
        }
        Ok(overruns)
    }

    pub(crate) fn pieces_to_prove(&self) -> pumpsynth_verify::Controller {
        let mut controller = pumpsynth_verify::Controller::new(self.low.clone(), self.high.clone());
        for law in self.laws {
            controller.add_piece(ends(law), switches(law));
        }
        for law in self.recovery {
            controller.add_recovery_piece(ends(law), switches(law));
        }
        controller
    }
}

fn ends(ControllerPiece { span, .. }: &ControllerPiece) -> [Border; 2] {
    [
        border(&span.from, span.from_closed),
        border(&span.to, span.to_closed),
    ]
}

fn switches(law: &ControllerPiece) -> Vec<[Rational; 2]> {
    law.switches
        .iter()
        .map(|switch| [switch.constant.clone(), switch.slope.clone()])
        .collect()
}

fn border(end: &Surd, is_closed: bool) -> Border {
    match end.as_rational() {
        Some(end) if is_closed => Border::Closed(end.clone()),
        Some(end) => Border::Open(end.clone()),
        None => {
            // The approximation and its rounding each lose at most one in the last place.
            let unit = pow(Int::from(10), PLACES);
            let below = (end.lower_approximation(PLACES) * &unit).floor();
            let above = &below + Rational::one() + Rational::one();
            Border::Between(below / &unit, above / unit)
        }
    }
}

pub(crate) fn plant(model: &Model) -> Plant {
    let errors = &model.uncertainty;
    let mut plant = Plant::default();
    plant.tank = [model.tank.min.clone(), model.tank.max.clone()];
    plant.pump_rate = model.pump.rate.clone();
    plant.cycle_start = model.cycle_start().clone();
    plant.flow_error = errors.pump_rate.clone();
    plant.demand_error = errors.demand_rate.clone();
    plant.demand_share = errors.demand_share.clone();
    plant.volume_error = errors.volume.clone();
    plant.time_error = errors.time.clone();
    plant.is_banded = model.is_banded();
    for segment in model.demand.iter().cloned() {
        plant.add_segment(segment.until, segment.rate, [segment.low, segment.high]);
    }
    for limit in model.tank.limits.iter().cloned() {
        plant.add_limit(limit.from, limit.until, [limit.min, limit.max]);
    }
    plant
}

fn number(value: &Rational) -> Surd {
    value.clone().into()
}

fn cycle_as_json(cycle: &Cycle) -> Value {
    json!({
        "start": number(&cycle.start),
        "reading": number(&cycle.reading),
        "commanded": Vec::from_iter(cycle.commanded.iter().map(number)),
        "switches": Vec::from_iter(cycle.switches.iter().map(number)),
        "flow": number(&cycle.flow),
        "demand": number(&cycle.demand),
    })
}

fn run_as_json(run: &FailingRun) -> Value {
    let breach = &run.breach;
    json!({
        "cycles": Vec::from_iter(run.cycles.iter().map(cycle_as_json)),
        "requirement": if breach.rule == Rule::Tank { Requirement::Tank } else { Requirement::Return },
        "time": number(&breach.time),
        "volume": number(&breach.volume),
        "limit": number(&breach.limit),
    })
}

/// The paragraph as `message`, and the failing run, if there is one, as `run`.
impl Serialize for Uncovered {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut fields = json!({ "message": self.to_string() });
        if let Failure::Refuted(run) = &self.0 {
            fields["run"] = run_as_json(run);
        }
        fields.serialize(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_irrational_border_is_enclosed() {
        for text in ["1/3 + 2/7*sqrt(2)", "5/7 + -3*sqrt(11)"] {
            let end: Surd = text.parse().unwrap();
            let Border::Between(below, above) = border(&end, true) else {
                panic!("{text} is irrational")
            };
            assert!(Surd::from(below) < end && end < Surd::from(above));
        }
    }
}
