//! The loop in Rust against the exported Structured Text, and the table of pieces against the laws.

#[path = "../../../tests/plant/adversary/interpreter.rs"]
mod interpreter;
#[path = "../../../tests/plant/whole/plants.rs"]
mod plants;

use fastrand::Rng;
use pumpsynth_qe::{Budget, approximate, parse_number};

use self::interpreter::Instance;
use super::Runtime;
use crate::model::Model;
use crate::operate::export::Language;
use crate::read::Source;
use crate::result::controller::Controller;
use crate::result::document::Document;

fn solved(text: &str, interval: [&str; 2]) -> Document {
    let [low, high] = interval.map(|end| parse_number(end).unwrap());
    Model::read(&Source::new(text))
        .unwrap()
        .solve_interval(&low, &high, &Budget::unlimited())
        .unwrap()
}

/// The clock and the level wander, leap and fail, with no regard for physics.
#[test]
fn the_runtime_agrees_with_the_exported_code_step_for_step() {
    let mut seen = std::collections::HashSet::new();
    for seed in 0..60 {
        let text = if seed % 4 == 0 {
            plants::unguarded(seed)
        } else {
            plants::guarded(seed)
        };
        let document = solved(&text, ["6", "9"]);
        let Some(controller) = Controller::of(&document) else {
            continue;
        };
        let code = controller.export(Language::StructuredText);
        let cold_runtime = Runtime::new(&controller);
        let cold_exported = Instance::new(&code, "PumpController");
        let mut runtime = cold_runtime.clone();
        let mut exported = cold_exported.clone();
        let rng = &mut Rng::with_seed(seed);
        let mut clock = runtime.tables.cycle_start;
        let mut volume = 7.0;
        let mut failures = [0_u32; 2];
        for step in 0..8000 {
            match rng.u32(..1500) {
                0 | 1 => {
                    runtime = cold_runtime.clone();
                    exported = cold_exported.clone();
                }
                2 | 3 => clock += 40.0 * rng.f64() - 25.0,
                4..8 => clock -= rng.f64(),
                8..20 => volume = 16.0 * rng.f64(),
                20..26 => failures[rng.usize(..2)] = rng.u32(..100),
                _ => {}
            }
            let given = [0, 1].map(|input| {
                if failures[input] > 0 {
                    f64::NAN
                } else {
                    [clock, volume][input]
                }
            });
            let answers = [
                runtime.step(given[0], given[1]),
                runtime.guarding(),
                runtime.fault(),
            ];
            assert_eq!(
                answers,
                exported.step(given[0], given[1]),
                "seed {seed}, step {step}"
            );
            seen.insert(answers);

            let elapsed = runtime.tables.tick * [1.0, 1.0, 2.5 * rng.f64()][rng.usize(..3)];
            clock += elapsed;
            volume += elapsed * if answers[0] { 2.0 } else { -1.0 };
            failures = failures.map(|calls| calls.saturating_sub(1));
        }
    }
    assert_eq!(seen.len(), 8);
}

/// The switches in use that the table gives a reading, and whether it has a law.
fn looked_up(runtime: &Runtime, reading: f64) -> (Vec<f64>, bool) {
    let mut runtime = runtime.clone();
    runtime.step(runtime.tables.cycle_start, reading);
    let piece = &runtime.tables.pieces[runtime.piece];
    let times = piece
        .times_from
        .iter()
        .zip(&piece.times_to)
        .map(|(from, to)| from + runtime.share * (to - from));
    (
        times.filter(|time| *time < runtime.tables.period).collect(),
        piece.has_law,
    )
}

#[test]
fn a_gap_between_laws_gets_the_interval_or_else_the_nearest() {
    let text = "
        tank = { min = 0, max = 40 }
        pump = { rate = 4, activations = 1, min_on = 0.5, min_off = 0.5 }
        uncertainty = { volume = 0.5, time = 0.01, margin = 'worst-case' }
        demand.segments = [{ until = 10, rate = 1 }]";
    let mut document = solved(text, ["12", "14"]);
    let mut far = document.controller[0].clone();
    far.span.from = parse_number("4").unwrap().into();
    far.span.to = parse_number("6").unwrap().into();
    document.recovery = vec![far.clone()];
    let controller = Controller::of(&document).unwrap();
    let runtime = Runtime::new(&controller);

    let cases = [
        (-9.0, "4", false),
        (5.0, "5", true),
        (8.9, "6", false),
        (9.1, "12", false),
        (11.5, "12", true),
    ];
    for (reading, start, has_law) in cases
        .into_iter()
        .chain([(14.5, "14", true), (14.6, "14", false)])
    {
        let start = parse_number(start).unwrap();
        let times = controller.piece_at(&start).unwrap_or(&far).times(&start);
        let (found, found_law) = looked_up(&runtime, reading);
        let is_same = found
            .iter()
            .zip(&times)
            .all(|(found, time)| (found - approximate(time)).abs() < 1e-12);
        assert!(
            is_same && !found.is_empty() && found_law == has_law,
            "{reading}: {found:?}"
        );
    }
}

/// However steep a thin piece's law, the times near its borders keep the pump's rules.
#[test]
fn every_float_near_a_thin_piece_gets_a_sound_schedule() {
    let text = include_str!("../../../../../tests/data/thin-piece.toml");
    for tiny in ["5.55e-17", "1e-15", "7e-15", "1e-30"] {
        let document = solved(&text.replace("5.55e-17", tiny), ["5.7", "8"]);
        let controller = Controller::of(&document).unwrap();
        let runtime = Runtime::new(&controller);
        let gaps = [
            &controller.model.pump.min_off,
            &controller.model.pump.min_on,
        ]
        .map(approximate);
        for piece in controller.laws {
            let first = (0..20).fold(piece.span.to.approximate(), |reading, _| {
                reading.next_down()
            });
            for reading in
                std::iter::successors(Some(first), |reading| Some(reading.next_up())).take(40)
            {
                let (times, has_law) = looked_up(&runtime, reading);
                let lengths = times
                    .iter()
                    .zip([0.0].iter().chain(&times))
                    .map(|(time, before)| time - before);
                let is_spaced = lengths
                    .zip(gaps.iter().cycle())
                    .all(|(length, gap)| length >= gap - 1e-12);
                assert!(
                    has_law && is_spaced && !times.is_empty(),
                    "{tiny}: {times:?} at {reading}"
                );
            }
        }
    }
}
