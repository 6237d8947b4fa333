//! A table of levels, and what is proved of its guard.

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{LevelController, LevelRow, Limit, Model, NextTable};
use pumpsynth_qe::{approximate, rounded};

use super::clock::Clock;
use super::layout::{from_to, table};
use super::numbers::{in_unit, level_in_words};

/// A longer table is summed up in this many lines, so that it fits on a screen.
const MOST_LINES: usize = 14;
/// With a line for each stage, it may take so many.
const MOST_STAGED_LINES: usize = 27;

/// What a verification of levels does and does not show.
pub(crate) const SCOPE: &str = "The proof is of the guard, and holds for any table. This table is \
                                only tuned: its cost is a measurement, and a better one may exist.";

/// A sentence for the tank, for each kind of limit, and for the table.
pub(crate) fn what_is_proved(controller: &LevelController<'_>) -> Vec<String> {
    let list = |limits: Vec<Limit>| Vec::from_iter(limits.iter().map(Limit::to_string)).join("; ");
    let [kept, aims] = controller.limits().map(list);
    let model = controller.model;
    let words = model.words();
    let pumps_out = match model.station().standby {
        0 => String::new(),
        standby => format!(", with any {standby} of the pumps out"),
    };
    let mut sentences = Vec::from_iter(model.guard().map(|demand| {
        format!(
            "The guard keeps the {} under all stated errors and any {} {demand}{pumps_out}.",
            words.vessel, words.demand
        )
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

/// The answer of `tune`.
pub(crate) fn next_table(model: &Model, table: &NextTable) -> String {
    let demand = table
        .latest_demand
        .as_ref()
        .map(|date| format!(", on demand up to {date}"));
    format!(
        "A table tuned for {}{}. If it is loaded then, it expires at {}.\n\n{}\n\
         --json or --out gives its {} words. The result's guard is unchanged, and holds for any table.",
        table.at,
        demand.unwrap_or_default(),
        table.expires,
        summary(model, &table.levels, "--json"),
        table.words.len()
    )
}

/// A table for a terminal. `in_full` names what lists every row.
pub(super) fn summary(model: &Model, rows: &[LevelRow], in_full: &str) -> String {
    let most_runs = (MOST_STAGED_LINES / model.station().duty()).clamp(2, MOST_LINES);
    let mut text = table("  ", &lines(model, &runs_of_like_rows(rows, most_runs)));
    if rows.len() > most_runs {
        text += &format!(
            "  A range is a level that moves with the clock. {in_full} lists all {} rows.\n",
            rows.len()
        );
    }
    let tank = model.tank();
    let never = Surd::from(
        if model.is_well() {
            &tank.max
        } else {
            &tank.min
        }
        .clone(),
    );
    if rows.iter().any(|row| row.start.contains(&never)) {
        let volume = never.rounded();
        let side = model.words().start;
        text += &format!("  A start {side} {volume} is left to the guard.\n");
    }
    text
}

/// A line of headings, and one for each run of rows and each stage.
pub(crate) fn lines(model: &Model, runs: &[&[LevelRow]]) -> Vec<Vec<String>> {
    let clock = Clock::of_table(model);
    let time = |time: f64| clock.map_or_else(|| rounded(time), |clock| clock.until(time));
    let duty = model.station().duty();
    let mut lines = vec![headings(model)];
    let mut from = 0.0;
    for rows in runs {
        let until = approximate(&rows[rows.len() - 1].until);
        let mut times = [from, until].map(time);
        for stage in 0..duty {
            let mut line = Vec::from(std::mem::take(&mut times));
            line.extend((duty > 1).then(|| (stage + 1).to_string()));
            let start = range(rows.iter().map(|row| &row.start[stage]).collect());
            let stop = range(rows.iter().map(|row| &row.stop[stage]).collect());
            if model.shape().is_some() {
                let level = |volume: f64| level_in_words(model, volume);
                line.extend([start, stop].map(|ends| from_to(ends.map(level))));
            }
            line.extend([start, stop].map(|ends| from_to(ends.map(rounded))));
            lines.push(line);
        }
        from = until;
    }
    lines
}

fn headings(model: &Model) -> Vec<String> {
    let words = model.words();
    let names = [
        format!("Start {}", words.start),
        format!("Stop {}", words.stop),
    ];
    let mut headings = vec!["From".to_owned(), "Until".to_owned()];
    headings.extend((model.station().duty() > 1).then(|| "Pump".to_owned()));
    if model.shape().is_some() {
        let unit = model.units().level().or(Some("level"));
        headings.extend(names.iter().map(|name| in_unit(name, unit)));
    }
    headings.extend(
        names
            .iter()
            .map(|name| in_unit(name, model.units().volume())),
    );
    headings
}

/// The least and the greatest of some volumes, in the order in which they come.
fn range(volumes: Vec<&Surd>) -> [f64; 2] {
    let numbered = || volumes.iter().zip(0..);
    let mut ends = [numbered().min(), numbered().max()];
    ends.sort_by_key(|end| end.map(|(_, index): (_, usize)| index));
    ends.map(|end| end.map_or(0.0, |(volume, _)| volume.approximate()))
}

/// The rows in so many runs at most, cut where the levels leap most.
fn runs_of_like_rows(rows: &[LevelRow], most: usize) -> Vec<&[LevelRow]> {
    let leap = |cut: &usize| {
        let [before, after] =
            [&rows[cut - 1], &rows[*cut]].map(|row| row.start.iter().chain(&row.stop));
        let distance =
            |(one, other): (&Surd, &Surd)| (one.approximate() - other.approximate()).abs();
        before.zip(after).map(distance).sum::<f64>()
    };
    let mut cuts = Vec::from_iter(1..rows.len());
    cuts.sort_by(|one, other| leap(other).total_cmp(&leap(one)));
    cuts.truncate(most - 1);
    cuts.extend([0, rows.len()]);
    cuts.sort_unstable();
    cuts.windows(2)
        .map(|ends| &rows[ends[0]..ends[1]])
        .collect()
}
