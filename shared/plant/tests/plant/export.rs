//! Exported code against `schedule`, where floats are at their worst.

use pumpsynth_plant::{Controller, Document, Language, Model, Source};
use pumpsynth_qe::{Budget, approximate, parse_number};

use crate::adversary::exported::Block;

const THIN_PIECE: &str = include_str!("../../../../tests/data/thin-piece.toml");

fn solved(text: &str, [low, high]: [&str; 2]) -> Document {
    let [low, high] = [low, high].map(|end| parse_number(end).unwrap());
    Model::read(&Source::new(text))
        .unwrap()
        .solve_interval(&low, &high, &Budget::unlimited())
        .unwrap()
}

/// Whether some reading within a few floats of this one has exactly these times, but for rounding.
fn is_a_schedule_near(controller: &Controller<'_>, reading: f64, times: &[f64]) -> bool {
    let near = 4.0 * f64::EPSILON * reading.abs();
    controller.laws.iter().any(|law| {
        let ends = [&law.span.from, &law.span.to].map(|end| end.lower_approximation(60));
        let times_at = |end| {
            law.switches
                .iter()
                .map(move |switch| approximate(&switch.at(end)))
        };
        let lines: Vec<(f64, f64)> = times_at(&ends[0]).zip(times_at(&ends[1])).collect();
        let steepest = lines
            .iter()
            .zip(times)
            .max_by(|(a, _), (b, _)| (a.1 - a.0).abs().total_cmp(&(b.1 - b.0).abs()));
        let moving = steepest.filter(|((from, to), _)| from != to);
        let share = moving.map_or(0.0, |((from, to), time)| {
            ((time - from) / (to - from)).clamp(0.0, 1.0)
        });
        let is_on_law = lines
            .iter()
            .zip(times)
            .all(|((from, to), time)| (from + share * (to - from) - time).abs() < 1e-9);
        let is_near =
            approximate(&ends[0]) - near <= reading && reading <= approximate(&ends[1]) + near;
        is_near && is_on_law && lines.len() == times.len()
    })
}

#[test]
fn a_piece_thinner_than_a_float_gives_the_times_of_the_reading_as_typed() {
    let document = solved(THIN_PIECE, ["5.7", "8"]);
    let mut block = Block::new(
        &Controller::of(&document)
            .unwrap()
            .export(Language::StructuredText),
    );
    assert_eq!(block.call(7.7), Some(vec![5.0, 6.0, 11.98, 12.98]));
}

#[test]
fn every_float_near_a_border_gets_a_schedule_of_the_controller() {
    for tiny in ["5.55e-17", "3e-16", "1e-15", "7e-15", "1e-12", "1e-30"] {
        let document = solved(&THIN_PIECE.replace("5.55e-17", tiny), ["5.7", "8"]);
        let controller = Controller::of(&document).unwrap();
        let mut block = Block::new(&controller.export(Language::StructuredText));
        for law in controller.laws {
            let first = (0..30).fold(law.span.to.approximate(), |reading, _| reading.next_down());
            for reading in
                std::iter::successors(Some(first), |reading| Some(reading.next_up())).take(60)
            {
                let times = block.call(reading).unwrap();
                assert!(
                    is_a_schedule_near(&controller, reading.min(8.0), &times),
                    "{tiny}: {times:?} at {reading}"
                );
            }
        }
    }
}

#[test]
fn a_function_block_keeps_no_times_from_the_call_before() {
    let document = solved(THIN_PIECE, ["5.7", "8"]);
    let mut block = Block::new(
        &Controller::of(&document)
            .unwrap()
            .export(Language::StructuredText),
    );
    assert_eq!(block.call(6.5).unwrap().len(), 4);
    assert_eq!(block.call(7.9).unwrap().len(), 2);
    assert_eq!(block.times[2..], [0.0; 2]);
    for wrong in [20.0, f64::NAN] {
        assert_eq!(block.call(wrong), None);
        assert_eq!(block.times, [0.0; 4]);
    }
}

#[test]
fn export_warns_if_rounding_can_exceed_an_error() {
    let warnings = |text: &str, interval: [&str; 2]| {
        let document = solved(text, interval);
        let controller = Controller::of(&document).unwrap();
        let warnings = controller.rounding_warnings();
        assert_eq!(
            controller.export(Language::C).matches("WARNING").count(),
            warnings.len()
        );
        warnings.concat()
    };
    assert_eq!(warnings(THIN_PIECE, ["5.7", "8"]), "");
    let untimed = warnings(&THIN_PIECE.replace("time = 0.02", "time = 0"), ["5.7", "8"]);
    assert!(
        untimed.contains("`uncertainty.time`") && !untimed.contains("`uncertainty.volume`"),
        "{untimed}"
    );
    let far = THIN_PIECE.replace(
        "min = 4.9, max = 25.1",
        "min = 1e15, max = 1000000000000020",
    );
    let far = warnings(&far, ["1000000000000002", "1000000000000006"]);
    assert!(
        far.contains("`uncertainty.volume`") && !far.contains("`uncertainty.time`"),
        "{far}"
    );
}

#[test]
fn a_header_promises_safety_only_where_it_is_proved() {
    let header = |margin: &str| {
        let text = THIN_PIECE.replace("volume = 0.1", &format!("volume = 0.1, margin = {margin}"));
        Controller::of(&solved(&text, ["5.7", "8"]))
            .unwrap()
            .export(Language::Python)
    };
    let [safe, too_thin] = ["'bound'", "0"].map(header);
    assert!(
        safe.contains("The volume stays from 4.9 to 25.1") && !safe.contains("WARNING"),
        "{safe}"
    );
    assert!(
        too_thin.contains("NOT covered: this run fails") && !too_thin.contains("volume stays"),
        "{too_thin}"
    );
}
