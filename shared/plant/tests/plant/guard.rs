//! The guard, recovery and bands, on random plants with every key.

use fastrand::Rng;
use pumpsynth_optimize::{AdversaryRange, Problem};
use pumpsynth_plant::{Controller, Document, Margin, Model, Noise, Requirement, Source, Trial};
use pumpsynth_qe::{Affine, Budget, Formula, Rational, Var};

use crate::keyed::{SMALL, seeds, text};
use crate::random::fraction;

/// The edges of three random cycles, so that the slope of the least is often above that of the
/// most.
fn band(rng: &mut Rng, model: &Model) -> String {
    let period: u32 = model.period().to_string().parse().unwrap();
    let mut drawn = [0; 3];
    let row = |until: u32| {
        drawn.iter_mut().for_each(|tenths| *tenths += rng.u32(..14));
        let mut sorted = drawn;
        sorted.sort_unstable();
        let [least, mean, most] = sorted;
        format!(
            "{{ until = {until}, least = '{least}/10', mean = '{mean}/10', most = '{most}/10' }}"
        )
    };
    let rows: Vec<String> = (1..=period).map(row).collect();
    format!(
        "demand.bands = [{{ start = {}, rows = [{}] }}]",
        model.cycle_start(),
        rows.join(", ")
    )
}

/// A random plant with a tank deep enough for a guard. Every other one has a band.
fn guarded(seed: u64) -> String {
    let rng = &mut Rng::with_seed(!seed);
    let plain = text(seed, SMALL).replace("tank = { min = 1,", "tank = { min = -5,");
    let band = band(rng, &read(&plain));
    let lines = plain.lines().map(|line| {
        if seed % 2 == 1 && line.starts_with("demand.") {
            &band
        } else {
            line
        }
    });
    let guard = ["factor = 1", "factor = 1.2", "demand = 1.9"][rng.usize(..3)];
    format!("{}\nguard.{guard}", lines.collect::<Vec<_>>().join("\n"))
}

fn read(text: &str) -> Model {
    Model::read(&Source::new(text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn solved(seed: u64) -> Option<Document> {
    let model = read(&guarded(seed));
    let solve = |[low, high]: [i32; 2]| {
        model
            .solve_interval(&fraction(low, 1), &fraction(high, 1), &Budget::unlimited())
            .unwrap()
    };
    [[0, 3], [-1, 4], [2, 4]]
        .into_iter()
        .map(solve)
        .find(|document| document.interval.is_some())
}

/// The requirement that `verify` finds broken, if any.
fn broken(document: &Document) -> Option<Requirement> {
    Controller::of(document)
        .unwrap()
        .verify()
        .err()
        .map(|violation| violation.requirement)
}

fn why_uncovered(document: &Document) -> String {
    let controller = Controller::of(document).unwrap();
    controller.covers_errors().unwrap_err().to_string()
}

fn has_safe_margin(model: &Model) -> bool {
    !matches!(model.uncertainty().margin, Margin::Fixed(_))
}

#[test]
fn a_guarded_controller_is_proved_and_survives_being_stored() {
    let mut proved = 0;
    for (seed, document) in seeds(120).filter_map(|seed| Some((seed, solved(seed)?))) {
        let controller = Controller::of(&document).unwrap();
        assert_eq!(controller.verify(), Ok(()), "{}", guarded(seed));
        assert_eq!(
            Document::from_json(&document.to_json()).as_ref(),
            Ok(&document),
            "seed {seed}"
        );
        if controller.covers_errors().is_err() {
            assert!(!has_safe_margin(&document.model), "{}", guarded(seed));
            continue;
        }
        proved += u32::from(!document.recovery.is_empty());
        let [lowest_level, _] = controller.guard.unwrap().low_range();
        for noise in [Noise::Random, Noise::Worst] {
            let mut trial = Trial::new(controller.low.clone());
            trial.cycles = 30;
            trial.noise = noise;
            let run = controller.simulate(&trial, None);
            assert!(
                run.violations == 0 && run.min >= lowest_level.clone().into(),
                "seed {seed}"
            );
        }
    }
    assert!(proved > 40, "only {proved} plants had a guard and recovery");
}

/// Levels are rounded to a thousandth in these tanks.
#[test]
fn no_level_can_be_moved_outwards() {
    let nudge = fraction(2, 1000);
    for (seed, document) in seeds(40).filter_map(|seed| Some((seed, solved(seed)?))) {
        let mut higher = document.clone();
        let levels = higher.guard.as_mut().unwrap();
        levels.high = &levels.high + &nudge;
        assert_eq!(broken(&higher), Some(Requirement::Guard), "seed {seed}");

        let last = document.guard.as_ref().unwrap().low.len() - 1;
        for corner in 0..last {
            let mut lower = document.clone();
            let low = &mut lower.guard.as_mut().unwrap().low;
            low[corner].level = &low[corner].level - &nudge;
            low[last].level = low[0].level.clone();
            assert_eq!(
                broken(&lower),
                Some(Requirement::Guard),
                "seed {seed}, corner {corner}"
            );
        }
    }
}

/// The cheapest schedules with the mean volume as their cost ride the low level.
#[test]
fn a_level_that_the_plan_touches_cannot_be_moved_inwards() {
    let text = "
        tank = { min = 0, max = 20 }
        pump = { rate = 4, activations = 2, min_on = 0.5, min_off = 0.5 }
        uncertainty = { volume = 0.1, time = 0.01, margin = 'worst-case' }
        demand.segments = [{ until = 3, rate = 3 }, { until = 10, rate = 1 }]
        cycle.start = 5
        guard.factor = 1.5";
    let mut document = read(text)
        .solve_interval(&fraction(3, 1), &fraction(6, 1), &Budget::unlimited())
        .unwrap();
    assert_eq!(broken(&document), None);
    for corner in &mut document.guard.as_mut().unwrap().low {
        corner.level = &corner.level + fraction(1, 100);
    }
    assert_eq!(broken(&document), Some(Requirement::Silence));
    assert!(why_uncovered(&document).contains("not proved silent"));
    document.guard = None;
    assert_eq!(broken(&document), Some(Requirement::Guard));
}

/// The least cost from one start into the controller's interval, by listing polyhedra.
fn enumerated_cost(
    controller: &Controller<'_>,
    start: &Rational,
) -> Option<pumpsynth_optimize::Surd> {
    let [low, high, reading] = [Var(0), Var(1), Var(2)].map(Affine::from);
    let fixed = [
        low.equals(&controller.low.into()),
        high.equals(&controller.high.into()),
        reading.equals(&start.into()),
    ];
    let domain = Formula::all(fixed).atoms().into_iter().collect();
    let cases = controller.model.problem().cases().to_vec();
    let problem = Problem::new(
        2,
        2 * controller.model.pump().activations,
        domain,
        AdversaryRange::Domain,
        cases,
    )
    .unwrap();
    let point = [controller.low.clone(), controller.high.clone()];
    problem
        .solve_cell(&point, &Budget::unlimited())
        .unwrap()
        .policy()
        .map(|policy| policy.value)
}

#[test]
fn recovery_reaches_as_far_and_costs_as_little_as_by_enumeration() {
    let mut recovered = 0;
    for (seed, document) in seeds(50).filter_map(|seed| Some((seed, solved(seed)?))) {
        let controller = Controller::of(&document).unwrap();
        if !has_safe_margin(controller.model)
            || controller.model.uncertainty().pump_rate != fraction(0, 1)
        {
            continue;
        }
        let starts = [-17, -9, -5, 17, 19].map(|quarters| fraction(quarters, 4));
        for start in starts
            .iter()
            .filter(|start| !(controller.low..=controller.high).contains(start))
        {
            let cost = controller
                .schedule_or_recovery(start)
                .ok()
                .map(|schedule| schedule.cost);
            assert_eq!(
                cost,
                enumerated_cost(&controller, start),
                "from {start}\n{}",
                guarded(seed)
            );
            recovered += u32::from(cost.is_some());
        }
    }
    assert!(recovered > 15, "only {recovered} starts were recovered");
}

#[test]
fn a_wrong_recovery_piece_is_caught() {
    let text = "
        tank = { min = 0, max = 20 }
        pump = { rate = 4, activations = 1, min_on = 0.5, min_off = 0.5 }
        uncertainty = { volume = 0.1, time = 0.01, margin = 'worst-case' }
        demand.segments = [{ until = 10, rate = 1 }]";
    let mut right = read(text)
        .solve_interval(&fraction(5, 1), &fraction(6, 1), &Budget::unlimited())
        .unwrap();
    assert!(right.recovery.is_empty());
    right.recover(&Budget::unlimited()).unwrap();
    assert_eq!(broken(&right), None);
    assert_eq!(Controller::of(&right).unwrap().covers_errors(), Ok(()));

    let mut short = right.clone();
    let off = &mut short.recovery[0].switches[1];
    off.constant = &off.constant - fraction(1, 1000);
    assert_eq!(broken(&short), Some(Requirement::Return));
    assert!(why_uncovered(&short).starts_with("Recovery is not"));

    let mut cheap = right.clone();
    cheap.recovery[0].cost[0] = &cheap.recovery[0].cost[0] - fraction(1, 1000);
    assert_eq!(broken(&cheap), Some(Requirement::Cost));

    for extra in [&right.controller[0], &right.recovery[0]] {
        let mut doubled = right.clone();
        doubled.recovery.push(extra.clone());
        assert_eq!(broken(&doubled), Some(Requirement::Cover));
    }
}

#[test]
fn a_guard_that_cannot_be_met_says_by_how_much_and_when() {
    let reason = |tank: u32, factor: &str| {
        let text = format!(
            "tank = {{ min = 0, max = {tank} }}
             pump = {{ rate = 4, activations = 1, min_on = 1, min_off = 1 }}
             demand.segments = [{{ until = 10, rate = 1 }}]
             demand.peaks = [
                 {{ until = 8, rate = 2 }},
                 {{ until = 10, rate = 9, seen = '2021-07-03 08:00' }},
             ]
             guard.factor = {factor}"
        );
        read(&text)
            .solve_interval(&fraction(5, 1), &fraction(6, 1), &Budget::unlimited())
            .unwrap()
            .reason
            .unwrap()
    };
    let weak = reason(100, "1.5");
    assert!(
        weak.contains("by 11 a cycle")
            && weak.contains("at least 5.1,")
            && weak.contains("at most 1.17."),
        "{weak}"
    );
    assert!(
        weak.contains("are 9 from 8 until 10 (logged 2021-07-03 08:00); 2 from 0"),
        "{weak}"
    );
    let small = reason(10, "1");
    assert!(
        small.contains("too small for the guard's demand, by 4: at 8 on the clock"),
        "{small}"
    );
}
