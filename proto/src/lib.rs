//! The gRPC contract between clients, the coordinator and workers, and the checked conversions
//! between its messages and the mathematics. The `.proto` files document the messages.

mod cause;
mod chain;
mod chunk;
mod deadline;
mod link;
mod stepwise;
mod wire;

pub use cause::explain;
pub use chunk::{gather, gather_next, scatter};
pub use deadline::{LONG_DEADLINE, SHORT_DEADLINE, within};
pub use link::{Bearer, Link, is_transient, retry_delays};
pub use stepwise::{GROWTH_OF_INTEGERS, GROWTH_OF_TEXT, ReadError, read_problem, write_problem};
pub use wire::{Malformed, Wire, checked_pieces, checked_union};

/// The generated messages, clients and servers.
#[allow(missing_docs, clippy::all, unreachable_pub)]
pub mod v1 {
    tonic::include_proto!("pumpsynth.v1");
}

/// The version of what a unit means. It changes whenever two releases could split an elimination or
/// number cells differently, because their results must then never be mixed.
pub const PROTOCOL: u32 = 2;

/// The encoded `FileDescriptorSet` of the contract, for reflection.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// The largest single message, in bytes.
pub const MAX_MESSAGE: usize = 16 << 20;

impl v1::JobState {
    /// The state as users see it, such as `running`.
    pub fn word(self) -> &'static str {
        match self {
            v1::JobState::Unspecified => "unknown",
            v1::JobState::Queued => "queued",
            v1::JobState::Running => "running",
            v1::JobState::Done => "done",
            v1::JobState::Cancelled => "cancelled",
            v1::JobState::Failed => "failed",
            v1::JobState::Stopped => "stopped",
        }
    }

    /// Whether a job in this state has a result document.
    pub fn has_result(self) -> bool {
        matches!(self, v1::JobState::Done | v1::JobState::Stopped)
    }
}

impl v1::JobStatus {
    /// How far the best value so far is above the job's `grid_bound`, such as `gap 0.52 (0.71%)`.
    pub fn gap(&self) -> Option<String> {
        let number = |text: &str| {
            text.parse::<pumpsynth_optimize::Surd>()
                .ok()
                .map(|number| number.approximate())
        };
        let value = number(&self.best.as_ref()?.value)?;
        let gap = value - number(self.grid_bound.as_ref()?)?;
        let share = if value == 0.0 {
            String::new()
        } else {
            format!(" ({:.2}%)", 100.0 * gap / value.abs())
        };
        Some(format!("gap {}{share}", pumpsynth_qe::rounded(gap)))
    }

    /// What the job is counting now, how many are done, and how many there are.
    pub fn stage(&self) -> (&'static str, u64, u64) {
        if self.eliminations_done < self.eliminations && self.ended_unix_millis == 0 {
            (
                "eliminations",
                self.eliminations_done.into(),
                self.eliminations.into(),
            )
        } else {
            ("cells", self.cells_done, self.cells)
        }
    }
}
