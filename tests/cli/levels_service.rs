//! Jobs that tune a table of levels: here and on workers, killed, stopped and refused.

use serde_json::Value;

use crate::support::service::{Service, eventually};
use crate::support::{Scratch, run, run_on};

/// A plant with no policy of its own, which is tuned at once.
const PLANT: &str = "
tank = { min = 0, max = 100 }
pump = { rate = 10, power = 1, activations = 2, min_on = 0.5, min_off = 0.5 }
uncertainty = { demand_rate = 0.2, volume = 0.5, time = 0.02 }
demand.segments = [{ until = 8, rate = 1 }, { until = 24, rate = 4 }]
guard.factor = 1
grid.step = 10
cost.tariff = [{ until = 7, price = 1 }, { until = 24, price = 2 }]
";

/// The plant under levels. The time to tune it grows with its rows.
fn with_rows(rows: u32) -> String {
    format!("control = {{ policy = 'levels', step = '24/{rows}' }}{PLANT}")
}

/// The same with a bound on starts that takes ten times the passes to keep.
fn slow(rows: u32) -> String {
    with_rows(rows).replace("activations = 2", "activations = 1")
}

/// No test waits for the end of its tuning.
fn endless() -> String {
    slow(9600)
}

/// Waits until a job has done a pass, and returns its status.
fn under_way(service: &Service, job: &str) -> Value {
    let status = eventually("a pass", || {
        Some(service.status(job)).filter(|status| status["passes_done"] != 0)
    });
    assert_eq!(status["state"], "running", "the tuning was too quick");
    status
}

#[track_caller]
fn assert_partial(document: &Value, limit: &str) {
    assert_eq!(document["status"], "partial", "{document}");
    assert!(document["reason"].as_str().unwrap().contains(limit));
    assert_eq!(
        [&document["verified"], &document["covers_errors"]],
        [true; 2]
    );
}

#[test]
fn solve_and_submit_give_one_table_which_is_tuned_once() {
    let scratch = Scratch::new();
    let model = format!("{} --policy levels", scratch.write("plant.toml", PLANT));
    let solved = run(&format!("solve {model} --jobs 2 --json"))
        .exits(0)
        .json();
    assert_eq!([&solved["policy"], &solved["status"]], ["levels", "tuned"]);

    let mut service = Service::start("");
    let mut worker = service.worker("");
    let job = service.submit(&model);
    assert_eq!(service.result(&job), solved);
    let passes = &service.status(&job)["passes"];
    let progress = format!("{passes}/{passes} passes");
    service.client("status").prints(&progress);
    let dashboard = service.get("/", "");
    assert!(dashboard.contains(&format!("{passes} of {passes} passes")));
    service
        .client(&format!("refine {job} --step 1"))
        .exits(2)
        .says("`refine` is for plans");

    worker.kill();
    service.restart();
    assert_eq!(service.result(&service.submit(&model)), solved);

    // The store serves `solve` as well.
    service.process.kill();
    let again = run(&format!("solve {model} --state {} --json", service.state));
    assert_eq!(again.exits(0).json(), solved);
    service.restart();
    assert_eq!(
        service.client("status --json").json()["jobs"][2]["passes"],
        0
    );
}

#[test]
fn a_tuning_survives_its_worker_and_its_coordinator() {
    let scratch = Scratch::new();
    let model = scratch.write("slow.toml", slow(2400));
    let mut service = Service::start("--lease 1");
    let job = service.submit(&model);
    let mut doomed = service.worker("");
    let status = under_way(&service, &job);
    assert!(status["passes_done"].as_u64() < status["passes"].as_u64());
    doomed.kill();
    eventually("the lease to run out", || {
        (service.status(&job)["leases"] == 0).then_some(())
    });

    let _survivor = service.worker("");
    under_way(&service, &job);
    service.restart();
    let solved = run(&format!("solve {model} --json")).exits(0).json();
    assert_eq!(service.result(&job), solved);
}

#[test]
fn an_unfinished_tuning_goes_on_in_a_salvaged_store() {
    let scratch = Scratch::new();
    let mut service = Service::start("");
    let job = service.submit(&scratch.write("plant.toml", with_rows(48)));
    service.process.kill();
    let copy = scratch.path("copy");
    let salvage = run(&format!(
        "salvage --state {} --to {copy} --json",
        service.state
    ));
    assert_eq!(salvage.exits(0).json()["unfinished"][0], *job);

    service.state = copy;
    service.restart();
    let _worker = service.worker("");
    assert_eq!(service.result(&job)["status"], "tuned");
}

#[test]
fn a_timeout_gives_the_workers_best_table_or_else_the_untuned_one() {
    let scratch = Scratch::new();
    let model = scratch.write("endless.toml", endless());
    let service = Service::start("");
    let submit = |seconds: u32| {
        let line = format!("submit {model} --timeout {seconds} --wait --json");
        let document = service.client(&line).exits(3).json();
        assert_partial(&document, &format!("the timeout of {seconds} s"));
        document["value"]["approx"].as_f64().unwrap()
    };
    let untuned = submit(1);
    let _worker = service.worker("");
    // A busy machine may not end its first pass in the shorter times.
    assert!(
        [1, 2, 4, 8]
            .into_iter()
            .any(|seconds| submit(seconds) < untuned)
    );

    let solved = run(&format!("solve {model} --timeout 0.1 --json"));
    assert_partial(&solved.exits(3).json(), "the timeout of 0.1 s");
}

#[test]
fn cancelling_frees_the_worker() {
    let scratch = Scratch::new();
    let service = Service::start("");
    let worker = service.worker("");
    let job = service.submit(&scratch.write("endless.toml", endless()));
    under_way(&service, &job);
    service.client(&format!("cancel {job}")).prints("cancelled");
    let next = service.submit(&scratch.write("quick.toml", with_rows(48)));
    assert_eq!(service.result(&next)["status"], "tuned");
    assert!(worker.log().contains("dropped a unit"), "{}", worker.log());
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_gives_the_untuned_table() {
    let stopped = run_on("solve - --memory-limit 5 --json", &endless());
    assert_partial(&stopped.exits(3).json(), "the memory limit of 5 MB");
}

#[test]
fn a_plant_that_no_guard_can_keep_needs_no_worker() {
    let scratch = Scratch::new();
    let weak = with_rows(48).replace("rate = 10", "rate = 2");
    let line = format!("submit {} --wait --json", scratch.write("weak.toml", weak));
    let document = Service::start("").client(&line).exits(1).json();
    assert_eq!(document["status"], "infeasible");
}

#[test]
fn what_is_for_plans_says_so() {
    let scratch = Scratch::new();
    let model = scratch.write("plant.toml", with_rows(48));
    let [out, state] = ["out", "state"].map(|name| scratch.path(name));
    let service = Service::start("");
    let refusal = |line: &str| format!("{} is for plans", line.split(' ').next().unwrap());
    for flag in ["--gap 1", "--tolerance 1%", "--search pruned", "--recover"] {
        let solved = run(&format!("solve {model} {flag}"));
        solved.exits(0).says(&refusal(flag)).prints("tuned levels");
    }
    for flag in [format!("--shard 0/2 --out {out}"), format!("--cells {out}")] {
        let solved = run(&format!("solve {model} --state {state} {flag}"));
        solved.exits(2).says(&refusal(&flag));
    }
    assert!(
        ![&out, &state]
            .iter()
            .any(|path| std::fs::exists(path).unwrap())
    );

    run(&format!("solve {model} --out {out}")).exits(0);
    for (command, rest) in [
        ("cell", format!("{model} 40 60")),
        ("encode", model.clone()),
        ("merge", out),
    ] {
        let refused = run(&format!("{command} {rest}"));
        refused.exits(2).says(&format!("`{command}` is for plans"));
    }
    let script = scratch.write("script.smt2", "(check-sat)");
    let submitted = service.client(&format!("submit {script} --policy levels"));
    submitted.exits(2).says("--policy is for pump models");

    let planned = run(&format!("solve {model} --policy plan --json"));
    assert_eq!(planned.exits(0).json()["status"], "optimal");
}
