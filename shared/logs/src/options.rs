//! What the user says of a file, and of the plant that it was logged in.

use std::ops::Range;

use num_traits::{One, Zero};
use pumpsynth_exact::{Int, Rational};

use crate::cells::calendar::{ClockChange, DAY, DateOrder, HOUR, SECOND};
use crate::cells::day_filter::DayFilter;
use crate::cells::moment::Moment;
use crate::cells::unit::Unit;
use crate::cells::zone::Zone;

/// What a file is read for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// An outflow, which is never negative.
    #[default]
    Demand,
    /// Prices, which may be negative.
    Prices,
}

/// What the numbers in a column of demand are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holds {
    /// The rate while the row lasts.
    Rate,
    /// The volume drawn while the row lasts.
    Volume,
    /// A meter's running count at the row's time.
    Total,
}

/// Which end of a row its time marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stamps {
    /// The row lasts until the next one's time.
    Start,
    /// The row began at the time of the one before.
    End,
}

/// How to read a file. What is left out is found from the file, or asked for. Lengths of time are
/// in `time_unit`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// What the file is read for.
    pub subject: Subject,
    /// Whether messages name these options as flags, such as `--column`, and not as keys.
    pub are_flags: bool,
    /// The unit to which volumes are converted.
    pub volume_unit: Option<Unit>,
    /// The unit to which times are converted. Without one, dates and clock times count in hours.
    pub time_unit: Option<Unit>,
    /// The length of a cycle.
    pub period: Option<Rational>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The heading of the values, or their column's number from 1.
    pub column: Option<String>,
    /// The same for the times.
    pub time_column: Option<String>,
    /// In place of `column`, a log's levels. The demand is then their balance with `pumps`.
    #[doc(hidden)]
    pub level: Option<String>,
    /// The status or the flow of each pump.
    #[doc(hidden)]
    pub pumps: Vec<String>,
    /// The plant whose level that is.
    #[doc(hidden)]
    pub vessel: Vessel,
    /// Read only the rows that have a cell with this text.
    pub tag: Option<String>,
    /// The unit of the values, where the file names none.
    pub unit: Option<Unit>,
    /// The same for prices, such as `EUR/MWh`.
    #[doc(hidden)]
    pub price_unit: Option<String>,
    /// The watt-hours for which prices are wanted. Without those, no price is converted.
    #[doc(hidden)]
    pub watt_hours: Option<Rational>,
    /// The money in which they are wanted. Only cents and the like are converted.
    #[doc(hidden)]
    pub currency: Option<String>,
    /// Whether prices are read by their dates, and not as one cycle.
    pub(crate) is_series: bool,
    /// Read only a tariff's rows for one kind of day.
    pub(crate) day_filter: Option<DayFilter>,
    /// What the values are.
    pub holds: Option<Holds>,
    /// A factor for the values.
    pub scale: Option<Rational>,
    /// The mark before decimals.
    pub decimal: Option<char>,
    /// Whether a negative demand in a log counts as zero, and not as a gap.
    pub is_negative_zero: bool,
    /// How dates are written.
    pub date_order: Option<DateOrder>,
    /// The clock to which times with an offset from UTC are moved.
    pub zone: Option<Zone>,
    /// Which end of a row its time marks.
    pub stamps: Option<Stamps>,
    /// The spacing of rows, for a file with no times.
    pub interval: Option<Rational>,
    /// The longest time between two rows of a log that is not a gap.
    pub max_gap: Option<Rational>,
    /// The length of a segment of a log's band.
    pub resolution: Option<Rational>,
    /// Read from this time.
    pub from: Option<Moment>,
    /// Read up to but without this time.
    pub until: Option<Moment>,
}

impl Options {
    /// An option as the user writes it.
    pub(crate) fn key(&self, name: &str) -> String {
        match self.subject {
            _ if self.are_flags => format!("`--{}`", name.replace('_', "-")),
            Subject::Demand => format!("`demand.{name}`"),
            Subject::Prices => format!("`cost.{name}`"),
        }
    }

    /// The two options that choose rows by date, likewise.
    pub(crate) fn date_keys(&self) -> String {
        format!("{} and {}", self.key("from"), self.key("until"))
    }

    /// The factor for the values, which is one if none is given.
    pub(crate) fn scale_or_one(&self) -> Rational {
        self.scale.clone().unwrap_or_else(Rational::one)
    }

    /// What converts a unit's volume to the one that is asked for, if both are known.
    pub(crate) fn volume_factor(&self, unit: &Unit) -> Option<Rational> {
        Some(unit.litres()? / self.volume_unit.as_ref()?.litres()?)
    }

    /// Whether volumes or times are converted to a unit.
    pub(crate) fn converts_units(&self) -> bool {
        self.volume_unit.is_some() || self.time_unit.is_some()
    }

    /// The seconds in the unit to which times are converted, if there is one.
    pub(crate) fn time_unit_seconds(&self) -> Option<&Rational> {
        self.time_unit.as_ref()?.seconds()
    }

    /// The milliseconds in the unit in which dates and clock times count.
    pub(crate) fn millis_per_unit(&self) -> Rational {
        match self.time_unit_seconds() {
            Some(seconds) => seconds * Int::from(SECOND),
            None => Int::from(HOUR).into(),
        }
    }

    /// So many milliseconds, in that unit.
    pub(crate) fn to_time(&self, millis: i64) -> Rational {
        Rational::from(Int::from(millis)) / self.millis_per_unit()
    }

    /// The length of a day in that unit.
    pub(crate) fn day(&self) -> Rational {
        self.to_time(DAY)
    }

    /// Whether rows are chosen by their dates.
    pub(crate) fn has_dates(&self) -> bool {
        self.from.is_some() || self.until.is_some()
    }

    /// Whether it matters on which day a file of one day falls.
    pub(crate) fn depends_on_date(&self) -> bool {
        let divides_day =
            |period: &Rational| !period.is_zero() && (self.day() / period).is_integer();
        self.has_dates() || self.is_series || !self.period.as_ref().is_none_or(divides_day)
    }

    /// Whether a file's clock may be changed in this way at about this time. Without a zone, it may
    /// be that of many places.
    pub(crate) fn may_change(&self, change: ClockChange, wall: i64) -> bool {
        match &self.zone {
            Some(zone) => {
                let found = zone.of_file().change_after(wall - 2 * HOUR, 4);
                found.is_some_and(|(found, _)| found == change)
            }
            None => change.may_happen_at(wall),
        }
    }

    /// The milliseconds on the wall clock that lie between the dates. A table whose rows have no
    /// dates is refused if either is given, so there every time is in this range.
    pub(crate) fn dates(&self) -> Range<i64> {
        let from = self.from.map_or(i64::MIN, |from| from.0);
        let until = self.until.map_or(i64::MAX, |until| until.0);
        from..until
    }
}

impl Subject {
    /// What messages call one value.
    pub(crate) fn value_noun(self) -> &'static str {
        match self {
            Subject::Demand => "rate",
            Subject::Prices => "price",
        }
    }

    /// What messages call all the values.
    pub(crate) fn series_noun(self) -> &'static str {
        match self {
            Subject::Demand => "demand",
            Subject::Prices => "prices",
        }
    }

    /// What they call a file of many cycles.
    pub(crate) fn log_noun(self) -> &'static str {
        match self {
            Subject::Demand => "log",
            Subject::Prices => "price file",
        }
    }

    /// What they advise if a file of one cycle seems to hold more.
    pub(crate) fn advice_for_many_cycles(self) -> &'static str {
        match self {
            Subject::Demand => "if the file holds many cycles, name it in `demand.log`",
            Subject::Prices => {
                "if the file holds many cycles, choose one with `cost.from` and `cost.until`, or \
                 name it in `cost.prices`"
            }
        }
    }

    /// What messages call the file.
    pub(crate) fn file_noun(self) -> &'static str {
        match self {
            Subject::Demand => "demand file",
            Subject::Prices => "price file",
        }
    }
}

/// A tank or a well with its pumps, in the units that a file is converted to.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct Vessel {
    /// Levels with their volumes, both rising. With fewer than two, the log must hold volumes.
    pub shape: Vec<[f64; 2]>,
    /// The unit of those levels.
    pub level_unit: Option<&'static str>,
    /// Whether the user named that unit.
    pub is_level_unit_stated: bool,
    /// The least and the greatest volume.
    pub limits: [f64; 2],
    /// For one pump and for each more, the flow at evenly spaced volumes between the limits.
    pub stages: Vec<Vec<f64>>,
    /// Whether the pumps empty it.
    pub empties: bool,
}

impl Vessel {
    /// Beyond its ends the shape goes straight on.
    pub(crate) fn volume_at(&self, level: f64) -> f64 {
        let next = self.shape.partition_point(|[at, _]| *at < level);
        let next = next.clamp(1, self.shape.len() - 1);
        let [[from, first], [until, last]] = [self.shape[next - 1], self.shape[next]];
        first + (last - first) * (level - from) / (until - from)
    }

    /// The flow of so many pumps, or of all if there are fewer.
    pub(crate) fn flow(&self, running: usize, volume: f64) -> f64 {
        let stage = running.min(self.stages.len()).checked_sub(1);
        let Some(rates) = stage.map(|stage| &self.stages[stage]) else {
            return 0.0;
        };
        let [least, most] = self.limits;
        let last = rates.len() - 1;
        let place = ((volume - least) / (most - least)).clamp(0.0, 1.0) * last as f64;
        let below = place as usize;
        rates[below] + (rates[last.min(below + 1)] - rates[below]) * (place - below as f64).max(0.0)
    }
}
