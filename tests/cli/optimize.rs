//! `optimize` and `encode`.

use serde_json::{Value, json};

use crate::support::service::Service;
use crate::support::{counts, run, run_on};

pub(crate) const XY: &str = "(declare-const x Real)(declare-const y Real)\n";

/// The value, then the named coordinates of the point.
pub(crate) fn found(document: &Value, names: &[&str]) -> String {
    let numbers = [&document["value"]]
        .into_iter()
        .chain(names.iter().map(|name| &document["point"][name]));
    numbers
        .map(|number| {
            number["exact"]
                .as_str()
                .unwrap_or_else(|| panic!("{document}"))
        })
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_three_forms() {
    let solve = |line: &str| {
        run(&format!("optimize --json examples/{line}"))
            .exits(0)
            .json()
    };
    assert_eq!(found(&solve("min.smt2"), &["x", "y"]), "-6 3 -2");
    assert_eq!(found(&solve("max-min.smt2"), &["theta"]), "2/3 0");
    let nested = solve("min-max-min.smt2 --step 0.5");
    assert_eq!(
        (
            found(&nested, &["a"]).as_str(),
            counts(&nested),
            &nested["attained"]
        ),
        ("1/4 1", [9, 9, 0, 0], &json!(true))
    );
}

#[test]
fn awkward_problems() {
    for (script, expected) in [
        // A singular Hessian, on a line that lies along its null direction and on one that does
        // not.
        (
            "(assert (and (<= 0 x 2) (= (- y x) 1)))(minimize (+ (* (- x y) (- x y)) y))",
            "2 0 1",
        ),
        (
            "(assert (and (<= 0 x 2) (= (+ x y) 1) (= (* 2 (+ x y)) 2)))\
             (minimize (* (- x y) (- x y)))",
            "0 1/2 1/2",
        ),
        // Strict bounds, but a closed set.
        (
            "(assert (and (<= 0 x 2) (<= 0 y 2) (=> (< x 1) (>= y 1))))(minimize (+ x (* 2 y)))",
            "1 1 0",
        ),
        (
            "(assert (and (= y 0) (<= x 5) (forall ((z Real)) (=> (< 0 z 3) (> x z)))))\
             (minimize x)",
            "3 3 0",
        ),
        (
            "(declare-const b Bool)(assert (and (= y 1) (ite b (= x 3) (= x (- 2)))))\
             (minimize (* x x))",
            "4 -2 1",
        ),
        (
            "(assert (and (<= 0 x 2) (<= 0 y 2)))\
             (minimize (+ (abs (- x 1)) (* (abs (- y 3)) (abs (- y 3)))))",
            "1 1 2",
        ),
        // The adversary has two separate values.
        (
            "(set-info :adversary \"x\")(assert (and (or (= x 0) (= x 2)) (<= x y 3)))(minimize y)",
            "2 2 2",
        ),
    ] {
        assert_eq!(
            found(
                &run_on("optimize --json", &format!("{XY}{script}"))
                    .exits(0)
                    .json(),
                &["x", "y"]
            ),
            expected,
            "{script}"
        );
    }
}

#[test]
fn a_supremum_may_be_unattained() {
    let script = "(set-info :adversary \"x\")\
                  (assert (and (<= 0 x 2) (or (= y x) (and (>= x 1) (= y 0)))))(minimize y)";
    let document = run_on("optimize --json", &format!("{XY}{script}"))
        .exits(0)
        .json();
    assert_eq!(
        (
            found(&document, &["x", "y"]).as_str(),
            &document["attained"]
        ),
        ("1 1 1", &json!(false))
    );
}

#[test]
fn an_explicit_solution_and_its_borders() {
    let regions = run("optimize examples/parametric.smt2 --json")
        .exits(0)
        .json()["regions"]
        .clone();
    let share = |name: &str, of: &str| json!({ "constant": "0", "coefficients": { name: of } });
    let free = json!({
        "a": share("p", "18/35"),
        "b": share("q", "7/16"),
        "c": share("p", "17/35"),
        "d": share("q", "9/16"),
    });
    assert_eq!(
        regions
            .as_array()
            .unwrap()
            .iter()
            .map(|region| region["optimiser"] == free)
            .collect::<Vec<_>>(),
        [false, false, false, true]
    );
    let at = |point: &str| {
        run(&format!(
            "optimize examples/parametric.smt2 --json --at {point}"
        ))
    };
    assert_eq!(
        found(&at("p=100,q=200").exits(0).json(), &["a", "b"]),
        "25405500/7 360/7 175/2"
    );
    assert_eq!(
        found(&at("q=800,p=0").exits(0).json(), &["b", "d"]),
        "45380000 350 450"
    );
    at("p=950,q=0").exits(0);
    assert_eq!(at("p=950,q=1e-30").exits(1).json()["status"], "infeasible");
    at("p=1").exits(2).says("`q` has no value");
    at("p=1,q=1,a=1").exits(2).says("`a` is not a parameter");

    let jump = format!(
        "{XY}(set-info :parameters \"x\")\
         (assert (or (and (<= 0 x 1) (= y 5)) (and (<= 1 x 2) (= y 3))))(minimize y)"
    );
    assert_eq!(
        ["0.999", "1"].map(|x| found(
            &run_on(&format!("optimize --json --at x={x}"), &jump).json(),
            &[]
        )),
        ["5", "3"]
    );
}

#[test]
fn the_encoded_oil_pump_has_the_papers_value() {
    let document = run_on(
        "optimize --json",
        &run("encode examples/oil-pump.toml").exits(0).out,
    )
    .exits(0)
    .json();
    assert_eq!(
        (
            found(&document, &["L", "U", "t4"]).as_str(),
            counts(&document)[0]
        ),
        ("215273/28600 51/10 15/2 157/11", 15_400)
    );
}

#[test]
fn the_service_takes_these_files_too() {
    let service = Service::start("");
    let job = service.submit("examples/min-max-min.smt2 --step 2");
    let _worker = service.worker("");
    assert_eq!(found(&service.result(&job), &["a"]), "9/4 0");
    let finer = service
        .client(&format!("refine {job} --step 0.5 --wait --json"))
        .exits(0)
        .json();
    assert_eq!(
        (found(&finer, &["a"]).as_str(), counts(&finer)),
        ("1/4 1", [9, 6, 3, 0])
    );
    assert_eq!(
        service.result(&service.submit("examples/parametric.smt2")),
        run("optimize examples/parametric.smt2 --json").json()
    );
}

#[test]
fn what_is_out_of_scope_is_named() {
    let boxed = "(assert (and (<= 0 x 1) (<= 0 y 1)))";
    let adversary = "(set-info :adversary \"x\")";
    for (script, cause) in [
        (
            format!("{boxed}(minimize (* x x y))"),
            "`(* x x y)` is cubic",
        ),
        (
            format!("{boxed}(assert (<= (* x y) 1))(minimize x)"),
            "`(* x y)` has a product of variables",
        ),
        (
            format!("(set-info :adversary \"x y\"){boxed}(minimize x)"),
            "`y` is a second adversary variable",
        ),
        (
            format!("(set-info :outer \"z\"){boxed}(minimize x)"),
            "`z` is not a declared Real",
        ),
        (
            format!("(set-info :outer \"x\")(set-info :adversary \"x\"){boxed}(minimize x)"),
            "a role twice",
        ),
        (
            format!("{adversary}(assert (and (<= 0 y 1) (<= y x)))(minimize y)"),
            "`x` is unbounded above",
        ),
        (
            format!("{adversary}(assert (and (<= 0 x 1) (<= y x)))(minimize y)"),
            "unbounded over the inner variables",
        ),
        (
            format!("{adversary}{boxed}(assert (< (+ x y) 1))(minimize x)"),
            "not closed: `x + y < 1`",
        ),
        (
            format!("{adversary}{boxed}(assert (distinct x 0.5))(minimize x)"),
            "not closed",
        ),
        (
            format!("{adversary}{boxed}(minimize (ite (> x 0) x 1))"),
            "the cost jumps up",
        ),
        (
            format!("{boxed}(minimize x)(maximize y)(check-sat)"),
            "only one objective in scope",
        ),
        (
            format!("{boxed}(minimize x :id low :lower 0)"),
            "`:lower` is not supported on an objective",
        ),
        (format!("{boxed}(minimize (^ x 3))"), "`(^ x 3)` is cubic"),
        (
            format!("{boxed}(minimize (^ x 0.5))"),
            "needs a whole number",
        ),
        (
            format!("{boxed}(assert-soft (> x 0))(minimize x)"),
            "is not a supported command",
        ),
        (
            format!("(set-info :parameter \"x\"){boxed}(minimize y)"),
            "did you mean (set-info :parameters",
        ),
        (
            format!("(set-info :Adversaries x){boxed}(minimize y)"),
            "did you mean (set-info :adversary",
        ),
        (
            format!("(set-option :outer (x)){boxed}(minimize y)"),
            "did you mean (set-info :outer",
        ),
        (boxed.into(), "nothing to optimise"),
    ] {
        run_on("optimize", &format!("{XY}{script}"))
            .exits(2)
            .says(cause);
    }
    let empty = run_on(
        "optimize --json",
        &format!("{XY}{boxed}(assert (> x 1))(minimize x)"),
    );
    assert_eq!(empty.exits(1).json()["status"], "infeasible");
    run("solve examples/min.smt2")
        .exits(2)
        .says("use `optimize`");
}
