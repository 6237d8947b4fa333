//! No output claims more than was proved.

use serde_json::{Value, json};

use crate::support::results::{EXAMPLES, result};
use crate::support::service::Service;
use crate::support::{Scratch, in_project, run, run_on};

const LATE: &str = "tests/data/format-1/late-last-switch.json";
const UNCOVERED: &str = "NOT covered: this run fails";

fn exact(number: &Value) -> &str {
    number["exact"].as_str().unwrap()
}

#[test]
fn every_example_covers_its_errors_unless_its_margin_is_thin() {
    for line in EXAMPLES {
        // These two have a margin of 0.25 for errors that can add up to 0.26.
        let is_thin = line.contains("interior") || line.contains("crossing");
        let document = result(line);
        assert_eq!(document["covers_errors"], !is_thin, "{line}");
        assert_eq!(document["uncovered"]["run"].is_object(), is_thin, "{line}");
        let verdict = run_on("verify - --strict", &document.to_string()).exits(i32::from(is_thin));
        assert_eq!(
            verdict.out.contains("under every allowed error"),
            !is_thin,
            "{line}"
        );
    }
}

#[test]
fn a_late_last_switch_overflows_the_next_cycle() {
    let verdict = run(&format!("verify {LATE} --json")).exits(0).json();
    assert_eq!(
        [&verdict["verified"], &verdict["covers_errors"]],
        [true, false]
    );
    let failing = &verdict["uncovered"]["run"];
    assert_eq!(failing["requirement"], "tank");
    assert_eq!(failing["volume"]["approx"], 4.08375);
    assert_eq!(exact(&failing["cycles"][0]["switches"][1]), "181/20");
    assert_eq!(
        [
            exact(&failing["cycles"][1]["start"]),
            exact(&failing["cycles"][1]["reading"])
        ],
        ["5/2", "12/5"]
    );

    run(&format!("verify {LATE} --strict")).exits(1);
    for command in ["verify", "certificate", "report"] {
        let output = run(&format!("{command} {LATE}"))
            .exits(0)
            .prints(UNCOVERED)
            .prints("4.08375")
            .out;
        assert!(
            !output.contains("every allowed error") && !output.contains("This proves safety"),
            "{command}"
        );
    }
    run(&format!("schedule {LATE} 3")).exits(0).says(UNCOVERED);
    let figures = run(&format!("simulate {LATE} --noise worst --json"))
        .exits(1)
        .json();
    assert_eq!(figures["max"]["approx"], 4.08375);
    run(&format!("simulate {LATE}")).exits(0);
}

#[test]
fn a_stored_verdict_is_not_trusted() {
    let mut document: Value =
        serde_json::from_str(&std::fs::read_to_string(in_project(LATE)).unwrap()).unwrap();
    document["covers_errors"] = json!(true);
    assert_eq!(
        run_on("verify - --strict --json", &document.to_string())
            .exits(1)
            .json()["covers_errors"],
        false
    );
}

#[test]
fn every_command_that_solves_says_that_a_margin_of_zero_fails() {
    let model = "examples/oil-pump.toml --margin 0";
    let scratch = Scratch::new();
    let part = scratch.path("part.json");
    run(&format!("solve {model} --shard 0/1 --out {part}")).exits(0);
    let service = Service::start("");
    let _worker = service.worker("");
    let job = service.submit(model);
    assert_eq!(service.result(&job)["covers_errors"], false);
    service
        .client(&format!("result {job}"))
        .exits(0)
        .prints(UNCOVERED);
    assert!(
        service
            .get(&format!("/jobs/{job}/result.json"), "")
            .contains(UNCOVERED)
    );

    for line in [
        format!("solve {model}"),
        format!("cell {model} 5 7.5"),
        format!("merge {part}"),
    ] {
        let text = run(&line).exits(0).prints(UNCOVERED).out;
        assert!(
            !text.contains("Its safety and its cost have been verified"),
            "{line}"
        );
        let document = run(&format!("{line} --json")).exits(0).json();
        assert_eq!(document["covers_errors"], false, "{line}");
        let failing = &document["uncovered"]["run"];
        assert_eq!(exact(&failing["limit"]), "49/10", "{line}");
        assert!(
            failing["volume"]["approx"].as_f64().unwrap() < 4.9,
            "{line}"
        );
        run_on("verify -", &document.to_string())
            .exits(0)
            .prints("only for its margin");
        run_on("certificate -", &document.to_string())
            .exits(0)
            .prints(UNCOVERED)
            .prints("does NOT prove safety");
    }
}

#[test]
fn no_stable_interval_is_not_called_no_safe_controller() {
    // It is safe for ever to run from 1 to 2 whenever the reading is below 50.
    let model = "
        tank = { min = 0, max = 100 }
        pump = { rate = 1, activations = 1, min_on = 1, min_off = 1 }
        uncertainty = { volume = 0.5, margin = 'worst-case' }
        demand.segments = [{ until = 4, rate = 0.1 }]";
    let caveat = "A controller of another kind may still be safe";
    for (line, headline) in [
        ("solve -", "o stable interval on the grid"),
        ("cell - 49 51", "interval is not stable"),
    ] {
        let document = run_on(&format!("{line} --json"), model)
            .exits(1)
            .prints(caveat)
            .out;
        for output in [
            run_on(line, model).exits(1),
            run_on("report -", &document).exits(0),
        ] {
            assert!(
                !output
                    .prints(headline)
                    .prints(caveat)
                    .out
                    .contains("no safe controller")
            );
        }
    }
}
