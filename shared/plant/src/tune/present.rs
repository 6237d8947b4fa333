//! From a tuned table to a document.
//!
//! The table may come from a worker. It is rounded, and its value is measured here, by the very
//! controller that is exported.

use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::{Status, Surd, default_step};
use pumpsynth_qe::{Int, Rational, approximate};

use crate::guard::GuardLevels;
use crate::model::Model;
use crate::operate::replay::outcome::to_nine_digits;
use crate::result::document::{Document, LevelRow, Tuning};
use crate::result::levels::LevelController;
use crate::tune::problem;

/// A level is rounded to a power of ten that gives at least this many steps across the tank.
const STEPS_A_TANK: u32 = 1000;
/// Fewer cycles than this are repeated, so that what the tank gains in them hardly counts.
const LEAST_CYCLES: usize = 200;
/// The value is measured in about so many calls at most, which take a tenth of a second.
const MOST_CALLS: f64 = 2e6;

pub(super) fn document(model: &Model, tuned: Option<&Tuned>, stopped_by: Option<&str>) -> Document {
    let mut document = Document::blank(model, 0);
    document.cycle_start = None;
    let (guard, tuned) = match (model.guard_levels().zip(model.guard()), tuned) {
        (Some((Ok(guard), _)), Some(tuned)) => (guard, tuned),
        (Some((Err(shortfall), demand)), _) => {
            document.reason = Some(shortfall.explain(model, demand));
            return document;
        }
        _ => {
            document.status = Status::Partial;
            document.reason = Some("No table was tuned.".to_owned());
            return document;
        }
    };

    let table = merged_rows(model, &guard, tuned);
    let (value, tuning) = measure(model, &guard, &table);
    let most_starts = model.pump.activations;
    if !tuned.is_finished {
        let cause = stopped_by.unwrap_or("a limit");
        document.status = Status::Partial;
        document.reason = Some(format!(
            "The tuning was stopped by {cause}. The table is as far as it came, which may be to leave all \
             to the guard. The guard holds for it as for any."
        ));
    } else if most_starts > 0 && tuning.starts.approximate() > most_starts as f64 {
        document.reason = Some(format!(
            "No table was found that keeps to `pump.activations`, {most_starts}: the fewest was {} \
             starts a cycle. Raise it, or give the tank more room between the guard's levels.",
            (tuning.starts.approximate() * 100.0).ceil() / 100.0
        ));
        return document;
    } else {
        document.status = Status::Tuned;
    }
    document.levels = table;
    document.value = Some(value);
    document.tuning = Some(tuning);
    document.guard = Some(guard);
    document
}

/// The levels as a person would write them, with equal neighbours made one row.
fn merged_rows(model: &Model, guard: &GuardLevels, tuned: &Tuned) -> Vec<LevelRow> {
    let tank = &model.tank;
    let unit = default_step(&tank.height(), STEPS_A_TANK);
    let [bottom, size] = [&tank.min, &unit].map(approximate);
    let top = &tank.min + ((&guard.high - &tank.min) / &unit).floor() * &unit;
    let rounded = |level: f64| {
        let steps = Int::from(((level - bottom) / size).round() as i64);
        let level: Rational = &tank.min + &unit * steps;
        Surd::from(level.clamp(tank.min.clone(), top.clone()))
    };
    let tuned_rows = tuned.table.chunks_exact(model.pump.station.duty());
    let count = Int::from(tuned_rows.len() as u64);
    let mut rows: Vec<LevelRow> = Vec::new();
    for (number, stages) in (1_u64..).zip(tuned_rows) {
        let start = Vec::from_iter(stages.iter().map(|levels| rounded(levels.start)));
        let stop = Vec::from_iter(stages.iter().map(|levels| rounded(levels.stop)));
        rows.pop_if(|last| last.start == start && last.stop == stop);
        let until = model.period() * Int::from(number) / &count;
        rows.push(LevelRow::new(until, start, stop));
    }
    rows
}

/// The mean cost of a cycle on the days tuned on, and the other figures.
fn measure(model: &Model, guard: &GuardLevels, table: &[LevelRow]) -> (Surd, Tuning) {
    let controller = LevelController {
        model,
        guard,
        table,
    };
    let (_, days) = problem::without_days(model, guard);
    let count = days.len() * LEAST_CYCLES.div_ceil(days.len());
    let cycles = Vec::from_iter(days.iter().map(Vec::as_slice).cycle().take(count));
    let bench = controller.bench();
    let tank = bench.settled_run(&cycles, approximate(&controller.middle()), MOST_CALLS);
    let tuning = Tuning {
        cycles: days.len(),
        starts: to_nine_digits(tank.starts as f64 / count as f64),
        limits_broken: to_nine_digits(tank.limits_broken as f64 / count as f64),
    };
    (to_nine_digits(tank.cost()), tuning)
}
