//! Reports whose results are stored with their problem, and so serve every job on it.

use prost::Message;
use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::Problem;
use pumpsynth_proto::latest::Point;
use pumpsynth_proto::latest::unit_report::{self, Outcome};
use pumpsynth_proto::{Malformed, Wire, checked_pieces, checked_union};

use super::BadReport;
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

    /// A finished table is stored with its problem, and ends every job on that. An unfinished one
    /// is its own job's answer at the timeout.
    pub(super) fn count_tuned(
        &mut self,
        lease: &Lease,
        report: &unit_report::Tuned,
        micros: u64,
    ) -> Result<(), Malformed> {
        let table = report.table.as_ref().ok_or(BadReport::WrongRows)?;
        let tuned = Tuned::from_wire(table)?;
        let mut passes = report.passes.unwrap_or_default();
        let elimination = self.problems.get_mut(&lease.problem);
        let elimination = elimination.ok_or(BadReport::ProblemGone)?;
        let job = self.jobs.get_mut(&lease.job).ok_or(BadReport::JobGone)?;
        let has_timeout = job.deadline().is_some();
        let tuning = job.tuning.as_mut().ok_or(BadReport::WrongKind)?;
        let rows = tuning.fallback.as_ref().map(|known| known.table.len());
        if rows != Some(tuned.table.len()) {
            return Err(BadReport::WrongRows.into());
        }
        if passes.done > passes.total {
            return Err(BadReport::WrongCounts.into());
        }
        if !tuned.is_finished && !has_timeout {
            return Err(BadReport::Unfinished.into());
        }

        tuning.under_way = None;
        if table.is_finished {
            // It may have needed fewer passes than it allowed for.
            passes.total = passes.done;
            tuning.passes = passes;
            elimination.complete(&lease.unit);
            let key = Elimination::key(&lease.problem, &lease.unit);
            self.changes.push((key, Some(table.encode_to_vec())));
        } else if passes.done > tuning.passes.done {
            // After a restart, the job may have a better table than one begun with no time left.
            tuning.passes = passes;
            tuning.fallback = Some(tuned);
        }
        job.times().tuning = micros;
        self.unsaved.insert(lease.job.clone());

        if table.is_finished {
            for id in self.active_on(&lease.problem) {
                self.advance(&id);
            }
        } else {
            let timeout = job.timeout();
            self.finish(&lease.job, timeout);
        }
        Ok(())
    }

    /// Stores a point, and ends its sweep if it was the last.
    pub(super) fn count_point(
        &mut self,
        lease: &Lease,
        outcome: &Outcome,
    ) -> Result<(), Malformed> {
        let point = match outcome {
            Outcome::Point(point) => point.checked()?,
            Outcome::Limit(limit) => {
                let reason = format!("Its worker stopped at {limit}.");
                Point::unsolved("stopped", reason).checked()?
            }
            _ => return Err(BadReport::WrongKind.into()),
        };
        let points = self.problems.get_mut(&lease.problem);
        points.ok_or(BadReport::ProblemGone)?.complete(&lease.unit);
        let key = Elimination::key(&lease.problem, &lease.unit);
        self.changes.push((key, Some(point.encode_to_vec())));
        self.advance(&lease.job);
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
