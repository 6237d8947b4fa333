//! The table at the head of a result, in the terminal and in the report.

use num_traits::Zero;
use pumpsynth_optimize::{Status, Summary};
use pumpsynth_plant::{Document, Model};
use pumpsynth_qe::{Rational, approximate, readable, rounded};

use super::clock::Clock;
use super::layout::{escaped, from_to, row};
use super::numbers::{exact_and_decimal, grid_step, is_short, level_in_words, measured, with_unit};
use super::spans::readings_of;

/// Rows of a name and a value. What a document does not have gets no row.
pub(crate) fn facts(document: &Document) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    let units = units(&document.model);
    if !units.is_empty() {
        rows.push(row("Units", units));
    }
    if let Some(polyhedra) = &document.stable_set_text {
        rows.extend(stable_set(polyhedra));
    }
    rows.extend(cycle_start(document));
    if let Some(interval) = &document.interval {
        let low = interval.low.readable();
        let high = interval.high.readable();
        rows.push(row("Interval", format!("[{low}, {high}]")));
    }
    rows.extend(value(document));
    rows.extend(tuning(document));
    rows.extend(grid_bound(document));
    rows.extend(lower_bound(document));
    rows.extend(guard(document));
    if !document.recovery.is_empty() {
        let count = document.recovery.len();
        let readings = readings_of(&document.recovery);
        rows.push(row(
            "Recovery",
            format!("{count} more piece(s), for {readings}"),
        ));
    }
    if let Some(search) = &document.search {
        rows.push(row("Cells", cells(search)));
    }
    rows
}

/// As in "volumes in m3, times in h". It is empty if the model names no unit.
pub(crate) fn units(model: &Model) -> String {
    let units = model.units();
    let mut named = Vec::new();
    if let Some(unit) = units.volume() {
        named.push(format!("volumes in {}", escaped(unit)));
    }
    if let Some(unit) = units.level().filter(|_| model.shape().is_some()) {
        named.push(format!("levels in {unit}"));
    }
    if let Some(unit) = units.time() {
        named.push(format!("times in {}", escaped(unit)));
    }
    named.join(", ")
}

/// What a search did with the grid's cells.
pub(super) fn cells(search: &Summary) -> String {
    format!(
        "{} at step {}: {} evaluated, {} reused, {} pruned",
        search.cells,
        grid_step(&search.step),
        search.evaluated,
        search.reused,
        search.pruned
    )
}

/// A row for each polyhedron, which is a list of inequalities.
fn stable_set(polyhedra: &[Vec<String>]) -> Vec<[String; 2]> {
    if polyhedra.is_empty() {
        return vec![row("Stable set", "empty")];
    }
    let mut rows = Vec::new();
    for polyhedron in polyhedra {
        let name = if rows.is_empty() {
            "Stable set"
        } else {
            "        or"
        };
        rows.push(row(name, escaped(&polyhedron.join(", "))));
    }
    rows
}

fn cycle_start(document: &Document) -> Option<[String; 2]> {
    let tried = document.cycle_starts.len();
    if tried == 0 && document.model.cycle_start().is_zero() {
        return None;
    }
    let time = match Clock::of(&document.model) {
        Some(clock) => clock.at(0.0),
        None => "0".to_owned(),
    };
    let mut words = format!("{time} on the clock, when the reading is taken");
    if tried > 1 && document.value.is_some() {
        words += &format!("; the best of {tried} tried");
    }
    Some(row("Cycle start", words))
}

fn value(document: &Document) -> Vec<[String; 2]> {
    let (Some(value), Some(worst_start)) = (&document.value, &document.worst_start) else {
        return Vec::new();
    };
    let reached = if document.attained == Some(true) {
        "attained at"
    } else {
        "not attained; approached near"
    };
    let cost = document.model.cost().name();
    let start = Some(worst_start.readable()).filter(|exact| is_short(exact));
    let start = start.unwrap_or_else(|| worst_start.rounded());
    let meaning = format!("the worst {cost} over a cycle, {reached} v0 = {start}");
    vec![row("Value", exact_and_decimal(value)), row("", meaning)]
}

fn tuning(document: &Document) -> Vec<[String; 2]> {
    let (Some(value), Some(tuning)) = (&document.value, &document.tuning) else {
        return Vec::new();
    };
    let cost = document.model.cost().name();
    let starts = rounded((tuning.starts.approximate() * 10.0).round() / 10.0);
    let mut meaning = format!(
        "the {cost} of a cycle with its {starts} start(s), on average over {} cycles tuned on",
        tuning.cycles
    );
    let broken = 100.0 * tuning.limits_broken.approximate();
    if broken > 0.0 {
        meaning += &format!("; {broken:.1}% of them BROKE A LIMIT by time of day");
    }
    vec![
        row("Value", measured(value.approximate())),
        row("", meaning),
    ]
}

fn grid_bound(document: &Document) -> Vec<[String; 2]> {
    let Some(bound) = &document.grid_bound else {
        return Vec::new();
    };
    if document.status == Status::Optimal {
        return Vec::new();
    }
    let mut meaning = "no cell of the grid does better".to_owned();
    if let Some(value) = &document.value {
        let gap = rounded(value.approximate() - bound.approximate());
        meaning += &format!("; the value is {gap} above it");
    }
    vec![row("Grid bound", bound.rounded()), row("", meaning)]
}

fn lower_bound(document: &Document) -> Vec<[String; 2]> {
    let (Some(bound), Some(gap)) = (&document.lower_bound, &document.gap) else {
        return Vec::new();
    };
    // With no gap the bound is the value, and is shown as that is.
    let bound = if gap.sign().is_eq() {
        exact_and_decimal(bound)
    } else {
        bound.readable()
    };
    let meaning = format!("no real L and U do better; the gap is {}", gap.rounded());
    vec![row("Lower bound", bound), row("", meaning)]
}

fn guard(document: &Document) -> Vec<[String; 2]> {
    let (Some(levels), Some(demand)) = (&document.guard, document.model.guard()) else {
        return Vec::new();
    };
    let model = &document.model;
    let in_words = |range: [Rational; 2]| {
        let mut words = from_to(range.each_ref().map(readable));
        if model.shape().is_some() {
            let level = |volume: &Rational| level_in_words(model, approximate(volume));
            let levels = from_to(range.each_ref().map(level));
            words += &format!(" (level {})", with_unit(&levels, model.units().level()));
        }
        if range[0] != range[1] {
            words += ", by the time on the clock";
        }
        words
    };
    let high = in_words([levels.high.clone(), levels.high.clone()]);
    let [low, rested_low] = [levels.low_range(), levels.rested_range()].map(in_words);
    let [start, stop] = [model.words().start, model.words().stop];
    let meaning = match levels.rested_low.is_empty() {
        true => format!("this keeps the tank under any demand {demand}"),
        false => format!("and lets no rest begin {start} {low}"),
    };
    let (stopped, started) = match model.station().count {
        1 => ("the pump", "it".to_owned()),
        _ => ("all pumps", model.station().duty().to_string()),
    };
    let action = format!("stops {stopped} {stop} {high}; runs {started} {start} {rested_low}");
    vec![row("Guard", action), row("", meaning)]
}
