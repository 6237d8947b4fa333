//! `simulate --replay`, `report --replay` and `schedule --recover`.

use std::fmt::Write;

use serde_json::Value;

use crate::support::results::HOSTILE;
use crate::support::{Run, Scratch, run, run_on};

const DAYS: u32 = 20;
const GUARD: &str = "guard.demand = 9";

/// Energy costs 1 until 06:00 and 3 after. A day draws 96, which takes the pump eight hours.
fn plant(time_error: &str, extra: &str) -> String {
    format!(
        r#"units = {{ volume = "m3", time = "h" }}
        tank = {{ min = 0, max = 100 }}
        pump = {{ rate = 12, power = 2, activations = 2, min_on = 0.5, min_off = 0.5 }}
        uncertainty = {{ time = {time_error}, margin = "worst-case" }}
        demand.segments = [{{ until = 12, rate = 3 }}, {{ until = 24, rate = 5 }}]
        cost.tariff = [{{ until = 6, price = 1 }}, {{ until = 24, price = 3 }}]
        cycle.start = 22
        grid.step = 5
        {extra}"#
    )
}

fn nominal(_day: u32, hour: u32) -> String {
    if hour < 12 { "3" } else { "5" }.to_owned()
}

/// A solved plant, and hourly logs of January 2022 to replay through it.
struct Site {
    scratch: Scratch,
    result: String,
}

impl Site {
    fn new(plant: &str, flags: &str) -> Site {
        let scratch = Scratch::new();
        let result = scratch.path("result.json");
        run_on(
            &format!("solve - --search pruned --out {result} {flags}"),
            plant,
        )
        .exits(0);
        Site { scratch, result }
    }

    fn log(&self, heading: &str, cell: impl Fn(u32, u32) -> String) -> String {
        let mut text = format!("Time,{heading}\n");
        for (day, hour) in (1..=DAYS).flat_map(|day| (0..24).map(move |hour| (day, hour))) {
            writeln!(text, "2022-01-{day:02} {hour:02}:00,{}", cell(day, hour)).unwrap();
        }
        self.scratch.write("log.csv", text)
    }

    fn replay(&self, cell: impl Fn(u32, u32) -> String, flags: &str) -> Run {
        run(&format!(
            "simulate {} --replay {} {flags}",
            self.result,
            self.log("Flow (m3/h)", cell)
        ))
    }
}

/// A plain number, or one with an exact form.
fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .or(value["approx"].as_f64())
        .unwrap_or_else(|| panic!("{value} is no number"))
}

#[test]
fn nominal_days_go_as_in_a_simulation_however_short_the_time_error() {
    for (time_error, tolerance) in [("0.01", 0.3), ("0.0000001", 1e-4), ("0", 1e-4)] {
        let site = Site::new(&plant(time_error, GUARD), "");
        let replay = site.replay(nominal, "--json").exits(0).json();
        let simulation = run(&format!(
            "simulate {} --cycles {} --json",
            site.result,
            DAYS - 1
        ))
        .exits(0)
        .json();
        for (key, simulated) in simulation.as_object().unwrap() {
            match key.as_str() {
                "bill" | "cost" | "mean" | "min" | "max" => {
                    assert!(
                        (number(&replay[key]) - number(simulated)).abs() < tolerance,
                        "{key}: {replay} {simulation}"
                    )
                }
                "baseline" => {
                    for key in simulated.as_object().unwrap().keys() {
                        assert!(
                            !replay["baseline"][key].is_null()
                                && !replay["triggers"][key].is_null(),
                            "{key}"
                        );
                    }
                }
                _ => assert_eq!(&replay[key], simulated, "{key} with {time_error}"),
            }
        }
        assert_eq!(
            ["guarded", "beyond_guard", "gaps", "faults"].map(|key| number(&replay[key])),
            [0.0; 4]
        );
        assert_eq!(replay["switch_precision"].is_null(), time_error == "0.01");
    }
}

#[test]
fn trigger_levels_are_tuned_until_they_use_every_cheap_hour() {
    let replay = Site::new(&plant("0.01", GUARD), "")
        .replay(nominal, "--json")
        .exits(0)
        .json();
    // Six hours at 1 and two at 3, with a power of 2.
    let best = 24.0;
    let [triggers, plain] = ["triggers", "baseline"].map(|key| number(&replay[key]["bill"]));
    assert!(
        (triggers - best).abs() < 0.5 && plain > 1.3 * best,
        "{replay}"
    );
}

#[test]
fn the_guard_holds_its_own_demand_and_more_is_counted() {
    let site = Site::new(&plant("0.01", GUARD), "");
    let extremes = site
        .replay(
            |day, _| if day % 6 < 3 { "9" } else { "0" }.to_owned(),
            "--json",
        )
        .exits(0)
        .json();
    assert!(number(&extremes["guarded"]) > 10.0, "{extremes}");
    for figures in [&extremes, &extremes["baseline"], &extremes["triggers"]] {
        assert!(
            number(&figures["min"]) >= 0.0 && number(&figures["max"]) <= 100.0,
            "{figures}"
        );
    }
    assert_eq!(extremes["beyond_guard"], 0);

    let burst = |day, hour| {
        if day == 5 && hour < 10 {
            "30".to_owned()
        } else {
            nominal(day, hour)
        }
    };
    let replay = site.replay(burst, "--json").exits(1).json();
    assert_eq!(replay["beyond_guard"], 1);
    assert_eq!(replay["first_violation"], "2022-01-04 22:00");
    site.replay(burst, "").exits(1).prints("LEFT THE TANK");
}

#[test]
fn a_broken_limit_by_time_of_day_is_no_violation() {
    let limited = plant("0.01", GUARD).replace(
        "max = 100",
        "max = 100, limits = [{ from = 7, until = 7, min = 50 }]",
    );
    let busy = |day, hour| {
        if day == 5 {
            "9".to_owned()
        } else {
            nominal(day, hour)
        }
    };
    let replay = Site::new(&limited, "")
        .replay(busy, "--json")
        .exits(0)
        .json();
    assert!(
        (1.0..=2.0).contains(&number(&replay["limits_broken"])),
        "{replay}"
    );
}

#[test]
fn gaps_are_filled_and_dates_and_columns_choose_the_rows() {
    let site = Site::new(&plant("0.01", GUARD), "");
    let whole = site.replay(nominal, "--json").exits(0).json();
    let with_gaps = |day, hour| {
        if day == 7 && hour > 3 {
            "NaN".to_owned()
        } else {
            nominal(day, hour)
        }
    };
    let replay = site.replay(with_gaps, "--json").exits(0).json();
    assert_eq!(
        [number(&replay["gaps"]), number(&replay["gap_time"])],
        [2.0, 20.0]
    );
    assert_eq!(replay["bill"], whole["bill"]);
    site.replay(with_gaps, "")
        .exits(0)
        .prints("gaps in 2 cycles, 20 h in all");

    let part = site
        .replay(
            with_gaps,
            "--from 2022-01-10 --until 2022-01-14 --start 70 --json",
        )
        .exits(0)
        .json();
    assert_eq!(
        [&part["cycles"], &part["gaps"], &part["outside_interval"]].map(number),
        [3.0, 0.0, 1.0]
    );
    assert_eq!(
        [&part["from"], &part["until"]],
        ["2022-01-10 22:00", "2022-01-13 22:00"]
    );

    let two = site.log("North,South", |day, hour| {
        format!("8,{}", nominal(day, hour))
    });
    let line = format!("simulate {} --replay {two}", site.result);
    run(&line).exits(2).says("South");
    assert_eq!(
        run(&format!("{line} --column South --json"))
            .exits(0)
            .json()["bill"],
        whole["bill"]
    );
}

#[test]
fn the_trace_adds_up_to_each_bill() {
    let site = Site::new(&plant("0.01", GUARD), "");
    let rough = |day: u32, hour: u32| ((day * 7 + hour * 5) % 9).to_string();
    let replay = site
        .replay(
            rough,
            &format!("--json --trace {}", site.scratch.path("trace.csv")),
        )
        .exits(0)
        .json();
    let trace = site.scratch.read("trace.csv");
    let cycles = f64::from(DAYS - 1);
    // What the pump would cost from the first reading, at 22:00, until a time.
    let priced = |time: f64| {
        2.0 * (3.0 * time
            - 2.0 * (6.0 * (time / 24.0).floor() + (time % 24.0 - 2.0).clamp(0.0, 6.0)))
    };
    for (name, figures) in [
        ("synthesised", &replay),
        ("two-threshold", &replay["baseline"]),
        ("trigger-levels", &replay["triggers"]),
    ] {
        let fields = |line: &str| {
            Vec::from_iter(
                line.split(',')
                    .skip(2)
                    .map(|field| field.parse::<f64>().unwrap()),
            )
        };
        let mut rows: Vec<Vec<f64>> = trace
            .lines()
            .filter(|line| line.starts_with(name))
            .map(fields)
            .collect();
        rows.push(vec![24.0 * cycles, number(&figures["end"])]);
        let mut paid = 0.0;
        for pair in rows.windows(2) {
            let [time, volume, pump, demand] = pair[0][..] else {
                panic!("{pair:?}")
            };
            assert!(
                (volume + (12.0 * pump - demand) * (pair[1][0] - time) - pair[1][1]).abs() < 1e-6,
                "{name} {pair:?}"
            );
            paid += pump * (priced(pair[1][0]) - priced(time));
        }
        assert!(
            (paid / cycles - number(&figures["bill"])).abs() < 1e-6,
            "{name}: {paid}"
        );
    }
}

#[test]
fn a_result_without_a_guard_or_a_tariff_is_replayed_too() {
    let unpriced: String = plant("0.01", "")
        .lines()
        .filter(|line| !line.contains("tariff"))
        .collect::<Vec<_>>()
        .join("\n");
    let site = Site::new(&unpriced, "");
    let replay = site.replay(nominal, "--json").exits(0).json();
    assert!(
        replay["bill"].is_null() && replay["beyond_guard"].is_null(),
        "{replay}"
    );
    assert!(
        number(&replay["triggers"]["mean"]) < number(&replay["baseline"]["mean"]),
        "{replay}"
    );
    site.replay(nominal, "")
        .exits(0)
        .prints("The mean volume is")
        .prints("no guard");
}

#[test]
fn what_makes_no_sense_is_refused() {
    let site = Site::new(&plant("0.01", GUARD), "");
    for flags in ["--cycles 5", "--noise worst", "--seed 1"] {
        site.replay(nominal, flags)
            .exits(2)
            .says("cannot be used with");
    }
    for line in [
        "simulate {} --from 2022-01-01",
        "simulate {} --column A",
        "report {} --sheet A",
    ] {
        run(&line.replace("{}", &site.result))
            .exits(2)
            .says("--replay");
    }
    site.replay(nominal, "--start 101")
        .exits(2)
        .says("outside the tank");
    site.replay(nominal, "--from 2022-01-05 --until 2022-01-06")
        .exits(2)
        .says("no whole cycle");
    let log = site.scratch.path("log.csv");
    site.replay(nominal, &format!("--trace {log}"))
        .exits(2)
        .says("already uses");
    run(&format!(
        "report {} --replay {log} --out {log}",
        site.result
    ))
    .exits(2)
    .says("already uses");
}

#[test]
fn the_report_shows_a_replay_and_keeps_its_heading_as_text() {
    let site = Site::new(&plant("0.01", GUARD), "");
    let log = site.log(
        &format!("\"{}\"", HOSTILE.replace('"', "\"\"").replace('\n', " ")),
        nominal,
    );
    let line = format!("report {}", site.result);
    let plain = run(&line)
        .exits(0)
        .prints("Guard")
        .prints("recovery piece(s)")
        .prints("Volume (m3)")
        .out;
    let page = run(&format!("{line} --replay {log}"))
        .exits(0)
        .prints("below that of two thresholds")
        .out;
    assert_eq!(
        page.matches("<svg").count(),
        plain.matches("<svg").count() + 3
    );
    assert!(page.contains("&lt;img") && !page.contains("<img"));
}

#[test]
fn a_reading_outside_the_interval_is_recovered_from_only_on_request() {
    let site = Site::new(&plant("0.01", ""), "--recover");
    let schedule = |flags: &str| run(&format!("schedule {} {flags}", site.result));
    schedule("90").exits(1).says("add --recover");
    let recovery = schedule("90 --recover --json").exits(0).json();
    assert_eq!(
        (&recovery["recovery"], number(&recovery["start"])),
        (&Value::Bool(true), 90.0)
    );
    schedule("200 --recover").exits(1).says("no recovery law");
    let verdict = run(&format!("verify {} --json", site.result))
        .exits(0)
        .json();
    assert!(
        number(&verdict["recovery_pieces"]) > 0.0 && verdict["guard"] == false,
        "{verdict}"
    );

    let without = Site::new(&plant("0.01", ""), "");
    run(&format!("schedule {} 90 --recover", without.result))
        .exits(2)
        .says("solve --recover");
}
