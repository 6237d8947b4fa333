//! A guard and recovery, from the command line.

use serde_json::{Value, json};

use crate::support::service::Service;
use crate::support::{Scratch, in_project, run, run_on};

const GUARDED: &str = "tests/data/guarded.toml";

fn text() -> String {
    std::fs::read_to_string(in_project(GUARDED)).unwrap()
}

/// A result without the counts of its search, which depend on how the work was shared.
fn answer(mut document: Value) -> Value {
    document.as_object_mut().unwrap().remove("search");
    document
}

#[test]
fn a_guarded_result_has_its_levels_and_recovery_and_both_claims_are_verified() {
    let document = run(&format!("solve {GUARDED} --json")).exits(0).json();
    assert_eq!(document["covers_errors"], true);
    // The tank's 100, less 0.5 for the reading and 12 * 0.05 for the delay.
    assert_eq!(document["guard"]["high"]["exact"], "989/10");
    assert!(!document["recovery"].as_array().unwrap().is_empty());
    run_on("verify - --strict", &document.to_string())
        .exits(0)
        .prints("The guard keeps the tank, whatever the plan does")
        .prints("It never acts while demand is as planned.")
        .prints("recovery piece(s) lead into the interval");
    run(&format!("solve {GUARDED}"))
        .exits(0)
        .prints("stops the pump above 98.9")
        .prints("Recovery");

    let mut reckless = document;
    reckless["guard"]["high"] = json!({ "exact": "99", "approx": 99 });
    assert_eq!(
        run_on("verify - --json", &reckless.to_string())
            .exits(1)
            .json()["failure"]["requirement"],
        "guard"
    );
    run_on("export - --to c", &reckless.to_string())
        .exits(1)
        .says("can reach 100.1");
}

#[test]
fn shards_and_the_service_give_the_same_guarded_result() {
    let whole = answer(run(&format!("solve {GUARDED} --json")).exits(0).json());
    let scratch = Scratch::new();
    let parts = [0, 1].map(|index| scratch.path(&format!("{index}.json")));
    for (index, part) in parts.iter().enumerate() {
        run(&format!("solve {GUARDED} --shard {index}/2 --out {part}")).exits(0);
    }
    assert_eq!(
        answer(
            run(&format!("merge {} --json", parts.join(" ")))
                .exits(0)
                .json()
        ),
        whole
    );

    let service = Service::start("");
    let _worker = service.worker("");
    assert_eq!(answer(service.result(&service.submit(GUARDED))), whole);
}

#[test]
fn recovery_is_added_on_request_and_changes_nothing_else() {
    for line in [
        "solve examples/oil-pump.toml",
        "cell examples/oil-pump.toml 5.1 7.5",
    ] {
        let plain = run(&format!("{line} --json")).exits(0).json();
        let mut recovering = run(&format!("{line} --recover --json")).exits(0).json();
        run_on("verify - --strict", &recovering.to_string()).exits(0);
        let recovery = recovering
            .as_object_mut()
            .unwrap()
            .remove("recovery")
            .unwrap();
        // With the pump off, the least draw of 13.2 brings this to U = 7.5 less the margin of 0.2.
        assert_eq!(
            recovery.as_array().unwrap().last().unwrap()["to"]["approx"],
            20.5,
            "{line}"
        );
        assert_eq!(recovering, plain, "{line}");
    }
}

#[test]
fn a_guard_that_cannot_be_met_is_a_no_with_its_cause() {
    let weak = text().replace("factor = 1.25", "factor = 2");
    run_on("solve -", &weak)
        .exits(1)
        .prints("cannot keep up")
        .prints("12 from 6 until 9 (logged 2021-07-03 08:00)");
    let small = text().replace("max = 100", "max = 16");
    run_on("solve -", &small)
        .exits(1)
        .prints("too small for the guard's demand");
    let tight = text().replace("max = 100", "max = 22");
    run_on("solve -", &tight)
        .exits(1)
        .prints("the guard's levels leave the plan only")
        .prints("`demand.keep`");
}

#[test]
fn a_wrong_guard_or_band_is_refused_at_its_line() {
    for (right, wrong, words) in [
        (
            "factor = 1.25",
            "factor = 0",
            "`guard.factor` must be greater than zero",
        ),
        (
            "factor = 1.25",
            "factor = 1\ndemand = 9",
            "cannot both be given",
        ),
        ("factor = 1.25", "", "must have a `demand` or a `factor`"),
        ("least = 30,", "least = 3,", "a draw never falls"),
        (
            "start = 18\n",
            "start = 17\n",
            "has no band for cycles that start at 17",
        ),
    ] {
        run_on("solve -", &text().replace(right, wrong))
            .exits(2)
            .says(words)
            .says("-:");
    }
}

#[test]
fn a_day_s_guard_asks_about_the_clock_and_is_then_proved_for_it() {
    let model = std::fs::read_to_string(in_project("tests/data/controller/summer-time.toml"));
    let model = model.unwrap();
    let with = |key: &str| model.replace("time = 0.01,", &format!("time = 0.01, {key},"));
    let trusting = run_on("solve - --json", &model).exits(0);
    let mut trusting = trusting.says("set `uncertainty.clock` to 1").json();
    for quiet in [
        with("clock = 0"),
        model.replace("factor = 1.1", "demand = 290"),
    ] {
        assert!(!run_on("solve -", &quiet).err.contains("uncertainty.clock"));
    }

    // The peak takes 250 an hour more than the pump gives, and may be two hours longer.
    let wary = run_on("solve -", &with("clock = '01:00'")).exits(0);
    assert_eq!(wary.prints("247.9 to 1783").err, "");
    trusting["model"]["uncertainty"]["clock"] = json!("1");
    run_on("verify -", &trusting.to_string())
        .exits(1)
        .prints("the volume can fall to");

    run_on("solve -", &with("clock = 25"))
        .exits(2)
        .says("`uncertainty.clock` must be from 0 to the period, 24");
    run("init --from examples/demand/district.csv")
        .exits(0)
        .prints("\nclock = 1 ");
}
