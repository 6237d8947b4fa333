//! Certificates of a guard, a band and recovery, judged by z3 and cvc5.

use serde_json::{Value, json};

use crate::support::{in_project, run, run_on};
use crate::tools::{cvc5, z3};

fn solved() -> Value {
    run("solve tests/data/guarded.toml --json").exits(0).json()
}

fn certificate(document: &Value) -> String {
    run_on("certificate -", &document.to_string()).exits(0).out
}

/// The kinds of claim that z3 refutes, once every corner of the low level and the high level have
/// been moved.
fn refuted_after_moving(low: i64, high: i64) -> Vec<String> {
    let raise = |number: &mut Value, hundredths: i64| {
        let raised = (number["approx"].as_f64().unwrap() * 100.0).round() as i64 + hundredths;
        *number = json!({ "exact": format!("{raised}/100"), "approx": 0 });
    };
    let mut document = solved();
    raise(&mut document["guard"]["high"], high);
    for corner in document["guard"]["low"].as_array_mut().unwrap() {
        raise(&mut corner["level"], low);
    }
    refuted(&document)
}

/// The kinds of claim that z3 refutes.
fn refuted(document: &Value) -> Vec<String> {
    let script = certificate(document);
    let claims = script
        .lines()
        .filter_map(|line| line.strip_prefix("; Claim: "));
    let mut refuted: Vec<String> = claims
        .zip(z3(&script))
        .filter(|(_, verdict)| verdict != "unsat")
        .map(|(claim, _)| claim.to_owned())
        .collect();
    refuted.dedup();
    refuted
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_solvers_accept_a_guard_and_recovery() {
    for document in [
        solved(),
        run("solve examples/oil-pump.toml --recover --json")
            .exits(0)
            .json(),
    ] {
        let script = certificate(&document);
        assert!(script.contains("; Recovery piece 1."));
        let expected = vec!["unsat"; script.matches("(check-sat)").count()];
        assert_eq!(z3(&script), expected);
        assert_eq!(cvc5(&script), expected);
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_rejects_levels_that_are_moved_either_way() {
    let lasts = "after a stop at or above the low level, \
                 the tank lasts through the rest and a period of running.";
    assert_eq!(refuted_after_moving(-2, 0), [lasts]);
    assert_eq!(
        refuted_after_moving(0, 2),
        ["a run from the high level is stopped before the tank is full."]
    );
    assert_eq!(
        refuted_after_moving(50, 0),
        ["under the stated errors, the guard is silent."]
    );
}

#[test]
#[ignore = "needs z3"]
fn z3_accepts_a_clock_s_error_only_with_levels_that_allow_for_it() {
    let model = std::fs::read_to_string(in_project("tests/data/controller/summer-time.toml"));
    let model = model.unwrap();
    let wary = model.replace("time = 0.01,", "time = 0.01, clock = 1,");
    let wary = run_on("cell - 580 640 --json", &wary).exits(0).json();
    assert!(certificate(&wary).contains("any time within the clock's error"));
    assert_eq!(refuted(&wary), [""; 0]);

    let mut trusting = run_on("cell - 460 520 --json", &model).exits(0).json();
    trusting["model"]["uncertainty"]["clock"] = json!("1");
    assert!(refuted(&trusting)[0].starts_with("after a stop at or above the low level"));
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_solvers_accept_the_guard_of_a_table_and_z3_no_weaker_one() {
    let model = std::fs::read_to_string(in_project("examples/district.toml")).unwrap();
    let log = json!(in_project("examples/demand/district.csv")).to_string();
    let limit = "max = 4000\nlimits = [{ from = 22.5, until = 1, min = 900 }]";
    let model = model
        .replace("\"demand/district.csv\"", &log)
        .replace("max = 4000", limit);
    for key in ["factor", "surge"] {
        let mut document = run_on(
            "solve - --policy levels --json",
            &model.replace("factor", key),
        )
        .exits(0)
        .json();
        let script = certificate(&document);
        let expected = vec!["unsat"; script.matches("(check-sat)").count()];
        assert_eq!(z3(&script), expected);
        assert_eq!(cvc5(&script), expected);

        // Midnight is in the limit, so its level is needed for that and not for the tank.
        let corners = document["guard"]["rested_low"].as_array_mut().unwrap();
        corners[0]["level"] = json!({ "exact": "900", "approx": 900 });
        let claim = "with a rested pump at or above the rested level, \
                     the volume is at least 900 from 22.5 until 1.";
        assert_eq!(refuted(&document), [claim], "{key}");
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_solvers_accept_the_guards_of_stations_and_z3_none_for_a_steeper_curve() {
    for name in ["three-pumps", "wet-well", "fsd/day-1"] {
        let mut document = run(&format!("solve examples/{name}.toml --json")).json();
        let script = certificate(&document);
        let expected = vec!["unsat"; script.matches("(check-sat)").count()];
        assert_eq!(z3(&script), expected, "{name}");
        assert_eq!(cvc5(&script), expected, "{name}");
        if name.starts_with("fsd") {
            document["model"]["pump"]["stages"][2]["rate"][1] = json!("1000");
            assert!(refuted(&document)[0].contains("the tank lasts"));
        }
    }
}
