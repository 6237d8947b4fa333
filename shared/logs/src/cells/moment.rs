//! A date and a time, as the options give them and as messages show them.

use std::fmt;

use super::calendar::{DAY, DateOrder, SECOND, date_of};
use super::stamp::Stamp;

/// A date and a time on a wall clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub(crate) i64);

impl Moment {
    /// The milliseconds in a day on the clock.
    #[doc(hidden)]
    pub const DAY: i64 = DAY;

    /// The moment so many milliseconds after [`Moment::millis`] is zero.
    #[doc(hidden)]
    pub fn from_millis(millis: i64) -> Moment {
        Moment(millis)
    }

    /// The milliseconds on the clock since the midnight at which some Monday began.
    #[doc(hidden)]
    pub fn millis(self) -> i64 {
        self.0
    }

    /// From 0 for Monday.
    #[doc(hidden)]
    pub fn weekday(self) -> u32 {
        self.0.div_euclid(DAY).rem_euclid(7) as u32
    }

    /// From 1 for January.
    #[doc(hidden)]
    pub fn month(self) -> u32 {
        date_of(self.0).month() as u32
    }

    /// Reads a date that can mean only one thing, such as `2021-03-04`, `4 March 2021` or
    /// `2021-03-04 18:00`.
    pub fn parse(text: &str) -> Option<Moment> {
        let stamp = Stamp::parse(text.trim())?;
        if stamp.offset.is_some() {
            return None;
        }
        let date = stamp.date?;
        let mut meanings = DateOrder::ALL
            .into_iter()
            .filter_map(|order| date.midnight(order));
        let midnight = meanings.next()?;
        if meanings.any(|other| other != midnight) {
            return None;
        }
        Some(Moment(midnight + stamp.clock.unwrap_or(0)))
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let since_midnight = self.0.rem_euclid(DAY) / SECOND;
        let hours = since_midnight / 3600;
        let minutes = since_midnight / 60 % 60;
        let seconds = since_midnight % 60;
        write!(out, "{} {hours:02}:{minutes:02}", date_of(self.0))?;
        if seconds != 0 {
            write!(out, ":{seconds:02}")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weeks_begin_on_monday_and_a_doubtful_date_is_refused() {
        assert_eq!(Moment::parse("2024-03-04").unwrap().0 % (7 * DAY), 0);
        assert_eq!(
            Moment::parse("13/03/2024 6:30 PM").unwrap().to_string(),
            "2024-03-13 18:30"
        );
        assert_eq!(Moment::parse("04/03/2024"), None);
        assert_eq!(Moment::parse("2023-02-29"), None);
    }
}
