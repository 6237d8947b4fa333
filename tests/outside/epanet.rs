//! The exported Python in charge of Net1's pump, in the real EPANET engine. The loop is in
//! `epanet.py`.

use serde_json::{Value, json};

use crate::support::results::result;
use crate::support::{Scratch, run_on};
use crate::tools::python;

const LOOP: &str = include_str!("epanet.py");

/// Thirty days with a call every 0.02 h. Each day's demand is Net1's own times the next of some
/// factors.
fn month(factors: &[&str]) -> Value {
    let scratch = Scratch::new();
    let document = result("solve examples/water-tower-guarded.toml");
    let code = scratch.write(
        "pump.py",
        run_on("export - --to python", &document.to_string())
            .exits(0)
            .out,
    );
    let printed = python(
        LOOP,
        &[&[&code, &scratch.path(""), "30", "72"], factors].concat(),
    );
    print!("{printed}");
    let month: Value = serde_json::from_str(&printed).unwrap();
    let is_within = |key: &str, least: f64, most: f64| {
        month[key]
            .as_array()
            .unwrap()
            .iter()
            .all(|value| (least..=most).contains(&value.as_f64().unwrap()))
    };
    // The engine shuts a tank at its levels, so these are a little inside them, and it must never
    // have cut a step short.
    assert!(
        is_within("volumes", 5673.0, 8507.0) && month["calls"] == 36_000,
        "{month}"
    );
    assert!(
        is_within("flows", 375.0, 465.0),
        "the example's pump is not the engine's: {month}"
    );
    assert!(
        month["faults"] == 0 && month["warnings"] == json!([]),
        "{month}"
    );
    month
}

#[test]
#[ignore = "needs Python and wntr"]
fn the_plan_alone_keeps_net1_for_thirty_days() {
    let month = month(&["1"]);
    // The engine starts at midnight, which is in mid-cycle.
    assert!(
        month["guarded_days"]
            .as_array()
            .unwrap()
            .iter()
            .all(|day| day == 0),
        "{month}"
    );
}

#[test]
#[ignore = "needs Python and wntr"]
fn the_guard_keeps_net1_through_heavy_days_and_idle_ones() {
    let month = month(&["1.2", "1.2", "1.2", "0.01", "0.01", "1.2", "0.5", "1"]);
    assert!(
        month["guarded_days"].as_array().unwrap().len() > 5,
        "{month}"
    );
}
