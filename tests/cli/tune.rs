//! Tariffs by the calendar, a market's prices, and a new table each day.

use serde_json::Value;

use crate::support::{Run, Scratch, approx, run, run_on};

const PRICES: &str = "examples/prices/day-ahead.csv";
const LOG: &str = "examples/demand/district.csv";

/// A tank that lasts three days, with its tariff left open.
const WORKS: &str = "
    units = { volume = 'm3', time = 'h', power = 'kW' }
    control.policy = 'levels'
    tank = { min = 0, max = 400 }
    pump = { rate = 40, power = 10, min_on = 0.5, min_off = 0.5 }
    uncertainty = { volume = 1, time = 0.02, clock = 1 }
    demand.segments = [{ until = 24, rate = 5 }]
    guard.factor = 1.2
    cost.start = 0.01
";

fn solved(cost: &str) -> String {
    run_on("solve - --json", &format!("{WORKS}{cost}"))
        .exits(0)
        .out
}

/// The start level of a table at a time on its clock.
fn start_at(table: &Value, time: f64) -> f64 {
    let mut rows = table["levels"].as_array().unwrap().iter();
    approx(&rows.find(|row| approx(&row["until"]) > time).unwrap()["start"][0])
}

/// Prices for a MWh in quarter hours of UTC, from midnight on a date for so many days.
fn market(first: &str, days: i64, price: impl Fn(&str) -> Option<i32>) -> String {
    let midnight: jiff::Timestamp = format!("{first}T00:00Z").parse().unwrap();
    let mut text = String::from("Start (UTC),Price (EUR/MWh)\n");
    for quarter in 0..96 * days {
        let time = (midnight + jiff::SignedDuration::from_mins(15 * quarter)).to_string();
        text.extend(price(&time).map(|price| format!("{time},{price}\n")));
    }
    text
}

fn cheap_nights(time: &str) -> Option<i32> {
    Some(if time[11..13] < *"03" { 10 } else { 100 })
}

/// A result that follows a flat market, and a way to tune it on other prices.
fn on_market() -> impl Fn(&str, &str) -> Run {
    let scratch = Scratch::new();
    let flat = scratch.write("flat.csv", market("2022-01-01", 9, |_| Some(100)));
    let result = solved(&format!(
        "cost.prices = '{flat}'\ncost.zone = 'Europe/Berlin'"
    ));
    move |prices, at| {
        let prices = scratch.write("new.csv", prices);
        run_on(
            &format!("tune - --prices {prices} --at {at} --json"),
            &result,
        )
    }
}

#[test]
fn a_weekend_rate_gives_a_weekly_table_that_fills_the_tank_on_sunday() {
    let result = solved(
        "cost.tariff = [{ days = 'Mon-Fri', until = 24, price = 0.3 }, { days = 'Sat-Sun', until = 24, price = 0.1 }]",
    );
    let table: Value = serde_json::from_str(&result).unwrap();
    assert!(start_at(&table, 167.9) > 300.0 && start_at(&table, 119.0) < 20.0);
    // At most 400 of the 600 drawn on weekdays is stored, at 0.25 kWh for each.
    let least = (200.0 * 0.3 + 640.0 * 0.1) * 0.25 / 7.0;
    assert!(
        (least..1.05 * least).contains(&approx(&table["value"])),
        "{}",
        table["value"]
    );
    let figures = run_on("simulate - --cycles 700 --json", &result)
        .exits(0)
        .json();
    assert!((approx(&figures["cost"]) / approx(&table["value"]) - 1.0).abs() < 0.02);
    run_on("export - --to st", &result).prints("covers a WEEK");
    run_on("export - --to csv", &result).prints(",168,");
    run_on("report -", &result).exits(0).prints("Sun 24:00");
}

#[test]
fn a_seasonal_table_follows_its_month_and_lasts_its_season() {
    let result = solved(
        "cost.tariff = [
            { months = 'Jun-Sep', until = 12, price = 0.1 }, { months = 'Jun-Sep', until = 24, price = 0.3 },
            { months = 'Oct-May', until = 12, price = 0.3 }, { months = 'Oct-May', until = 24, price = 0.1 },
        ]",
    );
    let [summer, winter] = ["06-10", "12-24"].map(|day| {
        run_on(&format!("tune - --at 2023-{day}T06:00 --json"), &result)
            .exits(0)
            .json()
    });
    assert_eq!(
        [&summer["expires"], &winter["expires"]],
        ["2023-10-01 02:00", "2024-06-01 02:00"]
    );
    assert!(start_at(&summer, 11.8) > start_at(&summer, 23.8) + 30.0);
    assert!(start_at(&winter, 23.8) > start_at(&winter, 11.8) + 30.0);
}

#[test]
fn a_negative_quarter_hour_is_found_on_days_of_23_24_and_25_hours() {
    let tune = on_market();
    // 10:15 in UTC is 12:15 in summer, and 11:15 in winter.
    for (first, at, cheap, on_clock) in [
        ("2022-03-15", "2022-03-26T14:00", "2022-03-27T10:15", 12.25),
        ("2022-03-15", "2022-03-24T14:00", "2022-03-25T10:15", 11.25),
        ("2022-10-18", "2022-10-29T14:00", "2022-10-30T10:15", 11.25),
    ] {
        let prices = market(first, 16, |time| match time.starts_with(cheap) {
            true => Some(-900),
            false => cheap_nights(time),
        });
        let tuned = tune(&prices, at).exits(0);
        let table = tuned.json();
        assert!(start_at(&table, on_clock + 0.12) > 300.0, "{at}: {table}");
        assert!(
            start_at(&table, on_clock - 1.0) < 100.0 && start_at(&table, on_clock + 1.0) < 100.0
        );
        assert_eq!((tuned.err.as_str(), &table["lifetime"]), ("", &26.0.into()));
    }
}

#[test]
fn prices_that_are_not_out_are_assumed_aloud_and_stale_ones_or_a_hole_are_refused() {
    let tune = on_market();
    let prices = market("2022-02-01", 10, cheap_nights);
    let guessed = tune(&prices, "2022-02-10T14:00").exits(0);
    let table = guessed
        .says("from 2022-02-11 01:00 on are not out yet")
        .json();
    assert!(start_at(&table, 3.5) > start_at(&table, 12.0) + 30.0);
    tune(&prices, "2022-02-25T14:00")
        .exits(2)
        .says("fetch new ones");
    tune(&prices, "2022-02-05T14:00+01:00")
        .exits(2)
        .says("with no offset");
    let holed = market("2022-02-01", 10, |time| {
        cheap_nights(time).filter(|_| !time.starts_with("2022-02-06T08"))
    });
    tune(&holed, "2022-02-05T14:00")
        .exits(2)
        .says("on 2022-02-06 from 09:00 until 10:00");
    tune(&holed, "2022-02-07T14:00").exits(0);
}

#[test]
fn no_demand_after_its_time_changes_a_table_and_a_job_is_quiet() {
    let scratch = Scratch::new();
    let result = run("solve examples/day-ahead.toml --json").exits(0).out;
    let log = std::fs::read_to_string(crate::support::in_project(LOG)).unwrap();
    let doubled_from = |time: &str| {
        let changed = |line: &str| match line.split_once(',') {
            Some((stamp, _)) if stamp >= time && stamp.starts_with("20") => {
                format!("{stamp},130\n")
            }
            _ => format!("{line}\n"),
        };
        let log = scratch.write("log.csv", String::from_iter(log.lines().map(changed)));
        let out = scratch.path("table.json");
        let line =
            format!("tune - --prices {PRICES} --log {log} --at 2022-03-01T14:00 --out {out}");
        let job = run_on(&line, &result).exits(0);
        assert_eq!([job.out, job.err], ["", ""]);
        scratch.read("table.json")
    };
    let [never, later, earlier] = ["2030", "2022-03-01 14:00", "2022-02-20"].map(doubled_from);
    assert!(never == later && never != earlier);

    // The result's own days count only as far as they came before.
    let at = |time: &str| run_on(&format!("tune - --at {time} --json"), &result);
    assert_eq!(
        at("2021-06-01T14:00").says("mean prices").json()["latest_demand"],
        "2021-05-31"
    );
    at("2020-06-01T14:00")
        .exits(2)
        .says("no whole day of demand");
    let plan = run("solve examples/night-rate.toml --json").out;
    run_on("tune -", &plan)
        .exits(2)
        .says("this result is a plan");
}

#[test]
fn a_new_table_each_day_beats_the_fixed_one_and_knows_no_later_price() {
    let scratch = Scratch::new();
    let result = run("solve examples/day-ahead.toml --json").exits(0).out;
    let replay = |prices: &str, until: &str| {
        let dates = format!("--from 2022-03-01 --until {until}");
        run_on(
            &format!("simulate - --replay {LOG} {dates} --prices {prices} --json"),
            &result,
        )
    };
    let month = replay(PRICES, "2022-03-31").exits(0).json();
    let [floor, bill, cost] = ["floor", "bill", "cost"].map(|key| approx(&month[key]));
    let [fixed, switch] = ["fixed", "baseline"].map(|key| month[key]["cost"].as_f64().unwrap());
    assert!(
        floor < bill && bill < 1.05 * floor && cost < 0.98 * fixed && fixed < switch,
        "{month}"
    );
    replay(PRICES, "2022-04-05")
        .exits(2)
        .says("there is no price on 2022-04-01");

    // The last table of a replay until the 8th is made on the 7th, and knows the 8th but not the 9th.
    let prices = std::fs::read_to_string(crate::support::in_project(PRICES)).unwrap();
    let free_from = |time: &str| {
        let changed = |line: &str| match line.split_once(',') {
            Some((stamp, _)) if stamp >= time && stamp.starts_with("20") => format!("{stamp},1\n"),
            _ => format!("{line}\n"),
        };
        let path = scratch.write("prices.csv", String::from_iter(prices.lines().map(changed)));
        replay(&path, "2022-03-08").json()["end"].clone()
    };
    let [never, unseen, seen] = ["2030", "2022-03-08T23", "2022-03-07T23"].map(free_from);
    assert!(never == unseen && never != seen);
}

#[test]
fn the_words_for_a_plant_begin_as_its_exported_code_expects() {
    // Code that runs in PLCs holds these numbers, so they may never change.
    let result = solved("name = 'works'\ncost.tariff = [{ until = 24, price = 1 }]");
    let table = run_on("tune - --at 2022-03-01T14:00 --json", &result).json();
    let words = table["words"].as_array().unwrap();
    assert_eq!(words[..7], [1, 6171, 19848, 8095, 840, 0, 156]);
    run_on("export - --to python", &result).prints("PLANT_1 = 6171 ");
}
