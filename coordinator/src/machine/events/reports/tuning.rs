//! Reports on a tuning.

use prost::Message;
use pumpsynth_feedback::Tuned;
use pumpsynth_proto::latest::unit_report;
use pumpsynth_proto::{Malformed, Wire};

use super::error::BadReport;
use crate::machine::progress::Elimination;
use crate::machine::state::Machine;
use crate::machine::unit::Lease;

impl Machine {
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
}
