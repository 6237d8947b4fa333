//! What a controller does: one cycle's switches, and many cycles' figures.

use num_traits::Zero;
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, Model, Noise, Schedule, Simulation};
use pumpsynth_qe::{Rational, approximate, readable, rounded};

use super::clock::Clock;
use super::layout::{both, table};
use super::replay::{in_unit, with_unit};

pub(crate) fn schedule(model: &Model, reading: &Rational, schedule: &Schedule) -> String {
    let clamped = if *reading == schedule.start {
        String::new()
    } else {
        format!(", clamped to {}", readable(&schedule.start))
    };
    let clock = Clock::of(model);
    let row = |(word, time): (&str, &Rational)| {
        let on_clock = clock.map(|clock| format!("{} on the clock", clock.at(approximate(time))));
        [
            word.to_owned(),
            with_unit(&both(&Surd::from(time.clone())), model.units().time()),
            on_clock.unwrap_or_default(),
        ]
    };
    let taken = match clock.filter(|_| !model.cycle_start().is_zero()) {
        Some(clock) => format!(" at {}", clock.at(0.0)),
        None => String::new(),
    };
    let rows: Vec<_> = ["on at", "off at"]
        .into_iter()
        .cycle()
        .zip(&schedule.switches)
        .map(row)
        .collect();
    let switches = if rows.is_empty() {
        "  off for the whole cycle\n".to_owned()
    } else {
        table("  ", &rows)
    };
    format!(
        "For a reading of {}{taken}{clamped}, switch the pump\n{switches}The {} is then {}",
        with_unit(&readable(reading), model.units().volume()),
        model.cost().name(),
        both(&schedule.cost)
    )
}

/// The readings that have a law, the controller's own or for recovery, as in "2 to 9.5, and 11 to 12".
pub(crate) fn reach(controller: &Controller<'_>) -> String {
    let mut spans: Vec<[&Surd; 2]> = controller
        .laws
        .iter()
        .chain(controller.recovery)
        .map(|law| [&law.span.from, &law.span.to])
        .collect();
    spans.sort();
    spans.dedup_by(|next, kept| {
        let goes_on = next[0] <= kept[1];
        if goes_on {
            kept[1] = kept[1].max(next[1]);
        }
        goes_on
    });
    let words: Vec<String> = spans
        .iter()
        .map(|[from, to]| format!("{} to {}", from.rounded(), to.rounded()))
        .collect();
    words.join(", and ")
}

pub(crate) fn simulation(model: &Model, simulation: &Simulation) -> String {
    let Simulation {
        trial,
        mean,
        min,
        max,
        starts,
        violations,
        bill,
        cost,
        baseline,
        ..
    } = simulation;
    let noise = match trial.noise {
        Noise::None => "no errors".to_owned(),
        Noise::Worst => format!("the worst errors (seed {})", trial.seed),
        _ => format!("random errors (seed {})", trial.seed),
    };
    let row = |name: &str, ours: String, theirs: String| [name.to_owned(), ours, theirs];
    let volume = |name: &str| in_unit(name, model.units().volume());
    let mut rows = vec![
        row("", "This controller".into(), "Two thresholds".into()),
        row(
            &volume("Mean volume"),
            mean.rounded(),
            rounded(baseline.mean),
        ),
        row(
            &volume("Least volume"),
            min.rounded(),
            rounded(baseline.min),
        ),
        row(
            &volume("Greatest volume"),
            max.rounded(),
            rounded(baseline.max),
        ),
        row(
            "Pump starts",
            starts.to_string(),
            baseline.starts.to_string(),
        ),
        row(
            "Violations",
            violations.to_string(),
            baseline.violations.to_string(),
        ),
    ];
    if let Some((ours, theirs)) = bill.as_ref().zip(baseline.bill) {
        rows.push(row("Energy bill a cycle", ours.rounded(), rounded(theirs)));
    }
    if let Some((ours, theirs)) = cost.as_ref().filter(|_| cost != bill).zip(baseline.cost) {
        rows.push(row("Whole cost a cycle", ours.rounded(), rounded(theirs)));
    }
    let exact = if trial.noise == Noise::None {
        format!("The mean volume is {}.\n", both(mean))
    } else {
        String::new()
    };
    format!(
        "{} cycles from {}, with {noise}\n\n{}\n{exact}Two thresholds is {}.\nIt starts the pump at {} and stops it at {}.",
        trial.cycles,
        readable(&trial.start),
        table("", &rows),
        baseline.label,
        rounded(baseline.on_at),
        rounded(baseline.off_at)
    )
}
