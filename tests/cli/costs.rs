//! Tariffs, limits by time of day and the cycle's start, in every command that meets them.

use serde_json::{Value, json};

use crate::support::results::result;
use crate::support::{Run, Scratch, example, run, run_on};

const NIGHT_RATE: &str = "cell examples/night-rate.toml 300 500";
const RESERVE: &str = "cell examples/reserve.toml 20 44";

fn on(document: &Value, line: &str) -> Run {
    let (command, flags) = line.split_once(' ').unwrap_or((line, ""));
    run_on(&format!("{command} - {flags}"), &document.to_string())
}

#[test]
fn a_bad_key_is_refused_at_its_line() {
    let scratch = Scratch::new();
    for (model, right, wrong, cause) in [
        (
            "night-rate",
            "\"24:00\"",
            "\"23:30\"",
            "the tariff must cover the period",
        ),
        ("night-rate", "\"24:00\"", "25", "from 0 to the period, 24"),
        ("night-rate", "\"20:00\"", "\"15:00\"", "later than 16"),
        ("night-rate", "\"20:00\"", "\"20:60\"", "not a clock time"),
        ("night-rate", "power = 30", "power = 0", "greater than zero"),
        (
            "night-rate",
            "demand_share = 0.05",
            "demand_share = 5",
            "5% is written 0.05",
        ),
        (
            "night-rate",
            "start = \"17:00\"",
            "start = 24.5",
            "from 0 to the period",
        ),
        (
            "night-rate",
            "start = \"17:00\"",
            "start = 'cheapest'",
            "or \"best\"",
        ),
        (
            "night-rate",
            "start = \"17:00\"",
            "step = 0.01",
            "288 starts",
        ),
        ("all-costs", "start = 0.3", "start = -0.3", "never negative"),
        ("all-costs", "volume = 0.6", "volume = -1", "never negative"),
        (
            "all-costs",
            "start = 0.3",
            "prices = 'p.csv'\ncsv = 'p.csv'",
            "cannot both be given",
        ),
        (
            "all-costs",
            "start = 0.3",
            "column = 'price'",
            "there is no `cost.csv`",
        ),
        (
            "reserve",
            "min = 45",
            "min = 45, max = 44",
            "at most its `max`, 44",
        ),
        ("reserve", "min = 45", "min = 101", "at most `tank.max`"),
        ("reserve", ", min = 45 }", " }", "a `min`, a `max` or both"),
        ("reserve", "\"22:00\"", "-2", "from 0 to the period"),
        ("reserve", "low = 7.5", "low = 8.5", "at most the rate, 8"),
        (
            "reserve",
            "high = 8.8",
            "high = 7.9",
            "at least the rate, 8",
        ),
        (
            "reserve",
            "pump_rate = 0.2",
            "pump_rate = 14",
            "less than `pump.rate`",
        ),
    ] {
        let good = example(&format!("{model}.toml"));
        let line = good
            .lines()
            .position(|line| !line.starts_with('#') && line.contains(right))
            .unwrap()
            + 1;
        let path = scratch.write("bad.toml", good.replace(right, wrong));
        run(&format!("solve {path}"))
            .exits(2)
            .says(cause)
            .says(&format!("bad.toml:{line}:"));
    }
    let powerless = example("all-costs.toml").replace("power = 2", "");
    run_on("solve -", &powerless)
        .exits(2)
        .says("needs `pump.power`")
        .says("tariff = [");
    run("solve examples/oil-pump.toml --cycle-start 21")
        .exits(2)
        .says("`--cycle-start` must be from 0");
}

/// The tariff of `night-rate.toml` from a file, as `cell` sees it.
fn with_prices(keys: &str, prices: &str) -> Run {
    let scratch = Scratch::new();
    let inline = example("night-rate.toml");
    let tariff = &inline[inline.find("tariff = [").unwrap()..inline.find("[cycle]").unwrap()];
    scratch.write("p.csv", prices);
    let model = scratch.write(
        "m.toml",
        inline.replace(tariff, &format!("csv = 'p.csv'\n{keys}\n")),
    );
    run(&format!("cell {model} 300 500 --activations 1 --json"))
}

#[test]
fn prices_come_from_a_file_and_a_column_is_never_guessed() {
    let expected = run(&format!("{NIGHT_RATE} --activations 1 --json")).json();
    let rows = "00:00;0,09;1\n07:00;0,21;2\n16:00;0,38;3\n20:00;0,21;4\n23:00;0,09;5\n";
    for (keys, header) in [
        ("", "From;Price (EUR/kWh);Demand"),
        ("", "From;Price;Demand\n;EUR/kWh;"),
        ("column = 'Buy price'", "From;Buy price;Sell price"),
        ("column = 'dk1'", "From;DK1 (EUR/kWh);Price"),
    ] {
        assert_eq!(
            with_prices(keys, &format!("{header}\n{rows}")).json(),
            expected,
            "{header}"
        );
    }
    for (keys, header, cause) in [
        ("", "From;Price;Sell price", "name one in `cost.column`"),
        ("", "From;DK1;DK2", "or name it in `cost.column`"),
        (
            "column = 'DK3'",
            "From;DK1;Price",
            "\"DK3\", which is `cost.column`",
        ),
    ] {
        with_prices(keys, &format!("{header}\n{rows}"))
            .exits(2)
            .says(cause)
            .says("p.csv:");
    }
    for (prices, cause) in [
        (
            "until,price\n7,1\n23,2\n",
            "p.csv:3:1: row 3: it ends at 23",
        ),
        (
            "until,price\n25,1\n26,2\n",
            "p.csv:2:1: row 2: it ends at 25",
        ),
        (
            "hour,price\n0,1\n1,2\n2,3\n3,4\n",
            "end at 4, short of the period",
        ),
        ("hour,price\n0,1\n7,\n", "the price is missing"),
    ] {
        with_prices("", prices).exits(2).says(cause);
    }
    let negative = with_prices("", "until,price (EUR/MWh)\n24,-3\n")
        .says("must be in megawatts")
        .json();
    assert_eq!(
        negative["model"]["cost"]["tariff"],
        json!([{ "until": "24", "price": "-3" }])
    );
}

#[test]
fn a_clock_time_in_a_model_of_minutes_draws_a_warning() {
    let model = example("oil-pump.toml").replace("until = 20", "until = 1440");
    run_on("encode - --cycle-start 06:30", &model)
        .exits(0)
        .says("does not look like hours");
}

#[test]
fn words_follow_the_cost_and_times_are_on_the_clock_too() {
    let text = run(NIGHT_RATE)
        .exits(0)
        .prints("the worst bill over a cycle")
        .prints("17:00 on the clock")
        .out;
    assert!(!text.contains("mean"), "{text}");

    let document = result(NIGHT_RATE);
    assert_eq!(document["cycle_start"]["exact"], "17");
    let schedule = on(&document, "schedule 300 --json").json();
    let [since_reading, on_clock] =
        ["switches", "clock"].map(|key| schedule[key][1]["approx"].as_f64().unwrap());
    assert!(
        ((since_reading + 17.0) % 24.0 - on_clock).abs() < 1e-9,
        "{schedule}"
    );
    on(&document, "schedule 300")
        .exits(0)
        .prints("The bill is then")
        .prints("of 300 at 17:00");
    on(&document, "export --to c")
        .exits(0)
        .prints("the worst bill")
        .prints("starts at 17 on the model's clock");
    let figures = on(&document, "simulate --start 300 --cycles 1 --json")
        .exits(0)
        .json();
    assert_eq!(figures["bill"], schedule["cost"]);

    let page = on(&document, "report")
        .exits(0)
        .prints("<h3>Tariff</h3>")
        .prints("<h3>Bill</h3>")
        .out;
    assert!(!page.to_lowercase().contains("mean volume"));
}

#[test]
fn limits_are_verified_simulated_exported_and_drawn() {
    let mut document = result(RESERVE);
    on(&document, "simulate --noise worst").exits(0);
    on(&document, "export --to python")
        .exits(0)
        .prints("at most 60 from 22 until 1")
        .prints("8 [7.5, 8.8] until 10");
    on(&document, "report")
        .exits(0)
        .prints("Ruled out")
        .prints("at least 45 from 6 until 8.5");

    document["model"]["tank"]["limits"][0]["min"] = json!("45.001");
    on(&document, "verify")
        .exits(1)
        .prints("below the tank's limit of 45.001");
    on(&document, "simulate --noise worst").exits(1);
}

#[test]
fn a_result_cannot_disagree_with_itself_about_its_start() {
    let mut document = result(NIGHT_RATE);
    document["cycle_start"]["exact"] = json!("0");
    on(&document, "verify")
        .exits(2)
        .says("`cycle_start` is not");
}

#[test]
fn an_encoded_model_has_the_same_optimum() {
    let model = "examples/all-costs.toml --activations 1 --step 2 --cycle-start 1";
    let script = run(&format!("encode {model}")).exits(0).out;
    let solved = run(&format!("solve {model} --json")).exits(0).json();
    assert_eq!(
        run_on("optimize - --json", &script).exits(0).json()["value"],
        solved["value"]
    );
    run("encode examples/all-costs.toml --cycle-start best")
        .exits(2)
        .says("give a time with --cycle-start");
}

#[test]
fn a_rest_at_a_busy_time_or_a_clash_of_limits_is_named() {
    let busy = "tank = { min = 0, max = 30 }
        pump = { rate = 20, activations = 2, min_on = 1, min_off = 2 }
        demand.segments = [{ until = 6, rate = 19 }, { until = 18, rate = 2 }, \
            { until = 24, rate = 19 }]";
    run_on("solve -", busy)
        .exits(1)
        .prints("opens with a rest of 2")
        .prints("--cycle-start best");
    assert_eq!(
        run_on("solve - --cycle-start 12:00 --json", busy)
            .exits(0)
            .json()["value"]["approx"],
        6.85
    );

    let clashing = example("reserve.toml").replace(
        "\"22:00\", until = \"01:00\", max = 60",
        "5, until = 5, max = 20",
    );
    run_on("cell - 20 44", &clashing)
        .exits(1)
        .prints("`tank.limits` cannot all be kept");
}

#[test]
fn under_the_bound_the_last_switch_cannot_slip_into_the_next_cycle() {
    let model = "tank = { min = 0, max = 4 }
        pump = { rate = 2, activations = 1, min_on = 0.5, min_off = 0.5 }
        uncertainty = { time = 0.05, volume = 0.1, demand_rate = 0.05 }
        grid.step = 0.1
        demand.segments = [
            { until = 2, rate = 1 }, { until = 6, rate = 0 }, { until = 8, rate = 0.2 }, \
            { until = 9, rate = 0.5 }]";
    let document = run_on("solve - --json", model).exits(0).json();
    let high = document["interval"]["high"]["exact"].as_str().unwrap();
    assert_eq!(
        on(&document, &format!("schedule {high} --json")).json()["switches"][1]["approx"],
        8.95
    );
    run("verify tests/data/format-1/late-last-switch.json").exits(0);
}
