//! A market's prices, day by day on the local clock.

use std::collections::BTreeMap;

use jiff::civil::{Date, DateTime, Time};
use pumpsynth_control::simulation::Draw;
use pumpsynth_logs::Moment;
use pumpsynth_logs::PriceSeries;
use pumpsynth_model::Model;
use pumpsynth_qe::approximate;

use super::day::local_time;

/// A price, from the end of the one before.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PriceRow {
    /// In true time since midnight.
    pub(crate) until: f64,
    /// What to add to that for the time on the clock.
    pub(crate) shift: f64,
    pub(crate) price: f64,
}

impl PriceRow {
    /// On a day whose clock is not changed.
    pub(crate) fn new(until: f64, price: f64) -> PriceRow {
        PriceRow {
            until,
            shift: 0.0,
            price,
        }
    }
}

/// Dated prices in a model's units, with no fee.
#[derive(Debug, Clone)]
pub struct Market {
    /// Each day from the first price to the last is covered. A price stands as a draw's rate, and one
    /// that is missing as a gap.
    days: BTreeMap<Date, Vec<Draw>>,
    day_length: f64,
}

impl Market {
    /// The prices of a file, which was read for this model.
    pub fn new(model: &Model, series: &PriceSeries) -> Market {
        let day_length = model.day_length();
        let in_unit = |millis: i64| millis as f64 / Moment::DAY as f64 * day_length;
        let mut days: BTreeMap<i64, Vec<Draw>> = BTreeMap::new();
        // For the day in hand: how much of it has truly passed.
        let mut passed = 0;
        for step in &series.steps {
            let [mut clock, mut left] = [step.start.millis(), step.millis];
            while left > 0 {
                let on_clock = clock.rem_euclid(Moment::DAY);
                let is_first = days.is_empty();
                let rows = days.entry(clock - on_clock).or_default();
                if rows.is_empty() {
                    passed = if is_first { on_clock } else { 0 };
                    rows.extend((passed > 0).then(|| Draw::new(in_unit(passed), None)));
                }
                let part = left.min(Moment::DAY - on_clock);
                rows.push(Draw {
                    shift: in_unit(on_clock - passed),
                    ..Draw::new(in_unit(passed + part), step.price.as_ref().map(approximate))
                });
                [passed, clock, left] = [passed + part, clock + part, left - part];
            }
        }
        if let Some(rows) = days.values_mut().next_back()
            && let Some(&last) = rows
                .last()
                .filter(|last| last.until + last.shift < day_length - in_unit(1))
        {
            rows.push(Draw {
                until: day_length - last.shift,
                rate: None,
                ..last
            });
        }
        let dated =
            |(midnight, rows)| Some((local_time(Moment::from_millis(midnight))?.date(), rows));
        Market {
            days: days.into_iter().filter_map(dated).collect(),
            day_length,
        }
    }

    /// A day's prices, as far as they are known.
    pub(crate) fn day(&self, date: Date) -> Option<&[Draw]> {
        self.days.get(&date).map(Vec::as_slice)
    }

    /// The same, if all are.
    pub(crate) fn whole_day(&self, date: Date) -> Option<Vec<PriceRow>> {
        let row = |draw: &Draw| {
            Some(PriceRow {
                until: draw.until,
                shift: draw.shift,
                price: draw.rate?,
            })
        };
        self.day(date)?.iter().map(row).collect()
    }

    /// The whole days up to a date, the latest first.
    pub(crate) fn whole_days_back_from(&self, last: Date) -> impl Iterator<Item = Vec<PriceRow>> {
        let dates = self.days.range(..=last).rev();
        dates.filter_map(|(date, _)| self.whole_day(*date))
    }

    /// The first stretch of a day that has no price, in words.
    pub(crate) fn lack_on(&self, date: Date) -> Option<String> {
        match self.days.contains_key(&date) {
            true => Some(in_words(date, self.gaps(date).next()?)),
            false => Some(format!("on {date}")),
        }
    }

    /// The same for the first that ends after a time and by some last day, and has prices after it.
    pub(crate) fn hole_after(&self, time: DateTime, last_day: Date) -> Option<String> {
        let (end, last_prices) = self.days.last_key_value()?;
        let is_cut = last_prices.last().is_some_and(|draw| draw.rate.is_none());
        let minutes = time.time().duration_since(Time::midnight()).as_mins();
        let dates = self.days.keys().skip_while(|date| **date < time.date());
        for &date in dates.take_while(|date| **date <= last_day) {
            let mut gaps = Vec::from_iter(self.gaps(date));
            gaps.pop_if(|_| date == *end && is_cut);
            if let Some(gap) = gaps
                .iter()
                .find(|[_, until]| date > time.date() || *until > minutes)
            {
                return Some(in_words(date, *gap));
            }
        }
        None
    }

    /// From and until which minute of the clock a day has no price.
    fn gaps(&self, date: Date) -> impl Iterator<Item = [i64; 2]> {
        let minute = |time: f64| (time / self.day_length * 1440.0).round() as i64;
        let runs = self
            .day(date)
            .unwrap_or_default()
            .chunk_by(|one, next| one.rate.is_none() == next.rate.is_none());
        let mut from = 0.0;
        runs.filter_map(move |run| {
            let [first, last] = [run[0], run[run.len() - 1]];
            let begins = std::mem::replace(&mut from, last.until) + first.shift;
            first
                .rate
                .is_none()
                .then(|| [begins, last.until + last.shift].map(minute))
        })
    }
}

fn in_words(date: Date, minutes: [i64; 2]) -> String {
    let [from, until] = minutes.map(|minute| format!("{:02}:{:02}", minute / 60, minute % 60));
    format!("on {date} from {from} until {until}")
}
