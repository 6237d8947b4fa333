//! Records and reports with arbitrary bytes added. In protobuf a later field overrides an earlier
//! one, so the bytes can change any part of an honest message. The fuzzer calls these too.

#![allow(unreachable_pub)]

use prost::Message;
use pumpsynth_proto::latest::UnitReport;

use super::{JobId, LEASE, Machine, Rig, work};

/// A job after so many honest units.
fn part_done(units: u8) -> Rig {
    let mut rig = Rig::new(4);
    rig.submit("job", "1").unwrap();
    for _ in 0..units {
        if let Some(unit) = rig.lease() {
            rig.machine.report(&work(&unit), rig.now).ok();
        }
    }
    rig.settle();
    rig
}

/// Does all that a coordinator could be asked to, and returns how many jobs it has.
fn carry_on(mut rig: Rig) -> usize {
    rig.submit("next", "1/2").ok();
    for _ in 0..4 {
        rig.lease();
        rig.now += LEASE;
        rig.machine.tick(rig.now);
    }
    rig.settle();
    let jobs = rig.machine.overview(rig.now).jobs.len();
    let id = JobId("job".into());
    rig.machine
        .cancel(&id, rig.now)
        .and_then(|()| rig.machine.delete(&id))
        .ok();
    rig.settle();
    jobs
}

/// Whether a store still opens. The first two bytes choose the moment and the record.
pub fn mangled_record(bytes: &[u8]) -> bool {
    let [units, record, extra @ ..] = bytes else {
        return true;
    };
    let mut rig = part_done(units % 8);
    let keys = rig.store.keys().unwrap();
    let key = keys[usize::from(*record) % keys.len()].clone();
    let mangled = [&rig.store.get(&key).unwrap().unwrap()[..], extra].concat();
    rig.store.commit([(key, Some(mangled))]).unwrap();
    if Machine::audit(&rig.store).is_err() {
        return false;
    }
    rig.crash();
    carry_on(rig) > 0
}

/// Whether a report counted. The first byte chooses the moment.
pub fn mangled_report(bytes: &[u8]) -> bool {
    let [units, extra @ ..] = bytes else {
        return false;
    };
    let mut rig = part_done(units % 6);
    let honest = work(&rig.lease().unwrap()).encode_to_vec();
    let counted = UnitReport::decode(&[&honest[..], extra].concat()[..])
        .is_ok_and(|report| rig.machine.report(&report, rig.now) == Ok(true));
    rig.settle();
    assert!(
        Machine::audit(&rig.store).is_ok(),
        "a report damaged the store"
    );
    assert_eq!(carry_on(rig), 2);
    counted
}

#[test]
fn random_bytes_are_refused_or_break_nothing() {
    let mut rng = fastrand::Rng::with_seed(1);
    let inputs: Vec<Vec<u8>> = (0..300)
        .map(|_| (0..rng.usize(1..6)).map(|_| rng.u8(..) & 0x7a).collect())
        .collect();
    for mangled in [mangled_record, mangled_report] {
        let accepted = inputs.iter().filter(|bytes| mangled(bytes)).count();
        assert!((30..270).contains(&accepted), "{accepted}");
    }
}
