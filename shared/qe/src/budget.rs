//! Stopping a long computation from outside, or after a fixed effort.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Permission to keep computing. Clones share it, so one thread can stop another's work.
#[derive(Debug, Clone)]
pub struct Budget {
    cancelled: Arc<Flag>,
    steps_left: Option<Arc<AtomicU64>>,
}

/// A flag that also counts as set if its parent does.
#[derive(Debug, Default)]
struct Flag {
    is_set: AtomicBool,
    parent: Option<Arc<Flag>>,
}

/// The computation ran out of [`Budget`] and has no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("stopped before the end")]
pub struct Stopped;

impl Budget {
    /// A budget that ends only when cancelled.
    pub fn unlimited() -> Budget {
        Budget {
            cancelled: Arc::default(),
            steps_left: None,
        }
    }

    /// A budget that ends with this one, or after `steps` steps. Steps are counted, not timed, so
    /// the same work stops at the same place on every machine.
    pub fn limited_to(&self, steps: u64) -> Budget {
        Budget {
            cancelled: self.cancelled.clone(),
            steps_left: Some(Arc::new(steps.into())),
        }
    }

    /// A budget that ends with this one, and that can be cancelled without ending this one.
    pub fn child(&self) -> Budget {
        let cancelled = Arc::new(Flag {
            is_set: false.into(),
            parent: Some(self.cancelled.clone()),
        });
        Budget {
            cancelled,
            steps_left: self.steps_left.clone(),
        }
    }

    /// Makes all work under this budget return [`Stopped`] soon.
    pub fn cancel(&self) {
        self.cancelled.is_set.store(true, Relaxed);
    }

    /// Fails once the budget is cancelled. It takes no step, so adding a check changes no result.
    #[inline]
    pub fn check(&self) -> Result<(), Stopped> {
        let mut flags =
            std::iter::successors(Some(&*self.cancelled), |flag| flag.parent.as_deref());
        if flags.any(|flag| flag.is_set.load(Relaxed)) {
            Err(Stopped)
        } else {
            Ok(())
        }
    }

    /// Takes one step.
    pub fn spend(&self) -> Result<(), Stopped> {
        let exhausted = |left: &AtomicU64| {
            left.fetch_update(Relaxed, Relaxed, |n| n.checked_sub(1))
                .is_err()
        };
        self.check()?;
        if self.steps_left.as_deref().is_some_and(exhausted) {
            Err(Stopped)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_ends_with_its_parent_but_not_the_other_way_round() {
        let parent = Budget::unlimited();
        let [first, second] = [parent.child(), parent.child()];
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
}
