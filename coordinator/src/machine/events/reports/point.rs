//! Reports on a point of a sweep.

use prost::Message;
use pumpsynth_proto::Malformed;
use pumpsynth_proto::latest::Point;
use pumpsynth_proto::latest::unit_report::Outcome;

use super::error::BadReport;
use crate::machine::progress::Elimination;
use crate::machine::state::Machine;
use crate::machine::unit::Lease;

impl Machine {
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
