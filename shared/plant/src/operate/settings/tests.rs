//! The table of pieces against the laws.

use pumpsynth_control::{Policy, Settings};
use pumpsynth_qe::{Budget, approximate, parse_number};

use crate::model::Model;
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

/// The switches in use that the table gives a reading, and whether it has a law.
fn looked_up(settings: &Settings, reading: f64) -> (Vec<f64>, bool) {
    let Policy::Plan(plan) = &settings.policy else {
        panic!("these are plans");
    };
    let (piece, share) = plan.place_of(reading);
    let piece = &plan.pieces[piece];
    let times = piece.times(share);
    (
        times
            .filter(|time| *time < settings.timing.period)
            .collect(),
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
    let settings = controller.settings();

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
        let (found, found_law) = looked_up(&settings, reading);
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
        let settings = controller.settings();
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
                let (times, has_law) = looked_up(&settings, reading);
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
