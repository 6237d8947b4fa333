//! What a worker says of a unit, ready to be sent.

use std::time::Duration;

use prost::Message;
use pumpsynth_proto::latest::UnitReport;
use pumpsynth_proto::latest::unit_report::{Outcome, Released};

/// The allocator keeps a freed allocation that is smaller than this, and with it the heap of the
/// unit that made it.
const LEAST_CAPACITY: usize = 4096;

/// An encoded report.
pub(crate) struct Report {
    pub(crate) lease: u64,
    /// The time spent computing.
    pub(crate) took: Duration,
    pub(crate) bytes: Vec<u8>,
}

impl Report {
    pub(crate) fn new(lease: u64, outcome: Outcome, took: Duration) -> Report {
        let report = UnitReport {
            lease,
            micros: took.as_micros() as u64,
            outcome: Some(outcome),
        };
        let mut bytes = report.encode_to_vec();
        bytes.reserve_exact(LEAST_CAPACITY.saturating_sub(bytes.len()));
        Report { lease, took, bytes }
    }

    /// Hands the unit back, with nothing held against it.
    pub(crate) fn released(lease: u64) -> Report {
        Report::new(lease, Outcome::Released(Released {}), Duration::ZERO)
    }

    /// Says why the unit could not be done.
    pub(crate) fn failure(lease: u64, reason: String) -> Report {
        Report::new(lease, Outcome::Failure(reason), Duration::ZERO)
    }

    /// Says which of this worker's limits the unit reached. Its job is left to other workers.
    pub(crate) fn limit(lease: u64, limit: String) -> Report {
        Report::new(lease, Outcome::Limit(limit), Duration::ZERO)
    }
}
