//! The prices, the guard and the days, row by row.

use pumpsynth_control::simulation::Draw;
use pumpsynth_feedback::{Problem, Row};
use pumpsynth_model::{GuardLevels, Limit, Model, Policy, curve};
use pumpsynth_qe::{Int, approximate};

use crate::day::Day;
use crate::market::PriceRow;
use crate::pricing::prices_on;
use crate::replay::beyond::drawn_in_cells;
use crate::slots::Allowed;
use crate::tune::days;
use crate::{plant, settings};

/// A log's weeks are taken in turn as they were, and lighter and heavier by this share. Demand
/// drifts, and a table that has seen some drift does better on later months.
const DRIFT: f64 = 0.15;
const CYCLES_A_TURN: usize = 7;
/// A shorter log has too few weeks to share out, and is taken as it is.
const LEAST_CYCLES_TO_DRIFT: usize = 12 * CYCLES_A_TURN;

/// What to tune. `None` if the policy is a plan, or no guard can keep the tank.
pub fn tuning(model: &Model) -> Option<Problem> {
    if model.policy() != Policy::Levels {
        return None;
    }
    let model = model.as_filling();
    let guard = model.guard_levels()?.ok()?;
    Some(problem(&model, &guard))
}

fn problem(model: &Model, levels: &GuardLevels) -> Problem {
    let (mut problem, passes) = without_days(model, levels);
    let period = approximate(model.period());
    let cycles = passes.concat();
    // A bound on the starts is for the days as they were.
    let drifts = cycles.len() >= LEAST_CYCLES_TO_DRIFT && problem.most_starts.is_none();
    for (index, cycle) in cycles.iter().enumerate() {
        let turn = if drifts { index / CYCLES_A_TURN % 3 } else { 0 };
        let scale = [1.0, 1.0 - DRIFT, 1.0 + DRIFT][turn];
        let drawn = drawn_in_cells(cycle, period, model.table_rows());
        problem
            .drawn
            .extend(drawn.iter().map(|drawn| (scale * drawn) as f32));
    }
    problem
}

/// The problem but for its days, and the cycles of each pass through the table: all, or else an even sample.
pub(super) fn without_days(model: &Model, levels: &GuardLevels) -> (Problem, Vec<Vec<Vec<Draw>>>) {
    let mut problem = one_cycle(model, levels, model.table_rows());
    if model.table_laps() > 1 {
        let mut rows = Vec::new();
        for weekday in 0..model.table_laps() {
            let prices = prices_on(model, Day::undated(weekday as i64));
            rows.extend(on_a_day(&problem.rows, &prices, problem.step).map(|(_, row)| row));
        }
        problem = with_rows(&problem, rows);
    }
    let passes = days::passes(model);
    let every = passes.len().div_ceil(problem.enough_days().max(1));
    // A stride of whole weeks would see only one day of the week.
    let every = every + usize::from(every.is_multiple_of(CYCLES_A_TURN));
    (problem, passes.into_iter().step_by(every).collect())
}

/// The problem of one cycle, over other rows that are more or fewer.
pub(super) fn with_rows(cycle: &Problem, rows: Vec<Row>) -> Problem {
    let cycles = rows.len() as f64 / cycle.rows.len() as f64;
    Problem {
        rows,
        peak_charge: cycle.peak_charge * cycles,
        days_a_month: cycle.days_a_month / cycles,
        most_starts: cycle.most_starts.map(|starts| starts * cycles),
        ..cycle.clone()
    }
}

/// The rows that a day goes through in true time, each with its place on the clock and its mean price.
pub(super) fn on_a_day(
    on_clock: &[Row],
    prices: &[PriceRow],
    step: f64,
) -> impl Iterator<Item = (usize, Row)> {
    let length = prices.last().map_or(0.0, |row| row.until);
    (0..(length / step).round() as usize).map(move |index| {
        let [from, middle, until] = [0.0, 0.5, 1.0].map(|share| (index as f64 + share) * step);
        let after = |time: f64| {
            prices
                .partition_point(|row| row.until <= time)
                .min(prices.len() - 1)
        };
        let [mut time, mut paid] = [from, 0.0];
        for row in &prices[after(from)..=after(until)] {
            paid += row.price * (row.until.min(until) - time);
            time = row.until.min(until);
        }
        let place = ((middle + prices[after(middle)].shift) / step) as usize;
        let place = place.min(on_clock.len() - 1);
        let price = paid / (time - from);
        (
            place,
            Row {
                price,
                ..on_clock[place]
            },
        )
    })
}

/// The problem of one cycle in so many rows, under the model's tariff and with no days.
pub(super) fn one_cycle(model: &Model, levels: &GuardLevels, count: usize) -> Problem {
    let guard = settings::guard(model, levels, true);
    let period = approximate(model.period());
    let activations = model.pump().activations;
    // A well's image holds less as the well holds more.
    let held = if model.is_well() { -1.0 } else { 1.0 };
    Problem {
        step: period / count as f64,
        rows: rows(model, levels, guard.deadband, count),
        drawn: Vec::new(),
        bottom: approximate(&model.tank().min),
        high: guard.high,
        resume: guard.resume,
        deadband: guard.deadband,
        top: approximate(&model.tank().max),
        stages: plant::stages(model),
        peak_charge: plant::peak_charge(model),
        days_a_month: model.cycles_a_month().as_ref().map_or(1.0, approximate),
        min_on: approximate(&model.pump().min_on),
        // A spare pump has rested, and can start at once.
        min_off: match model.station().standby {
            0 => approximate(&model.pump().min_off),
            _ => 0.0,
        },
        start_charge: approximate(&model.cost().start),
        holding_cost: held * approximate(&model.cost().volume) / period,
        most_starts: (activations > 0).then_some(activations as f64),
    }
}

fn rows(model: &Model, levels: &GuardLevels, deadband: f64, count: usize) -> Vec<Row> {
    let step = model.period() / Int::from(count as u64);
    let paid = model.energy_price_curve();
    let [low, rested_low] = [&levels.low, levels.rested_corners()].map(curve);

    // The limits that the guard does not keep are aimed for, with room for the errors.
    let mut unkept = model.tank().limits.clone();
    for index in &levels.limits {
        unkept[*index].min = None;
    }
    let aims = model.with_limits(unkept).limits_from_reading();
    let greatest_flow = model.flow_range().most;
    let leeway = &model.uncertainty().volume + greatest_flow * model.tick();

    let row = |index: usize| {
        let from = &step * Int::from(index as u64);
        let until = &from + &step;
        let middle = &from + &step / Int::from(2);
        // A limit that holds anywhere in a row is aimed for at both its ends.
        let is_near = |limit: &Limit| limit.from < until && limit.until > &from - &step;
        let Allowed { min, max } = Allowed::by(&aims, is_near);
        let must_start = approximate(&rested_low.at(&middle));
        Row {
            price: approximate(&((paid.at(&until) - paid.at(&from)) / &step)),
            must_start,
            must_run: approximate(&low.at(&middle)).max(must_start + deadband),
            least: min.map(|min| approximate(&(min + &leeway))),
            most: max.map(|max| approximate(&(max - &leeway))),
        }
    };
    (0..count).map(row).collect()
}
