//! `optimize` against z3, and what `qe` prints against z3 and cvc5.

use std::process::Command;

use crate::support::{finish, in_project, run_on};
use crate::tools::{cvc5, z3};

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_random_linear_optimisation_scripts() {
    let mut command = Command::new("python3");
    command
        .arg(in_project("tests/outside/optima.py"))
        .args([env!("CARGO_BIN_EXE_pumpsynth"), "2000"]);
    let kinds = finish(&mut command).exits(0).json();
    println!("{kinds}");
    for kind in ["attained", "approached", "unbounded", "infeasible"] {
        assert!(kinds[kind].as_u64() > Some(100), "{kinds}");
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_solvers_read_our_models_values_and_terms() {
    let declarations = "(declare-const |a b| Real)(declare-const |set-info| Real)\
                        (declare-const -y Real)(declare-const on Bool)";
    let facts =
        "(assert (and (= (* 3 |a b|) (- 2)) (= |set-info| 4) (< (- 1) -y 0) (= on (> -y 0))))";
    let asked = "(check-sat)(get-model)(get-value (on |set-info| (* 2 |a b|)))(apply qe)";
    let document = run_on("qe --json", &format!("{declarations}{facts}{asked}"))
        .exits(0)
        .json();
    let [model, values, term] =
        [1, 2, 3].map(|index| document["responses"][index].as_str().unwrap());
    let inside = |list: &str| list[1..list.len() - 1].to_owned();
    let equations: Vec<String> = inside(values)
        .lines()
        .map(|pair| format!("(= {})", inside(pair.trim())))
        .collect();
    let claims = format!("(assert (and {term} {}))(check-sat)", equations.join(" "));
    for logic in ["QF_LRA", "ALL"] {
        let script = format!("(set-logic {logic}){}{facts}{claims}", inside(model));
        assert_eq!([z3(&script), cvc5(&script)], [["sat"]; 2], "{script}");
    }
}
