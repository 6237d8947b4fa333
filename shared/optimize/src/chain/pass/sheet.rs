//! A block of switches together with one arc for what comes after it.
//!
//! A sheet has two free numbers, the block's entry `u` and time `t`. Eliminating `t` leaves arcs: the
//! lines along which the cost is least for each `u`. Where the cost rises with `t`, the switch wants
//! to be as early as the one before allows, and that part of the sheet is handed on to it.

use std::ops::Range;

use super::block::Block;
use crate::chain::numbers::Estimate;

/// A range of times that holds all that matter. It only ever rules things out.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub(super) from: f64,
    pub(super) to: f64,
}

impl Window {
    pub(super) const ALWAYS: Window = Window {
        from: f64::NEG_INFINITY,
        to: f64::INFINITY,
    };

    /// All the times that an estimate may stand for.
    #[inline]
    pub(super) fn around(times: Estimate) -> Window {
        Window {
            from: times.low(),
            to: times.high(),
        }
    }

    #[inline]
    pub(super) fn meet(self, other: Window) -> Option<Window> {
        let window = Window {
            from: self.from.max(other.from),
            to: self.to.min(other.to),
        };
        (window.from <= window.to).then_some(window)
    }

    #[inline]
    pub(super) fn estimate(self) -> Estimate {
        Estimate::between(self.from, self.to)
    }

    /// The same times, less a delay.
    pub(super) fn before(self, delay: Estimate) -> Window {
        Window {
            from: (Estimate::exact(self.from) - delay).low(),
            to: (Estimate::exact(self.to) - delay).high(),
        }
    }
}

/// The part of a sheet that lies in some neighbouring bands of its block.
#[derive(Debug, Clone)]
pub(super) struct Sheet {
    /// How many switches the block has.
    pub(super) length: usize,
    /// The arc after the block, by its position.
    pub(super) tail: usize,
    pub(super) bands: Range<usize>,
    pub(super) window: Window,
}

impl Sheet {
    /// The sheet within a narrower window, without the bands that lie outside it.
    pub(super) fn within(mut self, window: Window, block: &Block) -> Option<Sheet> {
        self.window = self.window.meet(window)?;
        let bands = &block.bands[self.bands.clone()];
        let mut first =
            bands.partition_point(|band| band.times.to.estimate().high() < self.window.from);
        // The bisection is only a guess until the band before it is seen to be too early.
        while first > 0 && bands[first - 1].times.to.estimate().high() >= self.window.from {
            first -= 1;
        }
        let count = bands[first..]
            .iter()
            .take_while(|band| band.times.from.estimate().low() <= self.window.to)
            .count();
        let start = self.bands.start + first;
        (count > 0).then_some(Sheet {
            bands: start..start + count,
            ..self
        })
    }
}
