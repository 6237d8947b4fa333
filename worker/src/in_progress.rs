//! The units that a worker is working on, and stopping them from outside.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use pumpsynth_proto::latest::Passes;
use pumpsynth_qe::Budget;

use crate::config::Alarm;

/// The units in progress, by their leases.
pub(crate) struct InProgress {
    /// How many the worker has.
    threads: usize,
    units: Mutex<HashMap<u64, Running>>,
}

struct Running {
    budget: Budget,
    since: Instant,
    /// The limit that an alarm named, if that is what stopped it. An alarm gives only words, which
    /// a `StopReason` cannot hold.
    alarm_limit: Option<String>,
    /// How far it has come, if it is a tuning.
    passes: Option<Passes>,
}

impl InProgress {
    pub(crate) fn new(threads: usize) -> InProgress {
        let units = Mutex::default();
        InProgress { threads, units }
    }

    fn units(&self) -> MutexGuard<'_, HashMap<u64, Running>> {
        self.units.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lists a unit, and returns the budget to do it under.
    pub(crate) fn begin(&self, lease: u64) -> Budget {
        let budget = Budget::unlimited();
        let unit = Running {
            budget: budget.clone(),
            since: Instant::now(),
            alarm_limit: None,
            passes: None,
        };
        self.units().insert(lease, unit);
        budget
    }

    pub(crate) fn end(&self, lease: u64) {
        self.units().remove(&lease);
    }

    pub(crate) fn leases(&self) -> Vec<u64> {
        self.units().keys().copied().collect()
    }

    /// The threads that one of the units may take: its own, and those that have no unit.
    pub(crate) fn threads_for_one(&self) -> usize {
        1 + self.threads.saturating_sub(self.units().len())
    }

    pub(crate) fn note_passes(&self, lease: u64, passes: Passes) {
        if let Some(unit) = self.units().get_mut(&lease) {
            unit.passes = Some(passes);
        }
    }

    /// How far each tuning has come, by its lease.
    pub(crate) fn passes(&self) -> HashMap<u64, Passes> {
        let of_tuning = |(lease, unit): (&u64, &Running)| Some((*lease, unit.passes?));
        self.units().iter().filter_map(of_tuning).collect()
    }

    /// Stops the work on a unit whose result is no longer wanted.
    pub(crate) fn cancel(&self, lease: u64) {
        if let Some(unit) = self.units().get(&lease) {
            unit.budget.cancel();
        }
    }

    /// If there is work and the alarm sounds, stops the oldest unit: units that behave are short.
    pub(crate) fn check_alarm(&self, alarm: &mut Alarm) {
        let mut units = self.units();
        if units.is_empty() {
            return;
        }
        let Some(limit) = alarm() else { return };
        // Until a unit that was given up has ended, more growth is still its doing.
        if units
            .values()
            .any(|unit| unit.budget.stop_reason().is_some())
        {
            return;
        }
        if let Some(oldest) = units.values_mut().min_by_key(|unit| unit.since) {
            tracing::warn!(limit, "giving up a unit");
            oldest.alarm_limit = Some(limit);
            oldest.budget.cancel();
        }
    }

    /// The limit at which an alarm stopped a unit, if one did.
    pub(crate) fn take_alarm_limit(&self, lease: u64) -> Option<String> {
        self.units().get_mut(&lease)?.alarm_limit.take()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn an_alarm_stops_the_oldest_unit_and_no_other_until_that_has_ended() {
        let in_progress = InProgress::new(2);
        let older = in_progress.begin(1);
        let newer = in_progress.begin(2);
        in_progress.units().get_mut(&2).unwrap().since += Duration::from_secs(1);
        let mut alarm: Alarm = Box::new(|| Some("the limit".into()));

        in_progress.check_alarm(&mut alarm);
        in_progress.check_alarm(&mut alarm);
        assert!(older.check().is_err() && newer.check().is_ok());
        assert_eq!(in_progress.take_alarm_limit(1).unwrap(), "the limit");

        in_progress.end(1);
        in_progress.check_alarm(&mut alarm);
        assert!(newer.check().is_err());
    }
}
