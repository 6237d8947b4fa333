//! One rule of the machine at a time.

use pumpsynth_proto::latest::assignment::Unit;
use pumpsynth_proto::latest::unit_report::{Cells, Outcome, Released};
use pumpsynth_proto::latest::{self, JobState, UnitReport};

use super::{ANSWER, JobId, LEASE, Refusal, Rig, work, worker};

fn started(step: &str, unit_size: u64) -> Rig {
    let mut rig = Rig::new(unit_size);
    rig.submit("job", step).unwrap();
    rig
}

fn altered(mut report: UnitReport, alter: impl FnOnce(&mut Cells)) -> UnitReport {
    let Some(Outcome::Cells(cells)) = &mut report.outcome else {
        panic!("not a report on cells")
    };
    alter(cells);
    report
}

#[test]
fn heartbeats_keep_a_lease_and_silence_ends_it() {
    let mut rig = started("1", 100);
    let first = rig.next_cells().unwrap();
    for _ in 0..5 {
        rig.now += LEASE - 1;
        rig.machine.tick(rig.now);
        assert_eq!(
            rig.machine.heartbeat(&worker(0), &[first.lease], rig.now),
            []
        );
    }
    assert_eq!(rig.lease(), None);
    rig.machine.tick(rig.now + LEASE);
    assert_eq!(rig.lease().unwrap().unit, first.unit);
    assert_eq!(
        rig.machine.heartbeat(&worker(0), &[first.lease], rig.now),
        [first.lease]
    );
    assert_eq!(rig.machine.report(&work(&first), rig.now), Ok(false));
}

#[test]
fn a_unit_that_keeps_failing_fails_its_job_but_one_handed_back_does_not() {
    let mut rig = started("1", 4);
    let outcomes = std::iter::repeat_n(Outcome::Released(Released {}), 50)
        .chain(std::iter::repeat_n(Outcome::Failure("no memory".into()), 3));
    for outcome in outcomes {
        let report = UnitReport {
            lease: rig.next_cells().unwrap().lease,
            micros: 0,
            outcome: Some(outcome),
        };
        assert_eq!(rig.machine.report(&report, rig.now), Ok(false));
    }
    let status = rig.status("job");
    assert_eq!(
        (status.state(), status.cells_done, rig.lease()),
        (JobState::Failed, 0, None)
    );
    assert_eq!(
        status.message,
        "the unit of cells 0 to 3 kept failing: no memory"
    );
}

#[test]
fn a_malformed_report_is_never_counted() {
    let alterations: [fn(&mut Cells); 7] = [
        |cells| cells.evaluated += 1,
        |cells| cells.reused = u64::MAX,
        |cells| cells.best = None,
        |cells| cells.best.as_mut().unwrap().value = "1/0".into(),
        |cells| cells.best.as_mut().unwrap().point = vec!["7".into()],
        |cells| cells.best.as_mut().unwrap().point = vec!["1/2".into()],
        |cells| cells.best.as_mut().unwrap().point.clear(),
    ];
    for alter in alterations {
        let mut rig = started("1", 4);
        let report = altered(work(&rig.next_cells().unwrap()), alter);
        assert!(rig.machine.report(&report, rig.now).is_err());
        assert_eq!(rig.status("job").cells_done, 0);
        rig.run_to_end();
        assert_eq!(rig.document("job").as_deref(), Some(ANSWER));
    }
}

#[test]
fn an_elimination_of_the_wrong_shape_is_refused() {
    let on_the_adversary = latest::Constraint {
        row: Some(latest::Integers {
            small: vec![0, 0, 1],
            big: vec![],
        }),
        strict: false,
    };
    let union = latest::Union {
        parts: vec![latest::Polyhedron {
            constraints: vec![on_the_adversary],
        }],
        is_enclosure: false,
    };
    for outcome in [
        Some(Outcome::StableSet(union)),
        Some(Outcome::Pieces(latest::Pieces::default())),
        None,
    ] {
        let mut rig = started("1", 4);
        let report = UnitReport {
            lease: rig.lease().unwrap().lease,
            micros: 0,
            outcome,
        };
        assert!(rig.machine.report(&report, rig.now).is_err());
        assert_eq!(rig.status("job").eliminations_done, 0);
    }
}

#[test]
fn a_false_winner_is_not_published_and_does_not_taint_the_next_job() {
    let mut rig = started("1", 4);
    let lie = altered(work(&rig.next_cells().unwrap()), |cells| {
        cells.best.as_mut().unwrap().value = "1".into()
    });
    assert_eq!(rig.machine.report(&lie, rig.now), Ok(true));
    rig.run_to_end();
    assert_eq!(
        (rig.status("job").state(), rig.document("job")),
        (JobState::Failed, None)
    );
    assert!(
        rig.status("job")
            .message
            .contains("reported the value 1 for the cell (2), but recomputing it gives 9")
    );
    rig.crash();
    rig.submit("again", "1").unwrap();
    assert_eq!(rig.status("again").eliminations_done, 0);
    rig.run_to_end();
    assert_eq!(
        (rig.document("again").as_deref(), rig.status("again").reused),
        (Some(ANSWER), 0)
    );
}

#[test]
fn a_small_job_is_not_stuck_behind_a_large_one() {
    let mut rig = started("1/1000", 2);
    let mut held: Vec<_> = (0..3).map(|_| rig.next_cells().unwrap()).collect();
    rig.submit("small", "1").unwrap();
    held.extend((0..7).map(|_| rig.next_cells().unwrap()));
    assert_eq!(
        [rig.status("job").leases, rig.status("small").leases],
        [5, 5]
    );
    assert!(
        held.iter()
            .all(|assignment| rig.machine.report(&work(assignment), rig.now) == Ok(true))
    );
    rig.settle();
    assert_eq!(
        (
            rig.document("small").as_deref(),
            rig.status("job").cells_done
        ),
        (Some(ANSWER), 10)
    );
}

#[test]
fn units_grow_to_their_measured_cost_and_the_store_does_not() {
    let mut rig = started("1/10000000", 0);
    let mut sizes = vec![];
    while let Some(assignment) = rig.next_cells().filter(|_| sizes.len() < 200) {
        let Some(Unit::Cells(cells)) = &assignment.unit else {
            unreachable!()
        };
        let size = cells.end - cells.start;
        let point = vec![format!("{}/10000000", cells.start)];
        let found = Cells {
            evaluated: size,
            best: Some(latest::Cell {
                value: "9".into(),
                point,
            }),
            ..Cells::default()
        };
        let report = UnitReport {
            lease: assignment.lease,
            micros: 10 * size,
            outcome: Some(Outcome::Cells(found)),
        };
        assert_eq!(rig.machine.report(&report, rig.now), Ok(true));
        sizes.push(size);
    }
    assert_eq!((sizes[0], sizes[199]), (128, 50_000));
    assert!(
        rig.store
            .get(&super::Key::Job(JobId("job".into())))
            .unwrap()
            .unwrap()
            .len()
            < 200
    );
}

#[test]
fn the_queue_is_limited_and_deleting_the_last_job_empties_the_store() {
    let mut rig = started("1", 4);
    let ids = ["job", "second", "third"].map(|name| rig.submit(name, "1/2").unwrap());
    assert_eq!(rig.submit("fourth", "1"), Err(Refusal::Full(3)));
    assert_eq!(
        rig.machine.delete(&ids[0]),
        Err(Refusal::StillActive("job".into()))
    );
    rig.machine.cancel(&ids[0], rig.now).unwrap();
    rig.run_to_end();
    ids.iter().for_each(|id| rig.machine.delete(id).unwrap());
    rig.settle();
    assert_eq!(rig.store.keys().unwrap(), []);
}

fn too_big(assignment: &latest::Assignment) -> UnitReport {
    UnitReport {
        lease: assignment.lease,
        micros: 0,
        outcome: Some(Outcome::Limit("the limit of 5 MB".into())),
    }
}

#[test]
fn a_unit_that_is_too_big_for_one_worker_goes_to_another() {
    let mut rig = started("1", 4);
    rig.settle();
    let small = worker(7);
    let assignment = rig.machine.lease(&small, rig.now).unwrap();
    assert_eq!(
        rig.machine.report(&too_big(&assignment), rig.now),
        Ok(false)
    );
    assert_eq!(rig.machine.lease(&small, rig.now), None);

    // The other worker arrives a moment later.
    rig.now += 500;
    rig.machine.tick(rig.now);
    rig.machine.heartbeat(&worker(0), &[], rig.now);
    rig.now += 900;
    rig.machine.tick(rig.now);
    rig.run_to_end();
    assert_eq!(rig.document("job").as_deref(), Some(ANSWER));
}

#[test]
fn a_job_that_is_too_big_for_every_worker_stops() {
    let mut rig = started("1", 4);
    rig.settle();
    for id in [7, 8] {
        let assignment = rig.machine.lease(&worker(id), rig.now).unwrap();
        assert_eq!(
            rig.machine.report(&too_big(&assignment), rig.now),
            Ok(false)
        );
    }
    rig.machine.tick(rig.now + 2 * LEASE);
    rig.settle();
    let status = rig.status("job");
    assert_eq!(status.state(), JobState::Stopped);
    assert!(
        status.message.contains("the limit of 5 MB"),
        "{}",
        status.message
    );
}

#[test]
fn the_coordinators_own_pauses_cost_no_lease_and_no_penalty() {
    let mut rig = started("1", 4);
    let pause = |rig: &mut Rig| {
        rig.now += 3 * LEASE;
        rig.machine.allow_for_pause(3 * LEASE);
        rig.machine.tick(rig.now);
    };
    let first = rig.next_cells().unwrap();
    pause(&mut rig);
    assert_eq!(rig.machine.report(&work(&first), rig.now), Ok(true));

    // A worker may give its unit up during a pause, and never speak of it again.
    for _ in 0..30 {
        rig.next_cells().unwrap();
        pause(&mut rig);
        rig.now += LEASE;
        rig.machine.tick(rig.now);
    }
    rig.run_to_end();
    assert_eq!(rig.document("job").as_deref(), Some(ANSWER));
}
