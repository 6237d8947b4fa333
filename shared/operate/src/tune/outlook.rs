//! A market's prices as far as they are known, and a guess at those that are not.

use jiff::civil::Date;
use pumpsynth_control::simulation::Draw;
use pumpsynth_feedback::Row;
use pumpsynth_model::Model;

use super::problem::on_a_day;
use crate::day::Day;
use crate::market::{Market, PriceRow};
use crate::pricing::{fee_on, with_fee, with_prices};

/// Prices that are not out yet are taken to be the mean of so many of the last days, by the clock.
const RECENT_DAYS: usize = 7;

/// What is known of a market at one moment.
pub(super) struct Outlook<'a> {
    model: &'a Model,
    market: &'a Market,
    /// No price after this day is known.
    last_day: Date,
    /// One day of prices that stand in for those.
    recent: Vec<PriceRow>,
}

impl<'a> Outlook<'a> {
    /// `None` if the market has no whole day up to the last. `rows` are one day's, each `step` long.
    pub(super) fn new(
        model: &'a Model,
        market: &'a Market,
        last_day: Date,
        rows: &[Row],
        step: f64,
    ) -> Option<Outlook<'a>> {
        let mut sums = vec![(0.0, 0.0); rows.len()];
        for prices in market.whole_days_back_from(last_day).take(RECENT_DAYS) {
            for (place, row) in on_a_day(rows, &prices, step) {
                sums[place] = (sums[place].0 + row.price, sums[place].1 + 1.0);
            }
        }
        let known = (1..).zip(sums).filter(|(_, (_, count))| *count > 0.0);
        let mean = |(end, (sum, count)): (u32, (f64, f64))| {
            PriceRow::new(f64::from(end) * step, sum / count)
        };
        let recent = Vec::from_iter(known.map(mean));
        (!recent.is_empty()).then_some(Outlook {
            model,
            market,
            last_day,
            recent,
        })
    }

    /// A day's prices with the fee, and the time on the clock from which they are guessed, if any are.
    pub(super) fn day(&self, date: Date) -> (Vec<PriceRow>, Option<f64>) {
        let unknown = [Draw::new(self.model.day_length(), None)];
        let known = self.market.day(date).filter(|_| date <= self.last_day);
        let parts = with_prices(known.unwrap_or(&unknown), &self.recent);
        let last_known = parts.iter().rfind(|part| part.rate.is_some());
        let is_cut = parts.last().is_some_and(|part| part.rate.is_none());
        let guessed_from = last_known.map_or(0.0, |part| part.until + part.shift);
        let row = |part: &Draw| PriceRow {
            until: part.until,
            shift: part.shift,
            price: part.rate.or(part.price).unwrap_or_default(),
        };
        let prices = Vec::from_iter(parts.iter().map(row));
        let fee = fee_on(self.model, Day::on(date));
        (with_fee(&prices, &fee), is_cut.then_some(guessed_from))
    }
}
