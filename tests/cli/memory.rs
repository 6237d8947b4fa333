//! The memory limit, in processes that the system would end at a few times as much.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::large::{long_script, many_prices, many_starts, model, zigzag};
use crate::support::service::{Service, eventually};
use crate::support::{OIL_PUMP, Run, Scratch, finish, optimum, run};

const LIMIT: &str = "--memory-limit 100";
const AT_THE_LIMIT: &str = "stopped at the memory limit of 100 MB";

/// The cap is on all that is writable, which includes stacks and buffers that are never touched.
#[track_caller]
fn capped(line: &str, text: &str) -> Run {
    let scratch = Scratch::new();
    let script = format!(
        "ulimit -d 307200; exec \"$0\" {line} {} {LIMIT}",
        scratch.write("input", text)
    );
    let mut command = Command::new("sh");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_pumpsynth")])
        .env("TOKIO_WORKER_THREADS", "2");
    finish(&mut command)
}

#[test]
fn building_a_problem_stops_at_the_limit() {
    capped("solve --jobs 1", &many_starts())
        .exits(3)
        .says("preparing the problem")
        .says(AT_THE_LIMIT);
}

#[test]
fn reading_a_script_stops_at_the_limit() {
    capped("qe", &long_script("(check-sat)"))
        .exits(3)
        .says(AT_THE_LIMIT);
    capped("optimize --jobs 1", &long_script("(minimize x)"))
        .exits(3)
        .says(AT_THE_LIMIT);
}

#[test]
fn an_exhaustive_search_of_many_prices_stops_at_the_limit() {
    capped("solve --jobs 1 --search exhaustive", &many_prices())
        .exits(3)
        .prints(AT_THE_LIMIT);
}

#[test]
fn an_exhaustive_search_of_rough_demand_stops_at_the_limit() {
    capped(
        "solve --jobs 1 --search exhaustive",
        &model(24, zigzag(400)),
    )
    .exits(3)
    .prints(AT_THE_LIMIT);
}

#[test]
fn a_pruned_search_stops_at_the_limit_with_its_best_controller() {
    let document = capped("solve --jobs 1 --json", &many_prices())
        .exits(3)
        .prints(AT_THE_LIMIT)
        .json();
    assert_eq!(document["status"], "partial");
    assert!(
        document["grid_bound"]["approx"].as_f64().unwrap()
            <= document["value"]["approx"].as_f64().unwrap()
    );
}

#[test]
fn one_cell_stops_at_the_limit() {
    let scratch = Scratch::new();
    let path = scratch.write("prices.toml", many_prices());
    run(&format!("cell {path} 100 1000 {LIMIT}"))
        .exits(3)
        .says(AT_THE_LIMIT);
}

#[test]
fn a_coordinator_refuses_what_does_not_fit_and_serves_the_rest() {
    let service = Service::start(LIMIT);
    let scratch = Scratch::new();
    let waiting = service.submit("examples/oil-pump.toml");
    for text in [many_starts(), long_script("(minimize x)")] {
        service
            .client(&format!("submit {}", scratch.write("large", text)))
            .exits(3)
            .says(AT_THE_LIMIT);
    }
    let later = service.submit("examples/oil-pump.toml --step 0.05");
    let _worker = service.worker("");
    for job in [waiting, later] {
        assert_eq!(optimum(&service.result(&job)), OIL_PUMP);
    }
}

#[test]
fn what_large_jobs_have_freed_does_not_count_against_the_next() {
    let service = Service::start(LIMIT);
    let scratch = Scratch::new();
    let _worker = service.worker(LIMIT);
    for text in [many_starts(), many_prices(), many_starts()] {
        service
            .client(&format!("submit --wait {}", scratch.write("large", text)))
            .exits(3);
        assert_eq!(
            optimum(&service.result(&service.submit("examples/oil-pump.toml"))),
            OIL_PUMP
        );
    }
}

#[test]
fn a_job_too_large_for_one_worker_is_finished_by_another() {
    let service = Service::start("");
    let scratch = Scratch::new();
    let large = service.worker("");
    let workers = || {
        service.client("status --json").json()["workers"]
            .as_array()
            .unwrap()
            .len()
    };
    let _small = service.worker("--memory-limit 5");
    eventually("both workers", || (workers() == 2).then_some(()));
    // The small one is sure to be offered a unit.
    large.signal("STOP");
    let jobs =
        [13, 14].map(|count| service.submit(&scratch.write("model.toml", model(1, zigzag(count)))));
    eventually("the limit", || {
        service
            .process
            .log()
            .contains("the job is left to any others")
            .then_some(())
    });
    large.signal("CONT");
    for job in jobs {
        assert_eq!(service.result(&job)["status"], "optimal");
    }
}
