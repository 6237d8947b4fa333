//! Files of prices, from the command line.

use serde_json::{Value, json};

use crate::support::{Run, in_project, run, run_on};

const PLANT: &str = "
    units = { volume = 'm3', time = 'h' }
    tank = { min = 50, max = 600 }
    pump = { rate = 100, power = 20, activations = 2, min_on = 0.5, min_off = 0.25 }
    grid.step = 50
    demand.segments = [{ until = 24, rate = 25 }]
";
/// The prices that every file holds for its day.
const PRICES: [u32; 24] = [
    61, 55, 52, 50, 53, 66, 95, 130, 142, 120, 98, 80, 70, 64, 68, 85, 112, 160, 190, 171, 133,
    104, 88, 72,
];

/// Runs a command on the plant with a file of `tests/data/prices`, and more keys of `[cost]`.
fn with_file(line: &str, plant: &str, name: &str, keys: &str) -> Run {
    let path = in_project(&format!("tests/data/prices/{name}.csv"));
    run_on(
        line,
        &format!("{plant}[cost]\ncsv = '{}'\n{keys}", path.display()),
    )
}

fn cell(name: &str, keys: &str) -> Run {
    with_file("cell - 200 300 --json", PLANT, name, keys)
}

fn hourly(fee: impl Fn(u32) -> u32) -> Value {
    let step = |(hour, price): (u32, u32)| json!({ "until": (hour + 1).to_string(), "price": (price + fee(hour)).to_string() });
    (0..).zip(PRICES).map(step).collect()
}

#[test]
fn every_form_gives_the_same_day() {
    for (name, keys) in [
        ("hour-ranges", ""),
        ("hour-ranges-nbsp", "from = 2023-06-15\nuntil = 2023-06-16"),
        ("hour-25-elsewhere", "stamps = 'end'\nuntil = 2023-10-28"),
        ("hour-column-unseen", "until = 2023-06-15"),
        ("day-of-25-hours", ""),
        ("two-areas", "tag = 'A'"),
        ("utc-prices", "zone = 'Europe/Oslo'"),
        (
            "zone-ignored",
            "zone = 'Europe/London'\nfrom = 2023-07-12\nuntil = 2023-07-13",
        ),
    ] {
        let read = cell(name, keys);
        assert_eq!(
            read.json()["model"]["cost"]["tariff"],
            hourly(|_| 0),
            "{name}"
        );
    }
}

#[test]
fn a_fee_is_added() {
    let fee = "tariff = [{ until = 6, price = 10 }, { until = 24, price = 40 }]";
    let solved = with_file("solve - --json", PLANT, "spot-plus-fee", fee).exits(0);
    assert_eq!(solved.json()["value"]["exact"], "8245");
    let expected = hourly(|hour| if hour < 6 { 10 } else { 40 });
    assert_eq!(solved.json()["model"]["cost"]["tariff"], expected);
}

#[test]
fn what_is_doubtful_is_never_passed_over() {
    cell("utc-prices", "")
        .says("times are in UTC")
        .says("`cost.zone`");
    cell("two-areas", "").exits(2).says("`cost.tag`");
    cell("price-hole", "")
        .exits(2)
        .says("price-hole.csv:")
        .says("no price from 2023-06-06 01:00 until 2023-06-06 06:00");
    let kilowatts = PLANT.replace("time = 'h'", "time = 'h', power = 'kW'");
    with_file("demand -", &kilowatts, "hour-ranges", "")
        .exits(2)
        .says("`cost.unit`");
    with_file("demand -", &kilowatts, "hour-ranges", "unit = 'EUR/MWh'")
        .exits(0)
        .prints("from 0.05 to 0.19");
}

#[test]
fn a_file_with_days_is_a_calendar() {
    let guarded = format!("{PLANT}guard.factor = 1.2\n");
    let solved = with_file("solve - --json", &guarded, "weekend-tariff", "").exits(0);
    let rows = &solved.json()["model"]["cost"]["tariff"];
    assert_eq!(
        rows[2],
        json!({ "until": "20", "price": "0.38", "days": "Mon-Fri" })
    );
    assert_eq!(
        rows[5],
        json!({ "until": "24", "price": "0.09", "days": "Sat-Sun" })
    );
}

#[test]
fn a_result_keeps_the_means_of_dated_prices_and_how_they_were_read() {
    let solved = run("solve examples/day-ahead.toml --json").exits(0).json();
    let cost = &solved["model"]["cost"];
    assert_eq!(cost["source"], json!({ "zone": "Europe/Berlin" }));
    assert_eq!(
        cost["means"].as_array().unwrap().last().unwrap()["until"],
        "168"
    );
    run("demand examples/day-ahead.toml").prints("converted by a factor of 0.001");
}
