//! The whole controller in C and Python, held step for step to the Structured Text as that runs a
//! plant.

#[path = "../../shared/control/tests/control/interpreter.rs"]
mod interpreter;
#[path = "../../shared/plant/tests/plant/whole/plants.rs"]
mod plants;
#[path = "../../shared/plant/tests/plant/whole/site.rs"]
mod site;

use std::process::Command;

use pumpsynth_plant::{Controller, Document, Language};
use pumpsynth_qe::approximate;

use self::site::{Call, Day, Mishap, Site};
use crate::support::results::{EXAMPLES, result};
use crate::support::{Scratch, finish, run_on};
use crate::tools::python;

/// It includes the export, among macros and globals that a program written for `pump_schedule`
/// might have.
const C_DRIVER: &str = r#"
#include <math.h>
#include <stdio.h>
#include <time.h>
#define HIGH 1
#define PERIOD 24
#define PUMP_PERIOD 24
#include "pump.c"
double pump_flow, pump_period, pump_min_on, station_period;
int main(int count, char **files) {
    FILE *calls = fopen(files[count - 1], "r");
    struct pump_controller pump;
    int is_restart;
    double now, volume;
    while (fscanf(calls, "%d %lf %lf", &is_restart, &now, &volume) == 3) {
        int run;
        if (is_restart) pump_init(&pump);
        run = pump_step(&pump, now, volume);
        printf("%d%d%d\n", run, pump.guarding, pump.fault);
    }
    return fclose(calls);
}
"#;

const GCC_FLAGS: &str = "-std=c99 -O2 -pedantic -Wall -Wextra -Wshadow -Wconversion -Wfloat-equal \
    -Wmissing-prototypes -Werror -fsanitize=undefined -fno-sanitize-recover";

const PYTHON_DRIVER: &str = "
import runpy, sys
PumpController = runpy.run_path(sys.argv[1])['PumpController']
for line in open(sys.argv[2]):
    is_restart, clock, volume = map(float, line.split())
    if is_restart:
        pump = PumpController()
    answers = [pump.step(clock, volume), pump.guarding, pump.fault]
    assert all(type(answer) is bool for answer in answers)
    print('%d%d%d' % tuple(answers))
";

/// Rough cycles and planned ones, with each kind of mishap. A guard must keep the tank if it can
/// see.
fn calls(document: &Document, seed: u64) -> Vec<Call> {
    let tank = document.model.tank();
    let mut calls = Vec::new();
    for mishaps in [
        vec![Mishap::Restart],
        vec![Mishap::Jump, Mishap::NoClock],
        vec![Mishap::Dropout],
        vec![],
    ] {
        let mut site = Site::new(document, seed);
        site.is_jittery = seed.is_multiple_of(2);
        site.mishaps = mishaps;
        site.live(2, &[Day::Most, Day::Least, Day::Noisy]);
        site.live(8, &[Day::Full, Day::Idle, Day::Mixed]);
        if document.guard.is_some() && site.mishaps != [Mishap::Dropout] {
            let [least, most] = site.extremes;
            assert!(
                least > approximate(&tank.min) - 1e-7 && most < approximate(&tank.max) + 1e-7,
                "seed {seed}"
            );
        }
        site.calls[0].is_restart = true;
        calls.extend(site.calls);
    }
    calls
}

fn compare(document: &Document, seed: u64) {
    let scratch = Scratch::new();
    let controller = Controller::of(document).unwrap();
    let calls = calls(document, seed);
    let row = |call: &Call| {
        format!(
            "{} {:?} {:?}\n",
            u8::from(call.is_restart),
            call.clock,
            call.reading
        )
    };
    let inputs = scratch.write("calls", calls.iter().map(row).collect::<String>());

    scratch.write("pump.c", controller.export(Language::C));
    let driver = [
        &scratch.write("driver.c", C_DRIVER),
        "-o",
        &scratch.path("driver"),
    ];
    finish(
        Command::new("gcc")
            .args(GCC_FLAGS.split_whitespace())
            .args(driver),
    )
    .exits(0);
    let from_c = finish(Command::new(scratch.path("driver")).arg(&inputs))
        .exits(0)
        .out;
    let from_python = python(
        PYTHON_DRIVER,
        &[
            &scratch.write("pump.py", controller.export(Language::Python)),
            &inputs,
        ],
    );

    for (language, printed) in [("C", from_c), ("Python", from_python)] {
        assert_eq!(printed.lines().count(), calls.len());
        for (row, call) in printed.lines().zip(&calls) {
            let expected =
                [call.run, call.guarding, call.fault].map(|flag| if flag { b'1' } else { b'0' });
            assert_eq!(
                row.as_bytes(),
                expected,
                "{language}, seed {seed}: {call:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs gcc and Python"]
fn the_three_languages_agree_on_the_examples() {
    let lines = [
        "solve examples/water-tower-guarded.toml",
        "solve tests/data/thin-piece.toml --recover",
    ];
    for (seed, line) in (0..).zip(lines.into_iter().chain(EXAMPLES.into_iter().step_by(2))) {
        compare(
            &Document::from_json(&result(line).to_string()).unwrap(),
            seed,
        );
    }
}

#[test]
#[ignore = "needs gcc and Python"]
fn the_three_languages_agree_on_random_guarded_plants() {
    let mut compared = 0;
    for seed in 0..24 {
        let solved = run_on("cell - 6 9 --json", &plants::guarded(seed));
        if solved.code == Some(0) {
            compare(&Document::from_json(&solved.out).unwrap(), seed);
            compared += 1;
        }
    }
    assert!(compared >= 8, "only {compared} plants have a controller");
}

#[test]
#[ignore = "needs gcc, Python and mypy"]
fn exported_levels_compile_and_keep_the_oil_pump_s_mean_under_noise() {
    let scratch = Scratch::new();
    let json = result("solve examples/oil-pump-levels.toml").to_string();
    let export = |to: &str| run_on(&format!("export - --to {to}"), &json).exits(0).out;
    let c = [
        &scratch.write("pump.c", export("c")),
        "-c",
        "-o",
        &scratch.path("pump.o"),
    ];
    finish(
        Command::new("gcc")
            .args(GCC_FLAGS.split_whitespace())
            .args(c),
    )
    .exits(0);
    let code = export("python");
    let check = [
        "--strict",
        "--cache-dir",
        &scratch.path("cache"),
        &scratch.write("pump.py", &code),
    ];
    finish(Command::new("mypy").args(check)).exits(0);

    // The pump obeys a call late, and each error is anywhere within the paper's limit.
    let driver = "
import random
random.seed(1)
station, volume, pumping, volumes = StationController(), 6.0, False, []
for rate in [0, 1.2, 0, 0, 1.2, 2.5, 0, 1.7, 0.5, 0] * 100:
    demand = rate and rate + random.uniform(-0.1, 0.1)
    for _ in range(400):
        [run] = station.step(len(volumes) * 0.005, 0.005, volume + random.uniform(-0.06, 0.06))
        volume += (2.2 * pumping - demand) * 0.005
        pumping = run
        volumes.append(volume)
        assert volume >= 4.9 and station.alarms <= {'frozen_reading'}, (volume, station.alarms)
print(sum(volumes) / len(volumes) <= 5.9)";
    assert_eq!(python(&(code + driver), &[]), "True\n");
}

#[test]
#[ignore = "needs Python and mypy"]
fn python_is_typed_and_takes_anything_for_a_clock_or_a_reading() {
    let scratch = Scratch::new();
    let code = run_on(
        "export - --to python",
        &result("solve examples/oil-pump.toml").to_string(),
    )
    .exits(0)
    .out;
    let check = [
        "--strict",
        "--cache-dir",
        &scratch.path("cache"),
        &scratch.write("pump.py", &code),
    ];
    finish(Command::new("mypy").args(check)).exits(0);
    let driver = "
pump = PumpController()
for bad in [None, 'n/a', [], 10 ** 400, float('nan'), -float('inf'), 1e308]:
    for clock, volume in [(bad, 6), (0, bad), (bad, bad)]:
        assert pump.step(clock, volume) in (True, False) and pump.fault
pump.step(0, 6)
print(pump.fault)";
    assert_eq!(python(&(code + driver), &[]), "False\n");
}
