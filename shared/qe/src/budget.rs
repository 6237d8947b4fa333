//! Stopping a long computation from outside, or after a fixed effort.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Permission to keep computing. Clones share it, so one thread can stop another's work.
#[derive(Debug, Clone)]
pub struct Budget {
    cancelled: Arc<AtomicBool>,
    steps_left: Option<Arc<AtomicU64>>,
}

/// The computation ran out of [`Budget`] and has no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("stopped before the end")]
pub struct Stopped;

impl Budget {
    /// A budget that ends only when cancelled.
    pub fn unlimited() -> Budget {
        Budget { cancelled: Arc::default(), steps_left: None }
    }

    /// A budget that ends with this one, or after `steps` steps. Steps are counted, not timed, so
    /// the same work stops at the same place on every machine.
    pub fn limited_to(&self, steps: u64) -> Budget {
        Budget { cancelled: self.cancelled.clone(), steps_left: Some(Arc::new(steps.into())) }
    }

    /// Makes all work under this budget return [`Stopped`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Takes one step.
    pub fn spend(&self) -> Result<(), Stopped> {
        let exhausted = |left: &AtomicU64| left.fetch_update(Relaxed, Relaxed, |n| n.checked_sub(1)).is_err();
        if self.cancelled.load(Relaxed) || self.steps_left.as_deref().is_some_and(exhausted) {
            return Err(Stopped);
        }
        Ok(())
    }
}
