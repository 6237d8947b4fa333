//! What is known of a job that tunes a table of levels.

use pumpsynth_feedback::Tuned;
use pumpsynth_proto::latest::{Passes, TuningRecord};
use pumpsynth_proto::{Malformed, Wire};

/// A job's one unit, and what to publish if that is never finished.
#[derive(Debug)]
pub(crate) struct Tuning {
    /// The untuned table, until a worker reports its best at the timeout. `None` if there is
    /// nothing to tune.
    pub(crate) fallback: Option<Tuned>,
    /// The passes behind the table that was reported.
    pub(crate) passes: Passes,

    // The rest is lost at a restart.
    /// While the unit is leased, how far its worker has come.
    pub(crate) under_way: Option<Passes>,
    failure_score: u32,
}

impl Tuning {
    pub(crate) fn from_record(record: &TuningRecord) -> Result<Tuning, Malformed> {
        Ok(Tuning {
            fallback: record.fallback.as_ref().map(Tuned::from_wire).transpose()?,
            passes: record.passes.unwrap_or_default(),
            under_way: None,
            failure_score: 0,
        })
    }

    pub(crate) fn to_record(&self) -> TuningRecord {
        TuningRecord {
            fallback: self.fallback.as_ref().map(Wire::to_wire),
            passes: Some(self.passes),
            open_state: None,
        }
    }

    /// Makes the unit available again, and returns its failure score.
    pub(crate) fn put_back(&mut self) -> &mut u32 {
        self.under_way = None;
        &mut self.failure_score
    }
}
