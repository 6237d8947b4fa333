//! Certificates, judged by z3 and cvc5.

use serde_json::Value;

use crate::support::results::{EXAMPLES, hostile_model, result, tampered};
use crate::support::{Scratch, run_on};
use crate::tools::{cvc5, z3};

fn certificate(document: &Value) -> String {
    run_on("certificate -", &document.to_string()).exits(0).out
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_solvers_accept_every_example() {
    let scratch = Scratch::new();
    for line in EXAMPLES.into_iter().chain([format!("solve {}", hostile_model(&scratch)).as_str()]) {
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
        assert!(verdicts.contains(&"sat".to_owned()), "{index}, {requirement}: {verdicts:?}");
    }
}
