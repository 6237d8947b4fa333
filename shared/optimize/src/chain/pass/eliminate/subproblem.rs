//! A block of switches together with one arc for what comes after it, its *tail*.
//!
//! A subproblem has two free numbers, the block's entry `u` and time `t`. Eliminating `t` leaves
//! arcs: the lines along which the cost is least for each `u`. Where the cost rises with `t`, the
//! switch wants to be as early as the one before allows, and that part is handed on to it.

use std::ops::Range;

use crate::chain::numbers::Window;
use crate::chain::pass::setup::{Block, CostRange, Switches};

/// A block and its tail, at the times of some neighbouring cost ranges of the block.
#[derive(Debug, Clone)]
pub(super) struct Subproblem {
    /// How many switches the block has.
    pub(super) block_length: usize,
    /// The arc after the block, by its position.
    pub(super) tail: usize,
    /// The block's cost ranges, by their positions.
    pub(super) ranges: Range<usize>,
    /// Holds every `t` that matters.
    pub(super) window: Window,
}

impl Subproblem {
    /// One switch at any time, and then an arc of the next.
    pub(super) fn single(switches: &Switches, switch: usize, tail: usize) -> Subproblem {
        Subproblem {
            block_length: 1,
            tail,
            ranges: 0..switches.block(switch, 1).ranges.len(),
            window: Window::ALWAYS,
        }
    }

    /// The same tail, after a block that also has the `switch` before this one's first.
    pub(super) fn preceded_by(&self, switches: &Switches, switch: usize) -> Subproblem {
        let block_length = self.block_length + 1;
        Subproblem {
            block_length,
            tail: self.tail,
            ranges: switches
                .block(switch, block_length)
                .ranges_from(&self.ranges),
            window: self.window.earlier_by(switches.spacing(switch).estimate()),
        }
    }

    /// The part within a narrower window, without the ranges that lie outside it.
    pub(super) fn within(self, window: Window, block: &Block) -> Option<Subproblem> {
        let window = self.window.intersect(window)?;
        let is_too_early = |range: &CostRange| range.times.to.estimate().high() < window.from;
        let is_begun = |range: &&CostRange| range.times.from.estimate().low() <= window.to;

        let ranges = &block.ranges[self.ranges.clone()];
        let mut skipped = ranges.partition_point(is_too_early);
        // The bisection is only a guess until the range before it is seen to be too early.
        while skipped > 0 && !is_too_early(&ranges[skipped - 1]) {
            skipped -= 1;
        }
        let count = ranges[skipped..].iter().take_while(is_begun).count();
        let first = self.ranges.start + skipped;
        (count > 0).then_some(Subproblem {
            ranges: first..first + count,
            window,
            ..self
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::pass::example;

    #[test]
    fn a_window_keeps_the_ranges_that_it_touches() {
        // The example's two ranges meet at time 6.
        let switches = example::switches(&example::chain());
        let ranges_within = |from: f64, to: f64| {
            let whole = Subproblem::single(&switches, 0, 0);
            let part = whole.within(Window { from, to }, switches.block(0, 1));
            part.map(|part| part.ranges)
        };
        assert_eq!(ranges_within(1.0, 5.0), Some(0..1));
        assert_eq!(ranges_within(6.0, 7.0), Some(0..2));
        assert_eq!(ranges_within(7.0, 8.0), Some(1..2));
        assert_eq!(ranges_within(30.0, 40.0), None);
    }
}
