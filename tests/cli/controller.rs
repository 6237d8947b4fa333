//! The commands that take a result.

use serde_json::{Value, json};

use crate::support::results::{EXAMPLES, HOSTILE, fraction, hostile_model, result, tampered};
use crate::support::service::Service;
use crate::support::{Run, Scratch, command, finish, run, run_on};

fn on(document: &Value, line: &str) -> Run {
    let (command, flags) = line.split_once(' ').unwrap_or((line, ""));
    run_on(&format!("{command} - {flags}"), &document.to_string())
}

#[test]
fn verify_accepts_every_example_and_says_what_it_proves() {
    for line in EXAMPLES {
        on(&result(line), "verify")
            .exits(0)
            .prints("Verified")
            .prints("does not prove that no better");
    }
    on(
        &run("solve examples/weak-pump.toml --json").json(),
        "verify",
    )
    .exits(1)
    .says("holds no controller");
    on(&json!({ "format": 1 }), "verify")
        .exits(2)
        .says("missing field");
}

#[test]
fn verify_names_what_a_tampered_result_breaks_and_nothing_else_uses_it() {
    for (index, (requirement, document)) in tampered().into_iter().enumerate() {
        let failure = on(&document, "verify --json").exits(1).json()["failure"].clone();
        assert_eq!(failure["requirement"], requirement, "{index}: {failure}");
        assert!(failure["start"]["exact"].is_string() && failure["time"]["exact"].is_string());
        for line in ["export --to c", "schedule 6", "report"] {
            assert_eq!(
                on(&document, line).exits(1).says("fails verification").out,
                ""
            );
        }
    }
    on(&tampered()[1].1, "verify")
        .prints("Tank requirement broken from the start volume 5.2, at time ");
}

#[test]
fn schedule_clamps_a_reading_within_the_error_and_faults_beyond() {
    let document = result("solve examples/oil-pump.toml");
    let times = |reading: &str| {
        let switches = on(&document, &format!("schedule {reading} --json"))
            .exits(0)
            .json()["switches"]
            .clone();
        switches
            .as_array()
            .unwrap()
            .iter()
            .map(|time| time["exact"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(times("5.1"), "2 4 102/11 157/11");
    assert_eq!([times("5.04"), times("7.56")], [times("5.1"), times("7.5")]);
    for reading in ["5.039", "7.561", "-1"] {
        on(&document, &format!("schedule {reading}"))
            .exits(1)
            .says("fault")
            .says("from 5.04 to 7.56");
    }
}

#[test]
fn without_noise_the_mean_is_the_papers() {
    let document = result("solve examples/oil-pump.toml");
    let scratch = Scratch::new();
    let figures = on(
        &document,
        &format!(
            "simulate --start 6.3 --cycles 3 --json --trace {}",
            scratch.path("t.csv")
        ),
    )
    .exits(0)
    .json();
    assert_eq!(
        (
            &figures["mean"]["exact"],
            &figures["starts"],
            &figures["violations"]
        ),
        (&json!("40753/5720"), &json!(6), &json!(0))
    );
    assert!(
        figures["baseline"]["mean"].as_f64() > Some(12.0) && figures["baseline"]["violations"] == 0
    );
    let trace = scratch.read("t.csv");
    assert!(
        trace.starts_with("controller,cycle,time,volume,pump,demand\nsynthesised,0,0,6.3,0,0\n"),
        "{trace}"
    );
    assert!(
        trace.contains("\nsynthesised,2,40,6.3,0,0\n") && trace.contains("\ntwo-threshold,2,40,")
    );
    on(&document, "simulate")
        .exits(0)
        .prints("not any vendor's");
    on(&document, "simulate --start 9")
        .exits(2)
        .says("outside the controller's interval");
}

#[test]
fn no_violation_in_100_000_cycles_under_each_margin() {
    for margin in ["0.3", "bound", "worst-case"] {
        let document = result(&format!(
            "solve examples/oil-pump-3.toml --step 0.0005 --margin {margin}"
        ));
        for noise in ["random", "worst"] {
            let figures = on(
                &document,
                &format!("simulate --cycles 100000 --noise {noise} --json"),
            )
            .exits(0)
            .json();
            assert_eq!(figures["violations"], 0);
            // With no blanket margin, the worst errors use the tank to its very limit.
            assert_eq!(
                fraction(&figures["min"]["exact"]) == fraction(&json!("4.9")),
                (margin, noise) == ("worst-case", "worst")
            );
        }
    }
}

#[test]
fn simulate_finds_a_margin_that_is_too_small_and_repeats_with_its_seed() {
    let document = result("solve examples/oil-pump.toml --margin 0");
    assert!(
        on(&document, "simulate --noise worst --json")
            .exits(1)
            .says("may be unsafe")
            .json()["violations"]
            .as_u64()
            > Some(100)
    );
    let [one, same, other] = [1, 1, 2].map(|seed| {
        on(
            &document,
            &format!("simulate --noise random --seed {seed} --json"),
        )
        .json()["mean"]
            .clone()
    });
    assert!(one == same && one != other);
}

#[test]
fn a_hostile_name_stays_text() {
    let service = Service::start("");
    let scratch = Scratch::new();
    let job = service.submit(&hostile_model(&scratch));
    let _worker = service.worker("");
    let document = service.result(&job);
    assert_eq!(document["model"]["name"], HOSTILE);
    let spelt = "</script><U+002A>/ <U+002A>) <U+0022><U+0022><U+0022> =1+1<U+000A><img";
    for line in [
        "export --to c",
        "export --to st",
        "export --to python",
        "certificate",
    ] {
        on(&document, line).exits(0).prints(spelt);
    }
    for page in [
        on(&document, "report").exits(0).out,
        service.get("/", ""),
        service.get(&format!("/jobs/{job}/report"), ""),
    ] {
        assert!(
            page.contains("&lt;/script&gt;*/ *) &quot;&quot;&quot; =1+1") && !page.contains("<img"),
            "{page}"
        );
    }
    service.client("status").prints("=1+1\\n<img");
    assert!(
        service
            .process
            .log()
            .lines()
            .all(|line| serde_json::from_str::<Value>(line).is_ok())
    );
}

#[test]
fn every_kind_of_result_has_a_report() {
    let service = Service::start("");
    let scratch = Scratch::new();
    let jobs =
        ["weak-pump.toml", "min.smt2"].map(|file| service.submit(&format!("examples/{file}")));
    assert!(
        service
            .get(&format!("/jobs/{}/report", jobs[0]), "")
            .starts_with("HTTP/1.0 409")
    );
    assert!(
        service
            .get("/jobs/none/report", "")
            .starts_with("HTTP/1.0 404")
    );
    let _worker = service.worker("");
    for (job, words) in jobs.iter().zip(["can deliver at most 14.4", "x = 3"]) {
        service.client(&format!("result {job} --wait"));
        assert!(
            service
                .get(&format!("/jobs/{job}/report"), "")
                .contains(words)
        );
    }
    // No demand: the interval is one point, and the pump never runs.
    let idle = scratch.write(
        "idle.toml",
        "tank = { min = 0, max = 1 }\n\
        pump = { rate = 1, activations = 1, min_on = 1, min_off = 1 }\n\
        demand.segments = [{ until = 4, rate = 0 }]",
    );
    for line in [format!("solve {idle}"), EXAMPLES[9].to_owned()] {
        assert_eq!(
            on(&result(&line), "report")
                .exits(0)
                .out
                .matches("<svg")
                .count(),
            4
        );
    }
}

/// A tank of 30 m², with a duty, an assist and a spare pump, and rows of two hours.
const STATION: &str = r#"
    name = "a;b\n[PIPES]"
    units = { volume = "m3", time = "h" }
    control.step = 2
    tank = { min = 20, max = 120, area = 30 }
    pump = { rate = 6, power = 3, min_on = 0.5, min_off = 0.25, count = 3, standby = 1 }
    uncertainty = { volume = 0.5, time = 0.01, clock = 0 }
    demand.segments = [{ until = 24, rate = 5 }]
    guard.factor = 1.5
    cost.tariff = [{ until = 8, price = 0.1 }, { until = 24, price = 0.2 }]"#;

fn solved(model: &str) -> Value {
    run_on("solve - --json", model).exits(0).json()
}

/// The level in the rule of some name.
fn level_in(rules: &str, name: &str) -> f64 {
    let (_, rule) = rules.split_once(&format!("RULE {name}\n")).unwrap();
    let is_level = |line: &&str| line.contains(" LEVEL ") || line.contains(" DEPTH ");
    let premise = rule.lines().find(is_level).unwrap();
    premise.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn rules_have_the_networks_ids_and_round_the_guard_inwards() {
    let well = STATION.replace("count = 3", "direction = \"out\", count = 3");
    for (model, stop, start, inwards) in [
        (STATION, "high", "rested_low", 1.0),
        (&well, "stop_below", "start_above", -1.0),
    ] {
        let document = solved(model);
        let guard = &document["guard"];
        let [stop, start] = [&guard[stop], &guard[start][0]["level"]].map(crate::support::approx);
        for (flags, area) in [("epanet --level-unit ft", 30.0 * 0.3048), ("swmm", 30.0)] {
            let line = format!("export --to {flags} --tank T-1 --pump A --pump B --pump C");
            let rules = on(&document, &line)
                .exits(0)
                .prints("; Model:    a;b<U+000A>[PIPES]\n")
                .prints("proof does NOT cover")
                .prints("RULE C_spare_1\nIF PUMP C STATUS")
                .out;
            let margins = [
                stop / area - level_in(&rules, "B_guard_stop_1"),
                level_in(&rules, "B_guard_start_1") - start / area,
            ];
            for margin in margins {
                assert!((-1e-12..1e-4).contains(&(inwards * margin)), "{rules}");
            }
            let is_swmm = flags == "swmm";
            assert_eq!(rules.contains("PUMP B TIMECLOSED >= 00:15:00"), is_swmm);
            assert_eq!(rules.contains("No minimum run (00:30:00)"), !is_swmm);
            assert!(rules.contains(" T-1 ") && !rules.contains("24:00"));
        }
    }
}

#[test]
fn rules_are_refused_with_the_cause() {
    let scratch = Scratch::new();
    let path = scratch.write("station.json", solved(STATION).to_string());
    let export = |flags: &[&str]| finish(&mut command(&[&["export", &path], flags].concat()));
    for id in ["", "a b", "a;b", "a\nb", "\"a\"", &"a".repeat(32)] {
        let refused = export(&["--to=epanet", "--tank", id]);
        refused.exits(2).says("cannot be an ID in EPANET");
    }
    for (flags, cause) in [
        ("--to=epanet --pump=A", "2 pump(s) on duty and 1 spare"),
        ("--to=swmm --pump=A --pump=a", "given twice"),
        ("--to=epanet --days=0", "at least 1"),
        ("--to=c --tank=T", "only for --to epanet"),
    ] {
        export(&Vec::from_iter(flags.split(' ')))
            .exits(2)
            .says(cause);
    }

    let sunk = "shape = [{ level = -4, volume = 0 }, { level = 0, volume = 120 }]";
    for (old, new, cause) in [
        (", area = 30", "", "`tank.area` or `tank.shape`"),
        ("area = 30", sunk, "up from the floor"),
        ("\"h\"", "\"h\", level = \"%\"", "`units.level`"),
        ("time = 0.01", "time = 0.0001", "delay of 0.36 s"),
        ("24", "20", "after 20:00:00"),
    ] {
        on(&solved(&STATION.replace(old, new)), "export --to swmm")
            .exits(2)
            .says(cause);
    }
    on(&result("solve examples/oil-pump.toml"), "export --to swmm")
        .exits(2)
        .says("is a plan");
}

#[test]
fn only_epanet_needs_the_days_of_a_weekly_table() {
    let weekends = "0.2, days = \"Mon-Fri\" }, { until = 24, price = 0.05, days = \"Sat-Sun\" }";
    let document = solved(&STATION.replace("0.2 }", weekends));
    on(&document, "export --to swmm").prints("SIMULATION DAY = 7");
    on(&document, "export --to epanet").exits(2).says("--days");
    on(&document, "export --to epanet --days 10")
        .prints("MONDAY")
        .prints("SYSTEM TIME < 240:00:00");
    on(&document, "export --to epanet --days 4000000000")
        .exits(2)
        .says("fewer --days");
}
