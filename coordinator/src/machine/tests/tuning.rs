//! The rules for a job that tunes levels.

use prost::Message;
use pumpsynth_proto::latest::assignment::{Tune, Unit};
use pumpsynth_proto::latest::unit_report::{Outcome, Tuned};
use pumpsynth_proto::latest::{
    Assignment, JobRecord, JobState, Passes, Table, UnitReport, WorkerInfo,
};
use pumpsynth_proto::v1;

use super::{HOPELESS, JobId, Key, LEASE, LEVELS, Machine, Rig, TABLE, work, worker};

/// A job whose unit has been leased.
fn under_way(timeout_millis: Option<u64>) -> (Rig, Assignment) {
    let mut rig = Rig::new(0);
    rig.tune("job", LEVELS, timeout_millis);
    let unit = rig.lease().unwrap();
    (rig, unit)
}

fn altered(unit: &Assignment, alter: impl FnOnce(&mut Table, &mut Passes)) -> UnitReport {
    let mut report = work(unit);
    let Some(Outcome::Tuned(Tuned {
        table: Some(table),
        passes: Some(passes),
    })) = &mut report.outcome
    else {
        panic!("not a report on a tuning")
    };
    alter(table, passes);
    report
}

fn document(rig: &mut Rig, name: &str) -> String {
    rig.settle();
    rig.document(name).unwrap()
}

#[test]
fn only_a_worker_that_knows_tunings_gets_one_and_only_its_progress_shows() {
    let mut rig = Rig::new(0);
    rig.tune("job", LEVELS, None);
    let earlier = WorkerInfo {
        knows_tunings: false,
        ..worker(1)
    };
    assert_eq!(rig.machine.lease(&earlier, rig.now), None);
    let unit = rig.lease().unwrap();
    assert_eq!(rig.lease(), None);

    for (id, done) in [(0, 2), (1, 5), (0, 31)] {
        let passes = [(unit.lease, Passes { done, total: 30 })];
        rig.machine.note_passes(&worker(id), passes);
    }
    assert_eq!(rig.status("job").stage(), ("passes", 2, 30));
    rig.machine.tick(rig.now + LEASE);
    assert_eq!(rig.status("job").stage(), ("passes", 0, 0));
}

#[test]
fn a_finished_table_serves_every_job_on_its_problem_until_the_last_is_deleted() {
    let (mut rig, unit) = under_way(None);
    rig.tune("beside", LEVELS, None);
    let needless = rig.lease().unwrap();
    assert_eq!(rig.machine.report(&work(&unit), rig.now), Ok(true));
    assert_eq!(rig.machine.report(&work(&needless), rig.now), Ok(false));
    rig.commit();
    rig.crash();
    rig.tune("later", LEVELS, Some(0));
    assert_eq!(rig.lease(), None);
    assert_eq!(rig.status("job").stage(), ("passes", 3, 3));
    Machine::audit(&rig.store).unwrap();

    for name in ["job", "beside", "later"] {
        assert_eq!(document(&mut rig, name), TABLE);
        assert_eq!(rig.status(name).state(), JobState::Done);
        rig.machine.delete(&JobId(name.into())).unwrap();
    }
    rig.settle();
    assert_eq!(rig.store.keys().unwrap(), []);
}

#[test]
fn a_job_with_nothing_to_tune_needs_no_unit() {
    let mut rig = Rig::new(0);
    rig.tune("job", HOPELESS, None);
    rig.commit();
    rig.crash();
    assert_eq!(rig.lease(), None);
    assert_eq!(document(&mut rig, "job"), HOPELESS);
}

#[test]
fn a_malformed_table_is_never_stored() {
    let faults: [fn(&mut Table, &mut Passes); 6] = [
        |table, _| table.stops.truncate(1),
        |table, _| (table.starts, table.stops) = (vec![2.0], vec![7.0]),
        |table, _| table.starts[1] = f64::NAN,
        |table, _| table.stops[0] = f64::INFINITY,
        |table, _| table.is_finished = false,
        |_, passes| passes.total = 0,
    ];
    for fault in faults {
        let (mut rig, unit) = under_way(None);
        assert!(rig.machine.report(&altered(&unit, fault), rig.now).is_err());
        let again = rig.lease().unwrap();
        assert_eq!(rig.machine.report(&work(&again), rig.now), Ok(true));
        assert_eq!(document(&mut rig, "job"), TABLE);
    }
}

#[test]
fn a_table_that_the_translator_refuses_is_discarded() {
    let (mut rig, unit) = under_way(None);
    let report = altered(&unit, |table, _| table.starts[0] = 8.0);
    assert_eq!(rig.machine.report(&report, rig.now), Ok(true));
    rig.settle();
    assert_eq!(rig.status("job").state(), JobState::Failed);
    rig.crash();
    rig.tune("next", LEVELS, None);
    assert!(rig.lease().is_some());
}

#[test]
fn at_the_timeout_the_workers_best_is_published_even_after_a_crash_and_is_not_reused() {
    let (mut rig, unit) = under_way(Some(500));
    let millis_left = Some(500);
    assert_eq!(unit.unit, Some(Unit::Tune(Tune { millis_left })));
    rig.now += 600;
    rig.machine.tick(rig.now);
    let best = altered(&unit, |table, _| table.is_finished = false);
    assert_eq!(rig.machine.report(&best, rig.now), Ok(true));
    rig.commit();
    rig.crash();

    // A worker may ask before the clock is looked at.
    let untuned = altered(&rig.lease().unwrap(), |table, passes| {
        table.is_finished = false;
        table.starts.fill(0.0);
        *passes = Passes::default();
    });
    assert_eq!(rig.machine.report(&untuned, rig.now), Ok(true));
    assert_eq!(document(&mut rig, "job"), "2 to 7 at the timeout of 0.5 s");
    let status = rig.status("job");
    assert_eq!(status.state(), JobState::Stopped);
    assert_eq!(
        status.message,
        "The tuning stopped at the timeout of 0.5 s, after 3 of 30 passes."
    );
    rig.tune("next", LEVELS, None);
    assert!(rig.lease().is_some());
}

#[test]
fn a_job_that_is_stopped_with_no_table_from_a_worker_gets_the_untuned_one() {
    let (mut rig, unit) = under_way(Some(500));
    rig.tune("waiting", LEVELS, Some(500));
    for (name, wait) in [("waiting", 500), ("job", 1000)] {
        assert_eq!(rig.document(name), None);
        rig.now += wait;
        rig.machine.heartbeat(&worker(0), &[unit.lease], rig.now);
        rig.machine.tick(rig.now);
        assert_eq!(document(&mut rig, name), "0 to 9 at the timeout of 0.5 s");
    }

    let (mut rig, unit) = under_way(None);
    let mut report = work(&unit);
    report.outcome = Some(Outcome::Limit("the memory limit".into()));
    assert_eq!(rig.machine.report(&report, rig.now), Ok(false));
    rig.machine.tick(rig.now + 1000);
    assert_eq!(document(&mut rig, "job"), "0 to 9 at the memory limit");
}

#[test]
fn to_a_release_that_knows_no_tunings_an_unfinished_one_has_ended() {
    let (mut rig, _) = under_way(None);
    let stored: JobRecord = rig.store.message(&Key::Job(JobId("job".into()))).unwrap();
    let seen = v1::JobRecord::decode(&stored.encode_to_vec()[..]).unwrap();
    assert!(seen.state() == JobState::Failed && seen.ended_unix_millis > 0);

    rig.crash();
    let status = rig.status("job");
    assert_eq!(
        (status.state(), status.ended_unix_millis),
        (JobState::Queued, 0)
    );
    assert!(status.message.is_empty() && rig.lease().is_some());
}
