//! What energy costs on a given day, where that differs from one cycle to the next.

use jiff::ToSpan;
use jiff::civil::Date;
use pumpsynth_control::simulation::Draw;
use pumpsynth_model::{Model, Prices, TariffStep, on_day};
use pumpsynth_qe::approximate;

use super::day::{DAYS_A_WEEK, Day};
use super::market::{Market, PriceRow};

/// Times closer than this share of a cycle are the same.
const ROUNDING: f64 = 1e-7;

/// A model's prices, and perhaps a market's in place of those that it holds.
#[derive(Clone, Copy)]
pub(crate) struct Pricing<'a> {
    pub(crate) model: &'a Model,
    pub(crate) market: Option<&'a Market>,
}

impl<'a> Pricing<'a> {
    /// With no market.
    pub(crate) fn of(model: &'a Model) -> Pricing<'a> {
        Pricing {
            model,
            market: None,
        }
    }

    /// A cycle's draws, cut at each change of price and given that price. If every cycle has the same
    /// prices, they are left as they are.
    pub(crate) fn priced(self, draws: Vec<Draw>, first: Day) -> Vec<Draw> {
        if self.market.is_none() && !self.model.has_calendar() {
            return draws;
        }
        let mut rows: Vec<PriceRow> = Vec::new();
        let day_length = self.model.day_length();
        let days = (approximate(self.model.period()) / day_length).round() as usize;
        for index in 0..days {
            let begins = rows.last().map_or(0.0, |row| row.until);
            let shift = index as f64 * day_length - begins;
            rows.extend(self.day(first.after(index)).iter().map(|row| PriceRow {
                until: row.until + begins,
                shift: row.shift + shift,
                price: row.price,
            }));
        }
        with_prices(&draws, &rows)
    }

    /// One day's prices. A market must have them all.
    pub(crate) fn day(self, day: Day) -> Vec<PriceRow> {
        let known = self
            .market
            .zip(day.date)
            .and_then(|(market, date)| market.whole_day(date));
        match known {
            Some(prices) => with_fee(&prices, &fee_on(self.model, day)),
            None => prices_on(self.model, day),
        }
    }
}

/// The prices that a model itself holds for a day. With no date, they are the mean over the months.
pub(crate) fn prices_on(model: &Model, day: Day) -> Vec<PriceRow> {
    let month = day.date.map(|date| date.month() as u32);
    let (steps, days) = match model.cost().prices() {
        Some(prices) if model.has_calendar() => (in_floats(&prices.week(month)), DAYS_A_WEEK),
        _ => (
            in_floats(&model.cost().tariff),
            model.whole_days().unwrap_or(1),
        ),
    };
    let length = model.day_length();
    let begins = (day.weekday % days) as f64 * length;
    let mut rows = Vec::new();
    for step in steps
        .iter()
        .filter(|step| step.until > begins + length * ROUNDING)
    {
        rows.push(PriceRow::new(length.min(step.until - begins), step.price));
        if step.until >= begins + length {
            break;
        }
    }
    // With no tariff, energy is free.
    rows.extend(rows.is_empty().then(|| PriceRow::new(length, 0.0)));
    rows
}

/// What is added to a market's prices on a day. Unless the model follows one, its tariff is the
/// whole price, which the market's replace.
pub(crate) fn fee_on(model: &Model, day: Day) -> Vec<PriceRow> {
    let month = day.date.map_or(1, |date| date.month() as u32);
    let prices = model.cost().prices().filter(|prices| prices.has_file());
    let kinds = prices.map_or(&[][..], Prices::kinds);
    in_floats(on_day(kinds, day.weekday as u32, month))
}

/// The first day after a date on which a seasonal tariff is another.
pub(crate) fn season_end(model: &Model, date: Date) -> Option<Date> {
    let prices = model.cost().prices().filter(|prices| prices.has_months())?;
    let week = |date: &Date| prices.week(Some(date.month() as u32));
    let months = date.first_of_month().series(1.month());
    months.take(12).find(|month| week(month) != week(&date))
}

fn in_floats(steps: &[TariffStep]) -> Vec<PriceRow> {
    let row = |step: &TariffStep| PriceRow::new(approximate(&step.until), approximate(&step.price));
    steps.iter().map(row).collect()
}

/// A market's prices for a day, plus a fee that follows the clock.
pub(crate) fn with_fee(prices: &[PriceRow], fee: &[PriceRow]) -> Vec<PriceRow> {
    if fee.is_empty() {
        return prices.to_vec();
    }
    let as_draw = |row: &PriceRow| Draw {
        shift: row.shift,
        ..Draw::new(row.until, Some(row.price))
    };
    let parts = with_prices(&Vec::from_iter(prices.iter().map(as_draw)), fee);
    let sum = |part: Draw| PriceRow {
        until: part.until,
        shift: part.shift,
        price: part.rate.into_iter().chain(part.price).sum(),
    };
    parts.into_iter().map(sum).collect()
}

/// The two are matched in true time if both have the same change of the clock, and else by the clock.
pub(crate) fn with_prices(draws: &[Draw], prices: &[PriceRow]) -> Vec<Draw> {
    let length = draws.last().map_or(0.0, |draw| draw.until);
    let rounding = length * ROUNDING;
    let agree = prices
        .last()
        .is_some_and(|last| (last.until - length).abs() < rounding);
    let shift = |shift: f64| if agree { 0.0 } else { shift };
    // An hour that the clock shows twice has its first price.
    let mut ends: Vec<(f64, f64)> = Vec::new();
    for row in prices {
        let end = row.until + shift(row.shift);
        if ends.last().is_none_or(|(last, _)| end > *last) {
            ends.push((end, row.price));
        }
    }

    let mut parts = Vec::new();
    let mut time = 0.0;
    for draw in draws {
        let ahead = shift(draw.shift);
        while time < draw.until {
            let next = ends.partition_point(|(end, _)| *end <= time + ahead + rounding);
            let end = ends.get(next).map(|(end, _)| end - ahead);
            time = end
                .filter(|end| *end < draw.until - rounding)
                .unwrap_or(draw.until);
            parts.push(Draw {
                until: time,
                price: ends.get(next).or(ends.last()).map(|(_, price)| *price),
                ..*draw
            });
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A day of 6 whose clock goes back by 1 at 3.
    fn long_day() -> Vec<Draw> {
        let after = Draw {
            shift: -1.0,
            ..Draw::new(7.0, None)
        };
        vec![Draw::new(3.0, None), after]
    }

    fn shown(draws: Vec<Draw>) -> Vec<[f64; 2]> {
        Vec::from_iter(draws.iter().map(|draw| [draw.until, draw.price.unwrap()]))
    }

    #[test]
    fn a_repeated_hour_has_its_own_price_if_both_have_it_and_else_that_of_the_clock() {
        let by_clock =
            [(2.0, 1.0), (3.0, 2.0), (6.0, 3.0)].map(|(until, price)| PriceRow::new(until, price));
        let expected = [[2.0, 1.0], [3.0, 2.0], [4.0, 2.0], [7.0, 3.0]];
        assert_eq!(shown(with_prices(&long_day(), &by_clock)), expected);

        let late = |until, price| PriceRow {
            until,
            shift: -1.0,
            price,
        };
        let own = [by_clock[0], by_clock[1], late(4.0, 9.0), late(7.0, 3.0)];
        assert_eq!(shown(with_prices(&long_day(), &own))[2], [4.0, 9.0]);
        let expected = [[2.0, 1.0], [3.0, 2.0], [6.0, 3.0]];
        assert_eq!(shown(with_prices(&[Draw::new(6.0, None)], &own)), expected);
    }
}
