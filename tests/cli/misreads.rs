//! Logs that could be misread in silence, from the command line.

use crate::support::{Run, Scratch, in_project, run, run_on};

const PLANT: &str = "
    units = { volume = 'm3', time = 'h' }
    tank = { min = 50, max = 600 }
    pump = { rate = 120, activations = 2, min_on = 0.5, min_off = 0.25 }
";

fn demand(name: &str, keys: &str) -> Run {
    let path = in_project(&format!("tests/data/logs/{name}.csv"));
    let model = format!("{PLANT}[demand]\nlog = '{}'\n{keys}", path.display());
    run_on("demand - --json", &model)
}

#[test]
fn each_log_gives_its_true_day() {
    for (name, keys, expected) in [
        ("imperial-gallons", "", 65.46),
        ("thousands-of-gallons", "", 908.5),
        ("unknown-unit", "", 3.0),
        ("bad-quality-code", "", 2400.0),
        ("count-too-high", "", 240.0),
        ("daily-counter", "holds = 'total'", 220.0),
        ("changes-only", "", 192.0),
    ] {
        let read = demand(name, keys).exits(0).json();
        for key in ["total", "most"] {
            let found = read[key]["approx"].as_f64().unwrap();
            assert!((found / expected - 1.0).abs() < 0.005, "{name}: {found}");
        }
    }
}

#[test]
fn gmt_is_moved_to_summer_time() {
    let read = demand("gmt-stamps", "zone = 'Europe/London'")
        .exits(0)
        .json();
    let ends = read["segments"].as_array().unwrap().iter();
    let ends = Vec::from_iter(ends.map(|segment| &segment["until"]["exact"]));
    assert_eq!(ends, ["7", "8", "24"]);
    demand("gmt-stamps", "").exits(0).says("times are in UTC");
}

#[test]
fn a_level_a_stored_volume_and_a_pump_s_flow_are_asked_about() {
    for name in ["stored-volume", "level-by-tag", "level-and-pump-flow"] {
        demand(name, "").exits(2).says("`demand.level`");
    }
}

#[test]
fn a_draw_that_is_absurd_beside_the_plant_draws_a_warning() {
    let scaled = |scale: &str| demand("bad-quality-code", &format!("scale = {scale}")).exits(0);
    scaled("1000").says("more than the 2880 that can be pumped");
    scaled("0.001").says("next to nothing beside the 2880");
    assert!(!scaled("1").err.contains("check its column"));
}

#[cfg(unix)]
#[test]
fn init_opens_a_name_with_a_backslash() {
    let scratch = Scratch::new();
    let log = std::fs::read(in_project("tests/data/logs/imperial-gallons.csv")).unwrap();
    let log = scratch.write(r"exports\july.csv", log);
    let model = scratch.path("model.toml");
    run(&format!("init {model} --from {log}")).exits(0);
    run(&format!("demand {model}")).exits(0).prints("72 row(s)");
}

/// Nothing is ever written to the pipe, so only the timeout can end the read.
#[cfg(unix)]
#[test]
fn the_timeout_holds_while_a_log_is_read() {
    let scratch = Scratch::new();
    let pipe = scratch.path("log.csv");
    crate::support::finish(std::process::Command::new("mkfifo").arg(&pipe)).exits(0);
    run_on(
        "solve - --timeout 0.1",
        &format!("{PLANT}demand.log = '{pipe}'"),
    )
    .exits(3)
    .says("--timeout ran out");
}

#[test]
fn a_rival_meter_that_is_empty_at_first_draws_a_warning() {
    let scratch = Scratch::new();
    let read = |headings: &str| {
        let row = |hour: u32| format!("{hour},5,{}\n", if hour < 4000 { "" } else { "7" });
        let rows = String::from_iter((0..4800).map(row));
        let path = scratch.write("log.csv", format!("Hour,{headings}\n{rows}"));
        run_on(
            "demand -",
            &format!("{PLANT}[demand]\nlog = '{path}'\nperiod = 24"),
        )
        .exits(0)
    };
    read("North,South").says(r#""North" was read, and not "South""#);
    assert!(!read("Demand,Remarks").err.contains("empty at first"));
}
