//! The units that a worker is working on, and stopping them from outside.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use pumpsynth_qe::Budget;

use crate::config::Alarm;

/// The units in progress, by their leases.
#[derive(Default)]
pub(crate) struct InProgress(Mutex<HashMap<u64, Running>>);

struct Running {
    budget: Budget,
    since: Instant,
    /// The limit that an alarm named, if that is what stopped it. An alarm gives only words, which
    /// a `StopReason` cannot hold.
    alarm_limit: Option<String>,
}

impl InProgress {
    fn units(&self) -> MutexGuard<'_, HashMap<u64, Running>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lists a unit, and returns the budget to do it under.
    pub(crate) fn begin(&self, lease: u64) -> Budget {
        let budget = Budget::unlimited();
        let unit = Running {
            budget: budget.clone(),
            since: Instant::now(),
            alarm_limit: None,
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
        let in_progress = InProgress::default();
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
