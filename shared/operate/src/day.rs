//! Where in the calendar a cycle falls.

use jiff::civil::{Date, DateTime};
use jiff::{Timestamp, ToSpan};
use pumpsynth_logs::Moment;
use pumpsynth_model::Model;

pub(crate) const DAYS_A_WEEK: usize = 7;

/// The day on which a cycle begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Day {
    /// From 0 for Monday.
    pub(crate) weekday: usize,
    pub(crate) date: Option<Date>,
}

impl Day {
    pub(crate) fn on(date: Date) -> Day {
        Day {
            weekday: date.weekday().to_monday_zero_offset() as usize,
            date: Some(date),
        }
    }

    /// So many days after some Monday.
    pub(crate) fn undated(days: i64) -> Day {
        Day {
            weekday: days.rem_euclid(DAYS_A_WEEK as i64) as usize,
            date: None,
        }
    }

    /// The day on which a model's cycle with this number begins, where nothing has a date. The first
    /// begins on a Monday.
    pub(crate) fn of_cycle(model: &Model, number: i64) -> Day {
        Day::undated(number * model.whole_days().unwrap_or(1) as i64)
    }

    /// The day of a log's label, such as `2022-03-01 00:00`, if that has a date.
    pub(crate) fn labelled(label: &str) -> Option<Day> {
        Some(Day::on(label.get(..10)?.parse().ok()?))
    }

    /// So many days later. The calendar's last day stands for any after it.
    pub(crate) fn after(self, days: usize) -> Day {
        match self.date {
            Some(date) => Day::on(date.saturating_add((days as i64).days())),
            None => Day::undated((self.weekday + days) as i64),
        }
    }

    pub(crate) fn is_weekend(self) -> bool {
        self.weekday >= 5
    }
}

/// A file's time on the local clock.
pub(crate) fn local_time(moment: Moment) -> Option<DateTime> {
    moment.to_string().parse().ok()
}

/// The time now in a model's zone, if it names one.
pub fn local_now(model: &Model) -> Option<DateTime> {
    local_time(model.zone()?.wall(Timestamp::now().as_millisecond()))
}
