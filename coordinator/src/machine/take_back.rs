//! Ending leases, and making their units available again.

use super::action::Action;
use super::progress::Stage;
use super::state::Machine;
use super::unit::{Lease, Unit};
use crate::key::JobId;

impl Machine {
    /// Ends a lease, if it is live. The caller must then count its unit, or put it back.
    pub(super) fn close_lease(&mut self, id: u64) -> Option<Lease> {
        let lease = self.leases.remove(&id)?;
        if let Some(job) = self.jobs.get_mut(&lease.job) {
            job.leases -= 1;
        }
        Some(lease)
    }

    /// The ids of the live leases that pass a test.
    pub(super) fn leases_where(&self, test: impl Fn(&Lease) -> bool) -> Vec<u64> {
        self.leases
            .iter()
            .filter(|(_, lease)| test(lease))
            .map(|(id, _)| *id)
            .collect()
    }

    /// Ends some leases, without holding that against their units.
    pub(super) fn revoke(&mut self, is_unwanted: impl Fn(&Lease) -> bool) {
        for id in self.leases_where(is_unwanted) {
            if let Some(lease) = self.close_lease(id) {
                self.put_back(&lease, 0);
            }
        }
    }

    /// Ends the leases of a job that needs no more units, except those that another job needs.
    pub(super) fn revoke_unneeded(&mut self, id: &JobId) {
        let problem = self.jobs[id].problem.clone();
        let sharers = self.active_on(&problem);
        let is_problem_idle = sharers.iter().all(|other| self.jobs[other].is_finishing());
        self.revoke(|lease| {
            if lease.unit.is_shared() {
                is_problem_idle && lease.problem == problem
            } else {
                lease.job == *id
            }
        });
        if is_problem_idle && let Some(elimination) = self.problems.get_mut(&problem) {
            elimination.forget_failures();
        }
    }

    /// Makes a closed lease's unit available again, and adds `penalty` to its failure score.
    /// Returns that score, or `None` if the job has moved on and no longer has the unit.
    pub(super) fn put_back(&mut self, lease: &Lease, penalty: u32) -> Option<u32> {
        let score = if lease.unit.is_shared() {
            let elimination = self.problems.get_mut(&lease.problem)?;
            elimination.put_back(&lease.unit)
        } else {
            let job = self.jobs.get_mut(&lease.job)?;
            match (&lease.unit, &mut job.stage) {
                (Unit::Explore(open_box), Stage::Exploring(exploring)) => {
                    exploring.put_back(open_box)
                }
                (Unit::Cells(_) | Unit::Scout | Unit::Bound, Stage::Enumerating(enumeration)) => {
                    enumeration.put_back(&lease.unit)
                }
                (Unit::Tuning, _) => job.tuning.as_mut()?.put_back(),
                _ => return None,
            }
        };
        *score += penalty;
        self.actions.push(Action::Wake);
        Some(*score)
    }
}
