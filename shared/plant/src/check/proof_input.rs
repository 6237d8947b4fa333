//! A model and its controller as `pumpsynth-verify` takes them.
//!
//! Only stated numbers are copied, and nothing that is derived from them, so that the proof owes
//! nothing to this crate's reasoning.

use num_traits::{One, pow};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};
use pumpsynth_verify::{Border, Guard, LoggedDays, Plant, Station};

use crate::guard::{Corner, GuardDemand, GuardLevels};
use crate::model::Model;
use crate::result::controller::{Controller, ControllerPiece};

/// An irrational end of a piece is enclosed to this many decimals.
const PLACES: usize = 40;

/// The tank, the pump, the demand and the errors. The margin is left out.
pub(super) fn plant(model: &Model) -> Plant {
    let errors = &model.uncertainty;
    let mut plant = Plant::default();
    plant.tank = [model.tank.min.clone(), model.tank.max.clone()];
    plant.pump_rate = model.pump.rate.clone();
    plant.cycle_start = model.cycle_start().clone();
    plant.flow_error = errors.pump_rate.clone();
    plant.demand_error = errors.demand_rate.clone();
    plant.demand_share = errors.demand_share.clone();
    plant.volume_error = errors.volume.clone();
    plant.time_error = model.guard_delay();
    plant.is_banded = model.is_banded();
    for segment in model.demand.iter().cloned() {
        plant.add_segment(segment.until, segment.rate, [segment.low, segment.high]);
    }
    for limit in model.tank.limits.iter().cloned() {
        plant.add_limit(limit.from, limit.until, [limit.min, limit.max]);
    }
    plant
}

/// The interval, its pieces and the recovery pieces.
pub(super) fn controller(controller: &Controller<'_>) -> pumpsynth_verify::Controller {
    let mut input =
        pumpsynth_verify::Controller::new(controller.low.clone(), controller.high.clone());
    for piece in controller.laws {
        input.add_piece(ends(piece), switches(piece));
    }
    for piece in controller.recovery {
        input.add_recovery_piece(ends(piece), switches(piece));
    }
    input
}

/// A guard's levels, if the model has their demand.
pub(super) fn guard(model: &Model, levels: &GuardLevels) -> Option<Guard> {
    let GuardLevels {
        low,
        rested_low,
        limits,
        high,
        is_for_well: _,
    } = levels;
    let point = |corner: &Corner| [corner.time.clone(), corner.level.clone()];
    let mut guard = Guard::default();
    guard.low = low.iter().map(point).collect();
    guard.rested_low = rested_low.iter().map(point).collect();
    guard.limits = limits.clone();
    guard.days = model.surge().map(|(_, days)| LoggedDays {
        cells: days.cells,
        drawn: days.drawn.clone(),
        unevenness: days.unevenness,
        unit: days.unit.clone(),
    });
    let station = &model.pump.station;
    let flows = |running: usize| station.stage(running).rate.values().to_vec();
    let is_one_steady_pump = station.count == 1 && flows(1).len() == 1;
    guard.station = (!is_one_steady_pump).then(|| Station {
        count: station.count as u32,
        standby: station.standby as u32,
        duty_flows: flows(station.duty()),
        all_flows: flows(station.count),
    });
    guard.high = high.clone();
    guard.min_off = model.pump.min_off.clone();
    guard.clock_error = model.clock_error();
    guard.bridge = levels.bridge(model);
    match model.guard.as_ref()? {
        GuardDemand::Rate(rate) => {
            guard.rates = vec![[model.period().clone(), rate.clone()]];
            guard.factor = Rational::one();
        }
        GuardDemand::Factor(factor) | GuardDemand::Surge(factor) => {
            for peak in &model.peaks {
                guard.rates.push([peak.until.clone(), peak.rate.clone()]);
            }
            guard.factor = factor.clone();
        }
    }
    Some(guard)
}

fn ends(ControllerPiece { span, .. }: &ControllerPiece) -> [Border; 2] {
    [
        border(&span.from, span.from_closed),
        border(&span.to, span.to_closed),
    ]
}

fn switches(piece: &ControllerPiece) -> Vec<[Rational; 2]> {
    piece
        .switches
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
