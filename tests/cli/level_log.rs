//! Demand from a log of level and pump status, from the command line.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::support::{Scratch, example, in_project, run, run_on};

const EXAMPLE: &str = "examples/level-log.toml";
const LOG: &str = "examples/demand/tower-level.csv";
const STATION_KEYS: &str = "level = \"Level\"\npumps = [\"Pump\"]";
/// Cubic metres in each hour of an ordinary day.
const DEMAND: [u8; 24] = [
    9, 8, 7, 7, 8, 12, 24, 34, 31, 26, 24, 23, 25, 24, 21, 20, 22, 26, 30, 32, 28, 22, 16, 12,
];

fn approx(number: &Value) -> f64 {
    number["approx"].as_f64().unwrap()
}

#[track_caller]
fn assert_within(share: f64, [found, expected]: [f64; 2]) {
    assert!((found / expected - 1.0).abs() < share, "{found} {expected}");
}

/// The example, reading another log with other keys.
fn model(log: &str, keys: &str) -> String {
    let text = example("level-log.toml").replace(STATION_KEYS, keys);
    text.replace("demand/tower-level.csv", log)
}

/// A year of the example's tower in rows of ten minutes: its true demand, and its level with a
/// centimetre of noise.
fn year() -> [String; 2] {
    let mut chance = fastrand::Rng::with_seed(5);
    let mut logs = ["Time,Demand\n", "Time,Level (m),Pump\n"].map(String::from);
    let (mut level, mut runs, mut weather) = (4.0, false, 0.0);
    for hour in 0..365 * 24 {
        weather = 0.98 * weather + 0.03 * (chance.f64() - 0.5);
        let season = 0.1 * (TAU * f64::from(hour) / 8760.0).sin();
        for row in 0..6 {
            let factor = 1.0 + season + weather + 0.1 * (chance.f64() - 0.5);
            let demand = factor * f64::from(DEMAND[hour as usize % 24]);
            let noise = (0..12).map(|_| chance.f64()).sum::<f64>() - 6.0;
            let time = 1_672_531_200 + 3600 * hour + 600 * row;
            logs[0] += &format!("{time},{demand:.3}\n");
            logs[1] += &format!("{time},{:.3},{}\n", level + 0.01 * noise, u8::from(runs));
            for _minute in 0..10 {
                runs = level < if runs { 4.6 } else { 3.0 };
                level += (72.0 * f64::from(runs) - demand) / 60.0 / 80.0;
            }
        }
    }
    logs
}

#[test]
fn a_year_of_noisy_levels_gives_the_total_and_the_cost_of_the_true_demand() {
    let scratch = Scratch::new();
    let [metered, levels] = year();
    let metered = scratch.write("metered.csv", metered);
    let levels = scratch.write("levels.csv", levels);
    let models = [model(&levels, STATION_KEYS), model(&metered, "")];

    let demands = (models.each_ref()).map(|text| run_on("demand - --json", text).exits(0).json());
    assert_within(0.005, demands.each_ref().map(|it| approx(&it["total"])));
    assert_eq!([&demands[0]["cycles"], &demands[0]["skipped"]], [365, 0]);

    // Both tables are also run through the true demand.
    let results = models.map(|text| run_on("solve - --json", &text).exits(0).json());
    assert_within(0.03, results.each_ref().map(|it| approx(&it["value"])));
    let replay = format!("simulate - --replay {metered} --json");
    let replays = results.map(|result| run_on(&replay, &result.to_string()).exits(0).json());
    assert_within(0.03, replays.map(|it| approx(&it["cost"])));
}

#[test]
fn a_result_remembers_how_to_read_its_level_and_pumps() {
    let shown = run(&format!("demand {EXAMPLE} --json")).exits(0).json();
    assert_eq!(shown["pumps"], json!(["Pump"]));
    assert_eq!(shown["warnings"], json!([]));

    let solved = run(&format!("solve {EXAMPLE} --json")).exits(0);
    let solved = solved.says(r#"level "Level (m)" with "Pump""#);
    let source = &solved.json()["model"]["demand"]["source"];
    assert_eq!(*source, json!({ "level": "Level", "pumps": ["Pump"] }));

    let replay = |log: &str| run_on(&format!("simulate - --json --replay {log}"), &solved.out);
    let own = replay(LOG).exits(0).json();
    assert_eq!(own["column"], "Level (m)");
    assert_within(0.03, [&own["cost"], &solved.json()["value"]].map(approx));

    let scratch = Scratch::new();
    let renamed = example("demand/tower-level.csv").replace("Level (m),Pump", "LT1 (m),P1");
    let renamed = scratch.write("renamed.csv", renamed);
    replay(&renamed).exits(2).says("`--level`");
    let named = replay(&format!("{renamed} --level LT1 --pumps P1"));
    assert_eq!(named.exits(0).json()["cost"], own["cost"]);
}

#[test]
fn keys_that_do_not_go_together_are_named() {
    let log = in_project(LOG).display().to_string();
    let refuses = |text: String, cause: &str| drop(run_on("demand -", &text).exits(2).says(cause));
    let whole = model(&log, STATION_KEYS);
    refuses(model(&log, "level = 2"), "needs `demand.pumps`");
    refuses(model(&log, "pumps = [3]"), "needs `demand.level`");
    refuses(model(&log, "level = 2\npumps = []"), "must have from 1");
    refuses(model(&log, "level = 2\npumps = [2]"), "is named twice");
    refuses(model(&log, ""), "in `demand.level`");
    refuses(whole.replace("log =", "column = 2\nlog ="), "cannot both");
    refuses(whole.replace("log =", "csv ="), "no `demand.log`");
    refuses(whole.replace("area = 80", ""), "give `tank.area`");
    run_on("demand -", &whole.replace("rate = 72", "rate = 90"))
        .exits(0)
        .says("the log contradicts `pump.rate`");
}

#[test]
fn init_recognises_the_log_and_finds_the_plant_in_it() {
    let number = |draft: &str, key: &str| -> f64 {
        let (_, rest) = draft.split_once(&format!("\n{key} = ")).unwrap();
        rest.split_whitespace().next().unwrap().parse().unwrap()
    };
    let draft = run(&format!("init --from {LOG}")).exits(0);
    let draft = draft.prints("pumps = [\"Pump\"]").prints("A guess!").out;
    let level_rate = number(&draft, "rate") / number(&draft, "area");
    assert_within(0.03, [level_rate, 72.0 / 80.0]);
    run_on("solve -", &draft).exits(0);

    // A pump's flow shows the area too.
    let scratch = Scratch::new();
    let flows = example("demand/tower-level.csv").replace(",Pump", ",Pump flow (L/s)");
    let flows = scratch.write("flows.csv", flows.replace("ON", "20").replace("OFF", "0"));
    let draft = run(&format!("init --from {flows}")).exits(0).out;
    assert_within(0.03, [number(&draft, "area"), 80.0]);
    assert_within(0.001, [number(&draft, "rate"), 72.0]);
}
