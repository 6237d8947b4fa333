//! Real processes, killed and frozen. Each job must end with the exact answer and every cell
//! counted once.

use std::time::Duration;

use crate::support::service::{Process, Service, eventually};
use crate::support::{OIL_PUMP, counts, optimum};

fn assert_exact(document: &serde_json::Value) {
    assert_eq!(
        (optimum(document), counts(document)),
        (OIL_PUMP, [15_400, 15_400, 0, 0])
    );
}

/// Freezes the only worker at a moment when it holds a unit of cells.
fn freeze_mid_unit(service: &Service, job: &str, worker: &Process) {
    service.reach(job, 1);
    eventually("the worker to hold a unit", || {
        worker.signal("STOP");
        let holds = service.status(job)["leases"] == 1 && service.status(job)["leases"] == 1;
        if !holds {
            worker.signal("CONT");
        }
        holds.then_some(())
    });
}

#[test]
fn a_worker_is_killed_mid_unit() {
    let service = Service::start("--lease 1 --unit-size 20");
    let job = service.submit("examples/oil-pump.toml");
    let mut doomed = service.worker("--name doomed");
    freeze_mid_unit(&service, &job, &doomed);
    doomed.kill();
    let _survivor = service.worker("");
    assert_exact(&service.result(&job));
    assert!(service.metric("leases_expired_total") >= 1);
    let log = service.process.log();
    assert!(
        log.lines()
            .any(|line| line.contains("a lease ran out") && line.contains("doomed")),
        "{log}"
    );
}

#[test]
fn a_frozen_worker_reports_after_its_lease() {
    let service = Service::start("--lease 1 --unit-size 20");
    let job = service.submit("examples/oil-pump.toml");
    let sleeper = service.worker("");
    // On waking it may learn from a heartbeat that its lease is over, and not report. Then try
    // again.
    for round in 1.. {
        freeze_mid_unit(&service, &job, &sleeper);
        eventually("the lease to run out", || {
            (service.status(&job)["leases"] == 0).then_some(())
        });
        let before = service.reach(&job, 0);
        sleeper.signal("CONT");
        service.reach(&job, before + 1);
        if service.metric("reports_ignored_total") > 0 {
            break;
        }
        assert!(round < 10, "no late report came");
    }
    assert_exact(&service.result(&job));
    assert_eq!(service.metric("cells_evaluated_total"), 15_400);
}

#[test]
fn the_coordinator_is_killed_at_several_points() {
    let mut service = Service::start("--unit-size 10");
    let job = service.submit("examples/oil-pump.toml");
    service.restart();
    let mut waiting = Process::start(&format!(
        "result {job} --wait --json --coordinator {}",
        service.grpc
    ));
    let workers = [service.worker(""), service.worker("")];
    eventually("an elimination", || {
        (service.status(&job)["eliminations_done"] != 0).then_some(())
    });
    let mut restored = 0;
    for cells in [0, 1, 3000, 9000] {
        let acknowledged = service.reach(&job, cells);
        service.process.kill();
        workers.iter().for_each(|worker| worker.signal("STOP"));
        service.restart();
        restored = service.reach(&job, 0);
        assert!(
            restored >= acknowledged,
            "{acknowledged} cells were acknowledged, but only {restored} restored"
        );
        workers.iter().for_each(|worker| worker.signal("CONT"));
    }
    let document = waiting.wait().exits(0).json();
    assert_exact(&document);
    assert_eq!(
        service.metric("cells_evaluated_total"),
        15_400 - restored,
        "acknowledged cells were redone"
    );
    service.restart();
    assert_eq!(service.result(&job), document);
}

#[test]
fn a_small_worker_stops_nobodys_job() {
    let service = Service::start("");
    let _workers = [service.worker("--memory-limit 5"), service.worker("")];
    let workers = || {
        service.client("status --json").json()["workers"]
            .as_array()
            .unwrap()
            .len()
    };
    eventually("both workers", || (workers() == 2).then_some(()));
    for step in ["0.3", "0.2", "0.1"] {
        let job = service.submit(&format!("examples/oil-pump.toml --step {step}"));
        assert_eq!(service.result(&job)["status"], "optimal");
    }
}

#[test]
fn the_coordinator_pauses_for_longer_than_a_lease_again_and_again() {
    let service = Service::start("--lease 0.2 --unit-size 20");
    let job = service.submit("examples/oil-pump.toml");
    let worker = service.worker("");
    // The worker runs only during the pauses, so that the job lasts through them all.
    freeze_mid_unit(&service, &job, &worker);
    for _ in 0..18 {
        service.process.signal("STOP");
        worker.signal("CONT");
        std::thread::sleep(Duration::from_millis(300));
        worker.signal("STOP");
        service.process.signal("CONT");
        assert_ne!(service.status(&job)["state"], "failed");
    }
    worker.signal("CONT");
    assert_exact(&service.result(&job));
}
