//! Several pumps, wet wells and levels in metres, from the command line.

use serde_json::{Value, json};

use crate::support::{Scratch, approx, in_project, run, run_on};

/// Two pumps of which the second is dear to run, and a demand that one alone can meet.
const PAIR: &str = "
    units = { volume = 'm3', time = 'h' }
    tank = { min = 10, max = 200, area = 50 }
    pump = { count = 3, standby = 1, rate = 10, power = 5, min_on = 0.5, min_off = 0.5 }
    uncertainty = { volume = 1, time = 0.02, clock = 0 }
    demand.segments = [{ until = 24, rate = 7 }]
    guard.factor = 1.2
    cost = { start = 0.1, tariff = [{ until = 7, price = 0.1 }, { until = 24, price = 0.3 }] }
";

fn simulated(result: &str) -> Value {
    let line = "simulate - --noise none --cycles 200 --json";
    run_on(line, result).exits(0).json()
}

fn of_each_pump(figures: &Value, name: &str) -> Vec<f64> {
    let pumps = figures["pumps"].as_array().unwrap().iter();
    pumps.map(|pump| pump[name].as_f64().unwrap()).collect()
}

#[test]
fn each_day_of_the_published_benchmark_is_beaten_with_whole_runs_and_few_starts() {
    for (day, published) in (1..).zip([150.9, 155.7, 168.5, 176.0, 145.5]) {
        let line = format!("solve examples/fsd/day-{day}.toml --json");
        let figures = simulated(&run(&line).exits(0).out);
        assert!(approx(&figures["bill"]) < published, "{figures}");
        assert!(figures["starts"].as_u64().unwrap() <= 18 * 200);
        let runs = of_each_pump(&figures, "shortest_run");
        assert!(runs.iter().all(|run| *run > 1.0 - 1e-9), "{runs:?}");
    }
}

#[test]
fn all_pumps_share_the_hours_and_a_peak_charge_keeps_the_second_off() {
    let free = run_on("solve - --json", PAIR).exits(0).out;
    let hours = of_each_pump(&simulated(&free), "hours");
    // 7 of a pump's 10 are drawn for 200 days, and shared among three.
    assert!(
        hours.iter().all(|hours| (hours - 1120.0).abs() < 20.0),
        "{hours:?}"
    );

    let scratch = Scratch::new();
    let rows = (0..59 * 24).map(|hour| {
        let [month, day] = if hour < 31 * 24 {
            [1, hour / 24]
        } else {
            [2, hour / 24 - 31]
        };
        // One heavy day in February needs both pumps.
        let rate = if [month, day] == [2, 9] { 18 } else { 7 };
        format!(
            "2023-{month:02}-{:02} {:02}:00,{rate}\n",
            day + 1,
            hour % 24
        )
    });
    let log = scratch.write(
        "log.csv",
        format!("Time,Flow (m3/h)\n{}", String::from_iter(rows)),
    );
    let charged = PAIR.replace("start = 0.1", "start = 0.1, peak = 73");
    let result = run_on("solve - --json", &charged).exits(0).out;
    let replay = run_on(&format!("simulate - --replay {log} --json"), &result).json();
    // A mean month has 365/12 days, so a unit of power costs 2.4 a day.
    let expected = 2.4 * (31.0 * 5.0 + 28.0 * 10.0) / 59.0;
    assert!(
        (approx(&replay["peak_charge"]) - expected).abs() < 1e-6,
        "{replay}"
    );
    assert!(approx(&replay["cost"]) > approx(&replay["bill"]) + expected);
}

#[test]
fn a_shape_gives_levels_in_the_table_the_json_and_the_csv() {
    let printed = run_on("solve -", PAIR).exits(0);
    printed.prints("Start below (m)").prints("(level 3.97 m)");
    let result = run_on("solve - --json", PAIR).exits(0);
    let row = &result.json()["levels"][0];
    assert!((approx(&row["stop"][1]) - 50.0 * approx(&row["stop_level"][1])).abs() < 1e-9);
    let csv = run_on("export - --to csv", &result.out).exits(0).out;
    assert!(csv.contains("start_1,start_2,stop_1,stop_2,") && csv.contains(",stop_2_level,"));
    run_on("export - --to python", &result.out).prints("def station_volume");
}

#[test]
fn a_well_is_emptied_each_day_and_every_output_has_true_volumes() {
    let result = run("solve examples/wet-well.toml --json").exits(0);
    let figures = run_on("simulate - --noise worst --cycles 100 --json", &result.out);
    assert_eq!(figures.exits(0).json()["violations"], 0);
    let mut document = result.json();
    assert!(approx(&document["guard"]["stop_below"]) < 6.0);
    for row in document["levels"].as_array().unwrap() {
        assert!(approx(&row["start"][0]) > approx(&row["stop"][0]), "{row}");
    }
    let verdict = run_on("verify -", &result.out).exits(0);
    verdict.prints("keeps the volume at most 25 at time 4");

    document["guard"]["stop_below"] = json!({ "exact": "5", "approx": 5 });
    let refused = run_on("verify -", &document.to_string()).exits(1);
    assert!((refused.out + &refused.err).contains("the volume can fall to 3.4 before"));
}

#[test]
fn an_impossible_station_is_refused_by_its_key() {
    let cases = [
        ("standby = 1", "standby = 3", "pump.standby"),
        ("count = 3", "count = 0", "pump.count"),
        ("count = 3", "count = 99", "pump.count"),
        ("rate = 10", "rate = [10, 0]", "pump.rate"),
        ("rate = 10", "rate = []", "pump.rate"),
        (
            "rate = 10, power = 5",
            "stages = [{ rate = 10, power = 5 }]",
            "pump.stages",
        ),
        (
            "rate = 10, power = 5",
            "stages = [{ rate = 10, power = 5 }, { rate = 9, power = 9 }]",
            "pump.stages",
        ),
        ("count = 3", "count = 3, direction = 'up'", "pump.direction"),
        ("area = 50", "area = 0", "tank.area"),
        (
            "area = 50",
            "shape = [{ level = 2, volume = 0 }, { level = 1, volume = 200 }]",
            "tank.shape",
        ),
        ("start = 0.1", "peak = -1", "cost.peak"),
    ];
    for (sound, unsound, key) in cases {
        let refused = run_on("solve -", &PAIR.replace(sound, unsound)).exits(2);
        assert!(refused.err.contains(key), "{unsound}: {}", refused.err);
    }
    let weak = PAIR.replace("rate = 10", "rate = 4");
    run_on("solve -", &weak)
        .exits(1)
        .prints("or a lower `pump.standby`");
    let well = PAIR.replace("count = 3", "direction = 'out', count = 3");
    let small = well.replace("max = 200", "max = 16");
    run_on("solve -", &small)
        .exits(1)
        .prints("The well is too small for the guard's inflow");
}

#[test]
fn a_plan_refuses_each_key_that_needs_levels() {
    let plan = std::fs::read_to_string(in_project("examples/night-rate.toml")).unwrap();
    let cases = [
        ("[pump]", "count = 2", "pump.count"),
        ("[pump]", "direction = 'out'", "pump.direction"),
        ("[tank]", "area = 2", "tank.area"),
        ("[cost]", "peak = 2", "cost.peak"),
    ];
    for (table, line, key) in cases {
        let model = plan.replace(table, &format!("{table}\n{line}"));
        let refused = run_on("solve - --policy plan", &model).exits(2);
        assert!(
            refused.err.contains(key) && refused.err.contains("levels"),
            "{}",
            refused.err
        );
    }
}
