//! Reports on the units that all jobs on a problem share.

use prost::Message;
use pumpsynth_optimize::Problem;
use pumpsynth_proto::latest::unit_report::Outcome;
use pumpsynth_proto::{Malformed, Wire, checked_pieces, checked_union};

use super::error::BadReport;
use crate::machine::action::Action;
use crate::machine::progress::Elimination;
use crate::machine::state::Machine;
use crate::machine::unit::{Lease, Unit};

impl Machine {
    /// Stores a stable set or a share of the pieces, and lets every job that waits for it go on.
    pub(super) fn count_elimination(
        &mut self,
        lease: &Lease,
        outcome: &Outcome,
        micros: u64,
    ) -> Result<(), Malformed> {
        let waiting = self.active_on(&lease.problem);
        let problem = waiting
            .first()
            .and_then(|id| self.jobs[id].statement.as_ref());
        let elimination = self.problems.get_mut(&lease.problem);
        let (Some(problem), Some(elimination)) = (problem, elimination) else {
            return Err(BadReport::ProblemGone.into());
        };
        let record = checked_record(&lease.unit, outcome, problem)?;

        elimination.complete(&lease.unit);
        if elimination.is_complete() {
            self.actions.push(Action::Wake);
        }
        let key = Elimination::key(&lease.problem, &lease.unit);
        self.changes.push((key, Some(record)));

        // The time goes to the job whose turn it was.
        if let Some(job) = self.jobs.get_mut(&lease.job) {
            let spent = match lease.unit {
                Unit::StableSet => &mut job.times().stable_set,
                _ => &mut job.times().pieces,
            };
            *spent = spent.saturating_add(micros);
            self.unsaved.insert(lease.job.clone());
        }
        for id in &waiting {
            self.advance(id);
        }
        Ok(())
    }
}

/// The bytes to store for an outcome, if it answers its unit and has the problem's shape.
fn checked_record(unit: &Unit, outcome: &Outcome, problem: &Problem) -> Result<Vec<u8>, Malformed> {
    match (unit, outcome) {
        (Unit::StableSet, Outcome::StableSet(union)) => {
            checked_union(union.polyhedra()?, problem)?;
            Ok(union.encode_to_vec())
        }
        (Unit::Pieces(_), Outcome::Pieces(pieces)) => {
            checked_pieces(Wire::from_wire(pieces)?, problem)?;
            Ok(pieces.encode_to_vec())
        }
        _ => Err(BadReport::WrongKind.into()),
    }
}
