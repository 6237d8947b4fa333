//! A job's state and progress, in the words that users see.

use pumpsynth_optimize::Surd;

use crate::{latest, v1};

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

/// Gives both forms of the message the same method. Only the latest has passes and points.
macro_rules! impl_stage {
    ($status:ty $(, $count:ident)*) => {
        impl $status {
            /// What the job is counting now, how many are done, and how many there are.
            pub fn stage(&self) -> (&'static str, u64, u64) {
                $(if let Some(count) = self.$count {
                    return (stringify!($count), count.done.into(), count.total.into());
                })*
                if self.eliminations_done < self.eliminations && self.ended_unix_millis == 0 {
                    let done = self.eliminations_done.into();
                    ("eliminations", done, self.eliminations.into())
                } else {
                    ("cells", self.cells_done, self.cells)
                }
            }
        }
    };
}

impl_stage!(v1::JobStatus);
impl_stage!(latest::JobStatus, passes, points);

impl latest::JobStatus {
    /// What is shown in place of the step, for a job that has no grid.
    pub fn kind(&self) -> Option<&'static str> {
        let levels = self.passes.map(|_| "levels");
        levels.or(self.points.map(|_| "sweep"))
    }

    /// How far the best value so far is above the job's `grid_bound`, such as `gap 0.52 (0.71%)`.
    pub fn gap(&self) -> Option<String> {
        let number = |text: &str| Some(text.parse::<Surd>().ok()?.approximate());
        let value = number(&self.best.as_ref()?.value)?;
        let gap = value - number(self.grid_bound.as_ref()?)?;
        let mut words = format!("gap {}", pumpsynth_qe::rounded(gap));
        if value != 0.0 {
            words += &format!(" ({:.2}%)", 100.0 * gap / value.abs());
        }
        Some(words)
    }
}
