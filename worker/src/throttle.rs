//! Working on fewer units at a time, when they do not fit in memory together.

use std::time::{Duration, Instant};

use tokio::sync::watch;

/// One more unit at a time is tried after at least this long.
const LEAST_HOLD_OFF: Duration = Duration::from_secs(10);
/// And after this many times as long as the last attempt wasted.
const HOLD_OFF_PER_WASTE: u32 = 8;

/// Limits the units in progress. It halves their number at the memory limit, and later tries one
/// more at a time.
pub(crate) struct Throttle {
    threads: usize,
    state: watch::Sender<State>,
}

struct State {
    /// How many units may be in progress.
    capacity: usize,
    running: usize,
    /// How often it has been narrowed.
    narrowings: u64,
    /// How long after the last change of capacity one more unit is tried.
    hold_off: Duration,
    changed: Instant,
}

/// A unit's permission to be in progress, until this is dropped.
pub(crate) struct Permit<'a> {
    throttle: &'a Throttle,
    /// How often the throttle had been narrowed when the unit began.
    narrowings: u64,
    taken: Instant,
}

impl Throttle {
    pub(crate) fn new(threads: usize) -> Throttle {
        let state = State {
            capacity: threads,
            running: 0,
            narrowings: 0,
            hold_off: LEAST_HOLD_OFF,
            changed: Instant::now(),
        };
        Throttle {
            threads,
            state: watch::Sender::new(state),
        }
    }

    /// Waits until the thread of this number, from zero, may ask for a unit.
    pub(crate) async fn until_in_use(&self, thread: usize) {
        self.state
            .subscribe()
            .wait_for(|state| thread < state.capacity)
            .await
            .ok();
    }

    /// Waits until one more unit may be in progress.
    pub(crate) async fn enter(&self) -> Permit<'_> {
        loop {
            if let Some(permit) = self.try_enter() {
                return permit;
            }
            self.state
                .subscribe()
                .wait_for(|state| state.running < state.capacity)
                .await
                .ok();
        }
    }

    fn try_enter(&self) -> Option<Permit<'_>> {
        let mut narrowings = None;
        self.state.send_if_modified(|state| {
            if state.running < state.capacity {
                state.running += 1;
                narrowings = Some(state.narrowings);
            }
            // Nobody waits for there to be less room.
            false
        });
        narrowings.map(|narrowings| Permit {
            throttle: self,
            narrowings,
            taken: Instant::now(),
        })
    }
}

impl Permit<'_> {
    /// Halves the units at a time. Of those that were stopped together, only the first does.
    /// Returns the new number.
    pub(crate) fn note_crowded(&self) -> Option<usize> {
        let mut capacity = None;
        self.throttle.state.send_modify(|state| {
            if state.narrowings == self.narrowings {
                state.narrowings += 1;
                state.capacity = (state.running.min(state.capacity) / 2).max(1);
                state.hold_off = LEAST_HOLD_OFF;
                state.changed = Instant::now();
                capacity = Some(state.capacity);
            }
            state.hold_off = state
                .hold_off
                .max(self.taken.elapsed() * HOLD_OFF_PER_WASTE);
        });
        capacity
    }

    /// The unit did not fit even alone. Its job will not come back, so other jobs get all the
    /// threads.
    pub(crate) fn note_too_large(&self) {
        self.throttle
            .state
            .send_modify(|state| state.capacity = self.throttle.threads);
    }

    /// Only a finished unit makes room for one more, so that trying that can never keep a long unit
    /// from its end.
    pub(crate) fn note_finished(&self) {
        self.throttle.state.send_if_modified(|state| {
            let is_due =
                state.capacity < self.throttle.threads && state.changed.elapsed() >= state.hold_off;
            if is_due {
                state.capacity += 1;
                state.changed = Instant::now();
            }
            is_due
        });
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        self.throttle.state.send_modify(|state| state.running -= 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(throttle: &Throttle) -> Vec<Permit<'_>> {
        std::iter::from_fn(|| throttle.try_enter()).collect()
    }

    #[test]
    fn units_that_were_stopped_together_halve_the_capacity_once() {
        let throttle = Throttle::new(8);
        for capacity in [8, 4, 2, 1, 1] {
            let permits = fill(&throttle);
            assert_eq!(permits.len(), capacity);
            assert_eq!(
                permits
                    .into_iter()
                    .filter_map(|permit| permit.note_crowded())
                    .count(),
                1
            );
        }
        fill(&throttle)[0].note_too_large();
        assert_eq!(fill(&throttle).len(), 8);
    }

    #[test]
    fn a_finished_unit_widens_it_only_after_a_while() {
        let throttle = Throttle::new(2);
        fill(&throttle)[0].note_crowded();
        for (hold_off, capacity) in [(Duration::MAX, 1), (Duration::ZERO, 2), (Duration::ZERO, 2)] {
            throttle
                .state
                .send_modify(|state| state.hold_off = hold_off);
            fill(&throttle)[0].note_finished();
            assert_eq!(fill(&throttle).len(), capacity);
        }
    }
}
