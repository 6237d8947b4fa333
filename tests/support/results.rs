//! Saved results, honest and tampered with.

use pumpsynth_qe::{Rational, parse_fraction};
use serde_json::{Value, json};

use super::{Scratch, example, run};

/// A name that would end a comment, a string, a script or a cell in some output.
pub(crate) const HOSTILE: &str = "</script>*/ *) \"\"\" =1+1\n<img src=x onerror=alert(1)>??/\\";

/// A command for every example that has a controller, under each margin, with an irrational cell,
/// and with tariffs and limits by time of day.
pub(crate) const EXAMPLES: [&str; 13] = [
    "solve examples/oil-pump.toml",
    "solve examples/oil-pump-3.toml",
    "solve examples/interior.toml",
    "solve examples/crossing.toml",
    "solve examples/water-tower.toml",
    "solve examples/hourly.toml",
    "solve examples/oil-pump.toml --margin bound",
    "solve examples/oil-pump-3.toml --margin worst-case",
    "cell examples/interior.toml 5 9",
    "cell examples/crossing.toml 4 9.5",
    "cell examples/night-rate.toml 300 500",
    "cell examples/reserve.toml 20 44",
    "cell examples/all-costs.toml 4 12",
];

/// The document that `solve` or `cell` gives.
pub(crate) fn result(line: &str) -> Value {
    let search = if line.starts_with("solve") {
        "--search pruned"
    } else {
        ""
    };
    run(&format!("{line} {search} --json")).exits(0).json()
}

/// Writes the oil pump under the hostile name, and returns its path.
pub(crate) fn hostile_model(scratch: &Scratch) -> String {
    scratch.write(
        "hostile.toml",
        example("oil-pump.toml").replace("\"oil-pump\"", &json!(HOSTILE).to_string()),
    )
}

pub(crate) fn fraction(text: &Value) -> Rational {
    parse_fraction(text.as_str().unwrap()).unwrap()
}

/// Documents with one thing changed, each with the requirement that it breaks first.
pub(crate) fn tampered() -> Vec<(&'static str, Value)> {
    let honest = result("solve examples/oil-pump-3.toml");
    let with = |pointer: &str, value: Value| {
        let mut document = honest.clone();
        *document.pointer_mut(pointer).unwrap() = value;
        document
    };
    let moved = |pointer: &str, by: &str| {
        with(
            pointer,
            json!((fraction(honest.pointer(pointer).unwrap()) + fraction(&json!(by))).to_string()),
        )
    };
    let switches = honest["controller"][0]["switches"].as_array().unwrap();
    vec![
        (
            "timing",
            moved("/controller/0/switches/0/constant", "0.001"),
        ),
        ("tank", moved("/controller/0/switches/4/constant", "0.001")),
        ("cost", moved("/controller/0/switches/5/constant", "0.001")),
        (
            "timing",
            with("/controller/0/switches", json!(switches[..5])),
        ),
        ("timing", with("/model/pump/activations", json!(2))),
        ("cover", moved("/controller/1/from/exact", "0.001")),
        ("cover", with("/controller/1/from_closed", json!(false))),
        ("cover", with("/controller/0/to_closed", json!(true))),
        ("cover", moved("/interval/high/exact", "0.1")),
        ("cover", with("/controller", json!([]))),
        ("value", moved("/value/exact", "-1e-9")),
        ("value", moved("/value/exact", "1e-9")),
        ("value", with("/attained", json!(true))),
        ("cost", moved("/controller/3/cost/0", "-0.001")),
        ("tank", moved("/model/tank/min", "0.001")),
        ("tank", with("/model/tank/max", json!("10"))),
        ("return", moved("/model/demand/segments/8/rate", "0.01")),
    ]
}
