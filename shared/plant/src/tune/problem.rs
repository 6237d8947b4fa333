//! The prices, the guard and the days, row by row.

use pumpsynth_control::simulation::Draw;
use pumpsynth_feedback::{Problem, Row};
use pumpsynth_qe::{Int, Rational, approximate};

use crate::guard::GuardLevels;
use crate::guard::levels::curve;
use crate::model::{Limit, Model};
use crate::operate::replay::beyond::drawn_in_cells;
use crate::operate::replay::plant::plant;
use crate::operate::settings;
use crate::tune::days;

/// A log's weeks are taken in turn as they were, and lighter and heavier by this share. Demand
/// drifts, and a table that has seen some drift does better on later months.
const DRIFT: f64 = 0.15;
const CYCLES_A_TURN: usize = 7;
/// A shorter log has too few weeks to share out, and is taken as it is.
const LEAST_CYCLES_TO_DRIFT: usize = 12 * CYCLES_A_TURN;

pub(super) fn problem(model: &Model, levels: &GuardLevels) -> Problem {
    let (mut problem, cycles) = without_days(model, levels);
    let period = approximate(model.period());
    // A bound on the starts is for the days as they were.
    let drifts = cycles.len() >= LEAST_CYCLES_TO_DRIFT && problem.most_starts.is_none();
    for (index, cycle) in cycles.iter().enumerate() {
        let turn = if drifts { index / CYCLES_A_TURN % 3 } else { 0 };
        let scale = [1.0, 1.0 - DRIFT, 1.0 + DRIFT][turn];
        let drawn = drawn_in_cells(cycle, period, problem.rows.len());
        problem
            .drawn
            .extend(drawn.iter().map(|drawn| (scale * drawn) as f32));
    }
    problem
}

/// The problem but for its days, and the cycles that those are made from: as many as fit.
pub(super) fn without_days(model: &Model, levels: &GuardLevels) -> (Problem, Vec<Vec<Draw>>) {
    let guard = settings::guard(model, levels, true);
    let period = approximate(model.period());
    let activations = model.pump.activations;
    let plant = plant(model, levels, &guard);
    // A well's image holds less as the well holds more.
    let held = if model.is_well() { -1.0 } else { 1.0 };
    let problem = Problem {
        step: period / model.table_rows() as f64,
        rows: rows(model, levels, guard.deadband),
        drawn: Vec::new(),
        bottom: approximate(&model.tank.min),
        high: guard.high,
        resume: guard.resume,
        deadband: guard.deadband,
        top: approximate(&model.tank.max),
        stages: plant.stages,
        peak_charge: plant.peak_charge,
        days_a_month: model.cycles_a_month().as_ref().map_or(1.0, approximate),
        min_on: approximate(&model.pump.min_on),
        // A spare pump has rested, and can start at once.
        min_off: match model.pump.station.standby {
            0 => approximate(&model.pump.min_off),
            _ => 0.0,
        },
        start_charge: approximate(&model.cost.start),
        holding_cost: held * approximate(&model.cost.volume) / period,
        most_starts: (activations > 0).then_some(activations as f64),
    };
    let cycles = days::cycles(model);
    let every = cycles.len().div_ceil(problem.most_days().max(1));
    // A stride of whole weeks would see only one day of the week.
    let every = every + usize::from(every % CYCLES_A_TURN == 0);
    (problem, cycles.into_iter().step_by(every).collect())
}

fn rows(model: &Model, levels: &GuardLevels, deadband: f64) -> Vec<Row> {
    let count = model.table_rows();
    let step = model.period() / Int::from(count as u64);
    let paid = model.energy_price_curve();
    let [low, rested_low] = [&levels.low, levels.rested_corners()].map(curve);

    // The limits that the guard does not keep are aimed for, with room for the errors.
    let mut unkept = model.clone();
    for index in &levels.limits {
        unkept.tank.limits[*index].min = None;
    }
    let aims = unkept.limits_from_reading();
    let [_, greatest_flow] = model.flow_range();
    let leeway = &model.uncertainty.volume + greatest_flow * model.tick();

    let row = |index: usize| {
        let from = &step * Int::from(index as u64);
        let until = &from + &step;
        let middle = &from + &step / Int::from(2);
        // A limit that holds anywhere in a row is aimed for at both its ends.
        let is_near = |limit: &&Limit| limit.from < until && limit.until > &from - &step;
        let near = || aims.iter().filter(is_near);
        let least = near().filter_map(|limit| limit.min.as_ref()).max();
        let most = near().filter_map(|limit| limit.max.as_ref()).min();
        let must_start = approximate(&rested_low.at(&middle));
        Row {
            price: approximate(&((paid.at(&until) - paid.at(&from)) / &step)),
            must_start,
            must_run: approximate(&low.at(&middle)).max(must_start + deadband),
            least: least.map(|min: &Rational| approximate(&(min + &leeway))),
            most: most.map(|max: &Rational| approximate(&(max - &leeway))),
        }
    };
    (0..count).map(row).collect()
}
