//! `sweep`: here and on workers, with files, killed and refused.

use serde_json::{Value, json};

use crate::support::service::{Process, Service, eventually};
use crate::support::{Scratch, approx, example, in_project, run, run_on};

/// A plant with no policy of its own, whose grid and table follow the tank.
const PLANT: &str = "
name = '<day> tank'
tank = { min = 0, max = 100 }
pump = { rate = 10, power = 1, activations = 1, min_on = 0.5, min_off = 0.5 }
uncertainty = { volume = 0.5, time = 0.02, clock = 0 }
demand.segments = [{ until = 8, rate = 1 }, { until = 24, rate = 4 }]
cost.tariff = [{ until = 7, price = 1 }, { until = 24, price = 2 }]
";

fn guarded() -> String {
    PLANT.replace("activations = 1", "activations = 9")
        + "guard.factor = 1\ncontrol.policy = 'levels'"
}

fn points(document: &Value) -> &[Value] {
    document["points"].as_array().unwrap()
}

fn solved(model: &str) -> f64 {
    approx(&run_on("solve - --json", model).exits(0).json()["value"])
}

/// An example whose files are found from anywhere.
fn with_paths(name: &str) -> String {
    let folder = in_project("examples").display().to_string();
    let text = example(name).replace("\"demand/", &format!("\"{folder}/demand/"));
    text.replace("\"prices/", &format!("\"{folder}/prices/"))
}

#[test]
fn each_point_is_what_solve_gives_and_the_others_say_why_not() {
    let scratch = Scratch::new();
    let [csv, page] = ["points.csv", "points.html"].map(|name| scratch.path(name));
    for model in [PLANT.to_owned(), guarded()] {
        let sets = "--set tank.max=0,90:100:10 --set pump.rate=1,10";
        let line = format!("sweep - {sets} --json --out {csv} --report {page}");
        let document = run_on(&line, &model).exits(0).json();
        let [invalid, _, weak, smaller, _, stated] = points(&document) else {
            panic!("{document}")
        };
        assert_eq!(weak["set"], json!({ "tank.max": 90, "pump.rate": 1 }));
        assert_eq!(
            [&invalid["status"], &weak["status"]],
            ["invalid", "infeasible"]
        );
        assert!(
            invalid["reason"]
                .as_str()
                .unwrap()
                .contains("`tank.max` must be")
        );
        assert!(weak["reason"].as_str().unwrap().contains("pump") && weak["value"].is_null());
        assert_eq!(stated["value"], solved(&model));
        assert_eq!(smaller["value"], solved(&model.replace("100", "90")));

        let csv = scratch.read("points.csv");
        assert!(csv.starts_with("tank.max,pump.rate,status,value,starts,reason\n0,1,invalid,,,"));
        assert_eq!(csv.lines().count(), 7);
        let page = scratch.read("points.html");
        assert!(page.contains("By tank.max and pump.rate") && page.contains("&lt;day&gt; tank"));
    }
}

#[test]
fn a_key_may_be_in_a_row_or_missing_or_change_what_a_file_says() {
    let model = with_paths("day-ahead.toml").replacen("2022-01-01", "2021-02-01", 1);
    let sets = "--set demand.scale=0,0.9 --set cost.tariff[2].price=0.2 --set cost.start=2 --set pump.standby=0,1";
    let document = run_on(&format!("sweep - {sets} --json"), &model)
        .exits(0)
        .json();
    let edited = model
        .replace("[demand]", "[demand]\nscale = 0.9")
        .replace("0.06", "0.2")
        .replace("start = 1.1", "start = 2");
    let statuses = Vec::from_iter(points(&document).iter().map(|point| &point["status"]));
    assert_eq!(statuses, ["invalid", "invalid", "tuned", "invalid"]);
    assert_eq!(points(&document)[2]["value"], solved(&edited));
}

#[test]
fn a_log_of_levels_is_read_for_the_pump_that_made_it() {
    let model = with_paths("level-log.toml");
    let document = run_on("sweep - --set pump.rate=72,144 --json", &model)
        .exits(0)
        .says("`pump.power` is the same")
        .json();
    let [stated, doubled] = [0, 1].map(|index| points(&document)[index]["value"].as_f64().unwrap());
    assert_eq!(stated, solved(&model));
    // The same water, at the same power, takes half the time.
    assert!(doubled < 0.6 * stated, "{doubled} against {stated}");
}

#[test]
fn a_larger_tank_costs_no_more_under_levels() {
    let model = with_paths("district.toml").replace("activations = 4\n", "");
    let model = model.replace("2022-01-01", "2021-03-01");
    let line = "sweep - --policy levels --set tank.max=3000,4000,6000,12000,1e5,1e7 --json";
    let document = run_on(line, &model).exits(0).json();
    let mut least = f64::INFINITY;
    for point in points(&document) {
        let value = point["value"].as_f64().unwrap();
        assert!(value < 1.005 * least, "{document}");
        least = least.min(value);
    }
}

#[test]
fn what_cannot_be_swept_is_refused_before_any_work() {
    for (sets, cause) in [
        ("--set tank.mxa=1,2", "did you mean `max`?"),
        ("--set pump.direction=1,2", "`pump.direction` must be"),
        ("--set cost.tariff=1", "`cost.tariff[1].KEY`"),
        ("--set cost.tariff[3].price=1", "go from 1 to 2"),
        ("--set tank.max.x=1", "is not a table"),
        ("--set tank.max=1 --set tank.max=2", "another --set"),
        ("--set grid.step=1,2 --step 1", "by --step"),
        (
            "--set tank.max=1:1000:1 --set pump.rate=1:1000:1",
            "1000000 points",
        ),
        ("--set tank.max=1:1e30:1", "the limit is 50000"),
    ] {
        run_on(&format!("sweep - {sets}"), PLANT)
            .exits(2)
            .says(cause);
    }
    let scratch = Scratch::new();
    let model = scratch.write("plant.toml", PLANT);
    run(&format!("sweep {model} --set tank.max=90 --out {model}")).exits(2);
    assert_eq!(scratch.read("plant.toml"), PLANT);
}

#[test]
fn a_timeout_is_for_each_point_and_what_it_cut_short_is_not_reused() {
    let scratch = Scratch::new();
    let state = scratch.path("state");
    let model = guarded() + "\ncontrol.step = '24/4800'";
    let line = format!("sweep - --set tank.max=1,100 --timeout 0.001 --state {state} --json");
    for reused in [0, 1] {
        let document = run_on(&line, &model).exits(3).json();
        assert_eq!(points(&document)[1]["status"], "partial");
        assert_eq!(document["reused"], reused);
    }
}

#[test]
fn a_sweep_is_one_job_that_survives_kills_and_is_reused() {
    let scratch = Scratch::new();
    let model = scratch.write("plant.toml", guarded());
    let coarse = format!("sweep {model} --set tank.max=40:200:10 --json");
    let mut service = Service::start("--lease 1 --max-jobs 1");
    let mut client = Process::start(&format!("{coarse} --coordinator {}", service.grpc));
    let job_with = |service: &Service, least: u64| {
        let job = service.client("status --json").json()["jobs"][0].clone();
        (job["points_done"].as_u64()? >= least).then_some(job)
    };

    // With no worker yet, the job lasts until the client has shown its progress.
    eventually("progress", || client.log().find("points: "));
    let mut doomed = service.worker("");
    eventually("a point", || job_with(&service, 1));
    doomed.kill();
    let job = job_with(&service, 1).unwrap();
    assert_eq!(job["state"], "running", "the sweep was too quick");
    service.restart();
    assert!(job_with(&service, job["points_done"].as_u64().unwrap()).is_some());

    let _workers = [service.worker(""), service.worker("")];
    let document = client.wait().exits(0).says("points: ").json();
    assert_eq!(document, run(&coarse).exits(0).json());
    let id = job["job"].as_str().unwrap();
    assert_eq!(service.result(id), document);
    assert!(service.get("/", "").contains("17 of 17 points"));
    assert!(
        service
            .get(&format!("/jobs/{id}/report"), "")
            .contains("Against tank.max")
    );
    service
        .client(&format!("refine {id} --step 1"))
        .exits(2)
        .says("is a sweep");

    let fine = format!("sweep {model} --set tank.max=40:60:5 --json");
    let finer = service.client(&fine).exits(0).json();
    assert_eq!(finer["reused"], 3);
    assert_eq!(finer["points"], run(&fine).json()["points"]);

    let plans = format!(
        "sweep {} --set pump.rate=8,10 --json",
        scratch.write("plan.toml", PLANT)
    );
    assert_eq!(service.client(&plans).exits(0).json(), run(&plans).json());
}
