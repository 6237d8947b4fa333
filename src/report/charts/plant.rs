//! What several charts show of the plant: its cycle, the tank, the guard and the pump's runs.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::VPos;
use pumpsynth_plant::{Corner, GuardLevels, Model, Point, Replay, TariffStep};
use pumpsynth_qe::approximate;

use super::frame::{
    Area, Chart, Drawn, GUARD, LIMIT, MAX_BARS, Polyline, around, axes, axes_with, dashed_line,
    left_aligned,
};
use crate::text::{Clock, in_unit, level_at};

/// The opacity of the shade behind the dearest price.
const DEAREST_SHADE: f64 = 0.2;

/// An empty chart of the times from the reading to the cycle's end, labelled as on the clock.
pub(super) fn over_cycle<'a, 'b>(
    area: &'b Area<'a>,
    model: &Model,
    y: (&str, Range<f64>),
) -> Drawn<Chart<'a, 'b>> {
    let times = 0.0..approximate(model.period());
    match Clock::of(model) {
        Some(clock) => {
            let on_clock = |time: &f64| clock.at(*time);
            axes_with(area, ("Time on the clock", times), y, &on_clock)
        }
        None => {
            let name = in_unit("Time in the cycle", model.units().time());
            axes(area, (&name, times), y)
        }
    }
}

/// An empty chart of a replay's cycles up to `end`, labelled with their dates if they have any.
pub(super) fn over_replay<'a, 'b>(
    area: &'b Area<'a>,
    replay: &Replay,
    end: f64,
    y: (&str, Range<f64>),
) -> Drawn<Chart<'a, 'b>> {
    // A date is written as in 2022-03-01, and nothing else of the log's goes into a chart.
    let date = |cycle: usize| {
        let date = replay.dates.get(cycle)?.get(..10)?;
        let is_date = date.bytes().enumerate().all(|(at, letter)| match at {
            4 | 7 => letter == b'-',
            _ => letter.is_ascii_digit(),
        });
        is_date.then_some(date)
    };
    let last = end as usize - 1;
    if date(0).is_none() || date(last).is_none() || date(0) == date(last) {
        return axes(area, ("Cycles since the first reading", 0.0..end), y);
    }
    let is_one_year = date(0)
        .zip(date(last))
        .is_some_and(|(one, other)| one[..4] == other[..4]);
    let label = |cycle: &f64| match date(*cycle as usize).filter(|_| cycle.fract() == 0.0) {
        Some(date) if is_one_year => day_and_month(date),
        Some(date) => date[..7].to_owned(),
        None => String::new(),
    };
    let year = date(0)
        .filter(|_| is_one_year)
        .map_or("Date", |date| &date[..4]);
    axes_with(area, (year, 0.0..end), y, &label)
}

/// `1 Mar` for 2022-03-01.
fn day_and_month(date: &str) -> String {
    match date.parse::<jiff::civil::Date>() {
        Ok(date) => date.strftime("%-d %b").to_string(),
        Err(_) => String::new(),
    }
}

/// Shades the tank behind each tariff step of one cycle, the darker the higher its price. `place`
/// puts a time since the reading on the chart.
pub(super) fn shade_prices(
    chart: &mut Chart<'_, '_>,
    model: &Model,
    place: &dyn Fn(f64) -> f64,
) -> Drawn {
    shade_steps(chart, model, &model.tariff_from_reading(), place)
}

/// The same for any steps.
pub(super) fn shade_steps(
    chart: &mut Chart<'_, '_>,
    model: &Model,
    tariff: &[TariffStep],
    place: &dyn Fn(f64) -> f64,
) -> Drawn {
    let [lower_limit, upper_limit] = tank_limits(model);
    let prices = around(tariff.iter().map(|step| approximate(&step.price)), 0.0);
    let steps_in_bar = tariff.len().div_ceil(MAX_BARS).max(1);
    let mut from = place(0.0);
    for steps in tariff.chunks(steps_in_bar) {
        // A bar for several steps has the price of its first.
        let price = approximate(&steps[0].price);
        let share = (price - prices.start) / (prices.end - prices.start);
        let shade = LIMIT.mix(DEAREST_SHADE * share).filled();
        let until = place(approximate(&steps[steps.len() - 1].until));
        chart.draw_series([Rectangle::new(
            [(from, lower_limit), (until, upper_limit)],
            shade,
        )])?;
        from = until;
    }
    Ok(())
}

/// The name of an axis of volumes. In a tank with a shape they are drawn as levels.
pub(super) fn volume_axis(model: &Model) -> String {
    match model.shape() {
        Some(_) => in_unit("Level", model.units().level()),
        None => in_unit("Volume", model.units().volume()),
    }
}

/// The tank's lower and upper limit on that axis.
pub(super) fn tank_limits(model: &Model) -> [f64; 2] {
    [&model.tank().min, &model.tank().max].map(|limit| level_at(model, approximate(limit)))
}

/// When each run of so many pumps or more begins and ends. One that is still going ends at `end`.
pub(super) fn runs(points: &[Point], stage: usize, end: f64) -> Vec<[f64; 2]> {
    let mut runs = Vec::new();
    let mut on_since = None;
    for point in points {
        if point.running >= stage {
            on_since.get_or_insert(point.time);
        } else if let Some(on) = on_since.take() {
            runs.push([on, point.time]);
        }
    }
    if let Some(on) = on_since {
        runs.push([on, end]);
    }
    runs
}

/// The tank's two limits, from zero to `end` along the bottom.
pub(super) fn draw_tank(chart: &mut Chart<'_, '_>, model: &Model, end: f64) -> Drawn {
    let [lower_limit, upper_limit] = tank_limits(model);
    // Each name is a few pixels outside the tank.
    for (limit, name, anchor, shift) in [
        (lower_limit, "Tank minimum", VPos::Top, 5),
        (upper_limit, "Tank maximum", VPos::Bottom, -4),
    ] {
        dashed_line(chart, 0.0..end, limit, LIMIT)?;
        let name = Text::new(name, (6, shift), left_aligned(&LIMIT, anchor));
        chart.draw_series([EmptyElement::at((0.0, limit)) + name])?;
    }
    Ok(())
}

/// The guard's levels over one cycle, if there is a guard. `place` puts a time since the
/// reading on the chart.
pub(super) fn draw_guard(
    chart: &mut Chart<'_, '_>,
    model: &Model,
    guard: Option<&GuardLevels>,
    place: &dyn Fn(f64) -> f64,
) -> Drawn {
    let Some(guard) = guard else {
        return Ok(());
    };
    let start = approximate(model.cycle_start());
    let period = approximate(model.period());
    let low = |corners: &[Corner]| {
        let point = |corner: &Corner| (approximate(&corner.time), approximate(&corner.level));
        from_reading(
            &Polyline::from_iter(corners.iter().map(point)),
            start,
            period,
        )
    };
    let high = approximate(&guard.high);
    let lows = [&guard.low, &guard.rested_low]
        .into_iter()
        .filter(|corners| !corners.is_empty());
    for line in lows
        .map(|corners| low(corners))
        .chain([vec![(0.0, high), (period, high)]])
    {
        let placed = line
            .into_iter()
            .map(|(time, level)| (place(time), level_at(model, level)));
        chart.draw_series(LineSeries::new(placed, GUARD.stroke_width(1)))?;
    }
    Ok(())
}

/// A level that repeats, as it goes over one cycle from a reading taken at `start` on the clock.
/// Its corners are given on the clock, from zero to the period.
fn from_reading(on_clock: &[(f64, f64)], start: f64, period: f64) -> Polyline {
    // The cycle lies within two turns of the clock.
    let mut two_turns = Polyline::new();
    for (time, level) in on_clock {
        two_turns.push((time - start, *level));
    }
    for (time, level) in on_clock {
        two_turns.push((time - start + period, *level));
    }

    // The reading falls between two corners, and the cycle ends at the same level.
    let next = two_turns.partition_point(|(time, _)| *time <= 0.0);
    let (time_before, level_before) = two_turns[next - 1];
    let (time_after, level_after) = two_turns[next];
    let rise = level_after - level_before;
    let at_reading = level_before + rise * time_before / (time_before - time_after);

    let later = two_turns[next..].iter().copied();
    let mut line = vec![(0.0, at_reading)];
    line.extend(later.take_while(|(time, _)| *time < period));
    line.push((period, at_reading));
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_is_cut_at_the_reading_and_goes_on_past_midnight() {
        // It rises from 2 at midnight to 8 at noon, so it is 5 at the reading, at 6.
        let on_clock = [(0.0, 2.0), (12.0, 8.0), (24.0, 2.0)];
        assert_eq!(
            from_reading(&on_clock, 6.0, 24.0),
            [
                (0.0, 5.0),
                (6.0, 8.0),
                (18.0, 2.0),
                (18.0, 2.0),
                (24.0, 5.0)
            ]
        );
    }
}
