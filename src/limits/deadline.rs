//! A budget that ends at a time.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use pumpsynth_qe::{Budget, StopReason};

/// A budget, and the timer that stops it with [`StopReason::TimeLimit`].
pub(crate) struct Deadline {
    budget: Budget,
    /// Nothing is sent. Dropping it wakes the timer's thread, which then ends.
    _timer: Option<Sender<()>>,
}

impl Deadline {
    /// If `allowed` is `None`, the budget ends only with its parent.
    pub(crate) fn after(allowed: Option<Duration>, parent: &Budget) -> Deadline {
        let budget = parent.child();
        let timer = allowed.map(|allowed| start_timer(allowed, budget.clone()));
        Deadline {
            budget,
            _timer: timer,
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Whether it was the time that stopped the budget.
    pub(crate) fn has_passed(&self) -> bool {
        matches!(self.budget.stop_reason(), Some(StopReason::TimeLimit(_)))
    }
}

fn start_timer(allowed: Duration, budget: Budget) -> Sender<()> {
    let (timer, dropped) = channel();
    std::thread::spawn(move || {
        if dropped.recv_timeout(allowed) == Err(RecvTimeoutError::Timeout) {
            budget.stop(StopReason::TimeLimit(allowed));
        }
    });
    timer
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_timer_gives_its_reason_and_spares_the_parent() {
        let parent = Budget::unlimited();
        let deadline = Deadline::after(Some(Duration::ZERO), &parent);
        while deadline.budget().check().is_ok() {
            std::thread::yield_now();
        }
        let reason = deadline.budget().stop_reason();
        assert_eq!(reason, Some(StopReason::TimeLimit(Duration::ZERO)));
        assert!(deadline.has_passed());
        assert_eq!(parent.stop_reason(), None);
    }

    #[test]
    fn a_cancelled_parent_is_no_timeout() {
        let parent = Budget::unlimited();
        let deadline = Deadline::after(None, &parent);
        parent.cancel();
        assert!(deadline.budget().check().is_err());
        assert!(!deadline.has_passed());
    }
}
