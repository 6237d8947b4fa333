//! Stopping a long computation from outside, or after a fixed effort.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Permission to keep computing. Clones share it, so one thread can stop another's work.
#[derive(Debug, Clone)]
pub struct Budget {
    cancellation: Arc<Cancellation>,
    steps: Option<Arc<Steps>>,
}

/// Whether a budget was cancelled, and why. Cancelling its parent counts too.
#[derive(Debug, Default)]
struct Cancellation {
    reason: OnceLock<StopReason>,
    parent: Option<Arc<Cancellation>>,
}

/// A limit on the steps of a budget.
#[derive(Debug)]
struct Steps {
    allowed: u64,
    left: AtomicU64,
}

/// The computation ran out of [`Budget`] and has no answer. [`Budget::stop_reason`] says why.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("stopped before the end")]
pub struct Stopped;

/// Why a [`Budget`] has ended: which limit was reached, and its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The answer is no longer wanted.
    Cancelled,
    /// This much time was allowed.
    TimeLimit(Duration),
    /// This many bytes were allowed.
    MemoryLimit(u64),
    /// This many steps were allowed.
    StepLimit(u64),
}

impl Budget {
    /// A budget that ends only when cancelled.
    pub fn unlimited() -> Budget {
        Budget {
            cancellation: Arc::default(),
            steps: None,
        }
    }

    /// A budget that ends with this one, or after `steps` steps. Steps are counted, not timed, so
    /// the same work stops at the same place on every machine.
    pub fn limited_to(&self, steps: u64) -> Budget {
        let steps = Steps {
            allowed: steps,
            left: steps.into(),
        };
        Budget {
            cancellation: self.cancellation.clone(),
            steps: Some(Arc::new(steps)),
        }
    }

    /// A budget that ends with this one, and that can be cancelled without ending this one.
    pub fn child(&self) -> Budget {
        let cancellation = Cancellation {
            reason: OnceLock::new(),
            parent: Some(self.cancellation.clone()),
        };
        Budget {
            cancellation: Arc::new(cancellation),
            steps: self.steps.clone(),
        }
    }

    /// Makes all work under this budget return [`Stopped`] soon.
    pub fn cancel(&self) {
        self.stop(StopReason::Cancelled);
    }

    /// The same, for a reason. Of several reasons, the first is kept.
    pub fn stop(&self, reason: StopReason) {
        self.cancellation.reason.get_or_init(|| reason);
    }

    /// Why no further step can be taken, or `None` if one can.
    pub fn stop_reason(&self) -> Option<StopReason> {
        if let Some(reason) = self.cancelled_for() {
            return Some(*reason);
        }
        let steps = self.steps.as_deref()?;
        let is_spent = steps.left.load(Relaxed) == 0;
        is_spent.then_some(StopReason::StepLimit(steps.allowed))
    }

    /// Fails once the budget is cancelled. It takes no step, so adding a check changes no result.
    ///
    /// # Errors
    /// If the budget has ended.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        match self.cancelled_for() {
            Some(_) => Err(Stopped),
            None => Ok(()),
        }
    }

    /// Takes one step.
    ///
    /// # Errors
    /// If the budget has ended, or this step was one too many.
    #[inline]
    pub fn spend(&self) -> Result<(), Stopped> {
        self.check()?;
        let Some(steps) = &self.steps else {
            return Ok(());
        };
        let one_fewer = |left: u64| left.checked_sub(1);
        match steps.left.fetch_update(Relaxed, Relaxed, one_fewer) {
            Ok(_) => Ok(()),
            Err(_) => Err(Stopped),
        }
    }

    /// The reason given to this budget, or else to its nearest ancestor that has one.
    #[inline]
    fn cancelled_for(&self) -> Option<&StopReason> {
        let own = Some(&*self.cancellation);
        std::iter::successors(own, |child| child.parent.as_deref())
            .find_map(|cancellation| cancellation.reason.get())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_ends_with_its_parent_but_not_the_other_way_round() {
        let parent = Budget::unlimited();
        let first = parent.child();
        let second = parent.child();
        first.cancel();
        assert_eq!(
            [first.spend(), second.spend(), parent.spend()],
            [Err(Stopped), Ok(()), Ok(())]
        );
        parent.cancel();
        assert_eq!(second.limited_to(9).spend(), Err(Stopped));
    }

    #[test]
    fn a_check_takes_no_step() {
        let budget = Budget::unlimited().limited_to(1);
        assert_eq!(
            [budget.check(), budget.spend(), budget.spend()],
            [Ok(()), Ok(()), Err(Stopped)]
        );
    }

    #[test]
    fn the_first_reason_is_kept_and_reaches_the_children() {
        let parent = Budget::unlimited();
        let child = parent.child();
        assert_eq!(child.stop_reason(), None);
        parent.stop(StopReason::MemoryLimit(1000));
        parent.cancel();
        assert_eq!(child.stop_reason(), Some(StopReason::MemoryLimit(1000)));
    }

    #[test]
    fn spent_steps_are_a_reason() {
        let budget = Budget::unlimited().limited_to(1);
        assert_eq!(budget.stop_reason(), None);
        budget.spend().unwrap();
        assert_eq!(budget.stop_reason(), Some(StopReason::StepLimit(1)));
    }
}
