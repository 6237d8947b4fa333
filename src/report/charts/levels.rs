//! A table's levels over the tariff.

use plotters::prelude::*;
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{LevelController, LevelRow};
use pumpsynth_qe::approximate;

use super::frame::{
    ChartError, GUARD, KEY_HEIGHT, LIMIT, PUMP, Polyline, WATER, WIDE_SIZE, around, axes_with,
    draw_key, sized_svg,
};
use super::plant::{draw_guard, draw_tank, over_cycle, shade_steps, tank_limits, volume_axis};
use crate::text::{DAYS, level_at};

/// One stage's start and stop levels over a period, inside the guard's. Stages count from 0.
pub(crate) fn draw(controller: &LevelController<'_>, stage: usize) -> Result<String, ChartError> {
    let model = controller.model;
    let period = approximate(model.period());
    let starts = steps(controller, |row| &row.start[stage]);
    let stops = steps(controller, |row| &row.stop[stage]);
    let [start_name, stop_name] = match model.is_well() {
        true => ["Start above", "Stop below"],
        false => ["Start below", "Stop above"],
    };
    let mut entries = vec![
        (start_name, PUMP.into()),
        (stop_name, WATER.into()),
        ("Guard", GUARD.into()),
    ];
    if model.cost().tariff.len() > 1 {
        entries.push(("Dear energy", LIMIT.mix(0.2)));
    }
    sized_svg(WIDE_SIZE, |area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&key, &entries)?;
        let volumes = around(tank_limits(model), 0.12);
        let axis = (volume_axis(model), volumes);
        let week = model
            .cost()
            .prices()
            .filter(|_| model.table_span() != *model.period());
        // A week of days is counted in days.
        let unit = if week.is_some() { period } else { 1.0 };
        let mut chart = match week {
            Some(_) => axes_with(
                &plot,
                ("Day of the week", 0.0..7.0),
                (&axis.0, axis.1),
                &day_name,
            )?,
            None => over_cycle(&plot, model, (&axis.0, axis.1))?,
        };
        let tariff = week.map_or_else(|| model.tariff_from_reading(), |prices| prices.week(None));
        shade_steps(&mut chart, model, &tariff, &|time| time / unit)?;
        let span = approximate(&model.table_span());
        draw_tank(&mut chart, model, span / unit)?;
        for lap in 0..(span / period).round() as u32 {
            let place = |time: f64| (f64::from(lap) * period + time) / unit;
            draw_guard(&mut chart, model, Some(controller.guard), &place)?;
        }
        for (line, colour) in [(stops, WATER), (starts, PUMP)] {
            let placed = line.into_iter().map(|(time, level)| (time / unit, level));
            chart.draw_series(LineSeries::new(placed, colour.stroke_width(2)))?;
        }
        Ok(())
    })
}

fn day_name(day: &f64) -> String {
    let name = DAYS.get(*day as usize).filter(|_| day.fract() == 0.0);
    name.copied().unwrap_or_default().to_owned()
}

fn steps(controller: &LevelController<'_>, volume: impl Fn(&LevelRow) -> &Surd) -> Polyline {
    let mut line = Polyline::new();
    let mut from = 0.0;
    for row in controller.table {
        let until = approximate(&row.until);
        let level = level_at(controller.model, volume(row).approximate());
        line.extend([from, until].map(|time| (time, level)));
        from = until;
    }
    line
}
