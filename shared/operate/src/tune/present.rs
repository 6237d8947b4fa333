//! From a tuned table to a document.
//!
//! The table may come from a worker. It is rounded, and its value is measured here, by the very
//! controller that is exported.

use pumpsynth_feedback::{Levels, Tuned};
use pumpsynth_model::{Document, GuardLevels, LevelRow, Model, Tuning};
use pumpsynth_optimize::{Status, Surd};
use pumpsynth_qe::{Int, Rational, approximate};

use crate::day::Day;
use crate::levels::LevelController;
use crate::pricing::Pricing;
use crate::replay::outcome::to_nine_digits;
use crate::tune::problem;

/// Fewer cycles than this are repeated, so that what the tank gains in them hardly counts.
const LEAST_CYCLES: usize = 200;
/// The value is measured in about so many calls at most, which take a tenth of a second.
const MOST_CALLS: f64 = 2e6;
/// A table's levels are rounded to no fewer steps than this, however little of the tank it uses.
const LEAST_UNITS_IN_USE: f64 = 200.0;

/// The document for the table of a model's [`tuning`](problem::tuning), or for the lack of a guard.
/// `stopped_by` names what ended an unfinished tuning, as in "the timeout of 1.5 s".
pub fn present_tuned(model: &Model, tuned: Option<&Tuned>, stopped_by: Option<&str>) -> Document {
    let mut document = document(&model.as_filling(), tuned, stopped_by);
    if model.station().empties {
        document.model = model.clone();
        document.guard = (document.guard).map(|guard| guard.mirrored(&model.reflection()));
    }
    document.levels = model.true_rows(document.levels);
    document
}

/// The same for pumps that fill a tank.
fn document(model: &Model, tuned: Option<&Tuned>, stopped_by: Option<&str>) -> Document {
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

    let unit = unit_for(model, &tuned.table);
    let table = merged_rows(model, &unit, &in_units(model, &guard, &unit, &tuned.table));
    let (value, tuning) = measure(model, &guard, &table);
    let most_starts = model.pump().activations;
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

/// What to round a table's levels to.
fn unit_for(model: &Model, table: &[Levels]) -> Rational {
    let highest = table.iter().map(|levels| levels.start.max(levels.stop));
    let in_use = highest.fold(f64::MIN, f64::max) - approximate(&model.tank().min);
    let mut unit = model.level_unit();
    while in_use > 0.0 && in_use < LEAST_UNITS_IN_USE * approximate(&unit) {
        unit = unit / Int::from(10);
    }
    unit
}

/// Each stage's start and stop level in each row, as whole units above the tank's minimum.
pub(super) fn in_units(
    model: &Model,
    guard: &GuardLevels,
    unit: &Rational,
    table: &[Levels],
) -> Vec<[u16; 2]> {
    let top = approximate(&((&guard.high - &model.tank().min) / unit).floor());
    let [bottom, size] = [&model.tank().min, unit].map(approximate);
    let units = |level: f64| ((level - bottom) / size).round().min(top) as u16;
    Vec::from_iter(
        table
            .iter()
            .map(|levels| [levels.start, levels.stop].map(units)),
    )
}

/// Those levels as a person would write them, with equal neighbours made one row.
pub(super) fn merged_rows(model: &Model, unit: &Rational, table: &[[u16; 2]]) -> Vec<LevelRow> {
    let level = |units: u16| Surd::from(&model.tank().min + unit * Int::from(u32::from(units)));
    let rows = Vec::from_iter(table.chunks_exact(model.station().duty()));
    let row_length = model.table_span() / Int::from(rows.len() as u64);
    let mut passed = 0;
    let merged = |equal: &[&[[u16; 2]]]| {
        passed += equal.len() as u64;
        let [start, stop] =
            [0, 1].map(|side| equal[0].iter().map(|pair| level(pair[side])).collect());
        LevelRow::new(&row_length * Int::from(passed), start, stop)
    };
    rows.chunk_by(|one, next| one == next).map(merged).collect()
}

/// The mean cost of a cycle on the days tuned on, and the other figures.
fn measure(model: &Model, guard: &GuardLevels, table: &[LevelRow]) -> (Surd, Tuning) {
    let controller = LevelController {
        model,
        guard,
        table,
    };
    let (_, passes) = problem::without_days(model, guard);
    let priced =
        |(place, draws): (i64, _)| Pricing::of(model).priced(draws, Day::of_cycle(model, place));
    let days = Vec::from_iter((0..).zip(passes.concat()).map(priced));
    let count = days.len() * LEAST_CYCLES.div_ceil(days.len());
    let cycles = Vec::from_iter(days.iter().map(Vec::as_slice).cycle().take(count));
    let bench = controller.bench();
    // A tank that is far too large would live on what it began with.
    let [_, low] = guard.low_range();
    let stops = table.iter().flat_map(|row| &row.stop);
    let reached = stops
        .map(Surd::approximate)
        .fold(approximate(&low), f64::max);
    let start = approximate(&controller.middle()).min(reached);
    let tank = bench.settled_run(&cycles, start, MOST_CALLS);
    let in_a_cycle = |total: u64| to_nine_digits(total as f64 / count as f64);
    let tuning = Tuning::new(
        days.len(),
        in_a_cycle(tank.starts),
        in_a_cycle(tank.limits_broken),
    );
    (to_nine_digits(tank.cost()), tuning)
}
