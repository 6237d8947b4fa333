//! Where in the period a call falls, and whether the clock can be believed.
//!
//! The clock is checked against the timer, which never jumps. Once the two have disagreed, the
//! clock is *in doubt* until it next passes the cycle's start steadily.

use crate::settings::Timing;

/// What the clock says of this call, and what is remembered of it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Clock {
    /// Whether there is a clock, and it runs.
    pub(crate) is_good: bool,
    /// What it shows.
    pub(crate) shown: f64,
    /// The time on the clock, from 0 to the period.
    pub(crate) time: f64,
    /// The time since the cycle's start.
    pub(crate) now: f64,
    /// Whether the clock came here without a jump. A first call is steady only just after the
    /// cycle's start.
    pub(crate) is_steady: bool,
    /// Whether this is the first call in its cycle.
    pub(crate) begins_cycle: bool,
    /// Whether the clock has stepped back to before the start of the cycle in hand.
    pub(crate) is_early: bool,
    pub(crate) is_in_doubt: bool,
    has_started: bool,
    /// The time on the timer since the clock last moved, or was missing.
    stood: f64,
}

impl Clock {
    pub(crate) fn step(&mut self, timing: &Timing, clock: f64, elapsed: f64) {
        self.is_good = clock.abs() < timing.clock_limit();
        self.is_steady = false;
        self.begins_cycle = false;
        self.stood += elapsed;
        if !self.is_good {
            self.is_in_doubt = true;
            self.stood = 0.0;
            return;
        }

        self.shown = clock;
        self.time = wrapped(clock, timing.period);
        let now = wrapped(self.time - timing.cycle_start, timing.period);
        let ahead = wrapped(now - self.now, timing.period);
        if !self.has_started {
            self.has_started = true;
            self.begins_cycle = true;
            self.is_steady = now <= timing.tick + timing.slack();
        } else if ahead <= 0.0 || ahead >= timing.period - timing.tiny_step_back() {
            // A coarse clock stands between its steps, and a corrected one goes back a little.
            self.is_in_doubt |= self.stood > 2.0 * timing.tick;
            self.is_good = self.stood <= timing.longest_stand();
            return;
        } else if ahead > timing.period - timing.small_step_back() {
            // If the time since the cycle's start grew, the clock went back over that start.
            self.is_early |= now > self.now;
            self.is_in_doubt = true;
        } else {
            let agrees = (ahead - self.stood).abs() <= timing.tick + timing.slack();
            let pace = elapsed.clamp(timing.tick, timing.slowest_pace());
            self.is_steady = agrees && ahead <= 2.0 * pace;
            self.is_in_doubt |= !self.is_steady;
            if now < self.now {
                // After a step back over the start, it is passed for the second time.
                self.begins_cycle = !self.is_early;
                self.is_early = false;
            }
        }
        if self.begins_cycle && self.is_steady {
            self.is_in_doubt = false;
        }
        self.now = now;
        self.stood = 0.0;
    }
}

/// A time less whole periods: from 0 up to but without the period.
pub(crate) fn wrapped(time: f64, period: f64) -> f64 {
    // Nearly every time is within a period already, and a remainder is slow.
    let size = time.abs();
    let rest = if size < period { size } else { size % period };
    let rest = if time < 0.0 { period - rest } else { rest };
    if rest < period { rest } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DAY: Timing = Timing {
        period: 24.0,
        cycle_start: 0.0,
        tick: 0.1,
    };

    /// After calls with these clocks, a twentieth apart on the timer.
    fn after(clocks: impl IntoIterator<Item = f64>) -> Clock {
        let mut clock = Clock::default();
        for shown in clocks {
            clock.step(&DAY, shown, 0.05);
        }
        clock
    }

    #[test]
    fn a_time_wraps_from_either_side() {
        let times = [-1.0, -24.0, -49.5, -1e-300, 50.0];
        assert_eq!(
            times.map(|time| wrapped(time, 24.0)),
            [23.0, 0.0, 22.5, 0.0, 2.0]
        );
    }

    #[test]
    fn a_coarse_or_corrected_clock_is_believed_and_never_goes_back() {
        let clock = after([1.0, 1.0, 1.1, 1.1, 1.2, 1.15]);
        assert!(clock.is_good && !clock.is_in_doubt);
        assert_eq!(clock.now, 1.2);
    }

    #[test]
    fn a_clock_that_parts_from_the_timer_is_in_doubt() {
        assert!(after([1.0, 1.05, 2.1]).is_in_doubt);
        assert!(after([1.0, 1.05, 0.1]).is_in_doubt);
        let standing = after([1.0; 7]);
        assert!(standing.is_in_doubt && standing.is_good);
        assert!(!after([1.0; 12]).is_good);
    }
}
