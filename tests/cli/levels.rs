//! The policy of levels, from the command line.

use serde_json::{Value, json};

use crate::support::{Scratch, approx, in_project, run, run_on};

const OIL: &str = "examples/oil-pump-levels.toml";
const REPLAY: &str = "--replay examples/demand/district.csv --from 2022-01-01";

/// Energy is cheap until 7. The morning needs a reserve, and the evening room.
const WORKS: &str = "
    units = { volume = 'm3', time = 'h', currency = '<b>kr' }
    control.policy = 'levels'
    tank = { min = 10, max = 200 }
    pump = { rate = 30, power = 5, min_on = 0.5, min_off = 0.5 }
    uncertainty = { demand_share = 0.1, volume = 1, time = 0.02, clock = 1 }
    demand.segments = [{ until = 6, rate = 2 }, { until = 24, rate = 8 }]
    guard.factor = 1.2
    cost = { start = 0.1, tariff = [{ until = 7, price = 0.1 }, { until = 24, price = 0.3 }] }
";

fn solved(text: &str) -> Value {
    run_on("solve - --json", text).exits(0).json()
}

fn with_limits(limits: &str) -> String {
    WORKS.replace("max = 200", &format!("max = 200, limits = [{limits}]"))
}

#[test]
fn the_oil_pump_s_long_run_mean_is_under_5_9_with_the_paper_s_errors() {
    let result = run(&format!("solve {OIL} --json")).exits(0).json();
    assert_eq!([&result["policy"], &result["status"]], ["levels", "tuned"]);
    assert_eq!([&result["verified"], &result["covers_errors"]], [true; 2]);
    // Every error at its extreme in every cycle costs a little more.
    for (noise, most) in [("none", 5.9), ("random", 5.9), ("worst", 5.92)] {
        let line = format!("simulate - --noise {noise} --json");
        let simulation = run_on(&line, &result.to_string()).exits(0).json();
        assert!(approx(&simulation["mean"]) <= most, "{noise}: {simulation}");
    }
}

#[test]
fn a_district_s_levels_beat_its_plan_and_come_near_the_floor_on_the_next_year() {
    let replay = |policy: &str| {
        let line = format!("solve examples/district.toml --policy {policy} --json");
        let result = run(&line).exits(0).out;
        run_on(&format!("simulate - {REPLAY} --json"), &result).json()
    };
    let [levels, plan] = ["levels", "plan"].map(replay);
    let [bill, floor] = [&levels["bill"], &levels["floor"]].map(approx);
    assert!(floor <= bill && bill < 1.01 * floor, "{levels}");
    assert!(approx(&levels["cost"]) < 0.98 * approx(&plan["cost"]));
    assert_eq!([&levels["tuned_on"], &plan["violations"]], [0, 0]);
}

#[test]
fn the_result_is_a_screenful_that_never_says_optimal_on_any_number_of_threads() {
    let printed = run_on("solve -", WORKS).exits(0).prints("only tuned").out;
    assert!(
        printed.lines().count() <= 34 && !printed.contains("optimal"),
        "{printed}"
    );
    let line = "solve examples/district.toml --policy levels --json --jobs";
    let [one, three] = [1, 3].map(|jobs| run(&format!("{line} {jobs}")).exits(0).json());
    assert_eq!(one, three);
}

#[test]
fn the_guard_is_proved_for_any_table_and_for_no_lower_level() {
    let mut result = solved(WORKS);
    let number = |value: i32| json!({ "exact": value.to_string(), "approx": value });
    result["levels"] =
        json!([{ "until": number(24), "start": [number(10)], "stop": [number(10)] }]);
    run_on("verify - --strict", &result.to_string())
        .exits(0)
        .prints("holds for any table");
    run_on("simulate - --noise worst", &result.to_string()).exits(0);

    let mut weakened = result.clone();
    weakened["guard"]["rested_low"][1]["level"] = number(10);
    let failure = run_on("verify - --json", &weakened.to_string())
        .exits(1)
        .json();
    assert_eq!(failure["failure"]["requirement"], "guard");
    run_on("export - --to st", &weakened.to_string()).exits(1);

    result["levels"][0]["until"] = number(23);
    for line in ["simulate -", "export - --to csv", "report -"] {
        run_on(line, &result.to_string())
            .exits(1)
            .says("to the period's end");
    }
}

#[test]
fn a_reserve_is_kept_and_room_is_only_aimed_for() {
    let limits = "{ from = 7, until = 9, min = 120 }, { from = 20, until = 22, max = 60 }";
    let result = solved(&with_limits(limits)).to_string();
    run_on("verify -", &result)
        .exits(0)
        .prints("It also keeps the volume at least 120 from 7 until 9.")
        .prints("at most 60 from 20 until 22. The table aims for that, with NO proof.");
    let trial = run_on("simulate - --noise random --json", &result).json();
    assert!(trial["violations"].as_u64().unwrap() < 10, "{trial}");

    // With nothing drawn, nothing can make room.
    let scratch = Scratch::new();
    let rows = (0..72).map(|hour| format!("2022-03-{:02} {:02}:00,0\n", 1 + hour / 24, hour % 24));
    let log = scratch.write(
        "idle.csv",
        "Time,Demand (m3/h)\n".to_owned() + &String::from_iter(rows),
    );
    run_on(&format!("simulate - --replay {log}"), &result)
        .exits(1)
        .prints("It BROKE A LIMIT by time of day in 3 cycles, first in that from 2022-03-01");

    // A reserve that no pumping could make sure of becomes an aim.
    let too_high = solved(&with_limits("{ from = 7, until = 9, min = 198 }"));
    assert_eq!(too_high["guard"]["limits"], Value::Null);
}

#[test]
fn activations_bound_the_mean_starts() {
    let small = WORKS
        .replace("max = 200", "max = 90")
        .replace("start = 0.1", "volume = 0.01");
    let starts = |most: u32| {
        let result = run_on(&format!("solve - --json --activations {most}"), &small);
        (result.code, result.json())
    };
    let [(_, free), (_, bounded), (code, refused)] = [100, 3, 1].map(starts);
    assert!(approx(&free["tuning"]["starts"]) > 3.0 && approx(&bounded["tuning"]["starts"]) <= 3.0);
    assert!(approx(&free["value"]) < approx(&bounded["value"]));
    assert!(
        code == Some(1)
            && refused["reason"]
                .as_str()
                .unwrap()
                .contains("the fewest was")
    );
}

#[test]
fn a_guard_that_cannot_be_met_names_the_logged_days() {
    let model = std::fs::read_to_string(in_project("examples/district.toml")).unwrap();
    let log = json!(in_project("examples/demand/district.csv")).to_string();
    let model = model
        .replace("\"demand/district.csv\"", &log)
        .replace("factor", "surge");
    for (right, wrong, words) in [
        ("rate = 610", "rate = 300", "The pump cannot keep up"),
        ("max = 4000", "max = 500", "The tank is too small"),
    ] {
        let refusal = run_on("solve -", &model.replace(right, wrong)).exits(1);
        refusal
            .prints(words)
            .prints(", by ")
            .prints("in the cycle of 2021-");
    }
}

#[test]
fn the_table_is_exported_as_csv_and_in_three_languages() {
    let result = solved(WORKS);
    let export = |to: &str| {
        run_on(&format!("export - --to {to}"), &result.to_string())
            .exits(0)
            .out
    };
    let csv = export("csv");
    let lines = Vec::from_iter(csv.lines());
    assert!(lines[0].starts_with("from,until,from_clock,until_clock,start,stop,guard_start"));
    assert!(lines[1].starts_with("0,") && lines[lines.len() - 1].contains(",24,"));
    assert_eq!(lines.len() - 1, result["levels"].as_array().unwrap().len());
    for code in ["st", "c", "python"].map(export) {
        assert!(code.contains("StationController") && !code.contains("PumpController"));
    }
}

#[test]
fn the_report_opens_with_the_levels_and_a_year_s_saving_in_the_user_s_currency() {
    let district = WORKS
        .replace("max = 200", "max = 6000")
        .replace("rate = 30", "rate = 900");
    let district = district
        .replace("rate = 2 }", "rate = 150 }")
        .replace("rate = 8 }", "rate = 400 }");
    let result = solved(&district).to_string();
    let page = run_on(&format!("report - {REPLAY}"), &result).exits(0).out;
    let places =
        ["The levels", "&lt;b&gt;kr a year", "The replay", "1 Jan"].map(|words| page.find(words));
    assert!(places[0].is_some() && places.is_sorted(), "{places:?}");
}

#[test]
fn what_makes_no_sense_is_refused_in_words() {
    for (right, wrong, words) in [
        ("guard.factor = 1.2", "", "need a guard"),
        (
            "'levels'",
            "'pid'",
            "`control.policy` must be \"plan\" or \"levels\"",
        ),
        (
            "policy = 'levels'",
            "step = 0.7",
            "a whole part of the period, such as \"12/17\"",
        ),
        ("policy = 'levels'", "step = 1e-9", "at most 20000 rows"),
        ("min_off = 0.5", "min_off = 1e9", "too long"),
    ] {
        run_on("solve -", &WORKS.replace(right, wrong))
            .exits(2)
            .says(words);
    }
    let surge = WORKS.replace("factor", "surge");
    run_on("solve - --policy plan", &surge)
        .exits(2)
        .says("`guard.surge` needs the policy");
    run_on("schedule - 100", &solved(&surge).to_string())
        .exits(2)
        .says("have no schedule");
    let plan = run("solve examples/oil-pump.toml --json").out;
    run_on("export - --to csv", &plan)
        .exits(2)
        .says("has no table of levels");
}
