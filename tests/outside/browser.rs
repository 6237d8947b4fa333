//! The report and the dashboard in headless Chromium. The steps are in `browser.py`.

use crate::support::results::{HOSTILE, hostile_model, result};
use crate::support::service::Service;
use crate::support::{Scratch, command, finish, run_on};
use crate::tools::python;

const STEPS: &str = include_str!("browser.py");

#[test]
#[ignore = "needs Chromium and playwright"]
fn the_report_stands_alone_and_prints() {
    let scratch = Scratch::new();
    let document = result(&format!(
        "solve {} --activations 3 --margin 0.3",
        hostile_model(&scratch)
    ));
    run_on(
        &format!("report - --out {}", scratch.path("report.html")),
        &document.to_string(),
    )
    .exits(0);
    assert_eq!(
        python(STEPS, &["report", HOSTILE, &scratch.path("report.html")]),
        "ok\n"
    );
}

#[test]
#[ignore = "needs Chromium and playwright"]
fn the_dashboard_follows_a_job_to_its_report() {
    let scratch = Scratch::new();
    let token = scratch.write("token", "open sesame");
    let service = Service::start(&format!("--token-file {token} --unit-size 5"));
    let at = ["--coordinator", &service.grpc, "--token-file", &token];
    finish(command(&["submit", &hostile_model(&scratch)]).args(at)).exits(0);
    let worker = [
        env!("CARGO_BIN_EXE_pumpsynth"),
        "worker",
        "--jobs",
        "1",
        "--name",
        HOSTILE,
    ];
    assert_eq!(
        python(
            STEPS,
            &[&["dashboard", HOSTILE, &service.http][..], &worker, &at].concat()
        ),
        "ok\n"
    );
}
