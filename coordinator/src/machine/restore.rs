//! Rebuilding the machine from the store. Leases are not stored, so their units are simply to do.

use std::collections::BTreeSet;
use std::sync::Arc;

use pumpsynth_optimize::{Policy, Problem};
use pumpsynth_proto::v1::{JobResult, SubmitRequest};
use pumpsynth_proto::{Wire, checked_pieces, checked_union};

use super::elimination::{self, Elimination};
use super::job::Job;
use super::{Machine, Unit};
use crate::key::{Key, ProblemId};
use crate::store::Store;
use crate::{Config, StoreError};

impl Machine {
    /// `seed` must differ from one start to the next.
    pub(crate) fn restore(store: &Store, config: Config, listing: bool, seed: u64) -> Result<Machine, StoreError> {
        let mut machine = Machine {
            config,
            listing,
            jobs: Default::default(),
            active: Default::default(),
            problems: Default::default(),
            leases: Default::default(),
            workers: Default::default(),
            serial: seed,
            turn: 0,
            counters: Default::default(),
            unsaved: Default::default(),
            changes: vec![],
            actions: vec![],
        };
        let keys: BTreeSet<Key> = store.keys()?.into_iter().collect();
        for key in &keys {
            let Key::Job(id) = key else { continue };
            let job =
                Job::from_record(store.message(key)?).map_err(|cause| store.damaged(format!("{key}: {}", cause.0)))?;
            for problem in job.problems() {
                if !machine.problems.contains_key(&problem) {
                    let elimination = restore_elimination(store, &keys, &problem, machine.next_serial())?;
                    machine.problems.insert(problem, elimination);
                }
            }
            let resumes = !job.has_ended() && machine.config.resume;
            machine.jobs.insert(id.clone(), job);
            if resumes {
                machine.activate(id);
            }
        }
        Ok(machine)
    }

    /// Reads every record that a job could come to need, so that damage shows now and not later.
    pub(crate) fn audit(store: &Store) -> Result<(), StoreError> {
        let machine = Machine::restore(store, Config::default(), false, 0)?;
        for (id, job) in &machine.jobs {
            store.message::<SubmitRequest>(&Key::Request(id.clone()))?;
            if let Some(policy) = job.policy() {
                store.read(&Key::Policy(policy.clone()), Policy::from_bytes)?;
            }
            if job.record.state().has_result() {
                store.message::<JobResult>(&Key::Result(id.clone()))?;
            }
        }
        let keys: BTreeSet<Key> = store.keys()?.into_iter().collect();
        for (id, shared) in &machine.problems {
            for (key, unit) in
                shared.units().map(|unit| (elimination::key(id, &unit), unit)).filter(|(key, _)| keys.contains(key))
            {
                store.read(&key, |bytes| match unit {
                    Unit::StableSet => checked_union(Wire::from_bytes(bytes)?, &shared.problem).map(drop),
                    _ => checked_pieces(Wire::from_bytes(bytes)?, &shared.problem).map(drop),
                })?;
            }
        }
        Ok(())
    }
}

fn restore_elimination(
    store: &Store,
    keys: &BTreeSet<Key>,
    id: &ProblemId,
    edition: u64,
) -> Result<Elimination, StoreError> {
    let problem = store.read(&Key::Problem(id.clone()), Problem::from_bytes)?;
    let mut restored = Elimination::new(Arc::new(problem), edition);
    for unit in restored.units().filter(|unit| keys.contains(&elimination::key(id, unit))) {
        restored.complete(&unit);
    }
    Ok(restored)
}
