//! Prices that one cycle cannot tell: a tariff by day and month, and a file of prices beside it.
//!
//! A model with these has a period of a day or a week. Its [`Cost::tariff`](super::cost::Cost) is
//! their mean over that period.

use num_traits::Zero;
use pumpsynth_logs::DaySet;
use pumpsynth_qe::{Int, Rational};

use crate::model::logged::FileKeys;
use crate::model::steps::{self, TariffStep};

pub(crate) const DAYS_A_WEEK: u32 = 7;
const DAYS_IN_MONTHS: [u32; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/// What a model knows of its prices beyond one cycle.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Prices {
    pub(crate) day: Rational,
    pub(crate) kinds: Vec<(DaySet, Vec<TariffStep>)>,
    pub(crate) file: Option<PriceFile>,
}

/// What is kept of a file of prices.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PriceFile {
    /// Its mean price through a day, or through a week from Monday.
    pub(crate) means: Vec<TariffStep>,
    /// How it was read, but for its dates.
    pub(crate) keys: FileKeys,
}

impl Prices {
    /// The length of a day.
    pub fn day(&self) -> &Rational {
        &self.day
    }

    /// The stated tariff through each kind of day. Every day of the year is of one kind, unless
    /// there is no tariff.
    pub fn kinds(&self) -> &[(DaySet, Vec<TariffStep>)] {
        &self.kinds
    }

    /// Whether that tariff differs between days of the week.
    pub fn has_days(&self) -> bool {
        let is_whole_week = |set: &DaySet| set.days() == DaySet::ALL.days();
        !self.kinds.iter().all(|(set, _)| is_whole_week(set))
    }

    /// Whether it differs between months.
    pub fn has_months(&self) -> bool {
        let is_whole_year = |set: &DaySet| set.months() == DaySet::ALL.months();
        !self.kinds.iter().all(|(set, _)| is_whole_year(set))
    }

    /// Whether prices come from a file, so that the tariff is a fee on top of them.
    pub fn has_file(&self) -> bool {
        self.file.is_some()
    }

    /// The file's mean price and the tariff together, through a week from Monday: in one month,
    /// counted from 1, or else on average over the year.
    pub fn week(&self, month: Option<u32>) -> Vec<TariffStep> {
        let in_month = |month: u32| {
            let days = (0..DAYS_A_WEEK).map(|weekday| on_day(&self.kinds, weekday, month));
            steps::chained(days)
        };
        let tariff = match month {
            Some(month) => in_month(month),
            None => steps::mean((1..).map(in_month).zip(DAYS_IN_MONTHS)),
        };
        let week = &self.day * Int::from(DAYS_A_WEEK);
        let means = self.file.as_ref().map_or(&[][..], |file| &file.means);
        steps::sum(&tariff, &steps::window(means, &Rational::zero(), &week))
    }

    /// Their mean through a period, which is a day or a week.
    pub(crate) fn mean_cycle(&self, period: &Rational) -> Vec<TariffStep> {
        let week = self.week(None);
        if *period != self.day {
            return week;
        }
        let day = |weekday: u32| steps::window(&week, &(period * Int::from(weekday)), period);
        steps::mean((0..DAYS_A_WEEK).map(|weekday| (day(weekday), 1)))
    }
}

/// The steps of the kind that a day is of, or none.
pub fn on_day(kinds: &[(DaySet, Vec<TariffStep>)], weekday: u32, month: u32) -> &[TariffStep] {
    let kind = kinds.iter().find(|(set, _)| set.contains(weekday, month));
    kind.map_or(&[], |(_, steps)| steps)
}
