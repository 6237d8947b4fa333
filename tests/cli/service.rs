//! A coordinator and workers as separate processes, on a good day.

use pumpsynth_proto::latest::WorkerInfo;
use pumpsynth_proto::latest::work_client::WorkClient;

use crate::support::service::{Process, Service, eventually};
use crate::support::{OIL_PUMP, Scratch, counts, example, optimum, run};

#[test]
fn submit_refine_and_delete() {
    let service = Service::start("");
    let job = service.submit("examples/oil-pump.toml");
    assert_eq!(service.status(&job)["state"], "queued");
    service
        .client(&format!("result {job}"))
        .exits(3)
        .says("has not ended");
    let _workers = [service.worker("--name first"), service.worker("")];
    assert_eq!(
        service.result(&job),
        run("solve examples/oil-pump.toml --json").json()
    );
    let status = service.status(&job);
    assert_eq!(
        (
            status["state"].as_str(),
            status["cells_done"].as_u64(),
            status["cells"].as_u64()
        ),
        (Some("done"), Some(15_400), Some(15_400))
    );
    service
        .client(&format!("result {job}"))
        .exits(0)
        .prints("215273/28600 = 7.527028");

    let finer = service
        .client(&format!("refine {job} --step 0.05"))
        .exits(0)
        .out;
    let document = service.result(&finer);
    assert_eq!(
        (optimum(&document), counts(&document)),
        (OIL_PUMP, [61_075, 45_675, 15_400, 0])
    );
    assert_eq!(
        service.status(&finer)["seconds"]["pieces"],
        0.0,
        "the eliminations were done again"
    );
    assert_eq!(service.metric("cells_evaluated_total"), 61_075);
    service
        .client("status")
        .exits(0)
        .prints("61075/61075 cells")
        .prints("first");

    service.client(&format!("delete {job}")).exits(0);
    service
        .client(&format!("status {job}"))
        .exits(2)
        .says("there is no job");
    assert_eq!(service.result(&finer), document);
}

#[test]
fn refusals_reach_the_client_with_their_exit_codes() {
    let service = Service::start("--max-jobs 1");
    let scratch = Scratch::new();
    let bad = scratch.write(
        "bad.toml",
        example("oil-pump.toml").replace("min_on", "minon"),
    );
    service
        .client(&format!("submit {bad}"))
        .exits(2)
        .says("bad.toml:11:1: unknown key");
    let weak = service.submit("examples/weak-pump.toml");
    service
        .client(&format!("refine {weak} --step 0"))
        .exits(2)
        .says("greater than zero");
    service
        .client("submit examples/oil-pump.toml")
        .exits(3)
        .says("this coordinator's limit");
    let _worker = service.worker("");
    service
        .client(&format!("result {weak} --wait"))
        .exits(1)
        .prints("can deliver at most 14.4");
}

#[test]
fn a_cancelled_job_stops_and_its_progress_is_kept() {
    let service = Service::start("--unit-size 20");
    let job = service.submit("examples/oil-pump.toml");
    let worker = service.worker("");
    let mut waiting = Process::start(&format!(
        "result {job} --wait --coordinator {}",
        service.grpc
    ));
    service.reach(&job, 100);
    worker.signal("STOP");
    eventually("the best so far", || {
        waiting
            .log()
            .contains("best so far 7.527028 at [5.1, 7.5]")
            .then_some(())
    });
    let done = service
        .client(&format!("cancel {job} --json"))
        .exits(0)
        .json()["cells_done"]
        .as_u64()
        .unwrap();
    worker.signal("CONT");
    waiting.wait().exits(3).says("it was cancelled");
    let document = service.result(&service.submit("examples/oil-pump.toml"));
    assert_eq!(
        (optimum(&document), counts(&document)),
        (OIL_PUMP, [15_400, 15_400 - done, done, 0])
    );
}

#[test]
fn sigterm_stops_both_cleanly_and_a_worker_may_start_first() {
    let mut service = Service::start("");
    service.process.signal("TERM");
    service.process.wait().exits(0);
    service
        .client("status")
        .exits(3)
        .says("cannot reach a coordinator");
    let mut worker = service.worker("");
    eventually("the worker to try", || {
        worker.log().contains("cannot reach").then_some(())
    });
    service.restart();
    service.client("health").exits(0).prints("serving");
    service
        .client("submit examples/interior.toml --wait")
        .exits(0)
        .prints("4933/896");
    worker.signal("TERM");
    worker.wait().exits(0);
}

#[tokio::test]
async fn a_worker_of_another_version_is_told_so() {
    let service = Service::start("");
    let mut client = WorkClient::connect(format!("http://{}", service.grpc))
        .await
        .unwrap();
    let refusal = client
        .lease(WorkerInfo {
            protocol: pumpsynth_proto::PROTOCOL + 1,
            ..WorkerInfo::default()
        })
        .await
        .unwrap_err();
    assert_eq!(refusal.code(), tonic::Code::FailedPrecondition);
    assert!(
        refusal.message().contains("incompatible version"),
        "{refusal}"
    );
}

#[test]
fn status_dates_jobs_and_lists_the_old_ones_only_when_asked() {
    let service = Service::start("");
    let before = jiff::Timestamp::now() - jiff::SignedDuration::from_secs(60);
    let jobs: Vec<String> = (0..23)
        .map(|_| service.submit("examples/interior.toml"))
        .collect();
    for job in &jobs[1..] {
        service.client(&format!("cancel {job}")).exits(0);
    }
    let missing = |listing: &str| {
        jobs.iter()
            .filter(|job| !listing.contains(*job))
            .cloned()
            .collect::<Vec<_>>()
    };
    let recent = service
        .client("status")
        .exits(0)
        .prints("2 more ended earlier")
        .prints("--all");
    assert_eq!(missing(&recent.out), jobs[1..3]);
    for line in ["status --all", "status --json"] {
        assert_eq!(missing(&service.client(line).exits(0).out), [""; 0]);
    }

    let status = service.status(&jobs[22]);
    let [submitted, ended] =
        ["submitted", "ended"].map(|key| status[key].as_str().unwrap().parse().unwrap());
    assert!(before < submitted && submitted <= ended, "{status}");
    assert!(service.status(&jobs[0])["ended"].is_null());
    let date = |moment: jiff::Timestamp| moment.strftime("%F %T UTC").to_string();
    recent.prints(&date(submitted));
    service
        .client(&format!("status {}", jobs[22]))
        .prints(&format!("Ended      {}", date(ended)));
}

#[test]
fn a_report_is_drawn_once_and_goes_with_its_job() {
    let service = Service::start("");
    let _worker = service.worker("");
    let job = service.submit("examples/interior.toml");
    service.result(&job);
    let view = || {
        service
            .get(&format!("/jobs/{job}/report"), "")
            .split_once("\r\n\r\n")
            .unwrap()
            .1
            .to_owned()
    };
    let together = std::thread::scope(|scope| {
        [(); 3]
            .map(|()| scope.spawn(view))
            .map(|viewer| viewer.join().unwrap())
    });
    let later = view();
    assert!(later.contains("<svg") && together.iter().all(|page| *page == later));
    assert_eq!(service.metric("report_pages_drawn_total"), 1);
    service.client(&format!("delete {job}")).exits(0);
    assert!(view().contains("there is no job"));
}
