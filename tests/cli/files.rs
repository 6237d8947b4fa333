//! Files and logs as they are saved, through `demand`, `solve`, `submit` and `init --from`.

use serde_json::{Value, json};

use crate::support::service::Service;
use crate::support::{Run, Scratch, in_project, optimum, run};

const PLANT: &str = "tank = { min = 0, max = 200 }
pump = { rate = 20, power = 1, activations = 2, min_on = 1, min_off = 1 }
grid.step = 10
";
const UNITS: &str = "units = { volume = 'm3', time = 'h' }";

fn case(name: &str) -> String {
    in_project(&format!("tests/data/demand/{name}.csv"))
        .display()
        .to_string()
}

fn workbook(name: &str) -> String {
    in_project("shared/logs/tests/data")
        .join(name)
        .display()
        .to_string()
}

/// Runs a command on the plant with some more keys.
fn on_model(command: &str, keys: &str) -> Run {
    let scratch = Scratch::new();
    run(&format!(
        "{command} {}",
        scratch.write("model.toml", format!("{PLANT}{keys}"))
    ))
}

fn demand_of(name: &str, keys: &str) -> Run {
    on_model(
        "demand --json",
        &format!("demand.csv = '{}'\n{keys}", case(name)),
    )
}

fn period_and_total(document: &Value) -> [&Value; 2] {
    [&document["period"]["exact"], &document["total"]["exact"]]
}

#[test]
fn ordinary_files_give_their_true_total() {
    for (name, keys, column, total) in [
        ("price-column", "", "Zone 3 (m3/h)", "168"),
        (
            "pump-column",
            "demand.column = 'To town'",
            "To town (m3/h)",
            "168",
        ),
        (
            "gallons-a-minute",
            "units = { volume = 'gal', time = 'h' }",
            "Flow (gpm)",
            "144000",
        ),
        ("volumes", "", "Consumption (m3)", "42"),
        ("totaliser", "", "Flow totaliser (m3)", "168"),
        ("date-and-flow", "", "flow", "168"),
        ("iso-zone", "", "Flow", "168"),
        ("starts-at-seven", "", "Flow", "168"),
        ("units-and-total", "", "Demand", "168"),
    ] {
        let document = demand_of(name, keys).exits(0).json();
        assert_eq!(period_and_total(&document), ["24", total], "{name}");
        assert_eq!(document["column"], column);
        // Only in gallons is the day too much for this plant.
        let warnings = document["warnings"].as_array().unwrap();
        assert_eq!(warnings.len(), usize::from(name == "gallons-a-minute"));
    }
}

#[test]
fn a_day_that_starts_at_seven_keeps_its_place_on_the_clock() {
    let document = demand_of("starts-at-seven", "").json();
    let step = |row: &Value| json!([row["until"]["exact"], row["rate"]["exact"]]);
    let steps: Value = document["segments"]
        .as_array()
        .unwrap()
        .iter()
        .map(step)
        .collect();
    assert_eq!(
        steps,
        json!([["7", "7"], ["15", "5"], ["23", "9"], ["24", "7"]])
    );
}

#[test]
fn what_is_doubtful_is_asked_about_or_draws_a_warning() {
    demand_of("pump-column", "")
        .exits(2)
        .says(r#""Pump flow (m3/h)" and "To town (m3/h)""#)
        .says("`demand.column`");
    demand_of("gallons-a-minute", "")
        .exits(0)
        .says("times in hours but its rate over minutes");
    demand_of("two-days", "").exits(2).says("`demand.log`");
    let short = demand_of("short-day", "")
        .exits(0)
        .says("lasts 18, but clock times usually span a day");
    assert_eq!(period_and_total(&short.json()), ["18", "126"]);

    let scratch = Scratch::new();
    let counts = std::fs::read_to_string(case("totaliser"))
        .unwrap()
        .replace("24:00,81368\n", "");
    on_model(
        "demand",
        &format!("demand.csv = '{}'", scratch.write("d.csv", counts)),
    )
    .exits(2)
    .says("`demand.holds`");
}

#[test]
fn two_days_are_a_log_of_two_cycles() {
    let document = on_model(
        "demand --json",
        &format!("demand = {{ log = '{}', period = 24 }}", case("two-days")),
    )
    .json();
    assert_eq!(period_and_total(&document), ["24", "168"]);
    assert_eq!(
        [&document["cycles"], &document["skipped"], &document["kept"]],
        [2, 0, 2]
    );
}

#[test]
fn solve_says_what_it_took_from_workbooks() {
    let keys = format!(
        "{UNITS}\ndemand.log = '{}'\ncost.csv = '{}'",
        workbook("log.xlsx"),
        workbook("prices.ods")
    );
    let summary = "column \"Flow (m3/h)\"; period 24 h; total 104.55 m3 a cycle; \
                   2 complete cycle(s), 2 kept, 1 skipped";
    let document = on_model("solve --json", &keys)
        .exits(0)
        .says(summary)
        .json();
    let tariff = json!([{ "until": "6.5", "price": "-0.02" }, { "until": "24", "price": "0.215" }]);
    assert_eq!(document["model"]["cost"]["tariff"], tariff);
}

#[test]
fn a_pump_that_cannot_keep_up_names_the_logged_hours() {
    let scratch = Scratch::new();
    let log = std::fs::read_to_string(case("two-days"))
        .unwrap()
        .replace("12:00,8", "12:00,80");
    let keys = format!(
        "guard.factor = 1\ndemand.log = '{}'",
        scratch.write("log.csv", log)
    );
    on_model("solve", &keys)
        .exits(1)
        .prints("by 552 a cycle")
        .prints("80 from 12 until 24 (logged 2024-03-05 12:00)");
}

#[test]
fn submit_sends_the_band_of_a_log_too_large_to_send() {
    const PADDING: usize = 20_000;
    let scratch = Scratch::new();
    let note = "x".repeat(PADDING);
    let row = |index: u32| format!("{},{},{note}\n", 12 * index, 5 + index % 2 * 4);
    let rows: String = (0..1000).map(row).collect();
    scratch.write("log.csv", format!("Time,Flow,Note\n{rows}"));
    let model = scratch.write(
        "model.toml",
        format!("{PLANT}demand = {{ log = 'log.csv', period = 24 }}"),
    );
    let local = run(&format!("solve {model} --json"))
        .exits(0)
        .says("500 complete")
        .json();

    let service = Service::start("");
    let job = service.submit(&model);
    drop(scratch);
    let _worker = service.worker("");
    let remote = service
        .client(&format!("refine {job} --step 10 --wait --json"))
        .exits(0)
        .json();
    assert_eq!(optimum(&remote), optimum(&local));
    assert_eq!(remote["model"]["demand"], local["model"]["demand"]);
}

#[test]
fn init_fits_a_model_that_solves() {
    for (file, flags, total) in [
        (case("two-days"), "", "168"),
        (case("gallons-a-minute"), "", "144000"),
        (case("totaliser"), "", "168"),
        (case("pump-column"), "--column 3", "168"),
        (workbook("two-meters.xlsx"), "--sheet South", "36"),
    ] {
        let scratch = Scratch::new();
        let model = scratch.path("model.toml");
        run(&format!("init {model} --from {file} {flags}")).exits(0);
        let document = run(&format!("demand {model} --json")).exits(0).json();
        assert_eq!(period_and_total(&document), ["24", total], "{file}");
        run(&format!("solve {model} --tolerance 5%")).exits(0);
    }
    run(&format!("init --from {}", case("pump-column")))
        .exits(2)
        .says("`--column`");
}
