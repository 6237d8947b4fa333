//! Where in the cycle a call falls, and whether the clock can be believed.

use super::tables::Tables;

/// What the clock says of one call.
#[derive(Debug, Clone, Copy)]
pub(super) struct Call {
    /// Whether the clock is a number. If not, both times are zero.
    pub(super) has_clock: bool,
    /// The time on the clock, from 0 to the period.
    pub(super) time: f64,
    /// The time since the cycle's start.
    pub(super) now: f64,
    /// The time since the call before, as the timers count it.
    pub(super) elapsed: f64,
    /// Whether the clock came here without a jump. A first call is steady only just after the
    /// cycle's start.
    pub(super) is_steady: bool,
    /// Whether this is the first call in its cycle.
    pub(super) begins_cycle: bool,
}

/// What is remembered of the clock from call to call.
#[derive(Debug, Clone)]
pub(super) struct Timekeeper {
    /// The last call's time since the cycle's start.
    before: Option<f64>,
    /// The last step forward, within limits. A caller that is always slow is not taken to jump.
    pace: f64,
    /// Whether the clock has stepped back to before the start of the cycle in hand.
    pub(super) is_early: bool,
    /// Whether the clock has jumped or failed since a cycle last began steadily.
    pub(super) is_in_doubt: bool,
}

impl Timekeeper {
    pub(super) fn new(tables: &Tables) -> Timekeeper {
        Timekeeper {
            before: None,
            pace: tables.slowest_pace,
            is_early: false,
            is_in_doubt: false,
        }
    }

    /// Takes in one call's clock.
    pub(super) fn advance(&mut self, tables: &Tables, clock: f64) -> Call {
        let has_clock = clock.abs() < tables.clock_limit;
        let mut call = Call {
            has_clock,
            time: 0.0,
            now: 0.0,
            elapsed: tables.tick,
            is_steady: false,
            begins_cycle: false,
        };
        if !has_clock {
            self.is_in_doubt = true;
            return call;
        }
        let wrapped = |time: f64| {
            if time < 0.0 {
                time + tables.period
            } else {
                time
            }
        };
        call.time = remainder(clock, tables.period);
        call.now = wrapped(call.time - tables.cycle_start);

        if let Some(before) = self.before.replace(call.now) {
            let ahead = wrapped(call.now - before);
            if ahead > tables.period - tables.small_step_back {
                // A small step back. If the time since the start grew, it went back over that
                // start.
                self.is_early |= call.now > before;
            } else {
                call.is_steady = ahead <= 2.0 * self.pace;
                self.pace = ahead.clamp(tables.tick, tables.slowest_pace);
                if call.now < before {
                    // The start has been passed. After a step back over it, that is the second
                    // time.
                    call.begins_cycle = !self.is_early;
                    self.is_early = false;
                }
            }
            if call.is_steady {
                call.elapsed = ahead;
            } else {
                self.is_in_doubt = true;
            }
        } else {
            call.begins_cycle = true;
            call.is_steady = call.now <= tables.tick + tables.slack;
        }
        if call.begins_cycle && call.is_steady {
            self.is_in_doubt = false;
        }
        call
    }
}

/// A time less whole periods. It is long division, because C without its library and Structured
/// Text have no remainder of floats. Each subtraction is exact.
fn remainder(clock: f64, period: f64) -> f64 {
    let mut span = period;
    while span <= clock.abs() {
        span *= 2.0;
    }
    let mut time = if clock < 0.0 { clock + span } else { clock };
    while span >= period {
        if time >= span {
            time -= span;
        }
        span /= 2.0;
    }
    time
}

#[cfg(test)]
mod tests {
    use super::remainder;

    #[test]
    fn long_division_finds_the_exact_remainder() {
        for period in [24.0, 0.3, 86_400.0] {
            for clock in [0.0, 0.1, period, 2.0 * period, 1_234.567, 1.7e9 + 0.25] {
                assert_eq!(
                    remainder(clock, period),
                    clock % period,
                    "{clock} in {period}"
                );
            }
        }
        assert_eq!(
            [-1.0, -24.0, -49.5, -1e-300].map(|clock| remainder(clock, 24.0)),
            [23.0, 0.0, 22.5, 0.0]
        );
    }
}
