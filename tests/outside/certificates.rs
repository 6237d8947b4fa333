//! Certificates, judged by z3 and cvc5.

use serde_json::Value;

use crate::support::results::{EXAMPLES, hostile_model, result, tampered};
use crate::support::{Scratch, run, run_on};
use crate::tools::{cvc5, z3};

fn certificate(document: &Value) -> String {
    run_on("certificate -", &document.to_string()).exits(0).out
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_solvers_accept_every_example() {
    let scratch = Scratch::new();
    for line in EXAMPLES
        .into_iter()
        .chain([format!("solve {}", hostile_model(&scratch)).as_str()])
    {
        let script = certificate(&result(line));
        let expected = vec!["unsat"; script.matches("(check-sat)").count()];
        assert!(expected.len() >= 7);
        assert_eq!(z3(&script), expected, "{line}");
        assert_eq!(cvc5(&script), expected, "{line}");
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_rejects_every_tampered_result() {
    for (index, (requirement, document)) in tampered().into_iter().enumerate() {
        let verdicts = z3(&certificate(&document));
        assert!(
            verdicts.contains(&"sat".to_owned()),
            "{index}, {requirement}: {verdicts:?}"
        );
    }
}

/// The claims of a script that z3 refutes.
fn refuted(script: &str) -> Vec<&str> {
    let claims = script
        .lines()
        .filter_map(|line| line.strip_prefix("; Claim: "));
    claims
        .zip(z3(script))
        .filter(|(_, verdict)| verdict != "unsat")
        .map(|(claim, _)| claim)
        .collect()
}

#[test]
#[ignore = "needs z3"]
fn z3_finds_the_overflow_after_a_late_last_switch() {
    let script = run("certificate tests/data/format-1/late-last-switch.json")
        .exits(0)
        .out;
    let claims = refuted(&script);
    assert!(
        claims.contains(&"under the stated errors, the volume is always in the tank."),
        "{claims:?}"
    );
    assert!(
        claims
            .iter()
            .all(|claim| claim.starts_with("under the stated errors")),
        "{claims:?}"
    );
}

#[test]
#[ignore = "needs z3"]
fn z3_accepts_an_overrun_that_does_no_harm() {
    let model = "
        tank = { min = 0, max = 10 }
        pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
        uncertainty = { time = 0.05, volume = 0.1, margin = 0.4 }
        demand.segments = [{ until = 4, rate = 1 }]";
    let document = run_on("cell - 6 7 --json", model).exits(0).json();
    assert_eq!(document["covers_errors"], true);
    let script = certificate(&document);
    assert!(script.contains("(<= late (/ 1 20))"), "{script}");
    assert_eq!(refuted(&script), [""; 0]);
}
