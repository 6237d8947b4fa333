//! Each limit, passed, in a process that may have one gigabyte of address space.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::large::{many_prices, model, zigzag};
use crate::support::service::{Process, Service};
use crate::support::{OIL_PUMP, Run, Scratch, example, finish, optimum};

fn capped(line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("ulimit -v 1048576; exec \"$0\" {line}"),
        env!("CARGO_BIN_EXE_pumpsynth"),
    ]);
    command
}

#[track_caller]
fn on(line: &str, text: &str) -> Run {
    let scratch = Scratch::new();
    finish(&mut capped(&format!(
        "{line} {}",
        scratch.write("input", text)
    )))
}

#[test]
fn a_model_past_a_limit_is_refused() {
    let with = |old: &str, new: &str| example("oil-pump.toml").replace(old, new);
    for (text, cause) in [
        ("#".repeat(8 << 20), "limit of 7 MiB"),
        (
            format!("name = {}", "[".repeat(1_000_000)),
            "not valid TOML",
        ),
        (with("2.2", &"1".repeat(1_000_000)), "digits"),
        (with("2.2", "1e41"), "at most 40 digits"),
        (model(1, zigzag(10_001)), "from 1 to 10000 rows"),
        (model(25, zigzag(2)), "from 1 to 24"),
        (
            model(1, (1..9_999).map(|k| format!("'1/{k}'"))),
            "common denominator",
        ),
        (with("step = 0.1", "step = 1e-9"), "too fine"),
    ] {
        on("solve", &text).exits(2).says(cause);
    }
    on("encode", &model(24, zigzag(10_000)))
        .exits(2)
        .says("with 24 activations a script may have at most 173");
    let scratch = Scratch::new();
    let csv = scratch.write(
        "d.csv",
        format!("duration,rate\n{}", "1,1\n".repeat(1_000_000)),
    );
    on(
        "solve",
        &model(1, zigzag(0)).replace("segments = []", &format!("csv = '{csv}'")),
    )
    .exits(2)
    .says("at most 10000 rows");
    on(
        "verify",
        &format!("{{\"format\": 1, \"model\": {}", "[".repeat(1_000_000)),
    )
    .exits(2);
}

#[test]
fn too_many_starts_on_a_fine_log_are_refused_before_their_bands_are_made() {
    let mut log = String::from("time,demand (m3/h)\n");
    for day in 1..=9 {
        for minute in 0..24 * 60 {
            let flow = 100 + (minute * 37 + day * 11) % 53;
            log += &format!(
                "2024-01-0{day} {:02}:{:02},{flow}\n",
                minute / 60,
                minute % 60
            );
        }
    }
    let scratch = Scratch::new();
    let model = format!(
        "units = {{ volume = 'm3', time = 'h' }}
         tank = {{ min = 0, max = 4000 }}
         pump = {{ rate = 400, activations = 4, min_on = 0.5, min_off = 0.5 }}
         demand = {{ log = '{}', period = 24, resolution = '1/60' }}
         cycle = {{ start = 'best', step = '1/12' }}",
        scratch.write("log.csv", log)
    );
    on("solve", &model)
        .exits(2)
        .says("tries 288 starts, each with a band of 1440 rows");
}

/// `x0` is given, and each later name is twice the one before.
fn doubling(first: &str, twice: &str, last: &str) -> String {
    let lets: String = (0..200)
        .map(|k| {
            format!(
                "(let ((x{} {})) ",
                k + 1,
                twice.replace('@', &format!("x{k}"))
            )
        })
        .collect();
    format!(
        "(declare-const x Real)(declare-const p Bool)(assert (let ((x0 {first})) {lets}{last}{}",
        ")".repeat(202)
    )
}

#[test]
fn deep_and_doubling_formulas_neither_overflow_nor_expand() {
    let nested = |depth: usize| {
        format!(
            "(declare-const x Real)(assert {}(< x 0){})",
            "(and (< x 1) ".repeat(depth),
            ")".repeat(depth)
        )
    };
    on(
        "qe",
        &format!(
            "(assert {}true{})",
            "(not ".repeat(1_000_000),
            ")".repeat(1_000_000)
        ),
    )
    .exits(2)
    .says("nested deeper than the limit of 50000");
    on("qe --eliminate", &nested(49_000))
        .exits(0)
        .prints("(< x 0)");
    for (script, expected) in [
        (doubling("x", "(+ @ @)", "(< x200 0)"), "(< x 0)\n"),
        (
            doubling("(< x 0)", "(and (or @ p) (or @ (not p)))", "x200"),
            "(< x 0)\n",
        ),
        (
            doubling("(exists ((y Real)) (< x y 0))", "(xor @ (xor @ @))", "x200"),
            "(< x 0)\n",
        ),
    ] {
        assert_eq!(on("qe --eliminate", &script).exits(0).out, expected);
        on(
            "optimize",
            &format!(
                "{}(assert (<= (- 1) x))(minimize x)",
                script.replace('<', "<=").replace("<==", "<=")
            ),
        )
        .exits(0)
        .prints("-1");
    }
    on("qe", &doubling("3", "(* @ @)", "(< x200 x)"))
        .exits(2)
        .says("bits");
    let calls: String = (0..200)
        .map(|k| {
            format!(
                "(define-fun f{} ((a Real)) Real (+ (f{k} (* 2 a)) (f{k} (+ 1 (* 2 a)))))",
                k + 1
            )
        })
        .collect();
    on(
        "qe",
        &format!("(define-fun f0 ((a Real)) Real a){calls}(assert (< (f200 1) 0))"),
    )
    .exits(2)
    .says("calls once expanded");
    on(
        "qe",
        &(0..2001)
            .map(|k| format!("(declare-const x{k} Real)"))
            .collect::<String>(),
    )
    .exits(2)
    .says("limit of 2000 variables");
}

#[test]
fn the_largest_models_stop_cleanly() {
    for text in [
        model(24, zigzag(10_000)).replace("max = 900", "max = 9000"),
        model(24, zigzag(173)),
    ] {
        let stopped = on("solve --timeout 1", &text).exits(3);
        assert!(
            stopped.out.contains("PARTIAL") || stopped.err.contains("the timeout came"),
            "{stopped:?}"
        );
    }
}

#[test]
fn a_job_that_eats_the_memory_stops_and_the_worker_carries_on() {
    let service = Service::start("");
    let scratch = Scratch::new();
    let _worker = Process::spawn(&mut capped(&format!(
        "worker --jobs 2 --memory-limit 100 --coordinator {}",
        service.grpc
    )));
    let glutton = service.submit(&format!(
        "{} --search exhaustive",
        scratch.write("large.toml", many_prices())
    ));
    service
        .client(&format!("result {glutton} --wait"))
        .exits(3)
        .prints("the memory limit of 100 MB");
    let next = service.submit(&scratch.write("oil.toml", example("oil-pump.toml")));
    assert_eq!(optimum(&service.result(&next)), OIL_PUMP);
}
