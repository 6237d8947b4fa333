//! Small controllers whose worst runs are known, each with a limit that it only just keeps or
//! breaks.

use pumpsynth_exact::{Rational, parse_number};
use pumpsynth_verify::{Border, Controller, FailingRun, Failure, Plant, prove};

fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

/// A pump of rate 2, and a demand of 1 for a period of 10.
fn plant(time_error: &str) -> Plant {
    let mut plant = Plant::default();
    plant.tank = [number("-100"), number("100")];
    plant.pump_rate = number("2");
    plant.time_error = number(time_error);
    plant.add_segment(number("10"), number("1"), [None, None]);
    plant
}

fn with_limit(plant: &Plant, time: &str, [min, max]: [Option<&str>; 2]) -> Plant {
    let mut plant = plant.clone();
    plant.add_limit(
        number(time),
        number(time),
        [min.map(number), max.map(number)],
    );
    plant
}

/// One piece for the readings from 0 to 4.
fn controller(switches: &[[&str; 2]]) -> Controller {
    let mut controller = Controller::new(number("0"), number("4"));
    let ends = ["0", "4"].map(|end| Border::Closed(number(end)));
    controller.add_piece(
        ends,
        switches.iter().map(|switch| switch.map(number)).collect(),
    );
    controller
}

#[track_caller]
fn failing_run(plant: &Plant, controller: &Controller) -> FailingRun {
    match prove(plant, controller).unwrap_err() {
        Failure::Refuted(run) => *run,
        other => panic!("{other}"),
    }
}

/// The limit at a time holds at `worst`, and a run to `worst` refutes the tighter one.
#[track_caller]
fn assert_worst(
    plant: &Plant,
    controller: &Controller,
    time: &str,
    worst: &str,
    tighter: &str,
) -> FailingRun {
    let is_max = number(tighter) < number(worst);
    let limited = |limit| {
        with_limit(
            plant,
            time,
            if is_max {
                [None, Some(limit)]
            } else {
                [Some(limit), None]
            },
        )
    };
    prove(&limited(worst), controller).unwrap();
    let run = failing_run(&limited(tighter), controller);
    assert_eq!(
        [&run.breach.time, &run.breach.volume],
        [&number(time), &number(worst)]
    );
    run
}

#[test]
fn a_misread_start_stays_in_the_interval() {
    let mut plant = plant("0");
    plant.volume_error = number("0.5");
    let controller = controller(&[["2", "0"], ["8", "-0.5"]]);
    assert_worst(&plant, &controller, "1", "3", "2.99");
    assert_worst(&plant, &controller, "1", "-1", "-0.99");
    assert_worst(&plant, &controller, "9", "3.5", "3.49");
}

#[test]
fn a_first_switch_cannot_precede_the_reading() {
    let controller = controller(&[["0.1", "0"], ["6.1", "-0.5"]]);
    let run = assert_worst(&plant("0.25"), &controller, "1", "5", "4.99");
    assert_eq!(run.cycles[0].switches[0], number("0"));
}

#[test]
fn a_rest_or_a_run_shrinks_to_nothing_and_no_further() {
    let short_rest = controller(&[["1", "0"], ["2", "0"], ["2.1", "0"], ["7.1", "-0.5"]]);
    assert_worst(&plant("0.25"), &short_rest, "3", "5.5", "5.49");
    let short_run = controller(&[["1", "0"], ["1.1", "0"], ["3", "0"], ["8.9", "-0.5"]]);
    assert_worst(&plant("0.25"), &short_run, "2", "-2", "-1.99");
}

#[test]
fn the_worst_reading_may_be_where_a_switch_crosses_a_limit() {
    // At time 2, the readings 0 and 4 both give 2, and the reading 2 gives 0.
    let controller = controller(&[["0", "1"], ["6", "0.5"]]);
    let run = assert_worst(&plant("0"), &controller, "2", "0", "0.01");
    assert_eq!(run.cycles[0].reading, number("2"));
}

#[test]
fn an_overrun_counts_only_with_the_volumes_that_it_can_follow() {
    // Every cycle that overruns ends between 1.5 and 3, so the top of the interval gains nothing.
    let controller = controller(&[["4", "0.5"], ["10", "0"]]);
    let plant = plant("0.25");
    let overruns = prove(&plant, &controller).unwrap();
    assert_eq!(overruns.len(), 1);
    assert_eq!(overruns[0].overrun, number("0.25"));
    assert_eq!(overruns[0].volumes, ["1.5", "3"].map(number));
    assert_worst(&plant, &controller, "1", "3", "2.99");
}

#[test]
fn overruns_add_up_over_cycles() {
    // A cycle ends at most at 3.75 on its own, and at 4.25 after an overrun.
    let run = failing_run(
        &plant("0.25"),
        &controller(&[["3.375", "0.5"], ["10", "0"]]),
    );
    assert_eq!(run.cycles.len(), 2);
    assert_eq!(run.cycles[0].switches[1], number("10.25"));
    assert_eq!(run.breach.volume, number("4.25"));
}

#[test]
fn nonsense_is_refused() {
    let malformed = Err(Failure::Malformed);
    assert_eq!(prove(&Plant::default(), &controller(&[])), malformed);
    for switches in [
        &[["1", "0"]][..],
        &[["2", "0"], ["1", "1"]],
        &[["2", "0"], ["7", "1"]],
    ] {
        assert_eq!(prove(&plant("0"), &controller(switches)), malformed);
    }
}
