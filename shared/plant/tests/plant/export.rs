//! Exported code against `schedule`, where floats are at their worst.

use pumpsynth_plant::{Controller, Document, Language, Model, Source, Switch};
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
    controller.laws.iter().any(|piece| {
        let ends = [&piece.span.from, &piece.span.to].map(|end| end.lower_approximation(60));
        let [from, to] = ends.each_ref().map(approximate);
        let is_near = from - near <= reading && reading <= to + near;
        let at_ends = |switch: &Switch| ends.each_ref().map(|end| approximate(&switch.at(end)));
        let lines: Vec<[f64; 2]> = piece.switches.iter().map(at_ends).collect();
        is_near && lines.len() == times.len() && is_on_law(&lines, times)
    })
}

/// Whether the times are all the same share of the way along their lines. Each line is a switch's
/// time at the two ends of a piece.
fn is_on_law(lines: &[[f64; 2]], times: &[f64]) -> bool {
    // The switch that moves most tells the share best.
    let length = |[from, to]: &[f64; 2]| (to - from).abs();
    let pairs = || lines.iter().zip(times);
    let steepest = pairs().max_by(|(one, _), (other, _)| length(one).total_cmp(&length(other)));
    let share = match steepest {
        Some(([from, to], time)) if from != to => ((time - from) / (to - from)).clamp(0.0, 1.0),
        _ => 0.0,
    };
    pairs().all(|([from, to], time)| (from + share * (to - from) - time).abs() < 1e-9)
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
        for piece in controller.laws {
            let first = (0..30).fold(piece.span.to.approximate(), |reading, _| {
                reading.next_down()
            });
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
