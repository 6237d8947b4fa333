//! The times of the clock at which a limit holds.

use num_traits::Zero;
use pumpsynth_qe::Rational;

use crate::model::Limit;
use crate::model::cycle::wrapped;

/// A closed stretch of the clock that comes again in every period.
pub struct Window {
    /// From 0 up to the period.
    from: Rational,
    /// At most the period.
    length: Rational,
    period: Rational,
}

impl Window {
    /// Where a limit may be on a clock that is wrong by up to `error`.
    pub fn around(limit: &Limit, error: &Rational, period: &Rational) -> Window {
        let mut length = &limit.until - &limit.from;
        if length < Rational::zero() {
            length = length + period;
        }
        Window {
            from: wrapped(&(&limit.from - error), period),
            length: (length + error + error).min(period.clone()),
            period: period.clone(),
        }
    }

    /// When on the clock it begins and ends.
    pub(super) fn ends(&self) -> [Rational; 2] {
        let until = wrapped(&(&self.from + &self.length), &self.period);
        [self.from.clone(), until]
    }

    /// Whether it holds at a time, in whichever period.
    pub(super) fn contains(&self, time: &Rational) -> bool {
        wrapped(&(time - &self.from), &self.period) <= self.length
    }

    /// Whether it holds at some time strictly between two.
    pub(super) fn meets(&self, after: &Rational, before: &Rational) -> bool {
        let since = wrapped(&(after - &self.from), &self.period);
        since < self.length || &self.period - since < before - after
    }
}
