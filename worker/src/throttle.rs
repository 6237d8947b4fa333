//! Working on fewer units at a time, when they do not fit in memory together.

use std::time::{Duration, Instant};

use tokio::sync::watch;

/// One more unit at a time is tried after at least this long.
const LEAST_PATIENCE: Duration = Duration::from_secs(10);
/// And after this many times as long as the last attempt wasted.
const PATIENCE_BY_WASTE: u32 = 8;

pub(crate) struct Throttle {
    threads: usize,
    state: watch::Sender<State>,
}

struct State {
    /// How many units may be in progress.
    width: usize,
    running: usize,
    /// How often it has been narrowed.
    round: u64,
    patience: Duration,
    changed: Instant,
}

/// A unit's place among those in progress.
pub(crate) struct Place<'a> {
    throttle: &'a Throttle,
    round: u64,
    taken: Instant,
}

impl Throttle {
    pub(crate) fn new(threads: usize) -> Throttle {
        let state = State {
            width: threads,
            running: 0,
            round: 0,
            patience: LEAST_PATIENCE,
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
            .wait_for(|state| thread < state.width)
            .await
            .ok();
    }

    pub(crate) async fn enter(&self) -> Place<'_> {
        loop {
            if let Some(place) = self.try_enter() {
                return place;
            }
            self.state
                .subscribe()
                .wait_for(|state| state.running < state.width)
                .await
                .ok();
        }
    }

    fn try_enter(&self) -> Option<Place<'_>> {
        let mut round = None;
        self.state.send_if_modified(|state| {
            if state.running < state.width {
                state.running += 1;
                round = Some(state.round);
            }
            false
        });
        round.map(|round| Place {
            throttle: self,
            round,
            taken: Instant::now(),
        })
    }
}

impl Place<'_> {
    /// Halves the units at a time. Of those that were stopped together, only the first does. Returns the new number.
    pub(crate) fn was_crowded(&self) -> Option<usize> {
        let mut width = None;
        self.throttle.state.send_modify(|state| {
            if state.round == self.round {
                state.round += 1;
                state.width = (state.running.min(state.width) / 2).max(1);
                state.patience = LEAST_PATIENCE;
                state.changed = Instant::now();
                width = Some(state.width);
            }
            state.patience = state.patience.max(self.taken.elapsed() * PATIENCE_BY_WASTE);
        });
        width
    }

    /// The unit did not fit even alone. Its job will not come back, so other jobs get all the threads.
    pub(crate) fn was_too_large(&self) {
        self.throttle
            .state
            .send_modify(|state| state.width = self.throttle.threads);
    }

    /// Only a finished unit makes room for one more, so that trying that can never keep a long unit from its end.
    pub(crate) fn was_finished(&self) {
        self.throttle.state.send_if_modified(|state| {
            let is_due =
                state.width < self.throttle.threads && state.changed.elapsed() >= state.patience;
            if is_due {
                state.width += 1;
                state.changed = Instant::now();
            }
            is_due
        });
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        self.throttle.state.send_modify(|state| state.running -= 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(throttle: &Throttle) -> Vec<Place<'_>> {
        std::iter::from_fn(|| throttle.try_enter()).collect()
    }

    #[test]
    fn units_that_were_stopped_together_halve_the_width_once() {
        let throttle = Throttle::new(8);
        for width in [8, 4, 2, 1, 1] {
            let places = fill(&throttle);
            assert_eq!(places.len(), width);
            assert_eq!(
                places
                    .into_iter()
                    .filter_map(|place| place.was_crowded())
                    .count(),
                1
            );
        }
        fill(&throttle)[0].was_too_large();
        assert_eq!(fill(&throttle).len(), 8);
    }

    #[test]
    fn a_finished_unit_widens_it_only_after_a_while() {
        let throttle = Throttle::new(2);
        fill(&throttle)[0].was_crowded();
        for (patience, width) in [(Duration::MAX, 1), (Duration::ZERO, 2), (Duration::ZERO, 2)] {
            throttle
                .state
                .send_modify(|state| state.patience = patience);
            fill(&throttle)[0].was_finished();
            assert_eq!(fill(&throttle).len(), width);
        }
    }
}
