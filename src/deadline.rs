//! A budget that ends at a time.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use pumpsynth_qe::Budget;

/// Its timer ends when it is dropped.
pub(crate) struct Deadline {
    budget: Budget,
    _keeps_timer: Option<Sender<()>>,
}

impl Deadline {
    /// With no time allowed, the budget ends only with its parent.
    pub(crate) fn after(allowed: Option<Duration>, parent: &Budget) -> Deadline {
        let budget = parent.child();
        let start_timer = |allowed: Duration| {
            let (keeps_timer, dropped) = channel();
            let budget = budget.clone();
            std::thread::spawn(move || {
                if dropped.recv_timeout(allowed) == Err(RecvTimeoutError::Timeout) {
                    budget.cancel();
                }
            });
            keeps_timer
        };
        Deadline {
            _keeps_timer: allowed.map(start_timer),
            budget,
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }
}
