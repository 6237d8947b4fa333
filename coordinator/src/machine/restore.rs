//! Rebuilding the machine from the store. Leases are not stored, so their units are simply to do.

use std::collections::BTreeSet;
use std::sync::Arc;

use pumpsynth_optimize::{Policy, Problem};
use pumpsynth_proto::v1::{JobResult, SubmitRequest};
use pumpsynth_proto::{Malformed, Wire, checked_pieces, checked_union};

use super::elimination::{self, Elimination};
use super::job::Job;
use super::{Machine, Unit};
use crate::key::{Key, ProblemId};
use crate::store::Store;
use crate::{Config, StoreError};

/// Far more than any problem has.
const MAX_SHARES: u32 = 1 << 16;

impl Machine {
    /// `seed` must differ from one start to the next.
    pub(crate) fn restore(
        store: &Store,
        config: Config,
        listing: bool,
        seed: u64,
    ) -> Result<Machine, StoreError> {
        let mut machine = Machine {
            config,
            listing,
            has_room: true,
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
            let mut job = Job::from_record(store.message(key)?)
                .map_err(|cause| store.damaged(format!("{key}: {}", cause.0)))?;
            for problem in job.problems() {
                if !machine.problems.contains_key(&problem) {
                    machine.restore_elimination(store, &keys, problem)?;
                }
            }
            let resumes = !job.has_ended() && machine.config.resume;
            // Only an active job needs its problem, so a long history takes little time and memory.
            if resumes {
                job.statement = Some(Arc::new(
                    store.read(&Key::Problem(job.origin()), Problem::from_bytes)?,
                ));
            }
            machine.jobs.insert(id.clone(), job);
            if resumes {
                machine.activate(id);
            }
        }
        Ok(machine)
    }

    fn restore_elimination(
        &mut self,
        store: &Store,
        keys: &BTreeSet<Key>,
        id: ProblemId,
    ) -> Result<(), StoreError> {
        let shares_key = Key::Shares(id.clone());
        let shares = match keys.contains(&shares_key) {
            true => store.read(&shares_key, read_shares)?,
            false => {
                let shares = store
                    .read(&Key::Problem(id.clone()), Problem::from_bytes)?
                    .shares();
                self.changes
                    .push((shares_key, Some(shares.to_be_bytes().into())));
                shares
            }
        };
        let mut restored = Elimination::new(shares, self.next_serial());
        for unit in restored
            .units()
            .filter(|unit| keys.contains(&elimination::key(&id, unit)))
        {
            restored.complete(&unit);
        }
        self.problems.insert(id, restored);
        Ok(())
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
            let problem = store.read(&Key::Problem(id.clone()), Problem::from_bytes)?;
            for (key, unit) in shared
                .units()
                .map(|unit| (elimination::key(id, &unit), unit))
                .filter(|(key, _)| keys.contains(key))
            {
                store.read(&key, |bytes| match unit {
                    Unit::StableSet => checked_union(Wire::from_bytes(bytes)?, &problem).map(drop),
                    _ => checked_pieces(Wire::from_bytes(bytes)?, &problem).map(drop),
                })?;
            }
        }
        Ok(())
    }
}

fn read_shares(record: &[u8]) -> Result<u32, Malformed> {
    let shares = record
        .try_into()
        .ok()
        .map(u32::from_be_bytes)
        .filter(|shares| *shares <= MAX_SHARES);
    shares.ok_or_else(|| Malformed("it is not a number of shares".into()))
}
