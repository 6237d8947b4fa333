//! A model and its guard as `pumpsynth-verify` takes them.
//!
//! Only stated numbers are copied, and nothing that is derived from them, so that the proof owes
//! nothing to this crate's reasoning.

use num_traits::One;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{Guard, LoggedDays, Margin, Plant, Rules, Station, Step};

use crate::guard::{Corner, GuardDemand, GuardLevels};
use crate::model::{self, Model};

/// The tank, the pump, the demand and the errors. The margin is left out.
pub fn plant(model: &Model) -> Plant {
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

/// The pump's least times, the margin and the cost.
pub fn rules(model: &Model) -> Rules<'_> {
    let Model { pump, cost, .. } = model;
    let running_cost = pump.power.iter().flat_map(|power| {
        cost.tariff.iter().map(move |step| Step {
            until: step.until.clone(),
            rate: power * &step.price,
        })
    });
    Rules {
        activations: pump.activations,
        min_on: &pump.min_on,
        min_off: &pump.min_off,
        margin: match &model.uncertainty.margin {
            model::Margin::Fixed(margin) => Margin::Fixed(margin),
            model::Margin::Bound => Margin::Bound,
            model::Margin::WorstCase => Margin::WorstCase,
        },
        running_cost: running_cost.collect(),
        start_cost: &cost.start,
        volume_cost: &cost.volume,
        cost_name: cost.name(),
    }
}

/// A guard's levels, if the model has their demand.
pub fn guard(model: &Model, levels: &GuardLevels) -> Option<Guard> {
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
