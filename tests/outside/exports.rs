//! Exported controllers, built and run against `schedule`.

use std::process::Command;

use pumpsynth_plant::{Controller, Document};
use pumpsynth_qe::{Int, Rational, approximate, parse_number};

use crate::support::results::{EXAMPLES, hostile_model, result};
use crate::support::{Scratch, finish, run_on};
use crate::tools::python;

const C_DRIVER: &str = r#"
#include <stdio.h>
#include <stdlib.h>
int pump_schedule(double volume, double *times);
int main(int count, char **readings) {
    for (int i = 1; i < count; i++) {
        double times[48];
        int switches = pump_schedule(atof(readings[i]), times);
        printf("%d", switches);
        for (int k = 0; k < switches; k++) printf(" %.17g", times[k]);
        puts("");
    }
}
"#;

const PYTHON_DRIVER: &str = "
import sys
for reading in sys.argv[1:]:
    try:
        times = pump_schedule(float(reading))
        print(len(times), *times)
    except ValueError:
        print(-1)
";

/// Readings across the interval, and on and next to each border and limit.
fn readings(controller: &Controller<'_>) -> Vec<Rational> {
    let borders = controller
        .laws
        .iter()
        .map(|law| law.span.to.lower_approximation(12))
        .chain(controller.readings());
    let hair = Rational::new(1.into(), 1_000_000_000.into());
    let across = (0..=40).map(|k| {
        controller.low + (controller.high - controller.low) * Int::from(k) / Int::from(40)
    });
    let readings: Vec<Rational> = borders
        .flat_map(|border| [&border - &hair, &border + &hair, border])
        .chain(across)
        .collect();
    // Where two borders share a float, it stands for the one that it prints as.
    let as_meant = |reading: &Rational| {
        let typed = parse_number(&approximate(reading).to_string()).unwrap();
        if readings.contains(&typed) {
            typed
        } else {
            reading.clone()
        }
    };
    readings.iter().map(as_meant).collect()
}

#[test]
#[ignore = "needs gcc, Python and blark"]
fn c_and_python_match_schedule_and_structured_text_parses() {
    let scratch = Scratch::new();
    let idle = scratch.write(
        "idle.toml",
        "tank = { min = -1e-7, max = 1e-7 }\n\
        pump = { rate = 1, activations = 1, min_on = 1, min_off = 1 }\n\
        demand.segments = [{ until = 4, rate = 0 }]",
    );
    // The parser takes many seconds for each file, so it gets only the odd ones.
    let odd = [hostile_model(&scratch), idle].map(|model| format!("solve {model}"));
    let mut blocks = vec![];
    for line in EXAMPLES
        .into_iter()
        .chain(["solve tests/data/thin-piece.toml", &odd[0], &odd[1]])
    {
        let json = result(line).to_string();
        let document = Document::from_json(&json).unwrap();
        let export = |to: &str| run_on(&format!("export - --to {to}"), &json).exits(0).out;
        let controller = Controller::of(&document).unwrap();
        let readings = readings(&controller);
        let typed: Vec<String> = readings
            .iter()
            .map(|reading| approximate(reading).to_string())
            .chain(["nan".into()])
            .collect();
        let schedule = |reading| match controller.schedule(reading) {
            Ok(schedule) => [schedule.switches.len() as f64]
                .into_iter()
                .chain(schedule.switches.iter().map(approximate))
                .collect(),
            Err(_) => vec![-1.0],
        };
        let expected: Vec<Vec<f64>> = readings.iter().map(schedule).chain([vec![-1.0]]).collect();

        let sources = [
            scratch.write("pump.c", export("c")),
            scratch.write("driver.c", C_DRIVER),
        ];
        finish(
            Command::new("gcc")
                .args([
                    "-std=c99",
                    "-pedantic",
                    "-Wall",
                    "-Wextra",
                    "-Werror",
                    "-o",
                    &scratch.path("driver"),
                ])
                .args(sources),
        )
        .exits(0);
        let from_c = finish(Command::new(scratch.path("driver")).args(&typed))
            .exits(0)
            .out;
        let from_python = python(
            &(export("python") + PYTHON_DRIVER),
            &typed.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        for printed in [from_c, from_python] {
            assert_eq!(printed.lines().count(), expected.len());
            for ((row, expected), reading) in printed.lines().zip(&expected).zip(&typed) {
                let is_close = row
                    .split(' ')
                    .zip(expected)
                    .all(|(got, wanted)| (got.parse::<f64>().unwrap() - wanted).abs() < 1e-10);
                assert!(is_close, "{line} at {reading}: {row} is not {expected:?}");
            }
        }
        if odd.iter().any(|odd| odd == line) {
            blocks.push(scratch.write(&format!("{}.st", blocks.len()), export("st")));
        }
    }
    let parse = "import sys, blark\nfor file in sys.argv[1:]: \
                 print(*(item.name for item in \
                 blark.parse_source_code(open(file).read()).transform().items))";
    assert_eq!(
        python(
            parse,
            &blocks.iter().map(String::as_str).collect::<Vec<_>>()
        ),
        "StationRules StationGuard StationPumps StationWrap StationClock StationReading \
         StationPolicy StationController PumpController PumpSchedule\n"
            .repeat(odd.len())
    );
}
