//! Rebuilding the machine from the store. Leases are not stored, so their units are simply to do.

use std::collections::BTreeSet;
use std::sync::Arc;

use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::{Policy, Problem};
use pumpsynth_proto::latest::{JobResult, SubmitRequest};
use pumpsynth_proto::{Malformed, Wire, checked_pieces, checked_union};

use super::progress::{Elimination, Job};
use super::state::Machine;
use super::unit::Unit;
use crate::config::Config;
use crate::key::{JobId, Key, ProblemId};
use crate::shelving::unshelved;
use crate::store::{Store, StoreError};

/// Far more than any problem has.
const MAX_SHARES: u32 = 1 << 16;

impl Machine {
    /// The machine as it was at the store's last commit. `seed` must differ from one start to the
    /// next.
    pub(crate) fn restore(
        store: &Store,
        config: Config,
        listing: bool,
        seed: u64,
    ) -> Result<Machine, StoreError> {
        let mut machine = Machine::new(config, listing, seed);
        let keys: BTreeSet<Key> = store.keys()?.into_iter().collect();
        for key in &keys {
            if let Key::Job(id) = key {
                machine.restore_job(store, &keys, id)?;
            }
        }
        Ok(machine)
    }

    fn restore_job(
        &mut self,
        store: &Store,
        keys: &BTreeSet<Key>,
        id: &JobId,
    ) -> Result<(), StoreError> {
        let key = Key::Job(id.clone());
        let mut job = Job::from_record(unshelved(store.message(&key)?))
            .map_err(|cause| store.damaged(format!("{key}: {}", cause.0)))?;
        for problem in job.problems() {
            if !self.problems.contains_key(&problem) {
                self.restore_elimination(store, keys, &job, problem)?;
            }
        }

        // Only an active job needs its problem, so a long history takes little time and memory.
        let resumes = !job.has_ended() && self.config.resume;
        if resumes && job.has_grid() {
            job.statement = Some(Arc::new(read_problem(store, &job.origin())?));
        }
        self.jobs.insert(id.clone(), job);
        if resumes {
            self.activate(id);
        }
        Ok(())
    }

    fn restore_elimination(
        &mut self,
        store: &Store,
        keys: &BTreeSet<Key>,
        job: &Job,
        id: ProblemId,
    ) -> Result<(), StoreError> {
        let shares_key = Key::Shares(id.clone());
        let shares = if keys.contains(&shares_key) {
            store.read(&shares_key, read_shares)?
        } else {
            let shares = count_shares(store, job, &id)?;
            self.save_shares(&id, shares);
            shares
        };
        let mut elimination = Elimination::new(shares, self.next_serial());
        for unit in elimination.units() {
            if keys.contains(&Elimination::key(&id, &unit)) {
                elimination.complete(&unit);
            }
        }
        self.problems.insert(id, elimination);
        Ok(())
    }

    /// Reads every record that a job could come to need, so that damage shows now and not later.
    pub(crate) fn audit(store: &Store) -> Result<(), StoreError> {
        let machine = Machine::restore(store, Config::default(), false, 0)?;
        for (id, job) in &machine.jobs {
            audit_job(store, id, job)?;
        }
        let keys: BTreeSet<Key> = store.keys()?.into_iter().collect();
        for (id, elimination) in &machine.problems {
            let has_no_grid = |job: &Job| job.problem == *id && !job.has_grid();
            if !machine.jobs.values().any(has_no_grid) {
                audit_elimination(store, &keys, id, elimination)?;
            } else if elimination.has_table() {
                store.read(&Elimination::key(id, &Unit::Tuning), Tuned::from_bytes)?;
            }
        }
        Ok(())
    }
}

fn audit_job(store: &Store, id: &JobId, job: &Job) -> Result<(), StoreError> {
    store.message::<SubmitRequest>(&Key::Request(id.clone()))?;
    if let Some(policy) = job.policy() {
        store.read(&Key::Policy(policy.clone()), Policy::from_bytes)?;
    }
    if job.record.state().has_result() {
        store.message::<JobResult>(&Key::Result(id.clone()))?;
    }
    Ok(())
}

fn audit_elimination(
    store: &Store,
    keys: &BTreeSet<Key>,
    id: &ProblemId,
    elimination: &Elimination,
) -> Result<(), StoreError> {
    let problem = read_problem(store, id)?;
    for unit in elimination.units() {
        let key = Elimination::key(id, &unit);
        if !keys.contains(&key) {
            continue;
        }
        store.read(&key, |bytes| match unit {
            Unit::StableSet => checked_union(Wire::from_bytes(bytes)?, &problem).map(drop),
            _ => checked_pieces(Wire::from_bytes(bytes)?, &problem).map(drop),
        })?;
    }
    Ok(())
}

/// The shares of one of a job's problems, from the problem itself.
fn count_shares(store: &Store, job: &Job, id: &ProblemId) -> Result<u32, StoreError> {
    if job.has_grid() {
        return Ok(read_problem(store, id)?.shares());
    }
    if !job.is_sweep() {
        return Ok(0);
    }
    let request: SubmitRequest = store.message(&Key::Problem(id.clone()))?;
    let points = request.sweep.unwrap_or_default().checked_points();
    points.map_err(|cause| store.damaged(cause))
}

fn read_problem(store: &Store, id: &ProblemId) -> Result<Problem, StoreError> {
    store.read(&Key::Problem(id.clone()), Problem::from_bytes)
}

fn read_shares(record: &[u8]) -> Result<u32, Malformed> {
    match record.try_into().map(u32::from_be_bytes) {
        Ok(shares) if shares <= MAX_SHARES => Ok(shares),
        _ => Err(Malformed("it is not a number of shares".into())),
    }
}
