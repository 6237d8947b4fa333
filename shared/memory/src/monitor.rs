//! Reading the resident memory, and stopping all the watched work when there is too much.

use std::sync::{Arc, OnceLock, Weak};

use pumpsynth_exact::{Budget, StopReason};

use crate::allowance::Allowance;
use crate::release::trim;

/// Reads the resident bytes of the process.
pub(crate) type Gauge = Box<dyn FnMut() -> Option<u64> + Send>;

/// One task that is being watched.
#[derive(Debug)]
pub(crate) struct Work {
    pub(crate) budget: Budget,
    /// Set if this limit stopped it. The budget cannot tell, because it also ends with its parent,
    /// perhaps at another limit.
    pub(crate) stop: OnceLock<Stop>,
}

/// How things stood when the limit stopped some work.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stop {
    pub(crate) allowance: Allowance,
    /// Whether other work was in progress.
    pub(crate) with_others: bool,
}

impl Work {
    /// Work whose budget ends with `parent`, and can be stopped without ending that.
    pub(crate) fn under(parent: &Budget) -> Arc<Work> {
        Arc::new(Work {
            budget: parent.child(),
            stop: OnceLock::new(),
        })
    }

    /// The stop is noted first, so that whoever sees the budget end can find out why.
    fn stop_at(&self, stop: Stop) {
        self.stop.get_or_init(|| stop);
        self.budget
            .stop(StopReason::MemoryLimit(stop.allowance.bytes()));
    }
}

/// The work that one limit watches, and what it knows of the process.
pub(crate) struct Monitor {
    allowance: Allowance,
    gauge: Gauge,
    threshold: Threshold,
    watched: Vec<Weak<Work>>,
    /// Whether the last check found no work, so that the watcher's thread waits to be woken.
    pub(crate) is_idle: bool,
}

impl Monitor {
    /// Stops work at so many bytes, and names an allowance as the reason.
    pub(crate) fn new(bytes: u64, allowance: Allowance, gauge: Gauge) -> Monitor {
        Monitor {
            allowance,
            gauge,
            threshold: Threshold::new(bytes),
            watched: vec![],
            is_idle: true,
        }
    }

    /// Watches some work until it is dropped.
    pub(crate) fn add(&mut self, work: &Arc<Work>) {
        self.watched.push(Arc::downgrade(work));
    }

    /// The resident bytes. If they are more than `most`, freed memory is given back first.
    pub(crate) fn used(&mut self, most: u64) -> u64 {
        let before = (self.gauge)().unwrap_or(0);
        if before <= most {
            return before;
        }
        trim();
        let after = (self.gauge)().unwrap_or(0);
        // Work that is left with hardly any room would spend its time in trimming.
        if after > most - most / SLACK {
            after.max(before)
        } else {
            after
        }
    }

    /// Whether the process can grow by so many bytes now.
    pub(crate) fn has_room(&mut self, bytes: u64) -> bool {
        match self.threshold.bytes().checked_sub(bytes) {
            Some(most) => self.used(most) <= most,
            None => false,
        }
    }

    /// Stops one task, which has asked for more room than there is.
    pub(crate) fn stop(&mut self, work: &Work) {
        let with_others = self.in_progress().len() > 1;
        work.stop_at(Stop {
            allowance: self.allowance,
            with_others,
        });
    }

    /// Stops all the work if the process is past the threshold. Returns the room that is left, or
    /// `None` if there is no work to watch.
    pub(crate) fn check(&mut self) -> Option<u64> {
        let watched = self.in_progress();
        self.is_idle = watched.is_empty();
        let used = self.used(self.threshold.bytes());
        if !self.is_idle && used > self.threshold.bytes() {
            let stop = Stop {
                allowance: self.allowance,
                with_others: watched.len() > 1,
            };
            for work in &watched {
                work.stop_at(stop);
            }
            self.threshold.rise_to(used);
        } else {
            self.threshold.fall_towards(used);
        }
        let room = self.threshold.bytes().saturating_sub(used);
        (!self.is_idle).then_some(room)
    }

    fn in_progress(&mut self) -> Vec<Arc<Work>> {
        self.watched.retain(|work| work.strong_count() > 0);
        self.watched.iter().filter_map(Weak::upgrade).collect()
    }
}

/// If freed memory stays resident, the threshold is one part in this many of the limit above it.
const SLACK: u64 = 32;
/// But there is no slack more than one part in this many above the limit.
const MOST_SLACK: u64 = 16;

/// The resident bytes at which work is stopped.
///
/// It is the limit, unless memory stayed above that after a stop. Freed memory may stay resident,
/// and work that only uses it again is let be.
struct Threshold {
    limit: u64,
    bytes: u64,
}

impl Threshold {
    fn new(limit: u64) -> Threshold {
        Threshold {
            limit,
            bytes: limit,
        }
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }

    /// After a stop with so many bytes resident, lets the next work have those and a little more.
    fn rise_to(&mut self, used: u64) {
        self.bytes = self.with_slack(used);
    }

    /// Follows the resident bytes back down, as far as the limit.
    fn fall_towards(&mut self, used: u64) {
        self.bytes = self.bytes.min(self.with_slack(used)).max(self.limit);
    }

    fn with_slack(&self, used: u64) -> u64 {
        let wanted = used + self.limit / SLACK;
        let end_of_slack = self.limit.saturating_add(self.limit / MOST_SLACK);
        wanted.min(end_of_slack).max(used)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rises_with_a_slack_that_ends_and_falls_back_to_the_limit() {
        // The slack is 10, and ends at 340.
        let mut threshold = Threshold::new(320);
        for (used, bytes) in [(321, 331), (335, 340), (350, 350)] {
            threshold.rise_to(used);
            assert_eq!(threshold.bytes(), bytes);
        }
        for (used, bytes) in [(315, 325), (324, 325), (9, 320)] {
            threshold.fall_towards(used);
            assert_eq!(threshold.bytes(), bytes);
        }
    }
}
