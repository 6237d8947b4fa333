//! Bad models and flags exit with 2, and name the cause and the place.

use crate::support::{Scratch, example, run};

#[test]
fn a_bad_model_is_refused_at_its_line() {
    let scratch = Scratch::new();
    let good = example("oil-pump.toml");
    for (right, wrong, cause) in [
        (
            "min_on = 2",
            "min_onn = 2",
            "unknown key `pump.min_onn`; did you mean `min_on`?",
        ),
        (
            "[uncertainty]",
            "[uncertanity]",
            "did you mean `uncertainty`?",
        ),
        (
            "until = 8,",
            "until = 3,",
            "`demand.segments[3].until` must be later than 4",
        ),
        ("until = 8,", "until = 4,", "must be later than 4"),
        (
            "until = 2, rate = 0",
            "until = 2",
            "`demand.segments[1].rate` is missing",
        ),
        ("rate = 2.5", "rate = -2.5", "never negative, but is -2.5"),
        (
            "rate = 2.2",
            "rate = 0",
            "`pump.rate` must be greater than zero",
        ),
        ("rate = 2.2", "rate = nan", "not a finite number"),
        ("rate = 2.2", "rate = true", "must be a decimal number"),
        ("rate = 2.2", "rate = 2,2", "write decimals with a point"),
        ("rate = 2.2", "rate = '1/0'", "a fraction over zero"),
        ("max = 25.1", "max = inf", "not a finite number"),
        ("max = 25.1", "max = 4.9", "greater than `tank.min`"),
        ("max = 25.1", "max = 1e999999999", "exponent"),
        ("max = 25.1", "max = 1e99", "out of range"),
        ("time = 0.015", "time = 1e-999999999", "exponent"),
        (
            "step = 0.1",
            "step = 0",
            "`grid.step` must be greater than zero",
        ),
        ("step = 0.1", "step = 1e-12", "too fine"),
        (
            "activations = 2",
            "activations = 1000000",
            "a whole number from 1 to 24",
        ),
        (
            "activations = 2",
            "activations = 99999999999999999999999",
            "a whole number",
        ),
        ("activations = 2", "activations = 1.5", "a whole number"),
        (
            "margin = 0.2",
            "margin = 'worst'",
            "a number, \"bound\" or \"worst-case\"",
        ),
    ] {
        let line = good.lines().position(|line| line.contains(right)).unwrap() + 1;
        let path = scratch.write("bad.toml", good.replace(right, wrong));
        let refusal = run(&format!("solve {path}"))
            .exits(2)
            .says(cause)
            .says(&format!("bad.toml:{line}:"))
            .says(wrong);
        assert_eq!(refusal.out, "");
    }
}

#[test]
fn bad_flags_and_paths_are_named() {
    for (flags, cause) in [
        ("--step 0", "`--step` must be greater than zero"),
        ("--step -1", "`--step` must be greater than zero"),
        ("--activations 0", "`--activations` must be a whole number"),
        ("--margin -0.1", "`--margin` must be zero or more"),
        ("--jobs 0", "--jobs"),
        ("--shard 3/3 --out part.json", "from 0 to N - 1"),
        (
            "--out no/such/folder.json",
            "cannot write no/such/folder.json",
        ),
        ("--out examples", "it is a folder"),
        ("--state Cargo.toml", "cannot use the store in Cargo.toml"),
    ] {
        run(&format!("solve examples/oil-pump.toml {flags}"))
            .exits(2)
            .says(cause);
    }
    run("solve absent.toml")
        .exits(2)
        .says("cannot read absent.toml");
    run("solve -").exits(2).says("`tank` is missing");
    run("cell examples/oil-pump.toml 8 6")
        .exits(2)
        .says("L must not exceed U");
}

#[test]
fn a_result_never_overwrites_its_model() {
    let scratch = Scratch::new();
    let model = scratch.write("model.toml", example("interior.toml"));
    run(&format!("solve {model} --out {model}"))
        .exits(2)
        .says("already uses that file");
    assert_eq!(scratch.read("model.toml"), example("interior.toml"));
}

#[test]
fn worst_case_needs_switches_that_cannot_swap() {
    let scratch = Scratch::new();
    let model = scratch.write(
        "model.toml",
        example("oil-pump.toml").replace("min_on = 2", "min_on = 0.02"),
    );
    run(&format!("solve {model} --margin worst-case"))
        .exits(2)
        .says("at least twice");
}
