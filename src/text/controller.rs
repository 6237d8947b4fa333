//! What a controller does: one cycle's switches, and many cycles' figures.

use num_traits::Zero;
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Model, Noise, Policy, Schedule, Simulation};
use pumpsynth_qe::{Rational, approximate, readable, rounded};

use super::clock::Clock;
use super::layout::table;
use super::numbers::{exact_and_decimal, in_unit, with_unit};
use super::replay::each_pump;

/// The answer of `schedule`.
pub(crate) fn schedule(model: &Model, reading: &Rational, schedule: &Schedule) -> String {
    let mut given = with_unit(&readable(reading), model.units().volume());
    if let Some(clock) = Clock::of(model)
        && !model.cycle_start().is_zero()
    {
        given += &format!(" at {}", clock.at(0.0));
    }
    if *reading != schedule.start {
        given += &format!(", clamped to {}", readable(&schedule.start));
    }
    format!(
        "For a reading of {given}, switch the pump\n{}The {} is then {}",
        switches(model, &schedule.switches),
        model.cost().name(),
        exact_and_decimal(&schedule.cost)
    )
}

fn switches(model: &Model, times: &[Rational]) -> String {
    if times.is_empty() {
        return "  off for the whole cycle\n".to_owned();
    }
    let clock = Clock::of(model);
    let mut rows = Vec::new();
    for (index, time) in times.iter().enumerate() {
        let since_reading = exact_and_decimal(&Surd::from(time.clone()));
        let on_clock = clock.map(|clock| format!("{} on the clock", clock.at(approximate(time))));
        rows.push([
            ["on at", "off at"][index % 2].to_owned(),
            with_unit(&since_reading, model.units().time()),
            on_clock.unwrap_or_default(),
        ]);
    }
    table("  ", &rows)
}

/// The answer of `simulate`.
pub(crate) fn simulation(model: &Model, simulation: &Simulation) -> String {
    let trial = &simulation.trial;
    let baseline = &simulation.baseline;
    let noise = match trial.noise {
        Noise::None => "no errors".to_owned(),
        Noise::Worst => format!("the worst errors (seed {})", trial.seed),
        _ => format!("random errors (seed {})", trial.seed),
    };
    let mut text = format!(
        "{} cycles from {}, with {noise}\n\n{}\n",
        trial.cycles,
        readable(&trial.start),
        table("", &comparison(model, simulation))
    );
    if trial.noise == Noise::None && model.policy() == Policy::Plan {
        let mean = exact_and_decimal(&simulation.mean);
        text += &format!("The mean volume is {mean}.\n");
    }
    for sentence in each_pump(model, &simulation.pumps) {
        text += &(sentence + "\n");
    }
    let [on_at, off_at] = [baseline.on_at, baseline.off_at].map(rounded);
    let action = match model.station().duty() {
        1 => format!("It starts the pump at {on_at} and stops it at {off_at}"),
        _ => format!("The pumps' levels are evenly staggered between {on_at} and {off_at}"),
    };
    text + &format!("Two thresholds is {}.\n{action}.", baseline.label)
}

/// The controller beside the baseline, under a row of headings.
fn comparison(model: &Model, ours: &Simulation) -> Vec<[String; 3]> {
    let baseline = &ours.baseline;
    let amount =
        |name: &str, ours: &Surd, theirs: f64| [name.to_owned(), ours.rounded(), rounded(theirs)];
    let count = |name: &str, ours: u64, theirs: u64| {
        [name.to_owned(), ours.to_string(), theirs.to_string()]
    };
    let volume = |name: &str| in_unit(name, model.units().volume());
    let mut rows = vec![
        ["", "This controller", "Two thresholds"].map(String::from),
        amount(&volume("Mean volume"), &ours.mean, baseline.mean),
        amount(&volume("Least volume"), &ours.min, baseline.min),
        amount(&volume("Greatest volume"), &ours.max, baseline.max),
        count("Pump starts", ours.starts, baseline.starts),
        count("Violations", ours.violations, baseline.violations),
    ];
    if let (Some(bill), Some(theirs)) = (&ours.bill, baseline.bill) {
        rows.push(amount("Energy bill a cycle", bill, theirs));
    }
    if let (Some(cost), Some(theirs)) = (&ours.cost, baseline.cost)
        && ours.cost != ours.bill
    {
        rows.push(amount("Whole cost a cycle", cost, theirs));
    }
    rows
}
