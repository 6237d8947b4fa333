//! A table of levels, and what is proved of its guard.

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{LevelController, LevelRow, Limit, Model};
use pumpsynth_qe::{approximate, rounded};

use super::clock::Clock;
use super::layout::{from_to, table};
use super::numbers::in_unit;

/// A longer table is summed up in this many lines, so that it fits on a screen.
const MOST_LINES: usize = 14;

/// What a verification of levels does and does not show.
pub(crate) const SCOPE: &str = "The proof is of the guard, and holds for any table. This table is \
                                only tuned: its cost is a measurement, and a better one may exist.";

/// A sentence for the tank, for each kind of limit, and for the table.
pub(crate) fn what_is_proved(controller: &LevelController<'_>) -> Vec<String> {
    let list = |limits: Vec<Limit>| Vec::from_iter(limits.iter().map(Limit::to_string)).join("; ");
    let [kept, aims] = controller.limits().map(list);
    let mut sentences = Vec::from_iter(controller.model.guard().map(|demand| {
        format!("The guard keeps the tank under all stated errors and any demand {demand}.")
    }));
    if !kept.is_empty() {
        sentences.push(format!("It also keeps the volume {kept}."));
    }
    if !aims.is_empty() {
        sentences.push(format!(
            "Pumping cannot make sure that the volume is {aims}. The table aims for that, with NO proof."
        ));
    }
    sentences.push(SCOPE.to_owned());
    sentences
}

/// The table for a terminal.
pub(super) fn summary(controller: &LevelController<'_>) -> String {
    let rows = controller.table;
    let mut text = table("  ", &lines(controller.model, &runs_of_like_rows(rows)));
    if rows.len() > MOST_LINES {
        text += &format!(
            "  A range is a level that moves with the clock. `export --to csv` lists all {} rows.\n",
            rows.len()
        );
    }
    let min = Surd::from(controller.model.tank().min.clone());
    if rows.iter().any(|row| row.start.contains(&min)) {
        text += &format!("  A start below {} is left to the guard.\n", min.rounded());
    }
    text
}

/// A line of headings, and one for each run of rows.
pub(crate) fn lines(model: &Model, runs: &[&[LevelRow]]) -> Vec<[String; 4]> {
    let clock = Clock::of(model);
    let time = |time: f64| clock.map_or_else(|| rounded(time), |clock| clock.until(time));
    let volume = |name: &str| in_unit(name, model.units().volume());
    let mut lines = vec![[
        "From".into(),
        "Until".into(),
        volume("Start below"),
        volume("Stop above"),
    ]];
    let mut from = 0.0;
    for rows in runs {
        let until = approximate(&rows[rows.len() - 1].until);
        let start = range(rows.iter().flat_map(|row| &row.start).collect());
        let stop = range(rows.iter().flat_map(|row| &row.stop).collect());
        lines.push([time(from), time(until), start, stop]);
        from = until;
    }
    lines
}

/// The least and the greatest of some levels, in the order in which they come.
fn range(levels: Vec<&Surd>) -> String {
    let numbered = || levels.iter().zip(0..);
    let mut ends = [numbered().min(), numbered().max()];
    ends.sort_by_key(|end| end.map(|(_, index): (_, usize)| index));
    from_to(ends.map(|end| end.map(|(level, _)| level.rounded()).unwrap_or_default()))
}

/// The rows, cut where the levels leap most.
fn runs_of_like_rows(rows: &[LevelRow]) -> Vec<&[LevelRow]> {
    let leap = |cut: &usize| {
        let [before, after] =
            [&rows[cut - 1], &rows[*cut]].map(|row| row.start.iter().chain(&row.stop));
        let distance =
            |(one, other): (&Surd, &Surd)| (one.approximate() - other.approximate()).abs();
        before.zip(after).map(distance).sum::<f64>()
    };
    let mut cuts = Vec::from_iter(1..rows.len());
    cuts.sort_by(|one, other| leap(other).total_cmp(&leap(one)));
    cuts.truncate(MOST_LINES - 1);
    cuts.extend([0, rows.len()]);
    cuts.sort_unstable();
    cuts.windows(2)
        .map(|ends| &rows[ends[0]..ends[1]])
        .collect()
}
