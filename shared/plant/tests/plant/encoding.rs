//! The encoding states safety at switches only. Here it is proven equivalent to the paper's S,
//! which speaks of every time.

use pumpsynth_plant::{Model, Source};
use pumpsynth_qe::{Affine, Budget, Formula, Int, Rational, Var, is_satisfiable};

use crate::random::{allowance, drawn, fraction, latest_switch, plant};

/// The problem's variables are L, U and v0, and then the switch times.
const LOW: Var = Var(0);
const HIGH: Var = Var(1);
const START: Var = Var(2);
const FIRST_SWITCH: usize = 3;

/// The variables that S quantifies over, which come after the problem's: a time, and what has been
/// pumped and drawn by then.
struct Instant {
    time: Var,
    pumped: Var,
    drawn: Var,
}

fn between(low: impl Into<Affine>, term: impl Into<Affine>, high: impl Into<Affine>) -> Formula {
    let term = term.into();
    Formula::all([low.into().at_most(&term), term.at_most(&high.into())])
}

/// C2 and S for a number of runs, with one S for each extreme trajectory.
fn literal(model: &Model, runs: usize) -> Formula {
    let pump = model.pump();
    let first_unused = FIRST_SWITCH + 2 * runs;
    let first_free = FIRST_SWITCH + 2 * pump.activations;
    let switches: Vec<Affine> = (FIRST_SWITCH..first_unused)
        .map(|index| Var(index).into())
        .collect();

    let mut conditions = Vec::new();
    for unused in (first_unused..first_free).map(Var) {
        conditions.push(Affine::from(unused).equals(&model.period().into()));
    }
    let mut before = Affine::from(0);
    for (index, switch) in switches.iter().enumerate() {
        let least_wait = [&pump.min_off, &pump.min_on][index % 2];
        conditions.push(between(
            before + least_wait,
            switch.clone(),
            &latest_switch(model),
        ));
        before = switch.clone();
    }

    let instant = Instant {
        time: Var(first_free),
        pumped: Var(first_free + 1),
        drawn: Var(first_free + 2),
    };
    for side in [-1, 1] {
        conditions.push(safe_at_all_times(model, &switches, side, &instant));
    }
    Formula::all(conditions)
}

/// S for the lowest (-1) or the highest (1) trajectory.
fn safe_at_all_times(model: &Model, switches: &[Affine], side: i32, instant: &Instant) -> Formula {
    let (margin, slip) = allowance(model);
    let mut facts = what_is_drawn(model, instant);
    facts.extend(what_is_pumped(
        model,
        switches,
        &(slip * Int::from(side)),
        instant,
    ));
    facts.push(between(0, instant.time, model.period()));

    let start = Affine::from(START) + &(margin * Int::from(side));
    let volume = start + &Affine::from(instant.pumped) - &Affine::from(instant.drawn);
    let is_in_tank = between(&model.tank().min, volume.clone(), &model.tank().max);
    let is_at_end = Affine::from(instant.time).equals(&model.period().into());
    let returns = is_at_end.implies(between(LOW, volume, HIGH));
    Formula::forall(
        [instant.time, instant.pumped, instant.drawn],
        Formula::all(facts).implies(Formula::all([is_in_tank, returns])),
    )
}

/// C1: in each segment, the draw lies between two lines.
fn what_is_drawn(model: &Model, instant: &Instant) -> Vec<Formula> {
    let mut facts = Vec::new();
    let mut start = fraction(0, 1);
    for end in model.demand().iter().map(|segment| &segment.until) {
        let line = |side| {
            let at_start = drawn(model, side, &start);
            let slope = (drawn(model, side, end) - &at_start) / (end - &start);
            (Affine::from(instant.time) - &start) * &slope + &at_start
        };
        let is_in_segment = between(&start, instant.time, end);
        facts.push(is_in_segment.implies(between(line(-1), instant.drawn, line(1))));
        start = end.clone();
    }
    facts
}

/// What has been pumped during each rest and run, when every run is `longer` at both ends.
fn what_is_pumped(
    model: &Model,
    switches: &[Affine],
    longer: &Rational,
    instant: &Instant,
) -> Vec<Formula> {
    let mut changes = vec![Affine::from(0)];
    for run in switches.chunks(2) {
        changes.extend([&run[0] - longer, &run[1] + longer]);
    }
    changes.push(model.period().into());

    let mut facts = Vec::new();
    let mut pumped_before = Affine::from(0);
    for (index, [from, until]) in changes.array_windows().enumerate() {
        let rate = &model.pump().rate * Int::from(index as u32 % 2);
        let pumped = &pumped_before + &((Affine::from(instant.time) - from) * &rate);
        let is_now = between(from.clone(), instant.time, until.clone());
        facts.push(is_now.implies(Affine::from(instant.pumped).equals(&pumped)));
        pumped_before = pumped_before + &((until - from) * &rate);
    }
    facts
}

#[test]
fn safety_at_the_switches_is_safety_at_all_times() {
    let oil_pump = include_str!("../../../../examples/oil-pump.toml");
    let oil_pump = Model::read(&Source::new(oil_pump)).unwrap();
    for model in (0..24).map(plant).chain([oil_pump]) {
        let problem = model.problem();
        for (runs, case) in problem.cases().iter().enumerate().take(3) {
            let differs = Formula::all([
                problem.domain().into(),
                !case.feasible.clone().iff(literal(&model, runs)),
            ]);
            assert_eq!(
                is_satisfiable(&differs, &Budget::unlimited()),
                Ok(false),
                "{runs} runs of {model:?}"
            );
        }
    }
}
