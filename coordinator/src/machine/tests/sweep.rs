//! The rules for a sweep.

use pumpsynth_proto::latest::unit_report::Outcome;
use pumpsynth_proto::latest::{
    JobRecord, JobState, Point, SubmitRequest, Sweep, UnitReport, WorkerInfo, sweep,
};
use pumpsynth_qe::Budget;

use super::{JobId, Key, LEASE, Machine, Rig, Submission, Translated, worker};
use crate::sweep::reusable_points;

/// Submits a sweep over some values, and returns the id of the job that does it.
fn submit(rig: &mut Rig, name: &str, values: &str) -> String {
    let axis = sweep::Axis {
        key: "tank.max".into(),
        values: values.split(' ').map(String::from).collect(),
        chooses_model: false,
    };
    let translated = Translated::Sweep {
        label: name.into(),
        points: axis.values.len() as u32,
    };
    let request = SubmitRequest {
        request_key: name.into(),
        sweep: Some(Sweep {
            axes: vec![axis],
            models: vec![sweep::Model::default()],
            ..Sweep::default()
        }),
        ..SubmitRequest::default()
    };
    let budget = Budget::unlimited();
    let earlier = rig.machine.earlier_sweeps();
    let mut submission =
        Submission::new(JobId(name.into()), &request, translated, &budget).unwrap();
    submission.reused_points = reusable_points(&rig.store, &request, &earlier, &budget).unwrap();
    rig.machine.submit(submission, rig.now).unwrap().0
}

fn point(status: &str, value: f64) -> Outcome {
    Outcome::Point(Point {
        status: status.into(),
        value: Some(value),
        is_final: true,
        ..Point::default()
    })
}

/// Leases the next point and reports on it. Returns whether that counted.
fn answer(rig: &mut Rig, outcome: Outcome) -> bool {
    let report = UnitReport {
        lease: rig.lease().unwrap().lease,
        outcome: Some(outcome),
        ..UnitReport::default()
    };
    let counted = rig.machine.report(&report, rig.now) == Ok(true);
    rig.commit();
    counted
}

#[test]
fn points_outlast_a_crash_and_only_final_ones_are_reused() {
    let mut rig = Rig::new(0);
    submit(&mut rig, "coarse", "1 3 5");
    assert!(answer(&mut rig, point("one", 1.0)));
    assert_eq!(submit(&mut rig, "again", "1 3 5"), "coarse");
    let stored: JobRecord = rig
        .store
        .message(&Key::Job(JobId("coarse".into())))
        .unwrap();
    assert_eq!(
        stored.state(),
        JobState::Failed,
        "earlier releases must leave it alone"
    );

    rig.lease().unwrap();
    rig.crash();
    assert_eq!(rig.status("coarse").stage(), ("points", 1, 3));
    assert!(answer(&mut rig, Outcome::Limit("its limit".into())));
    assert!(answer(&mut rig, point("five", 5.0)));
    rig.crash();
    rig.settle();
    assert_eq!(
        rig.document("coarse").unwrap(),
        "one stopped five; 0 reused"
    );

    submit(&mut rig, "fine", "5 4 3 1");
    rig.machine.delete(&JobId("coarse".into())).unwrap();
    assert!(answer(&mut rig, point("four", 4.0)) && answer(&mut rig, point("three", 3.0)));
    rig.settle();
    assert_eq!(
        rig.document("fine").unwrap(),
        "five four three one; 2 reused"
    );
    Machine::audit(&rig.store).unwrap();

    rig.machine.delete(&JobId("fine".into())).unwrap();
    rig.settle();
    assert_eq!(rig.store.keys().unwrap(), []);
}

#[test]
fn a_point_is_offered_again_after_a_bad_report_or_silence_and_never_to_an_earlier_worker() {
    let mut rig = Rig::new(0);
    submit(&mut rig, "job", "1");
    let earlier = WorkerInfo {
        knows_sweeps: false,
        ..worker(1)
    };
    assert_eq!(rig.machine.lease(&earlier, rig.now), None);
    assert!(!answer(&mut rig, point("one", f64::NAN)));
    assert!(!answer(&mut rig, point("<b>", 1.0)));
    rig.lease().unwrap();
    assert_eq!(rig.lease(), None);
    rig.machine.tick(rig.now + LEASE);
    assert!(answer(&mut rig, point("one", 1.0)));
    rig.settle();
    assert_eq!(rig.status("job").state(), JobState::Done);
}
