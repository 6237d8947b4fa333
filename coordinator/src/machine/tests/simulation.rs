//! Seeded scenarios in which messages are lost, repeated and reordered, and the coordinator crashes
//! before and after its commits.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use pumpsynth_proto::latest::assignment::Unit;
use pumpsynth_proto::latest::{Assignment, UnitReport};

use super::{ANSWER, LEASE, LEVELS, Rig, TABLE, work, worker};

const SCENARIOS: u64 = 1000;
/// Each job's name, step and number of cells. The second nests in the first; the third does not.
const JOBS: [(&str, &str, u64); 3] = [
    ("coarse", "1/2", 19),
    ("fine", "1/4", 37),
    ("apart", "2/5", 23),
];

#[derive(Clone)]
enum Message {
    Submit(usize),
    Ask(u64),
    Assign(u64, Assignment),
    Heartbeat(u64, u64),
    Report(Assignment, Box<UnitReport>),
}

/// The smallest things that a unit settles: an elimination, a tuning, or one cell of one grid.
fn atoms(assignment: &Assignment) -> Vec<(String, u64)> {
    match assignment.unit.as_ref().unwrap() {
        Unit::StableSet(_) => vec![("stable set".into(), 0)],
        Unit::Pieces(share) => vec![("pieces".into(), (*share).into())],
        Unit::Tune(_) | Unit::Point(_) => vec![("tuning".into(), 0)],
        Unit::Scout(_) | Unit::Bound(_) | Unit::Explore(_) => {
            unreachable!("the problem is not monotone")
        }
        Unit::Cells(cells) => (cells.start..cells.end)
            .map(|cell| (cells.step.clone(), cell))
            .collect(),
    }
}

fn run_scenario(seed: u64, seen: &mut BTreeMap<&'static str, u64>) {
    let mut rng = Rng::with_seed(seed);
    let mut rig = Rig::new(rng.u64(..9));
    // A tuning goes on beside the searches.
    rig.machine.config.max_jobs += 1;
    rig.tune("tuning", LEVELS, None);
    rig.commit();
    // The messages that are on their way, and the atoms whose reports have been acknowledged.
    let mut network = Vec::<Message>::new();
    let mut counted = BTreeSet::new();
    let mut note = |event| *seen.entry(event).or_default() += 1;
    for _ in 0..20_000 {
        let Some(unfinished) = JOBS
            .iter()
            .position(|(name, ..)| rig.document(name).is_none())
            .or_else(|| rig.document("tuning").is_none().then_some(0))
        else {
            break;
        };
        // The replies to this event. They leave only if its commit does.
        let mut sent = vec![];
        let mut acknowledged = vec![];
        match rng.u8(..100) {
            0..3 => network.push(Message::Submit(if rng.u8(..4) == 0 {
                rng.usize(..JOBS.len())
            } else {
                unfinished
            })),
            3..20 if network.len() < 6 => network.push(Message::Ask(rng.u64(..4))),
            20..24 => {
                rig.now += rng.u64(..LEASE / 2);
                rig.machine.tick(rig.now);
            }
            24..34 if !rig.pending.is_empty() => {
                let action = rig.pending.swap_remove(rng.usize(..rig.pending.len()));
                rig.perform(action);
            }
            _ if network.is_empty() => {}
            // A message is lost, repeated, or delivered out of turn.
            34..38 => drop(network.swap_remove(rng.usize(..network.len()))),
            38..42 => network.extend(rng.choice(&network).cloned()),
            _ => match network.swap_remove(rng.usize(..network.len())) {
                Message::Submit(job) => assert!(rig.submit(JOBS[job].0, JOBS[job].1).is_ok()),
                Message::Ask(id) => {
                    if let Some(assignment) = rig.machine.lease(&worker(id), rig.now) {
                        assert!(
                            atoms(&assignment)
                                .iter()
                                .all(|atom| !counted.contains(atom)),
                            "seed {seed}: acknowledged work was redone"
                        );
                        sent.push(Message::Assign(id, assignment));
                    }
                }
                Message::Assign(id, assignment) => network.extend([
                    Message::Heartbeat(id, assignment.lease),
                    Message::Report(assignment.clone(), work(&assignment).into()),
                ]),
                Message::Heartbeat(id, lease) => {
                    drop(rig.machine.heartbeat(&worker(id), &[lease], rig.now))
                }
                Message::Report(assignment, report) => {
                    match rig.machine.report(&report, rig.now).unwrap() {
                        true => acknowledged = atoms(&assignment),
                        false => note("a late or repeated report"),
                    }
                }
            },
        }
        if rng.u8(..150) == 0 {
            note(if acknowledged.is_empty() {
                "a crash"
            } else {
                "a crash between a report and its commit"
            });
            rig.crash();
            continue;
        }
        rig.commit();
        network.extend(sent);
        assert!(
            acknowledged.into_iter().all(|atom| counted.insert(atom)),
            "seed {seed}: something was counted twice"
        );
        if rig.machine.counters.leases_expired > 0 {
            rig.machine.counters.leases_expired = 0;
            note("an expired lease");
        }
    }
    rig.crash();
    assert_eq!(rig.document("tuning").unwrap(), TABLE, "seed {seed}");
    for (name, step, cells) in JOBS {
        let status = rig.status(name);
        assert_eq!(
            rig.document(name).as_deref(),
            Some(ANSWER),
            "seed {seed}: {status:?}"
        );
        assert_eq!(
            [
                status.cells,
                status.cells_done,
                status.evaluated + status.reused
            ],
            [cells; 3],
            "seed {seed}"
        );
        assert_eq!(
            counted.iter().filter(|(grid, _)| grid == step).count() as u64,
            cells,
            "seed {seed}"
        );
        if status.reused > 0 {
            assert_eq!((name, status.reused), ("fine", 19), "seed {seed}");
            note("reuse");
        }
    }
}

#[test]
fn every_scenario_gives_the_exact_answer_and_counts_every_cell_once() {
    let mut seen = BTreeMap::new();
    (0..SCENARIOS).for_each(|seed| run_scenario(seed, &mut seen));
    assert!(
        seen.len() == 5 && seen.values().all(|count| *count > 100),
        "the scenarios were too kind: {seen:?}"
    );
}
