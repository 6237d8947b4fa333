//! The resident bytes at which work is stopped.
//!
//! It is the limit, unless memory stayed above that after a stop. Freed memory may stay resident,
//! and work that only uses it again is let be.

/// If freed memory stays resident, the threshold is one part in this many of the limit above it.
pub(crate) const SLACK: u64 = 32;
/// But there is no slack more than one part in this many above the limit.
const MOST_SLACK: u64 = 16;

/// A limit that gives way a little to memory which cannot be given back.
pub(crate) struct Threshold {
    limit: u64,
    bytes: u64,
}

impl Threshold {
    pub(crate) fn new(limit: u64) -> Threshold {
        Threshold {
            limit,
            bytes: limit,
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }

    /// After a stop with so many bytes resident, lets the next work have those and a little more.
    pub(crate) fn rise_to(&mut self, used: u64) {
        self.bytes = self.with_slack(used);
    }

    /// Follows the resident bytes back down, as far as the limit.
    pub(crate) fn fall_towards(&mut self, used: u64) {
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
