//! A range of floats that encloses some exact numbers.

use super::estimate::Estimate;

/// A range that holds all the times, or entries, that matter. It is rounded outwards, so it only
/// ever rules things out. Unlike an [`Estimate`], it may have one end and not the other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Window {
    pub(crate) from: f64,
    pub(crate) to: f64,
}

impl Window {
    pub(crate) const ALWAYS: Window = Window {
        from: f64::NEG_INFINITY,
        to: f64::INFINITY,
    };

    #[inline]
    pub(crate) fn since(from: f64) -> Window {
        Window {
            from,
            ..Window::ALWAYS
        }
    }

    #[inline]
    pub(crate) fn until(to: f64) -> Window {
        Window {
            to,
            ..Window::ALWAYS
        }
    }

    /// All the numbers that an estimate may stand for.
    #[inline]
    pub(crate) fn around(estimate: Estimate) -> Window {
        Window {
            from: estimate.low(),
            to: estimate.high(),
        }
    }

    /// `None` if they have nothing in common.
    #[inline]
    pub(crate) fn intersect(self, other: Window) -> Option<Window> {
        // Neither end is ever NaN, so this is `max` and `min` in one instruction each.
        let from = if self.from > other.from {
            self.from
        } else {
            other.from
        };
        let to = if self.to < other.to {
            self.to
        } else {
            other.to
        };
        (from <= to).then_some(Window { from, to })
    }

    /// Stands for any of its points.
    #[inline]
    pub(crate) fn estimate(self) -> Estimate {
        Estimate::between(self.from, self.to)
    }

    /// The same times, less a delay.
    pub(crate) fn earlier_by(self, delay: Estimate) -> Window {
        Window {
            from: (Estimate::exact(self.from) - delay).low(),
            to: (Estimate::exact(self.to) - delay).high(),
        }
    }
}
